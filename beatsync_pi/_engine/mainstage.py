"""MainStage, driven as in Adey's thesis (4.2.6): Start and Stop, and tempo as pitch bend."""

import math

import mido

from .._core import Cue, Meter, Stop, Tick
from .interception import intercepting_speed
from .machine_beat import MachineBeat
from .profile import Profile, Send

LOWEST_BPM = 30.0
BPM_PER_STEP = 0.02
HIGHEST_STEP = 16383
PITCH_BEND_CENTRE = 8192  # mido counts pitch bend from its centre

CHANGE_INTERVAL_S = 0.3  # any sooner, and MainStage's audio glitches
INTERCEPT_S = 0.4
START_DELAY_S = 0.025
START_NOTICE_S = 0.1  # longer than any tick, so that some tick comes in time to send Start

DOWNBEAT_NOTE = 60  # the DAW sends one note each eighth, counting up through the bar
NOTES_IN_FLIGHT_S = 0.2
LONGEST_NOTE_GAP_S = 1.1  # an eighth at the lowest tempo


class MainStageProfile(Profile):
    def __init__(self, send: Send) -> None:
        super().__init__(send)
        self._meter = Meter()
        self._latest_s = 0.0  # of the latest tick or message
        self._changed_s = -math.inf
        self._quarters_per_s = 0.0
        self._first_tempo: float | None = None  # quarters a second, still to be sent
        self._start_s: float | None = None
        self._in_song = False
        self._machine: MachineBeat | None = None  # None while the DAW is stopped
        self._bar_is_unknown = False
        self._reported_s = -math.inf
        self._stopped_s = -math.inf

    def cue(self, cue: Cue, meter: Meter) -> None:
        self._meter = meter
        self._in_song = True
        self._first_tempo = cue.bpm / 60 * meter.quarters_per_beat
        started_by_hand = self._latest_s - self._reported_s < LONGEST_NOTE_GAP_S
        self._start_s = None if started_by_hand else cue.seconds

    def tick(self, tick: Tick) -> None:
        may_change = tick.seconds - self._changed_s >= CHANGE_INTERVAL_S
        if self._first_tempo is not None and may_change:
            self._change_tempo(tick.seconds, self._first_tempo)
            self._first_tempo = None
        elif self._machine and tick.number >= 0 and may_change:
            self._steer(self._machine, tick)
        self._latest_s = max(self._latest_s, tick.seconds)
        if self._start_s is not None and tick.seconds >= self._start_s - START_NOTICE_S:
            self._start(self._start_s)

    def stop(self, stop: Stop) -> None:
        self._send_in_order(stop.seconds, mido.Message("stop"))
        self._in_song = False
        self._first_tempo = self._start_s = None
        self._daw_stopped(stop.seconds)

    def rejoin(self) -> None:
        """MainStage cannot be told a position. Once started by hand, it is pulled onto the bar."""

    def receive(self, seconds: float, message: mido.Message) -> None:
        if message.type == "stop":
            self._daw_stopped(seconds)
        elif message.type == "note_on" and message.velocity > 0:
            quarters_into_bar = (message.note - DOWNBEAT_NOTE) / 2
            if quarters_into_bar >= 0 and seconds > self._stopped_s + NOTES_IN_FLIGHT_S:
                self._daw_reported(seconds, quarters_into_bar)

    @property
    def _bar_quarters(self) -> float:
        return self._meter.beats_per_bar * self._meter.quarters_per_beat

    def _daw_stopped(self, seconds: float) -> None:
        self._machine = None
        self._reported_s = -math.inf
        self._stopped_s = seconds

    def _daw_reported(self, seconds: float, quarters_into_bar: float) -> None:
        self._reported_s = seconds
        if not self._in_song or self._first_tempo is not None:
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
        self._send_in_order(downbeat_s - START_DELAY_S, mido.Message("start"))
        self._machine = MachineBeat(self._latest_s + START_DELAY_S, 0, self._quarters_per_s)
        self._bar_is_unknown = False
        self._start_s = None

    def _steer(self, machine: MachineBeat, tick: Tick) -> None:
        aim_quarters = tick.aim_beat * self._meter.quarters_per_beat
        if self._bar_is_unknown:
            machine.renumber_bars(tick.seconds, aim_quarters, self._bar_quarters)
            self._bar_is_unknown = False
        behind = aim_quarters - machine.quarters_at(tick.seconds)
        drummer_speed = tick.aim_bpm / 60 * self._meter.quarters_per_beat
        self._change_tempo(tick.seconds, intercepting_speed(behind, drummer_speed, INTERCEPT_S))
        machine.change_tempo(self._changed_s, self._quarters_per_s)

    def _change_tempo(self, seconds: float, quarters_per_s: float) -> None:
        step = min(max(round((60 * quarters_per_s - LOWEST_BPM) / BPM_PER_STEP), 0), HIGHEST_STEP)
        self._send_in_order(seconds, mido.Message("pitchwheel", pitch=step - PITCH_BEND_CENTRE))
        self._changed_s = self._latest_s
        self._quarters_per_s = (LOWEST_BPM + step * BPM_PER_STEP) / 60

    def _send_in_order(self, seconds: float, message: mido.Message) -> None:
        self._latest_s = max(self._latest_s, seconds)
        self._send(self._latest_s, message)
