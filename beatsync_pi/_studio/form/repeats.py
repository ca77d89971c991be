"""The passages that a song plays again: MusicBLAST on the song against itself."""

import numpy as np

from .blast import Match, Search, Similarity, find_matches
from .outlines import Outlines

_SHORTEST_BARS = 4
_PAR = 0.35
_SEARCH = Search(window=2, gap_cost=2.0, drop=2.5, most_seeds=200)
_LEAST_SCORE = 1.5
_LEAST_NEW_SHARE = 0.4
_SLIGHT = 0.03  # a squared distance from the average bar that is no feature at all


def find_repeats(bars: Outlines) -> list[Match]:
    """The best first. Each pairs earlier bars with later ones that no better repeat explains."""
    # A song's usual groove matches everywhere, so bars are compared by how they depart from it.
    features = bars - bars.mean(axis=0)
    features /= np.sqrt(np.sum(features**2, axis=1, keepdims=True) + _SLIGHT)
    similarity = Similarity(features, features, _PAR, range(_SHORTEST_BARS, len(bars)))
    repeats = []
    explained: set[int] = set()
    for match in find_matches(similarity, _SEARCH):
        new = {later for _, later in match.pairs} - explained
        if match.score >= _LEAST_SCORE and len(new) >= max(
            _SHORTEST_BARS, _LEAST_NEW_SHARE * len(match.pairs)
        ):
            repeats.append(match)
            explained |= new
    return repeats
