"""MIDI clock: 24 ticks to the quarter note, Start, Stop and song position."""

import mido

from .._core import Cue, Meter, Stop, Tick
from .profile import Profile, Send

START_LEAD_S = 0.001  # the first tick after Start or Continue is the beat
TICKS_PER_SIXTEENTH = 6
LAST_SONG_POSITION = 16383
LOCATE_TICKS = 12  # time for a DAW to find a new position before it must play from there

_TICK = mido.Message("clock")


class ClockProfile(Profile):
    def __init__(self, send: Send) -> None:
        super().__init__(send)
        self._meter = Meter()
        self._rejoin_wanted = False
        self._continue_tick: int | None = None

    def cue(self, cue: Cue, meter: Meter) -> None:
        self._meter = meter
        self._rejoin_wanted = False

    def tick(self, tick: Tick) -> None:
        if tick.number == 0:
            self._send(tick.seconds - START_LEAD_S, mido.Message("start"))
        elif tick.number == self._continue_tick:
            self._send(tick.seconds - START_LEAD_S, mido.Message("continue"))
            self._continue_tick = None
        self._send(tick.seconds, _TICK)
        if self._rejoin_wanted and tick.number >= 0:
            self._locate_next_bar(tick)

    def stop(self, stop: Stop) -> None:
        self._continue_tick = None
        self._send(stop.seconds, mido.Message("stop"))

    def rejoin(self) -> None:
        self._rejoin_wanted = True

    def _locate_next_bar(self, tick: Tick) -> None:
        bar_ticks = self._meter.ticks_per_bar
        bar = (tick.number + LOCATE_TICKS) // bar_ticks + 1
        # Song position ends after about a thousand bars; past that, keep at least the bar line.
        bar_sixteenths = bar_ticks // TICKS_PER_SIXTEENTH
        position = min(bar, LAST_SONG_POSITION // bar_sixteenths) * bar_sixteenths
        self._send(tick.seconds, mido.Message("stop"))
        self._send(tick.seconds, mido.Message("songpos", pos=position))
        self._continue_tick = bar * bar_ticks
        self._rejoin_wanted = False
