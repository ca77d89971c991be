"""What happened in a replay, gathered in constant memory."""

import math
from collections import Counter

from beatsync_pi._engine.core import (
    Cue,
    Drum,
    Move,
    Pause,
    Resume,
    Signature,
    Song,
    State,
    Stop,
    Stroke,
    Tick,
)

from .recording import clock_time

_PLAYING_STATES = (State.LOCKED, State.UNSURE, State.COASTING)


class Summary:
    def __init__(self, song: Song) -> None:
        self._song, self._meter, self._ruler = song, song.meter, song.ruler
        self.start_s: float | None = None
        self.start_bar = 1
        self._start_bpm = 0.0
        self._slowest_bpm, self._fastest_bpm = math.inf, 0.0
        self._bars: Counter[Signature] = Counter()
        self._holds = self._moves = 0
        self._pause_tick = 0
        self._end_s: float | None = None
        self._beats: Counter[State] = Counter()
        self.strokes: Counter[Drum] = Counter()

    def add_stroke(self, stroke: Stroke) -> None:
        self.strokes[stroke.drum] += 1

    def add_turn(self, turn: Cue | Pause | Resume | Move | Stop) -> None:
        match turn:
            case Pause():
                self._holds, self._pause_tick = self._holds + 1, turn.tick
            case Resume():
                self._moves += turn.tick != self._pause_tick
            case Move():
                self._moves += 1
            case Stop():
                self._end_s = self._end_s or turn.end_s

    def add_tick(self, tick: Tick) -> None:
        bar, beat, ticks = self._ruler.place(tick.number)
        if tick.number < 0 or ticks:
            return
        bpm = self._meter.written_bpm(tick.aim_bpm)
        if self.start_s is None:
            self.start_bar = bar + 1
            self.start_s, self._start_bpm = tick.seconds, bpm
        self._slowest_bpm = min(self._slowest_bpm, bpm)
        self._fastest_bpm = max(self._fastest_bpm, bpm)
        self._bars[self._ruler.signature(bar)] += beat == 0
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
            "Bars": ", ".join(f"{count} of {each}" for each, count in self._bars.most_common()),
            **({"Chart": self._route()} if self._song.form else {}),
            "Beats": ", ".join(shares),
            "Strokes": f"{kicks} kick, {snares} snare" + (f", {others} other" if others else ""),
        }

    def _route(self) -> str:
        counts = (("hold", self._holds), ("move", self._moves))
        turns = [f"{count} {what}" + "s" * (count > 1) for what, count in counts if count]
        if self._end_s is not None:
            return ", ".join([*turns, f"ended at {clock_time(self._end_s)}"])
        end = "its end was not reached" if self._ruler.chart.ends else "it gives no end"
        return ", ".join([*turns, end])
