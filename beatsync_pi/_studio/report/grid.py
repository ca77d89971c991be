"""A song's slots as they are written: in bars of any length, at changing tempos, with holds.

Slots count from the first downbeat, twelve to each of the meter's beats. The beats that are felt
begin afresh at each bar line, so a bar of 7/8 in 4/4 has three and a half. *Written time* is how
long the chart takes to reach a slot, in beats of its opening tempo. A band that plays the written
changes keeps a steady tempo in written time, so they need no special case in the search.
"""

import math
from bisect import bisect_left, bisect_right
from functools import cache
from itertools import pairwise

from beatsync_pi._engine.core import Chart, Meter, Ruler

from .observations import PLACES
from .timeline import interpolate

_NOTICED_CHANGE = 0.02  # a smaller written change is lost in any band's own drift


class Grid:
    def __init__(self, meter: Meter, chart: Chart | None = None) -> None:
        self.meter, self.ruler = meter, Ruler.of(meter, chart)
        self.has_chart = chart is not None
        self.bar_slots = PLACES * meter.beats_per_bar  # of a usual bar
        self._slot_ticks = meter.ticks_per_beat // PLACES
        written = self.ruler.chart
        self.after_holds = [tick // self._slot_ticks for tick in written.after_holds]
        # Where each tempo begins, and a slot in the last.
        self._tempo_slots = [0.0, *(tick / self._slot_ticks for tick, _ in written.tempos[1:])]
        self._tempo_slots.append(self._tempo_slots[-1] + PLACES)
        tempos = [each.quarters_per_minute for each in written.tempos] or [1.0]
        self._tempo_beats = [0.0]
        for (start, end), tempo in zip(pairwise(self._tempo_slots), tempos, strict=True):
            self._tempo_beats.append(
                self._tempo_beats[-1] + (end - start) / PLACES * tempos[0] / tempo
            )
        # The search asks about the same few slots again and again.
        self.in_bar, self.written_time = cache(self._in_bar), cache(self._written_time)
        self.line_from, self.beat_from = cache(self._line_from), cache(self._beat_from)
        self.stretch, self.open_slots = cache(self._stretch), cache(self._open_slots)
        self._changes = self._written_changes() if len(tempos) > 1 else []
        self.change_slots = [slot for slot, _ in self._changes]

    def bar_at(self, slot: int) -> int:
        return self.ruler.bar_at(slot * self._slot_ticks)

    def bar_line(self, bar: int) -> int:
        return self.ruler.bar_line(bar) // self._slot_ticks

    def place(self, slot: int) -> int:
        return self.in_bar(slot) % PLACES

    def beat_slots(self, bars: range) -> list[int]:
        """Where each beat of those bars begins, and where they end."""
        lines = [self.bar_line(bar) for bar in range(bars.start, bars.stop + 1)]
        beats = [slot for start, end in pairwise(lines) for slot in range(start, end, PLACES)]
        return [*beats, lines[-1]]

    def slot_at(self, written_time: float) -> float:
        return interpolate(written_time, self._tempo_beats, self._tempo_slots)

    def changes_between(self, one: float, other: float) -> list[tuple[int, float]]:
        """The beats at which the written tempo changes, each with the logarithm of its ratio."""
        first = bisect_left(self.change_slots, min(one, other))
        return self._changes[first : bisect_right(self.change_slots, max(one, other))]

    def _in_bar(self, slot: int) -> int:
        return slot - self.bar_line(self.bar_at(slot))

    def _line_from(self, slot: int, direction: int) -> int:
        """The first bar line that way, which may be the slot itself."""
        into = self.in_bar(slot)
        return self.bar_line(self.bar_at(slot) + 1) if into and direction > 0 else slot - into

    def _beat_from(self, slot: int, direction: int) -> int:
        """Likewise, the first beat."""
        beat = slot - self.place(slot)
        if beat == slot or direction < 0:
            return beat
        return beat + PLACES - self.place(beat + PLACES)  # less if a bar line comes sooner

    def _written_time(self, slot: int) -> float:
        return interpolate(slot, self._tempo_slots, self._tempo_beats)

    def _stretch(self, slot: int) -> float:
        """The written length of a beat there, over that of the opening ones."""
        return PLACES * (self.written_time(slot + 1) - self.written_time(slot))

    def _open_slots(self, slot: int) -> tuple[float, float]:
        """The first and last that can be reached from there without passing a hold."""
        index = bisect_right(self.after_holds, slot)
        return (
            self.after_holds[index - 1] if index else -math.inf,
            self.after_holds[index] - 1 if index < len(self.after_holds) else math.inf,
        )

    def _written_changes(self) -> list[tuple[int, float]]:
        slots = self.beat_slots(range(len(self.ruler.chart.bars)))
        logs = [
            math.log((self.written_time(end) - self.written_time(start)) / (end - start))
            for start, end in pairwise(slots)
        ]
        changes = zip(slots[1:], (after - before for before, after in pairwise(logs)), strict=False)
        return [change for change in changes if abs(change[1]) >= _NOTICED_CHANGE]
