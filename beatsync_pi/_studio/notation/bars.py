"""The beats of each bar. They are the meter's, and begin afresh at each bar line, so a bar of 7/8
in 4/4 has three whole ones and a half."""

import math
from fractions import Fraction
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Meter, Ruler


class Beat(NamedTuple):
    bar: int  # from 0
    in_bar: int  # from 0
    place: Fraction  # in beats from the first downbeat
    share: Fraction  # of a whole beat


class Bars:
    def __init__(self, meter: Meter, chart: Chart | None) -> None:
        self.ruler, self._ticks_per_beat = Ruler.of(meter, chart), meter.ticks_per_beat

    def bar_at(self, place: Fraction) -> int:
        return self.ruler.bar_at(math.floor(place * self._ticks_per_beat))

    def beats(self, bar: int) -> list[Beat]:
        start, end, step = (
            self.ruler.bar_line(bar),
            self.ruler.bar_line(bar + 1),
            self._ticks_per_beat,
        )
        return [
            Beat(bar, index, Fraction(tick, step), Fraction(min(end - tick, step), step))
            for index, tick in enumerate(range(start, end, step))
        ]
