"""Puts every note in a slot: the one reading of the whole song that explains it best.

This is a Viterbi search in which each reading carries its own Kalman filter of time and tempo.
Nothing is decided until the last note, so the bars after a fill settle how the fill is read.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .habits import Microtiming, Pattern
from .notes import PLACES, Observation

_MOST_READINGS = 16
_HOPELESS_BELOW_BEST = 14.0  # scores are natural logarithms of likelihood
_REACH_SIGMAS = 3.0
_TIME_SPREAD = 0.008  # of a beat's length, over one beat
_REST_BEATS = 4.5
_REST_PERIOD_SPREAD = 0.025
_LONGEST_DOUBT_BEATS = 16.0
_WIDEST_TEMPO_RATIO = 1.7  # either way: never half, never double
_FIRST_TIME_SPREAD_S = 0.025
_FIRST_PERIOD_SPREAD = 0.025
_STRAYS_PER_S = 0.03
_HURRIED_STRAYS_PER_S = 6.0
_MISS_TRUST = 0.6
_LIVE_TRUST = 0.3
_TEMPO_BANDS = 30  # readings within a thirtieth of each other in tempo are merged


class Start(NamedTuple):
    """A beat that is known, and the length of a beat there."""

    beat: int
    seconds: float
    period_s: float


_Trail = tuple[int | None, "_Trail"] | None  # the latest note's slot, and those before it


class _Hypothesis(NamedTuple):
    score: float
    slot: int
    seconds: float  # of that slot
    period_s: float
    time_var: float
    covariance: float
    period_var: float
    trail: _Trail


class _Beam:
    """The readings that are worth keeping after a note: the best of those that are alike."""

    def __init__(self, first_period_s: float) -> None:
        self.hopeless = -math.inf
        self._first_period_s = first_period_s
        self._kept: dict[tuple[int, int], _Hypothesis] = {}

    def add(self, reading: _Hypothesis) -> None:
        ratio = reading.period_s / self._first_period_s
        if 1 / _WIDEST_TEMPO_RATIO < ratio < _WIDEST_TEMPO_RATIO:
            key = reading.slot, round(_TEMPO_BANDS * ratio)
            if key not in self._kept or reading.score > self._kept[key].score:
                self._kept[key] = reading
                self.hopeless = max(self.hopeless, reading.score - _HOPELESS_BELOW_BEST)

    def best(self) -> list[_Hypothesis]:
        hopeful = (each for each in self._kept.values() if each.score >= self.hopeless)
        return sorted(hopeful, key=lambda each: -each.score)[:_MOST_READINGS]


class SlotDecoder:
    def __init__(self, pattern: Pattern, touch: Microtiming, period_spread: float) -> None:
        """`period_spread` is the share by which a beat's length differs from the last one's."""
        self._pattern, self._touch, self._period_spread = pattern, touch, period_spread

    def place(
        self, notes: Sequence[Observation], hints: Sequence[int], start: Start, direction: int = 1
    ) -> list[int | None]:
        """A slot for each note, or None for a stray. The notes lead away from `start`: onwards if
        `direction` is 1, and back in time if it is -1. `hints` are slots to favour a little."""
        first = _Hypothesis(
            0.0,
            PLACES * start.beat,
            start.seconds,
            start.period_s,
            _FIRST_TIME_SPREAD_S**2,
            0.0,
            (_FIRST_PERIOD_SPREAD * start.period_s) ** 2,
            None,
        )
        readings, before_s = [first], start.seconds
        for note, hint in zip(notes, hints, strict=True):
            beam = _Beam(start.period_s)
            for reading in readings:
                waited_beats = min(abs(note.seconds - before_s) / reading.period_s, _REST_BEATS)
                # Or a faster tempo, with more slots to choose from, would always fit better.
                score = reading.score - _MISS_TRUST * waited_beats * self._pattern.notes_per_beat
                self._branch(reading, score, note, hint, direction, beam)
            readings, before_s = beam.best(), note.seconds
        slots, trail = [], readings[0].trail
        while trail:
            slot, trail = trail
            slots.append(slot)
        return slots[::-1]

    def _branch(
        self,
        reading: _Hypothesis,
        score: float,
        note: Observation,
        hint: int,
        direction: int,
        beam: _Beam,
    ) -> None:
        """Adds the reading to the beam once for each slot in reach, and once for a stray."""
        _, last_slot, last_s, period_s, _, _, _, trail = reading
        bar_slots, slot_s = self._pattern.bar_slots, period_s / PLACES
        log_rates, leans_s = self._pattern.log_rates[note.voice], self._touch.leans_s[note.voice]
        ahead = (note.seconds - last_s) / slot_s
        time_var, covariance, period_var = self._doubt(reading, ahead / PLACES)
        spread_var = time_var + self._touch.scatter_s(note) ** 2
        time_gain, period_gain = time_var / spread_var, covariance / spread_var
        peak = score - math.log(2 * math.pi * spread_var) / 2
        reach = min(_REACH_SIGMAS * math.sqrt(spread_var) / slot_s + 1 / 2, bar_slots / 2)
        for step in range(math.ceil(ahead - reach), math.floor(ahead + reach) + 1):
            slot, expected_s = last_slot + step, last_s + step * slot_s
            late_s = note.seconds - leans_s[slot % PLACES] - expected_s
            fit = peak - late_s * late_s / (2 * spread_var) + log_rates[slot % bar_slots]
            fit += _LIVE_TRUST * (slot == hint)
            if fit > beam.hopeless and step * direction >= 0:
                branch = _Hypothesis(
                    fit,
                    slot,
                    expected_s + time_gain * late_s,
                    period_s + period_gain * late_s,
                    time_var * (1 - time_gain),
                    covariance * (1 - time_gain),
                    period_var - period_gain * covariance,
                    (slot, trail),
                )
                beam.add(branch)
        stray = score + math.log(_STRAYS_PER_S + _HURRIED_STRAYS_PER_S * note.hurry)
        if stray > beam.hopeless:
            beam.add(_Hypothesis(stray, *reading[1:-1], (None, trail)))

    def _doubt(self, reading: _Hypothesis, beats: float) -> tuple[float, float, float]:
        """The reading's covariance, that many beats on."""
        _, _, _, period_s, time_var, covariance, period_var, _ = reading
        span = min(abs(beats), _LONGEST_DOUBT_BEATS)
        beats = math.copysign(span, beats)
        wander = span * (self._period_spread * period_s) ** 2
        time_var += beats * (2 * covariance + beats * (period_var + wander / 3))
        time_var += span * (_TIME_SPREAD * period_s) ** 2
        covariance += beats * (period_var + wander / 2)
        if span > _REST_BEATS:
            wander += (_REST_PERIOD_SPREAD * period_s) ** 2
        return time_var, covariance, period_var + wander
