"""The ways to divide a beat, and each figure's prior probability: a mixture of Bernoulli grids.

The chances are set by judgement, to favour what is simple to read.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Meter

TICKS = 72  # to a beat: the fewest that hold eighths, ninths and twelfths of it
FEELS = range(3)  # straight, shuffled (triplet eighths), swung sixteenths
_FASTEST_STEP_S = 0.052  # thirty-seconds up to 144 BPM, sextuplets up to 192
_EMPTY_BEAT = 0.3  # the chance of nothing between a beat and the next
_SHARE_OF_DRUMS = {(Drum.KICK,): 0.42, (Drum.SNARE,): 0.5, (Drum.KICK, Drum.SNARE): 0.08}

Figure = tuple[tuple[int, Drum], ...]  # the ticks and drums strictly inside a beat, in order


class Grid(NamedTuple):
    chances: dict[int, float]  # that each tick inside the beat is played
    weights: tuple[float, float, float]  # how much each feel uses this grid
    step_beats: float | None = None  # its shortest step, if there are tempos too fast for it


def _even(*chances: float) -> dict[int, float]:
    step = TICKS // (len(chances) + 1)
    return {step * slot: chance for slot, chance in enumerate(chances, 1)}


_SIMPLE = (
    Grid(_even(0.2, 0.45, 0.28), (0.8, 0.02, 0.06)),  # sixteenths
    Grid(_even(0.85, 0.9, 0.85), (0.14, 0.01, 0.02)),  # a run of them
    Grid(_even(0.15, 0.5), (0.005, 0.8, 0.01)),  # a shuffle
    Grid(_even(0.9, 0.9), (0.025, 0.14, 0.02)),  # a run of triplets
    Grid({24: 0.25, 36: 0.45, 60: 0.4}, (0.001, 0.001, 0.8), 1 / 6),  # swung sixteenths
    Grid(_even(0.75, 0.8, 0.8, 0.8, 0.8), (0.012, 0.025, 0.07), 1 / 6),  # sextuplets
    Grid({18: 0.4, 36: 0.9, 48: 0.95, 60: 0.95}, (0.004, 0.001, 0.004), 1 / 6),  # half and half
    Grid({12: 0.95, 24: 0.95, 36: 0.9, 54: 0.4}, (0.004, 0.001, 0.004), 1 / 6),
    Grid(_even(0.5, 0.8, 0.5, 0.8, 0.5, 0.8, 0.5), (0.008, 0.001, 0.002), 1 / 8),  # thirty-seconds
    Grid(_even(*[0.92] * 7), (0.012, 0.001, 0.002), 1 / 8),  # a run of them
)
_COMPOUND = (
    Grid(_even(0.25, 0.45), (0.4, 0.88, 0.35)),  # eighths
    Grid(_even(0.1, 0.35, 0.2, 0.5, 0.3), (0.45, 0.05, 0.02), 1 / 6),  # sixteenths
    Grid(_even(0.9, 0.9, 0.9, 0.9, 0.9), (0.12, 0.05, 0.02), 1 / 6),  # a run of them
    Grid(_even(0.5, 0.95, 0.5), (0.01, 0.01, 0.005)),  # two or four against the three
    Grid({16: 0.15, 24: 0.35, 40: 0.25, 48: 0.5, 64: 0.35}, (0.001, 0.001, 0.55), 1 / 9),  # swung
    Grid(_even(*[0.8] * 8), (0.01, 0.005, 0.05), 1 / 9),  # sixteenth triplets
    Grid(_even(*[0.5, 0.85] * 5, 0.5), (0.01, 0.004, 0.005), 1 / 12),  # thirty-seconds
)
_IN_EIGHTHS = (
    Grid(_even(0.5), (0.95, 0.1, 0.1)),  # sixteenths
    Grid(_even(0.1, 0.5), (0.005, 0.8, 0.8), 1 / 3),  # swung
    Grid(_even(0.9, 0.9), (0.025, 0.09, 0.09), 1 / 3),  # sixteenth triplets
    Grid(_even(0.7, 0.85, 0.7), (0.02, 0.01, 0.01), 1 / 4),  # thirty-seconds
)


def playable_ticks(meter: Meter, beat_s: float) -> list[Sequence[int]]:
    """The ticks of each grid that is not too fast to play, from this beat to the next."""
    return [
        (0, *grid.chances, TICKS)
        for grid in _grids(meter)
        if grid.step_beats is None or grid.step_beats * beat_s >= _FASTEST_STEP_S
    ]


@lru_cache(maxsize=4096)
def usual_prior(figure: Figure, meter: Meter) -> tuple[float, ...]:
    """Of the figure in each feel. An empty beat is as likely in one as in another."""
    if not figure:
        return tuple(_EMPTY_BEAT for _ in FEELS)
    return tuple(
        (1 - _EMPTY_BEAT) * chance / (1 - empty)
        for chance, empty in zip(_on_grids(figure, meter), _on_grids((), meter), strict=True)
    )


def _on_grids(figure: Figure, meter: Meter) -> list[float]:
    drums_at: dict[int, tuple[Drum, ...]] = {}
    for tick, drum in figure:
        drums_at[tick] = (*drums_at.get(tick, ()), drum)
    totals = [0.0 for _ in FEELS]
    for grid in _grids(meter):
        if drums_at.keys() <= grid.chances.keys():
            chance = 1.0
            for tick, played in grid.chances.items():
                drums = drums_at.get(tick)
                chance *= played * _SHARE_OF_DRUMS[drums] if drums else 1 - played
            for feel in FEELS:
                totals[feel] += chance * grid.weights[feel]
    return totals


def _grids(meter: Meter) -> Sequence[Grid]:
    return _COMPOUND if meter.compound else _IN_EIGHTHS if meter.in_eighths else _SIMPLE
