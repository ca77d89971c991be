"""What happened in a replay, gathered in constant memory."""

import math
from collections import Counter

from beatsync_pi._engine.core import Drum, Meter, State, Stroke, Tick

from .recording import clock_time

_PLAYING_STATES = (State.LOCKED, State.UNSURE, State.COASTING)


class Summary:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._ticks_per_beat = meter.ticks_per_beat
        self.start_s: float | None = None
        self.start_bar = 1
        self._start_bpm = 0.0
        self._slowest_bpm, self._fastest_bpm = math.inf, 0.0
        self._bars = 0
        self._beats: Counter[State] = Counter()
        self.strokes: Counter[Drum] = Counter()

    def add_stroke(self, stroke: Stroke) -> None:
        self.strokes[stroke.drum] += 1

    def add_tick(self, tick: Tick) -> None:
        if tick.number < 0 or tick.number % self._ticks_per_beat:
            return
        bpm = self._meter.written_bpm(tick.aim_bpm)
        if self.start_s is None:
            self.start_bar = tick.number // self._meter.ticks_per_bar + 1
            self.start_s, self._start_bpm = tick.seconds, bpm
        self._slowest_bpm = min(self._slowest_bpm, bpm)
        self._fastest_bpm = max(self._fastest_bpm, bpm)
        self._bars += tick.number % self._meter.ticks_per_bar == 0
        self._beats[tick.state] += 1

    def rows(self) -> dict[str, str]:
        """Empty if the song never started."""
        if self.start_s is None:
            return {}
        shares = (
            f"{self._beats[state] / self._beats.total():.0%} {state.name.lower()}"
            for state in _PLAYING_STATES
        )
        kicks, snares = self.strokes[Drum.KICK], self.strokes[Drum.SNARE]
        others = self.strokes.total() - kicks - snares
        late = f", in bar {self.start_bar}: no count was heard" if self.start_bar > 1 else ""
        return {
            "Start": f"{clock_time(self.start_s)}, at {self._start_bpm:.1f} BPM{late}",
            "Tempo": f"{self._slowest_bpm:.1f} to {self._fastest_bpm:.1f} BPM",
            "Bars": f"{self._bars} of {self._meter}",
            "Beats": ", ".join(shares),
            "Strokes": f"{kicks} kick, {snares} snare" + (f", {others} other" if others else ""),
        }
