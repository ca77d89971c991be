"""A chart's sudden changes of tempo, for a DAW whose tempo may change only now and then."""

from bisect import bisect_right
from itertools import pairwise
from operator import attrgetter

from beatsync_pi._engine.core import Chart

_SMALLEST_STEP = 0.05  # a smaller one, sent 0.3 s late, costs under 15 ms


def step_is_near(chart: Chart, tick: int, within_ticks: float) -> bool:
    """Whether one comes after `tick`, and no more than `within_ticks` after it."""
    present, last = (
        bisect_right(chart.tempos, each, key=attrgetter("tick"))
        for each in (tick, tick + within_ticks)
    )
    tempos = chart.tempos[max(present - 1, 0) : last]
    return any(abs(new / old - 1) > _SMALLEST_STEP for (_, old), (_, new) in pairwise(tempos))
