"""A DAW that runs on its own clock and is steered by changes of tempo (Adey's thesis, 4.2).

It may report where it is, with one note each eighth. With no reports it is steered by reckoning.
"""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import mido

from beatsync_pi._engine.core import Cue, Move, Pause, Resume, Song, Stop, Tick

from .interception import intercepting_speed
from .machine_beat import MachineBeat
from .profile import Profile, Send

DOWNBEAT_NOTE = 60  # the notes count up from here through the bar
STOPPED_NOTE = 59  # for a DAW that cannot send Stop
NOTES_IN_FLIGHT_S = 0.2
LONGEST_NOTE_GAP_S = 1.25  # an eighth at the lowest tempo, and the longest lookahead
START_NOTICE_S = 0.1  # longer than any tick, so that some tick comes in time to send Start


class Tempo(NamedTuple):
    messages: Sequence[mido.Message]
    bpm: float  # the one that they set, in quarter notes


class SteeredProfile(Profile):
    change_interval_s: ClassVar[float]
    intercept_s: ClassVar[float]
    start_delay_s: ClassVar[float]

    def __init__(self, send: Send) -> None:
        super().__init__(send)
        self._changed_s = -math.inf
        self._quarters_per_s = 0.0
        self._first_tempo: float | None = None  # quarters a second, still to be sent
        self._start_s: float | None = None
        self._machine: MachineBeat | None = None  # None while the DAW is stopped
        self._bar_is_unknown = False
        self._daw_reports = False
        self._heard_s = -math.inf  # of the latest report, or of the start that should bring one
        self._stopped_s = -math.inf

    @abstractmethod
    def _nearest_tempo(self, bpm: float) -> Tempo: ...

    def _transport(self, kind: str) -> Sequence[mido.Message]:
        """`kind` is "start" or "stop"."""
        return [mido.Message(kind)]

    def cue(self, cue: Cue, song: Song) -> None:
        super().cue(cue, song)
        self._first_tempo = cue.bpm / 60 * song.meter.quarters_per_beat
        self._start_s = None if self.daw_running or self.is_waiting else cue.seconds

    def tick(self, tick: Tick) -> None:
        if self._daw_reports and tick.seconds - self._heard_s > LONGEST_NOTE_GAP_S:
            self._reports_ceased()
        if tick.seconds - self._changed_s >= self.change_interval_s:
            if self._first_tempo is not None:
                self._change_tempo(tick.seconds, self._first_tempo)
                self._first_tempo = None
            elif self.in_song and tick.number >= 0:
                self._change_tempo(tick.seconds, self._steering_speed(tick))
        self._latest_s = max(self._latest_s, tick.seconds)
        if self._begins_rejoin(tick):
            self._halt(tick.seconds)
            self._start_s = tick.seconds + self._until_bar_line_s(tick)
        if self._start_s is not None and tick.seconds >= self._start_s - START_NOTICE_S:
            self._start(self._start_s)

    def pause(self, pause: Pause) -> None:
        self._halt(pause.seconds)
        self._leave_waiting()

    def resume(self, resume: Resume) -> None:
        pass

    def move(self, move: Move) -> None:
        self._halt(move.seconds)
        self._leave_waiting()

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        self._first_tempo = self._start_s = None
        self._halt(stop.seconds)

    def receive(self, seconds: float, message: mido.Message) -> None:
        note = message.note if message.type == "note_on" and message.velocity > 0 else 0
        if seconds < self._stopped_s + NOTES_IN_FLIGHT_S:
            return
        if message.type == "stop" or note == STOPPED_NOTE:
            self.daw_running = False
            self._machine = None
            self._stopped_s = seconds
            self.needs_rejoin = self.in_song and self._start_s is None
        elif note >= DOWNBEAT_NOTE:
            self._daw_reported(seconds, (note - DOWNBEAT_NOTE) / 2)

    @property
    def _bar_quarters(self) -> float:
        return self._meter.beats_per_bar * self._meter.quarters_per_beat

    def _reports_ceased(self) -> None:
        # The reckoning goes on, in case it is only the way back that is broken.
        self.daw_running = False
        self.needs_rejoin = self.in_song and self._start_s is None

    def _daw_reported(self, seconds: float, quarters_into_bar: float) -> None:
        self._heard_s = seconds
        self.daw_running = self._daw_reports = True
        self.needs_rejoin = False
        if not self.in_song or self._first_tempo is not None:
            return
        if quarters_into_bar >= self._bar_quarters:
            return
        if self._machine is None:
            self._machine = MachineBeat(seconds, quarters_into_bar, self._quarters_per_s)
            self._bar_is_unknown = True
            self._start_s = None
        elif self._machine.report(seconds, quarters_into_bar, self._bar_quarters):
            self._bar_is_unknown = True

    def _start(self, downbeat_s: float) -> None:
        self._send_in_order(downbeat_s - self.start_delay_s, self._transport("start"))
        self._heard_s = self._latest_s + self.start_delay_s
        self._machine = MachineBeat(self._heard_s, 0, self._quarters_per_s)
        self._bar_is_unknown = True
        self._start_s = None
        self.needs_rejoin = False
        self.daw_running = True if self._daw_reports else None

    def _halt(self, seconds: float) -> None:
        self._send_in_order(seconds, self._transport("stop"))
        self._machine = None
        self._stopped_s = seconds

    def _until_bar_line_s(self, tick: Tick) -> float:
        return (
            ((tick.number + self._notice_ticks) / self._meter.ticks_per_beat - tick.aim_beat)
            * 60
            / tick.aim_bpm
        )

    def _steering_speed(self, tick: Tick) -> float:
        drummer_speed = tick.aim_bpm / 60 * self._meter.quarters_per_beat
        if self._machine is None:  # so that a DAW started by hand sets off at the right tempo
            return drummer_speed
        aim_quarters = tick.aim_beat * self._meter.quarters_per_beat
        if self._bar_is_unknown:
            self._machine.renumber_bars(tick.seconds, aim_quarters, self._bar_quarters)
            self._bar_is_unknown = False
        behind = aim_quarters - self._machine.quarters_at(tick.seconds)
        return intercepting_speed(behind, drummer_speed, self.intercept_s)

    def _change_tempo(self, seconds: float, quarters_per_s: float) -> None:
        tempo = self._nearest_tempo(60 * quarters_per_s)
        self._send_in_order(seconds, tempo.messages)
        self._changed_s = self._latest_s
        self._quarters_per_s = tempo.bpm / 60
        if self._machine:
            self._machine.change_tempo(self._changed_s, self._quarters_per_s)
