"""MIDI clock: 24 ticks to the quarter note, Start, Stop and song position.

The ticks never pause. To hold the DAW or move it, it is stopped and located, and then continued
just before the tick on which it is to come in.
"""

import math
from typing import NamedTuple

import mido

from beatsync_pi._engine.core import Cue, Move, Pause, Resume, Song, Stop, Tick

from .profile import Profile, Send

START_LEAD_S = 0.001  # the first tick after Start or Continue is the beat
TICKS_PER_SIXTEENTH = 6
LAST_SONG_POSITION = 16383
ECHO_S = 0.3  # so soon after ours, a Start or Stop from the DAW is only its answer

_TICK = (mido.Message("clock"),)


class _Entry(NamedTuple):
    """Where a stopped DAW is to come in."""

    tick: int
    kind: str = "continue"


class ClockProfile(Profile):
    can_locate = True

    def __init__(self, send: Send) -> None:
        super().__init__(send)
        self._entry: _Entry | None = None
        self._pause_tick = 0
        self._transport_sent_s = -math.inf

    def choose(self, song: Song) -> None:
        super().choose(song)
        if self._project_tick(0) and not self.daw_running:  # so that its audio is loaded in time
            self._locate(0)

    def cue(self, cue: Cue, song: Song) -> None:
        super().cue(cue, song)
        if self.daw_running:  # started by hand; while it rolls it would ignore Start
            self._send_transport(self._latest_s, "stop")
        if self._project_tick(cue.tick):
            self._go_to(cue.tick)
        else:
            self._entry = _Entry(0, "start")

    def tick(self, tick: Tick) -> None:
        if self._entry and tick.number == self._entry.tick:
            self._send_transport(tick.seconds - START_LEAD_S, self._entry.kind)
            self._entry = None
        self._send_in_order(tick.seconds, _TICK)
        if not self._entry and self._begins_rejoin(tick):
            self._rejoin_at(tick.number + self._notice_ticks)

    def pause(self, pause: Pause) -> None:
        self._pause_tick = pause.tick
        if self._stop_rolling() and not self.needs_rejoin:
            self._locate(pause.tick)  # if that is out of reach, it has stopped there anyway
            self._entry = _Entry(pause.tick)

    def resume(self, resume: Resume) -> None:
        if resume.tick != self._pause_tick and (self._entry or not self._is_left_out):
            self._go_to(resume.tick)

    def move(self, move: Move) -> None:
        self._stop_rolling()
        if self._entry or not self._is_left_out:
            self._go_to(move.tick)

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        self._entry = None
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

    def cut_off(self) -> None:
        """A cable is missed only some time after it was pulled, so the DAW may never have heard
        where it is to come in. It is told again, last of all when the cable is back."""
        super().cut_off()
        if self._entry and self._entry.kind == "continue":
            self._rejoin_at(self._entry.tick)

    def _stop_rolling(self) -> bool:
        """False if the box has stopped it already."""
        if self._entry or self.is_waiting:
            return False
        self._send_transport(self._latest_s, "stop")
        return True

    def _go_to(self, tick: int) -> None:
        self._entry = _Entry(tick) if self.can_locate and self._locate(tick) else None
        if not self._entry:
            self._leave_waiting()

    def _rejoin_at(self, tick: int) -> None:
        """Out of Song Position's reach, the DAW goes on from wherever its cursor has been put."""
        self._send_transport(self._latest_s, "stop")
        self._locate(tick)
        self._entry = _Entry(tick)

    def _project_tick(self, tick: int) -> int:
        return tick + self._song.daw_start_tick if self.can_locate else tick

    def _locate(self, tick: int) -> bool:
        """False, with nothing sent, past Song Position's end: about a thousand bars."""
        position = self._project_tick(tick) // TICKS_PER_SIXTEENTH
        if position > LAST_SONG_POSITION:
            if self._song.form or self._song.daw_start_tick:
                return False
            # So long a song with no form is a jam over loops, which need only the bar line.
            bar_sixteenths = self._meter.ticks_per_bar // TICKS_PER_SIXTEENTH
            position = LAST_SONG_POSITION // bar_sixteenths * bar_sixteenths
        self._send_in_order(self._latest_s, [mido.Message("songpos", pos=position)])
        return True

    def _send_transport(self, seconds: float, kind: str) -> None:
        self._send_in_order(seconds, [mido.Message(kind)])
        self._transport_sent_s = seconds
        if self.daw_running is not None:
            self.daw_running = kind != "stop"
        if kind != "stop":  # whatever the DAW did while it waited for this, it is now right
            self._brought_in()
