"""What the simulated drummer does about what the pedal's screen says. It reads no clock."""

import math
from collections.abc import Callable

from beatsync_pi._box.panel.checks import calibration
from beatsync_pi._box.panel.control import Action
from beatsync_pi._box.panel.status import BoxStatus, Mode
from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Drum, Meter, Stroke
from beatsync_pi._studio.simulation.drummer import Drummer, Pattern, PatternNote
from beatsync_pi._studio.simulation.patterns import FILLS, ROCK

from .kit import Kit

BARS = 32
REST_S = 10.0  # time enough to change a setting, or to start a check
FOOT_FIRST_S = 2.0  # once armed: somebody may be about to tap the count
DAW_LAG_S = 0.023
_USUAL_BPM = 112
_SWAY, _SWAY_BEATS = 0.03, 96  # rushes, drags and comes back
_HARD_HIT = 0.9


class Player:
    def __init__(self, kit: Kit, order: Callable[[Action], None], seed: int) -> None:
        self._kit, self._order, self._seed = kit, order, seed
        self._status: BoxStatus | None = None
        self._in_song = self._song_is_over = False
        self._rests_until_s = self._counts_at_s = self._last_beat_s = 0.0

    def see(self, status: BoxStatus, now_s: float) -> None:
        before, self._status = self._status or status, status
        if status.state is not Mode.ARMED or before.state is not Mode.ARMED:
            self._counts_at_s = now_s + FOOT_FIRST_S
        if status.prompt or self._in_song or status.song != before.song:
            self._rests_until_s = now_s + REST_S
        if self._in_song:
            self._play_on(status)
        elif status.prompt:
            self._help_soundcheck(status.prompt.headline, now_s)
        elif status.state is Mode.ARMED and now_s > self._counts_at_s:
            self._begin(status, status.song.expected_bpm or _USUAL_BPM, now_s, count_in=True)
        elif status.state is Mode.STOPPED and self._song_is_over:
            self._song_is_over = False
            self._order(Action.NEXT)
        elif status.state is Mode.STOPPED and now_s > self._rests_until_s:
            self._rests_until_s = now_s + REST_S
            self._order(Action.COUNT)

    def hear_beat(self, number: int, at_s: float) -> None:
        """The DAW's. It has passed by now, so whatever it sets off comes a beat or a bar later."""
        beat_s, self._last_beat_s = at_s - self._last_beat_s, at_s
        if not (status := self._status) or self._in_song or not status.bar:
            return
        if status.prompt and status.prompt.title == calibration.TITLE:
            offset_s = status.outputs[0].offset_ms / 1000
            if number:  # or there is no beat before it to go by
                self._kit.click(at_s + beat_s + offset_s + DAW_LAG_S)
        elif not status.prompt and number % status.song.beats_per_bar == 0:  # a foot counted in
            self._begin(status, status.bpm, at_s, count_in=False)

    def _play_on(self, status: BoxStatus) -> None:
        if status.state is Mode.STOPPED:
            self._kit.stop()
            self._in_song = False
        elif self._kit.is_still and not self._song_is_over:
            self._song_is_over = True
            self._order(Action.RESET)

    def _help_soundcheck(self, headline: str, now_s: float) -> None:
        for drum in (Drum.KICK, Drum.SNARE):
            if headline == f"HIT {drum.name}" and self._kit.is_still:
                self._kit.play([Stroke(0, drum, _HARD_HIT)], now_s)

    def _begin(self, status: BoxStatus, bpm: float, at_s: float, count_in: bool) -> None:
        """The count, heard or not, begins at `at_s`. `bpm` is as written."""
        meter = Meter.parse(status.song.meter)
        beats_per_written = 1 / meter.written_bpm(1)

        def bpm_at(beat: int) -> float:
            swayed = bpm * (1 + _SWAY * math.sin(2 * math.pi * beat / _SWAY_BEATS))
            return beats_per_written * min(max(swayed, MIN_BPM), MAX_BPM)

        drummer = Drummer(
            groove=ROCK if meter == Meter() else _plain_groove(meter),
            bpm_at=bpm_at,
            bars=BARS,
            meter=meter,
            fills=FILLS if meter == Meter() else (),
            count_in=count_in,
            count_taps=status.taps_needed if count_in else None,
            interval_noise_s=0.0005,
            timing_noise_s=0.008,
            strength_noise=0.05,
        )
        performance = drummer.play(self._seed)
        lead_in_s = performance.beats_s[0] - drummer.count_beats * 60 / bpm_at(0)
        self._kit.play(performance.strokes, at_s if count_in else at_s - lead_in_s)
        self._seed += 1
        self._in_song = True


def _plain_groove(meter: Meter) -> Pattern:
    beats = range(meter.beats_per_bar)
    if meter.in_eighths:  # in twos, and a three to end the bar
        return [PatternNote(beat, Drum.SNARE if beat % 4 else Drum.KICK) for beat in beats[:-1:2]]
    pickup = PatternNote(beats[-1] + (2 / 3 if meter.compound else 1 / 2), Drum.KICK, 0.5, 0.7)
    return [*(PatternNote(beat, Drum.SNARE if beat % 2 else Drum.KICK) for beat in beats), pickup]
