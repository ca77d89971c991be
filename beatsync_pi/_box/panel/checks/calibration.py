"""Latency calibration, after Robertson (2009, 3.3.8).

The DAW's click is fed into an input, so it reaches the core the way a drum does. The box counts
itself in, holds the tempo so as not to follow that click, and compares each click with its beat.
"""

from collections.abc import Callable
from dataclasses import replace
from statistics import median

from beatsync_pi._box.panel.control import Outcome
from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import (
    EngineStatus,
    FaultKind,
    HeardStroke,
    Press,
    Report,
    Request,
    SentBeat,
    SetOffset,
    SetSong,
)
from beatsync_pi._engine.core import Command, Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import MAX_OFFSET_MS

from .check import Check, CheckResult

BPM = 100
BEAT_S = 60 / BPM
SETTLING_BEATS = 12  # a DAW's clock loop needs these to find the tempo
MEASURED_BEATS = 16
FEWEST_CLICKS = 12
FARTHEST_CLICK_S = 0.45 * BEAT_S  # short of a click on the eighth note between
STEADY_WITHIN_S = 0.008
SPARE_BEATS = 4

TITLE = "Latency"
TAKE_NAME = "Latency calibration"


class Calibration(Check):
    def __init__(
        self,
        output: int,
        offset_ms: float,
        song: SetSong,
        send: Callable[[Request], None],
        store_offset: Callable[[float], None],
        now_s: float,
    ) -> None:
        self._output, self._offset_ms = output, offset_ms
        self._song, self._send, self._store_offset = song, send, store_offset
        self._beats_s: list[float] = []
        self._clicks_s: list[float] = []
        self._holding = False
        steady = Song(expected_bpm=BPM)
        taps = steady.meter.beats_per_bar
        self._taps_s = [now_s + BEAT_S * (1 + tap) for tap in range(taps)]
        self._ends_by_s = now_s + BEAT_S * (
            1 + taps + SETTLING_BEATS + MEASURED_BEATS + SPARE_BEATS
        )
        send(Press(Command.RESET, now_s))
        # At the song's own position, so that a panel restarted meanwhile still finds its place.
        send(SetSong(steady, TAKE_NAME, song.position))

    @property
    def prompt(self) -> Prompt:
        steps = SETTLING_BEATS + MEASURED_BEATS
        return Prompt(TITLE, "MEASURING", steps_done=min(len(self._beats_s), steps), steps=steps)

    def hear(self, report: Report) -> None:
        if isinstance(report, SentBeat):
            self._beats_s.append(report.monotonic_s)
        elif isinstance(report, HeardStroke):
            self._clicks_s.append(report.monotonic_s)
        elif isinstance(report, EngineStatus) and report.core.playing and not self._holding:
            self._send(Press(Command.HOLD, report.monotonic_s))
            self._holding = True

    def advance(self, now_s: float) -> CheckResult | None:
        while self._taps_s and self._taps_s[0] <= now_s:
            self._send(Press(Command.TAP, self._taps_s.pop(0)))
        if len(self._beats_s) <= SETTLING_BEATS + MEASURED_BEATS and now_s < self._ends_by_s:
            return None
        return self._conclude()

    def close(self, now_s: float) -> None:
        self._send(Press(Command.RESET, now_s))
        self._send(self._song)

    def _lags_s(self) -> list[float]:
        """Of the click nearest to each measured beat."""
        nearest = (
            min((click_s - beat_s for click_s in self._clicks_s), key=abs, default=BEAT_S)
            for beat_s in self._beats_s[SETTLING_BEATS:][:MEASURED_BEATS]
        )
        return [lag_s for lag_s in nearest if abs(lag_s) < FARTHEST_CLICK_S]

    def _conclude(self) -> CheckResult:
        lags_s = self._lags_s()
        if len(lags_s) < FEWEST_CLICKS:
            return _failure(
                "NO CLICK",
                f"heard a click on {len(lags_s)} of {MEASURED_BEATS} beats; "
                "have the DAW follow the box, and feed its metronome into an input",
            )
        lag_s = median(lags_s)
        if sum(abs(each_s - lag_s) <= STEADY_WITHIN_S for each_s in lags_s) < FEWEST_CLICKS:
            return _failure(
                "UNSTEADY",
                "the click is not steady against the beat; "
                "check that the DAW follows the box, and keep the drums quiet",
            )
        offset_ms = round(self._offset_ms - 1000 * lag_s, 1)
        if abs(offset_ms) > MAX_OFFSET_MS:
            return _failure(
                "TOO FAR",
                f"it would take an offset of {offset_ms:+g} ms, and the limit is {MAX_OFFSET_MS}; "
                "make the DAW's audio buffer smaller",
            )
        self._send(SetOffset(self._output, offset_ms))
        headline = f"{offset_ms:+.1f} ms"
        found = f"the click was {abs(1000 * lag_s):.1f} ms {'late' if lag_s > 0 else 'early'}"
        try:
            self._store_offset(offset_ms)
        except UserError as error:
            why = f"the offset of {headline} is in use but not saved: {error}"
            prompt = Prompt(TITLE, headline, ("In use, but not saved",))
            return CheckResult(prompt, Outcome(False, (found, why)))
        saved = f"the offset of output {self._output + 1} is now {headline}, and saved"
        return CheckResult(
            Prompt(TITLE, headline, ("Offset saved",)), Outcome(True, (found, saved))
        )


def without_dead_pickups(engine: EngineStatus) -> EngineStatus:
    """The click reaches one input only, so the engine takes the other's pickup for dead."""
    return replace(
        engine,
        faults=tuple(fault for fault in engine.faults if fault.kind is not FaultKind.PICKUP),
        inputs=tuple(replace(each, dead=False) for each in engine.inputs),
    )


def _failure(headline: str, why: str) -> CheckResult:
    return CheckResult(Prompt(TITLE, headline, ("Offset not changed",)), Outcome(False, (why,)))
