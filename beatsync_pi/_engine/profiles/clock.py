"""MIDI clock: 24 ticks to the quarter note, Start, Stop and song position."""

import math

import mido

from beatsync_pi._engine.core import Cue, Meter, Stop, Tick

from .profile import Profile, Send

START_LEAD_S = 0.001  # the first tick after Start or Continue is the beat
TICKS_PER_SIXTEENTH = 6
LAST_SONG_POSITION = 16383
ECHO_S = 0.3  # so soon after ours, a Start or Stop from the DAW is only its answer

_TICK = mido.Message("clock")


class ClockProfile(Profile):
    can_locate = True

    def __init__(self, send: Send) -> None:
        super().__init__(send)
        self._continue_tick: int | None = None
        self._latest_tick_s = 0.0
        self._transport_sent_s = -math.inf

    def cue(self, cue: Cue, meter: Meter) -> None:
        super().cue(cue, meter)
        if self.daw_running:  # started by hand; while it rolls it would ignore Start
            self._send_transport(self._latest_tick_s, "stop")
        if cue.tick > 0 and self.can_locate:
            self._locate(self._latest_tick_s, cue.tick // meter.ticks_per_bar)

    def tick(self, tick: Tick) -> None:
        if tick.number == 0:
            self._send_transport(tick.seconds - START_LEAD_S, "start")
        elif tick.number == self._continue_tick:
            self._send_transport(tick.seconds - START_LEAD_S, "continue")
            self._continue_tick = None
        self._send(tick.seconds, _TICK)
        self._latest_tick_s = tick.seconds
        if self._begins_rejoin(tick):
            self._send_transport(tick.seconds, "stop")
            self._locate(tick.seconds, tick.number // self._meter.ticks_per_bar + 1)

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        self._continue_tick = None
        self._send_transport(stop.seconds, "stop")

    def receive(self, seconds: float, message: mido.Message) -> None:
        if message.type not in ("start", "continue", "stop"):
            return
        self.daw_running = message.type != "stop"
        if seconds < self._transport_sent_s + ECHO_S:
            return
        if self.daw_running:
            self.rejoin()
        else:
            self._daw_stopped()

    def _locate(self, seconds: float, bar: int) -> None:
        """The DAW will continue at the start of that bar, counted from 0."""
        bar_ticks = self._meter.ticks_per_bar
        # Song position ends after about a thousand bars; past that, keep at least the bar line.
        bar_sixteenths = bar_ticks // TICKS_PER_SIXTEENTH
        position = min(bar, LAST_SONG_POSITION // bar_sixteenths) * bar_sixteenths
        self._send(seconds, mido.Message("songpos", pos=position))
        self._continue_tick = bar * bar_ticks

    def _send_transport(self, seconds: float, kind: str) -> None:
        self._send(seconds, mido.Message(kind))
        self._transport_sent_s = seconds
        if self.daw_running is not None:
            self.daw_running = kind != "stop"
        if kind != "stop":  # whatever the DAW did while it waited for this, it is now right
            self.needs_rejoin = False
