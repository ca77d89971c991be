"""The few ways worth weighing in which one beat's strokes could be written."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Drum

from .beats import BeatWindow
from .grids import TICKS, Figure, chances_unheard, playable_ticks
from .touch import TimingModel, grace_fit

CLASH = 1e-5  # the fit of two strokes of a drum at one place, neither sounding like a grace stroke
_BEAM = 8
_MOST_READINGS = 10
_HOPELESS = 1e-4  # of the best fit: no context makes up for it
_UNDECIDED_S = 0.04  # either side of halfway between two ticks
_UNHEARD = TimingModel()

Ticks = tuple[int | None, ...]  # one for each onset; None for a grace stroke


class Reading(NamedTuple):
    ticks: Ticks
    figure: Figure
    on_beat: frozenset[Drum]
    on_next_beat: frozenset[Drum]  # played early
    clashes: int
    chances: Sequence[float]  # in each feel, were this beat all that had been heard


def readings_of(beat: BeatWindow, compound: bool) -> list[Reading]:
    fits: dict[Ticks, float] = {}
    grids = playable_ticks(compound, beat.length_s)
    # Grids that offer these strokes the same ticks need only one search.
    for nearest in dict.fromkeys(_nearest_ticks(beat, grid) for grid in grids):
        fits.update(_best_among(beat, nearest))
    least = _HOPELESS * max(fits.values())
    readings = [_reading(beat, ticks, compound) for ticks, fit in fits.items() if fit >= least]
    scores = {reading.ticks: fits[reading.ticks] * max(reading.chances) for reading in readings}
    readings.sort(key=lambda reading: -scores[reading.ticks])
    least = _HOPELESS * scores[readings[0].ticks]
    return [reading for reading in readings[:_MOST_READINGS] if scores[reading.ticks] >= least]


def _nearest_ticks(beat: BeatWindow, grid: Sequence[int]) -> tuple[Sequence[int], ...]:
    """For each onset the tick before it and the tick after, unless one is far the nearer."""
    nearest: list[tuple[int, ...]] = []
    for onset in beat.onsets:
        played = onset.phase * TICKS
        index = min(bisect_right(grid, played), len(grid) - 1)
        before, after = grid[index - 1 : index + 1]
        lateness_s = (played - (before + after) / 2) / TICKS * beat.length_s
        if abs(lateness_s) < _UNDECIDED_S + beat.doubt_s:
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
            (tick, _UNHEARD.fit(beat, onset, tick)) for tick in nearest[index]
        ]
        if as_grace := grace_fit(onset):
            options.append((None, as_grace))
        before = latest.get(onset.stroke.drum)
        latest[onset.stroke.drum] = index
        grown = []
        for ticks, so_far in beam:
            taken = None if before is None else ticks[before]
            for tick, fit in options:
                clash = tick is not None and taken is not None and tick <= taken
                grown.append(((*ticks, tick), so_far * fit * (CLASH if clash else 1)))
        grown.sort(key=lambda path: -path[1])
        least = _HOPELESS * grown[0][1]
        beam = [path for path in grown[:_BEAM] if path[1] >= least]
    return beam


def _reading(beat: BeatWindow, ticks: Ticks, compound: bool) -> Reading:
    notes = [
        (tick, onset.stroke.drum)
        for tick, onset in zip(ticks, beat.onsets, strict=True)
        if tick is not None
    ]
    distinct = set(notes)
    figure = tuple(sorted(note for note in distinct if 0 < note[0] < TICKS))
    return Reading(
        ticks,
        figure,
        frozenset(drum for tick, drum in notes if tick == 0),
        frozenset(drum for tick, drum in notes if tick == TICKS),
        len(notes) - len(distinct),
        chances_unheard(figure, compound),
    )
