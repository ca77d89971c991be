"""The few ways worth weighing in which one beat's strokes could be written."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from .._core import Drum
from .beats import Beat
from .grids import TICKS, Figure, chances_unheard, playable_ticks
from .touch import Timing, grace_fit

CLASH = 1e-5  # the fit of two strokes of a drum at one place, neither sounding like a grace stroke
_BEAM = 8
_MOST_READINGS = 10
_HOPELESS = 1e-4  # of the best fit: no context makes up for it
_UNHEARD = Timing()

Ticks = tuple[int | None, ...]  # one for each onset; None for a grace stroke


class Reading(NamedTuple):
    ticks: Ticks
    figure: Figure
    on_beat: frozenset[Drum]
    on_next_beat: frozenset[Drum]  # played early
    clashes: int
    chances: Sequence[float]  # in each feel, were this beat all that had been heard


def readings_of(beat: Beat, compound: bool) -> list[Reading]:
    fits: dict[Ticks, float] = {}
    for grid in playable_ticks(compound, beat.length_s):
        fits.update(_best_on_grid(beat, grid))
    least = _HOPELESS * max(fits.values())
    readings = [_reading(beat, ticks, compound) for ticks, fit in fits.items() if fit >= least]
    readings.sort(key=lambda reading: -fits[reading.ticks] * max(reading.chances))
    return readings[:_MOST_READINGS]


def _best_on_grid(beat: Beat, grid: Sequence[int]) -> list[tuple[Ticks, float]]:
    """A beam search in which each stroke takes the tick before or after it, or is a grace."""
    beam: list[tuple[Ticks, float]] = [((), 1.0)]
    latest: dict[Drum, int] = {}
    for index, onset in enumerate(beat.onsets):
        after = min(bisect_right(grid, onset.phase * TICKS), len(grid) - 1)
        options: list[tuple[int | None, float]] = [
            (tick, _UNHEARD.fit(beat, onset, tick)) for tick in grid[after - 1 : after + 1]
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


def _reading(beat: Beat, ticks: Ticks, compound: bool) -> Reading:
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
