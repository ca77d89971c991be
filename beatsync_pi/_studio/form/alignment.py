"""Lays one take's beats on another's.

A diagonal is how many beats later in the song a beat of the take belongs. MusicBLAST proposes the
diagonals, and a hidden Markov model chooses among them beat by beat. Grooves match everywhere, so
leaving a diagonal is dear. A further state holds the passages that the song does not have. A beat
of the song is given a partner only if nearly every likely path agrees that the take played it.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .blast import Search, Similarity, find_matches
from .outlines import Outlines

Floats = NDArray[np.float64]

_SEED_BARS = 2
_GAP_COST = 1.0
_DROP = 2.0
_MOST_SEEDS = 32

# Costs are natural logarithms of odds.
_COST_OF_UNLIKENESS = 1.5
_SLIP_COST = 8.0  # by less than a bar
_JUMP_COST = 12.0
_FOREIGN_COST = 7.0  # of beginning a passage that the song does not have, and of ending it
_LATE_COST = 4.0  # of beginning elsewhere than on the first bar; twice this after a count
_EARLY_END_COST = 4.0
_FULL_LIKENESS = 0.9  # more would favour a verse that happens to be played like the other verse
_FOREIGN_BY = 0.12  # less like the song than like the take's own neighbouring bars
_NEIGHBOURHOOD_BARS = 4

_SURELY_PLAYED = 0.8
_LIKELY_PLACE = 0.5


class Alignment(NamedTuple):
    partners: dict[int, int]  # for a beat of the song, the take's
    jumps: int  # how often it goes a bar or more ahead or back, or plays something else
    slips: int  # how often by less than a bar
    overhang: int  # the beats that it has before the song's first, or after its last
    likeness: float  # to the song, less that to its own neighbouring bars, on average


def align(take: Outlines, song: Outlines, beats_per_bar: int, *, counted: bool) -> Alignment:
    """Both have an outline for each beat, which is all zeros where nothing is known of the song.
    If `counted`, both are expected to begin on bar 1."""
    diagonals = _diagonals(take, song, beats_per_bar)
    places = np.arange(len(take))[:, None] + diagonals
    nearest = places.clip(0, len(song) - 1)
    is_known = (places == nearest) & (song.sum(axis=1)[nearest] > 0)
    likeness = np.column_stack([np.einsum("ij,ij->i", take, song[each]) for each in nearest.T])
    own = _own_likeness(take, beats_per_bar)[:, None]
    foreign = np.minimum(own, _FULL_LIKENESS) - _FOREIGN_BY
    fits = np.where(is_known, np.minimum(likeness, _FULL_LIKENESS), foreign)
    chances = _chances(
        np.exp(_COST_OF_UNLIKENESS * np.hstack([fits, foreign])),
        np.exp(-_move_costs(diagonals, beats_per_bar)),
        np.exp(-np.append(diagonals != 0, 1) * _LATE_COST * (1 + counted)),
        np.exp(-np.append(abs(places[-1] - len(song)) > beats_per_bar, 1) * _EARLY_END_COST),
    )
    # The foreign state's column is a diagonal that lies outside the song.
    path = np.append(diagonals, len(song))[chances.argmax(axis=1)]
    stays = [each for each, beats in groupby(path.tolist()) if len(list(beats)) >= beats_per_bar]
    moves = [abs(after - before) for before, after in pairwise(stays) if before != len(song)]
    placed = chances[:, :-1] * is_known
    played = np.bincount(nearest.ravel(), placed.ravel(), len(song)).astype(float)
    return Alignment(
        _partners(path, chances.max(axis=1), played, beats_per_bar),
        jumps=sum(move >= beats_per_bar for move in moves),
        slips=sum(0 < move < beats_per_bar for move in moves),
        overhang=round(np.sum(chances[:, :-1] * (places != nearest))),
        likeness=float(np.sum(placed * (likeness - own)) / max(placed.sum(), 1)),
    )


def _own_likeness(take: Outlines, beats_per_bar: int) -> Floats:
    """Around each beat: how like the take is to itself, one bar or two bars away."""
    beats = np.arange(len(take))
    reach = _NEIGHBOURHOOD_BARS * beats_per_bar // 2
    starts, stops = np.maximum(beats - reach, 0), np.minimum(beats + reach, len(take))
    means = []
    for bars in (-2, -1, 1, 2):
        others = beats + bars * beats_per_bar
        others = np.where((others >= 0) & (others < len(take)), others, 2 * beats - others)
        likeness = np.sum(take * take[others.clip(0, len(take) - 1)], axis=1)
        sums = np.cumsum([0, *likeness])
        means.append((sums[stops] - sums[starts]) / (stops - starts))
    best: Floats = np.max(means, axis=0)
    return best


def _diagonals(take: Outlines, song: Outlines, beats_per_bar: int) -> NDArray[np.int64]:
    """Those of the matches, the one on which both end together, and those near the plain one."""
    # The same beat of any two bars scores 0 on average, so a mere groove makes no match.
    par = np.mean(
        [
            take[beat::beats_per_bar].mean(axis=0) @ song[beat::beats_per_bar].mean(axis=0)
            for beat in range(min(beats_per_bar, len(take), len(song)))
        ]
    )
    similarity = Similarity(take, song, float(par), range(-len(take), len(song)))
    search = Search(_SEED_BARS * beats_per_bar, _GAP_COST, _DROP, _MOST_SEEDS)
    found = {j - i for match in find_matches(similarity, search) for i, j in match.pairs}
    near = range(-2 * beats_per_bar, 2 * beats_per_bar + 1)
    return np.array(sorted({*found, *near, len(song) - len(take)}))


def _move_costs(diagonals: NDArray[np.int64], beats_per_bar: int) -> Floats:
    """From each state to each. The last is that of a passage which the song does not have."""
    costs = np.full((len(diagonals) + 1,) * 2, _FOREIGN_COST)
    moves = abs(diagonals[:, None] - diagonals)
    costs[:-1, :-1] = np.where(moves < beats_per_bar, _SLIP_COST, _JUMP_COST)
    np.fill_diagonal(costs, 0)
    return costs


def _chances(fits: Floats, moves: Floats, starts: Floats, ends: Floats) -> Floats:
    """Of each state at each beat, given them all: the forward-backward algorithm."""
    chances = np.empty_like(fits)
    ahead = starts
    for beat, fit in enumerate(fits):
        chances[beat] = ahead * fit / (ahead @ fit)
        ahead = chances[beat] @ moves
    behind = ends
    for beat in reversed(range(len(fits))):
        chances[beat] *= behind / (chances[beat] @ behind)
        behind = moves @ (behind * fits[beat])
        behind /= behind.sum()
    return chances


def _partners(
    path: NDArray[np.int64], sureness: Floats, played: Floats, beats_per_bar: int
) -> dict[int, int]:
    """A section that was played twice teaches once. The bar on each side of a jump does not, nor
    that in which a take joins the song or breaks off."""
    places = np.arange(len(path)) + path
    seams = (np.flatnonzero(np.diff(path)) + 1).tolist()
    if places[0] > 0:
        seams.append(0)
    if places[-1] < len(played) - 2 * beats_per_bar:
        seams.append(len(path))
    is_sure = (sureness > _LIKELY_PLACE) & (places >= 0) & (places < len(played))
    for beat in seams:
        is_sure[max(beat - beats_per_bar, 0) : beat + beats_per_bar] = False
    partners: dict[int, int] = {}
    for beat in np.flatnonzero(is_sure).tolist():
        if played[places[beat]] > _SURELY_PLAYED:
            partners.setdefault(int(places[beat]), beat)
    return partners
