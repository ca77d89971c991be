"""The likeliest few ways to write one beat's strokes: an n-best list from a beam search."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Meter

from .beats import BeatWindow
from .grids import TICKS, Figure, playable_ticks, usual_prior
from .timing_model import TimingModel, grace_likelihood

CLASH = 1e-5  # the likelihood of two strokes of a drum at one place, neither like a grace stroke
_BEAM_SIZE = 8
_MOST_CANDIDATES = 10
_PRUNE_BELOW = 1e-4  # of the best: no context makes up for it
_UNDECIDED_S = 0.04  # either side of halfway between two ticks
_USUAL_TIMING = TimingModel()

Ticks = tuple[int | None, ...]  # one for each onset; None for a grace stroke


class Candidate(NamedTuple):
    ticks: Ticks
    figure: Figure
    on_beat: frozenset[Drum]
    on_next_beat: frozenset[Drum]  # played early
    clashes: int
    prior: Sequence[float]  # of the figure in each feel, before the rest of the song is heard


def candidates_of(beat: BeatWindow, meter: Meter) -> list[Candidate]:
    likelihoods: dict[Ticks, float] = {}
    grids = playable_ticks(meter, beat.length_s)
    # Grids that offer these strokes the same ticks need only one search.
    for nearest in dict.fromkeys(_nearest_ticks(beat, grid) for grid in grids):
        likelihoods.update(_best_among(beat, nearest))
    least = _PRUNE_BELOW * max(likelihoods.values())
    found = [_candidate(beat, ticks, meter) for ticks in likelihoods if likelihoods[ticks] >= least]
    scores = {each.ticks: likelihoods[each.ticks] * max(each.prior) for each in found}
    found.sort(key=lambda each: -scores[each.ticks])
    least = _PRUNE_BELOW * scores[found[0].ticks]
    return [each for each in found[:_MOST_CANDIDATES] if scores[each.ticks] >= least]


def _nearest_ticks(beat: BeatWindow, grid: Sequence[int]) -> tuple[Sequence[int], ...]:
    """For each onset the tick before it and the tick after, unless one is far the nearer."""
    nearest: list[tuple[int, ...]] = []
    for onset in beat.onsets:
        played = onset.phase * TICKS
        index = min(bisect_right(grid, played), len(grid) - 1)
        before, after = grid[index - 1 : index + 1]
        lateness_s = (played - (before + after) / 2) / TICKS * beat.length_s
        if abs(lateness_s) < _UNDECIDED_S + beat.sigma_s:
            nearest.append((before, after))
        else:
            nearest.append((after,) if lateness_s > 0 else (before,))
    return tuple(nearest)


def _best_among(beat: BeatWindow, nearest: Sequence[Sequence[int]]) -> list[tuple[Ticks, float]]:
    """A beam search in which each stroke takes one of its nearest ticks, or is a grace stroke."""
    beam: list[tuple[Ticks, float]] = [((), 1.0)]
    latest: dict[Drum, int] = {}
    for index, onset in enumerate(beat.onsets):
        options: list[tuple[int | None, float]] = [
            (tick, _USUAL_TIMING.likelihood(beat, onset, tick)) for tick in nearest[index]
        ]
        if as_grace := grace_likelihood(onset):
            options.append((None, as_grace))
        before = latest.get(onset.stroke.drum)
        latest[onset.stroke.drum] = index
        grown = []
        for ticks, so_far in beam:
            taken = None if before is None else ticks[before]
            for tick, likelihood in options:
                clash = tick is not None and taken is not None and tick <= taken
                grown.append(((*ticks, tick), so_far * likelihood * (CLASH if clash else 1)))
        grown.sort(key=lambda path: -path[1])
        least = _PRUNE_BELOW * grown[0][1]
        beam = [path for path in grown[:_BEAM_SIZE] if path[1] >= least]
    return beam


def _candidate(beat: BeatWindow, ticks: Ticks, meter: Meter) -> Candidate:
    notes = [
        (tick, onset.stroke.drum)
        for tick, onset in zip(ticks, beat.onsets, strict=True)
        if tick is not None
    ]
    distinct = set(notes)
    figure = tuple(sorted(note for note in distinct if 0 < note[0] < TICKS))
    return Candidate(
        ticks,
        figure,
        frozenset(drum for tick, drum in notes if tick == 0),
        frozenset(drum for tick, drum in notes if tick == TICKS),
        len(notes) - len(distinct),
        usual_prior(figure, meter),
    )
