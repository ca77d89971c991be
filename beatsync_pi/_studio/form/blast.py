"""Finds the passages that two sequences share: MusicBLAST (Kilian 2004, section 3.3).

Short windows of one are compared with every window of the other. The best of those that are borne
out by the next window on the same diagonal are seeds. Each seed grows forwards and backwards by
dynamic programming that allows gaps, and gives up on any cell that falls too far below the best.
Scores are worked out as they are needed, so memory grows only with the sequences' length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .outlines import Outlines

Pair = tuple[int, int]  # a place in the first sequence, and one in the second

_SEEDS_A_WINDOW = 3
_NEVER = -1e6


class Match(NamedTuple):
    score: float
    pairs: list[Pair]  # in order


class Search(NamedTuple):
    window: int
    gap_cost: float  # for each symbol that has no partner
    drop: float  # how far below the best score a match may fall and still go on
    most_seeds: int


@dataclass(frozen=True)
class Similarity:
    first: Outlines
    second: Outlines
    par: float  # the likeness that scores 0. Unrelated symbols must fall short of it on average.
    lags: range  # how much later a partner may lie in the second than in the first

    def row(self, index: int, start: int, stop: int) -> Outlines:
        """The scores of one symbol of the first against a stretch of the second."""
        scores: Outlines = self.second[start:stop] @ self.first[index] - np.float32(self.par)
        scores[: max(index + self.lags.start - start, 0)] = _NEVER
        scores[max(index + self.lags.stop - start, 0) :] = _NEVER
        return scores

    def backwards(self) -> "Similarity":
        longer = len(self.second) - len(self.first)
        lags = range(longer - self.lags.stop + 1, longer - self.lags.start + 1)
        return Similarity(self.first[::-1].copy(), self.second[::-1].copy(), self.par, lags)


class _Path(NamedTuple):
    score: float
    pair: Pair | None = None  # its last
    before: "_Path | None" = None


def find_matches(similarity: Similarity, search: Search) -> list[Match]:
    """The best first."""
    backwards = similarity.backwards()
    rows, columns = len(similarity.first), len(similarity.second)
    matches: list[Match] = []
    matched: set[Pair] = set()
    for row, column in _seeds(similarity, search.window):
        if len(matches) == search.most_seeds:
            break
        if (row, column) not in matched:
            left = _grow(backwards, (rows - row, columns - column), search)
            right = _grow(similarity, (row, column), search)
            pairs = [(rows - 1 - i, columns - 1 - j) for i, j in _last_to_first(left)]
            pairs += reversed(list(_last_to_first(right)))
            matches.append(Match(left.score + right.score, pairs))
            matched.update(pairs)
    return sorted((each for each in matches if each.pairs), reverse=True)


def _seeds(similarity: Similarity, window: int) -> list[Pair]:
    """Where one good window ends and another begins, the best first."""
    starts = len(similarity.second) - window + 1
    if starts <= window:
        return []
    seeds = []
    before = np.full(starts, _NEVER)
    for row in range(0, len(similarity.first) - window + 1, window):
        sums = np.sum([similarity.row(row + k, k, k + starts) for k in range(window)], axis=0)
        both = np.minimum(before[:-window], sums[window:])
        for column in np.argsort(-both, kind="stable")[:_SEEDS_A_WINDOW].tolist():
            if both[column] > 0:
                seeds.append((-both[column], row, column + window))
        before = sums
    return [(row, column) for _, row, column in sorted(seeds)]


def _grow(similarity: Similarity, seed: Pair, search: Search) -> _Path:
    """The best path from the seed on. The table's live cells are kept by their next column."""
    best, cells = _Path(0.0), {seed[1]: _Path(0.0)}
    for row in range(seed[0], len(similarity.first)):
        start, stop = min(cells), max(cells) + 1
        scores = similarity.row(row, start, stop).tolist()
        above, cells = cells, {}
        for column in range(start, min(stop + 1, len(similarity.second)) + 1):
            score, way = best.score - search.drop, None
            for skipping in (above.get(column), cells.get(column - 1)):
                if skipping and skipping.score - search.gap_cost > score:
                    score = skipping.score - search.gap_cost
                    way = _Path(score, None, skipping)
            if (path := above.get(column - 1)) and path.score + scores[column - 1 - start] > score:
                way = _Path(path.score + scores[column - 1 - start], (row, column - 1), path)
            if way:
                cells[column] = way
                if way.score > best.score:
                    best = way
        if not cells:
            break
    return best


def _last_to_first(path: _Path | None) -> Iterator[Pair]:
    while path:
        if path.pair:
            yield path.pair
        path = path.before
