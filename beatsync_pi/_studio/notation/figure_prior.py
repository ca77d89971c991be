"""What the drummer plays in other bars, as a prior for this one: leave-one-out counts of figures,
with hierarchical Dirichlet smoothing."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from .candidates import Candidate

# How many beats of this song's playing weigh as much as the more general knowledge behind them.
_ANYWHERE_BEATS = 12
_SAME_BEAT_BEATS = 6

ByFeel = NDArray[np.float64]  # a column for each feel, and a row for each candidate or beat


def learnt_priors(
    song: Sequence[Sequence[Candidate]], posteriors: Sequence[ByFeel], in_bars: Sequence[int]
) -> list[ByFeel]:
    """For each beat, of its candidates' figures. A beat is no evidence for itself.
    `in_bars` says which beat of its bar each is."""
    sizes, counts = list(map(len, song)), np.concatenate(posteriors)
    beats = np.repeat(np.arange(len(song)), sizes)
    figures = [each.figure for candidates in song for each in candidates]
    priors = np.array([each.prior for candidates in song for each in candidates])
    own_figure, own = _totals(counts, zip(beats, figures, strict=True)), _totals(counts, beats)
    anywhere, same_beat = np.zeros_like(beats), np.take(in_bars, beats)
    for kinds, weight in ((anywhere, _ANYWHERE_BEATS), (same_beat, _SAME_BEAT_BEATS)):
        alike = _totals(counts, zip(kinds, figures, strict=True)) - own_figure
        priors = (alike + weight * priors) / (_totals(counts, kinds) - own + weight)
    return np.split(priors, np.cumsum(sizes[:-1]))


def _totals(rows: ByFeel, keys: Iterable[Hashable]) -> ByFeel:
    """For each row, the sum of the rows that have its key."""
    numbers: dict[Hashable, int] = {}
    groups = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    return np.transpose([np.bincount(groups, column)[groups] for column in rows.T])
