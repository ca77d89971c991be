"""A DAW that runs on its own clock and is steered by changes of tempo (Adey's thesis, 4.2).

It may report where it is, with one note each eighth. With no reports it is steered by reckoning.
"""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import mido

from beatsync_pi._engine.core import Cue, Move, Pause, Resume, Song, State, Stop, Tick
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER

from .daw_place import DawPlace
from .interception import intercepting_speed
from .profile import Profile, Send
from .written_steps import step_is_near

DOWNBEAT_NOTE = 60  # the notes count up from here through the bar
STOPPED_NOTE = 59  # for a DAW that cannot send Stop
NOTES_IN_FLIGHT_S = 0.2
LONGEST_NOTE_GAP_S = 1.25  # an eighth at the lowest tempo, and the longest lookahead
START_NOTICE_S = 0.1  # longer than any tick, so that some tick comes in time to send Start
_AIM_LAG_TICKS = 0.3  # one step of the core, at the fastest clock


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
        self._place = DawPlace()
        self._first_tempo: float | None = None  # quarters a second, still to be sent
        self._start_s: float | None = None
        self._daw_reports = False
        self._heard_s = -math.inf  # of the latest report, or of the start that should bring one
        self._stopped_s = -math.inf
        self._tick = Tick(0, -1, 0, 0, 0, State.IDLE)  # the latest
        self._pause_tick = 0
        self._held_quarters: float | None = None  # where it waits to continue

    @abstractmethod
    def _nearest_tempo(self, bpm: float) -> Tempo: ...

    def _transport(self, kind: str) -> Sequence[mido.Message]:
        """`kind` is "start", "continue" or "stop"."""
        return [mido.Message(kind)]

    def cue(self, cue: Cue, song: Song) -> None:
        super().cue(cue, song)
        self._first_tempo = cue.bpm / 60 * song.meter.quarters_per_beat
        self._start_s = None if self.daw_running or self.is_waiting else cue.seconds
        self._place.count_from_bar_of(cue.tick, song)

    def tick(self, tick: Tick) -> None:
        self._tick = tick
        if tick.number == 0:  # perhaps again, after a move to the top
            self._place.count_from_bar_of(0, self._song)
        if self._daw_reports and tick.seconds - self._heard_s > LONGEST_NOTE_GAP_S:
            self._reports_ceased()
        if tick.seconds - self._changed_s >= self.change_interval_s:
            if self._first_tempo is not None:
                self._change_tempo(tick.seconds, self._first_tempo)
                self._first_tempo = None
            elif self.in_song and tick.number >= 0 and not self._awaits_written_step(tick):
                self._change_tempo(tick.seconds, self._steering_speed(tick))
        self._latest_s = max(self._latest_s, tick.seconds)
        if self._would_pass_hold(tick):
            self._hold()
        if self._begins_rejoin(tick):
            self._start_again_at(tick.number + self._notice_ticks)
        if self._start_s is not None and tick.seconds >= self._start_s - START_NOTICE_S:
            self._roll("start", self._start_s, 0)

    def pause(self, pause: Pause) -> None:
        self._pause_tick = pause.tick
        if self._start_s is not None:  # for a bar line whose time nobody knows now
            self._halt_and_wait()
        self._hold()

    def resume(self, resume: Resume) -> None:
        if resume.tick == self._pause_tick:
            if self._held_quarters is not None:
                self._roll("continue", resume.seconds, self._held_quarters)
        elif resume.tick == 0 and not self._is_left_out:
            self._roll("start", resume.seconds, 0)
        else:
            self._halt_and_wait()

    def move(self, move: Move) -> None:
        if move.tick == 0 and not self._is_left_out:  # the one place that it can be sent to
            self._start_again_at(move.from_tick)
        else:
            self._halt_and_wait()

    def stop(self, stop: Stop) -> None:
        super().stop(stop)
        self._first_tempo = None
        self._halt(stop.seconds)

    def receive(self, seconds: float, message: mido.Message) -> None:
        note = message.note if message.type == "note_on" and message.velocity > 0 else 0
        if seconds < self._stopped_s + NOTES_IN_FLIGHT_S:
            return
        if message.type == "stop" or note == STOPPED_NOTE:
            self.daw_running = False
            self._place.halt(seconds)
            self._stopped_s = seconds
            self.needs_rejoin = self._should_be_rolling
        elif note >= DOWNBEAT_NOTE:
            self._daw_reported(seconds, (note - DOWNBEAT_NOTE) / 2)

    @property
    def _should_be_rolling(self) -> bool:
        return self.in_song and self._start_s is None and self._held_quarters is None

    def _reports_ceased(self) -> None:
        # The reckoning goes on, in case it is only the way back that is broken.
        self.daw_running = False
        self.needs_rejoin = self._should_be_rolling

    def _daw_reported(self, seconds: float, quarters_into_bar: float) -> None:
        self._heard_s = seconds
        self.daw_running = self._daw_reports = True
        self._brought_in()
        if not self.in_song or self._first_tempo is not None:
            return
        if quarters_into_bar >= self._place.bar_quarters:
            return
        if not self._place.is_rolling:
            self._start_s = self._held_quarters = None
            self._place.count_from_bar_of(max(self._tick.number, 0), self._song)
        self._place.report(seconds, quarters_into_bar)

    def _roll(self, kind: str, beat_s: float, quarters: float) -> None:
        self._send_in_order(beat_s - self.start_delay_s, self._transport(kind))
        self._heard_s = self._latest_s + self.start_delay_s
        self._place.roll(self._heard_s, quarters)
        self._start_s = self._held_quarters = None
        self._brought_in()
        self.daw_running = True if self._daw_reports else None

    def _halt(self, seconds: float) -> None:
        self._send_in_order(seconds, self._transport("stop"))
        self._place.halt(seconds)
        self._start_s = self._held_quarters = None
        self._stopped_s = seconds

    def _start_again_at(self, bar_line: int) -> None:
        tick = self._tick
        self._halt(tick.seconds)
        self._place.count_from_bar_of(bar_line, self._song)
        beats = bar_line / self._meter.ticks_per_beat - tick.aim_beat
        self._start_s = tick.seconds + beats * 60 / tick.aim_bpm

    def _halt_and_wait(self) -> None:
        if not self.is_waiting:
            self._halt(self._latest_s)
        if not self._is_left_out:
            self._leave_waiting()

    def _would_pass_hold(self, tick: Tick) -> bool:
        """A DAW that is ahead would sound the beat after the hold before the clock got there."""
        hold = self._ruler.coming_hold(tick.number) if tick.number >= 0 else None
        if hold is None or hold - tick.number >= self._notice_ticks:
            return False
        short_quarters = self._place.quarters_behind(tick.seconds, hold / TICKS_PER_QUARTER)
        return short_quarters * TICKS_PER_QUARTER <= 1

    def _hold(self) -> None:
        if (quarters := self._place.halt(self._latest_s)) is not None:
            self._halt(self._latest_s)
            self._held_quarters = None if self.needs_rejoin else quarters

    def _awaits_written_step(self, tick: Tick) -> bool:
        """A change now would keep the chart's own from being sent in time."""
        ticks = self.change_interval_s * self._place.quarters_per_s * TICKS_PER_QUARTER
        is_overdue = tick.seconds - self._changed_s > 2 * self.change_interval_s
        # The aim takes the new tempo just after the drummer, not the clock, has come to it.
        passed = math.floor(tick.aim_beat * self._meter.ticks_per_beat - _AIM_LAG_TICKS)
        return not is_overdue and step_is_near(self._ruler.chart, passed, ticks + 1)

    def _steering_speed(self, tick: Tick) -> float:
        drummer_speed = tick.aim_bpm / 60 * self._meter.quarters_per_beat
        aim_quarters = tick.aim_beat * self._meter.quarters_per_beat
        behind = self._place.quarters_behind(tick.seconds, aim_quarters)
        return intercepting_speed(behind, drummer_speed, self.intercept_s)

    def _change_tempo(self, seconds: float, quarters_per_s: float) -> None:
        tempo = self._nearest_tempo(60 * quarters_per_s)
        self._send_in_order(seconds, tempo.messages)
        self._changed_s = self._latest_s
        self._place.change_tempo(self._changed_s, tempo.bpm / 60)
