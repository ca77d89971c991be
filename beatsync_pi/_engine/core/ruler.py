"""Between a song's ticks and its bars, beats and sections, as on the ruler of a DAW.

Bars and beats count from 0. With no chart every bar is in the song's meter, and past a chart's last
bar that bar repeats.
"""

from bisect import bisect_right
from dataclasses import dataclass

from .chart import Chart, Signature
from .meter import Meter


@dataclass(frozen=True)
class Ruler:
    chart: Chart

    @classmethod
    def of(cls, meter: Meter, chart: Chart | None = None) -> "Ruler":
        return cls(chart or Chart((Signature.of(meter),), ends=False))

    def signature(self, bar: int) -> Signature:
        return self.chart.bars[self._written(bar)]

    def bar_line(self, bar: int) -> int:
        written = self._written(bar)
        return self.chart.bar_lines[written] + (bar - written) * self.chart.bars[written].ticks

    def bar_at(self, tick: int) -> int:
        written = self._written(bisect_right(self.chart.bar_lines, tick) - 1)
        return written + (tick - self.chart.bar_lines[written]) // self.chart.bars[written].ticks

    def place(self, tick: int) -> tuple[int, int, int]:
        """The bar, the beat in that bar's own signature, and the ticks since that beat."""
        bar = self.bar_at(tick)
        return bar, *divmod(tick - self.bar_line(bar), self.signature(bar).ticks_per_beat)

    def section_at(self, bar: int) -> int | None:
        """Its index in the chart's sections. None before the first."""
        index = bisect_right(self.chart.sections, bar, key=lambda section: section.bar) - 1
        return index if index >= 0 else None

    def tempo_ratio(self, tick: int) -> float:
        """The written tempo there, over the opening one."""
        tempos = self.chart.tempos
        index = max(bisect_right(tempos, tick, key=lambda tempo: tempo.tick) - 1, 0)
        return tempos[index].quarters_per_minute / tempos[0].quarters_per_minute if tempos else 1

    def is_beat(self, tick: int) -> bool:
        return self.place(tick)[2] == 0

    def is_bar_line(self, tick: int) -> bool:
        return tick == self.bar_line(self.bar_at(tick))

    def coming_hold(self, tick: int) -> int | None:
        """The first tick after this one before which the song will wait."""
        holds = self.chart.after_holds
        index = bisect_right(holds, tick)
        return holds[index] if index < len(holds) else None

    def _written(self, bar: int) -> int:
        return min(max(bar, 0), len(self.chart.bars) - 1)
