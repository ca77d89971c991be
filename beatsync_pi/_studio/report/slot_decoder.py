"""Quantises every note to a slot, by a Viterbi beam search over a switching Kalman filter.

Each hypothesis carries its own filter of time and tempo. Nothing is decided until the last note,
so the bars after a fill settle where the fill's notes go.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .microtiming import Microtiming
from .observations import PLACES, Observation
from .pattern import Pattern

_MOST_HYPOTHESES = 16
_BEAM_WIDTH = 14.0  # scores are natural logarithms of likelihood
_REACH_SIGMAS = 3.0
_TIME_SIGMA = 0.008  # of a beat's length, over one beat
_REST_BEATS = 4.5
_REST_PERIOD_SIGMA = 0.025
_LONGEST_PREDICTION_BEATS = 16.0
_WIDEST_TEMPO_RATIO = 1.7  # either way: never half, never double
_FIRST_TIME_SIGMA_S = 0.025
_FIRST_PERIOD_SIGMA = 0.025
_OUTLIERS_PER_S = 0.03
_CLOSE_OUTLIERS_PER_S = 6.0
_MISS_WEIGHT = 0.6
_HINT_BONUS = 0.3
_TEMPO_BANDS = 30  # hypotheses within a thirtieth of each other in tempo are merged


class Anchor(NamedTuple):
    """A beat that is known, and the length of a beat there."""

    beat: int
    seconds: float
    period_s: float


_Path = tuple[int | None, "_Path"] | None  # the latest note's slot, and those before it


class _Hypothesis(NamedTuple):
    score: float
    slot: int
    seconds: float  # of that slot
    period_s: float
    time_var: float
    covariance: float
    period_var: float
    path: _Path


class _Beam:
    """The hypotheses that are worth keeping after a note: the best of those that are alike."""

    def __init__(self, first_period_s: float) -> None:
        self.threshold = -math.inf
        self._first_period_s = first_period_s
        self._kept: dict[tuple[int, int], _Hypothesis] = {}

    def add(self, hypothesis: _Hypothesis) -> None:
        ratio = hypothesis.period_s / self._first_period_s
        if 1 / _WIDEST_TEMPO_RATIO < ratio < _WIDEST_TEMPO_RATIO:
            key = hypothesis.slot, round(_TEMPO_BANDS * ratio)
            if key not in self._kept or hypothesis.score > self._kept[key].score:
                self._kept[key] = hypothesis
                self.threshold = max(self.threshold, hypothesis.score - _BEAM_WIDTH)

    def best(self) -> list[_Hypothesis]:
        within_beam = (each for each in self._kept.values() if each.score >= self.threshold)
        return sorted(within_beam, key=lambda each: -each.score)[:_MOST_HYPOTHESES]


class SlotDecoder:
    def __init__(self, pattern: Pattern, microtiming: Microtiming, period_sigma: float) -> None:
        """`period_sigma` is the share by which a beat's length differs from the last one's."""
        self._pattern, self._period_sigma = pattern, period_sigma
        # The search reads single numbers, which is quicker from lists than from arrays.
        self._log_rates: list[list[float]] = pattern.log_rates.tolist()
        self._offsets_s: list[list[float]] = microtiming.offsets_s.tolist()
        self._sigmas_s: list[float] = microtiming.sigmas_s.tolist()

    def decode(
        self, notes: Sequence[Observation], hints: Sequence[int], anchor: Anchor, direction: int = 1
    ) -> list[int | None]:
        """A slot for each note, or None for an outlier. The notes lead away from `anchor`: onwards
        if `direction` is 1, and back in time if it is -1. `hints` are slots to favour a little."""
        first = _Hypothesis(
            0.0,
            PLACES * anchor.beat,
            anchor.seconds,
            anchor.period_s,
            _FIRST_TIME_SIGMA_S**2,
            0.0,
            (_FIRST_PERIOD_SIGMA * anchor.period_s) ** 2,
            None,
        )
        hypotheses, before_s = [first], anchor.seconds
        for note, hint in zip(notes, hints, strict=True):
            beam = _Beam(anchor.period_s)
            for hypothesis in hypotheses:
                waited_beats = min(abs(note.seconds - before_s) / hypothesis.period_s, _REST_BEATS)
                # Or a faster tempo, with more slots to choose from, would always fit better.
                penalty = _MISS_WEIGHT * waited_beats * self._pattern.notes_per_beat
                self._branch(hypothesis, hypothesis.score - penalty, note, hint, direction, beam)
            hypotheses, before_s = beam.best(), note.seconds
        slots, path = [], hypotheses[0].path
        while path:
            slot, path = path
            slots.append(slot)
        return slots[::-1]

    def _branch(
        self,
        hypothesis: _Hypothesis,
        score: float,
        note: Observation,
        hint: int,
        direction: int,
        beam: _Beam,
    ) -> None:
        """Adds the hypothesis to the beam once for each slot in reach, and once as an outlier."""
        _, last_slot, last_s, period_s, _, _, _, path = hypothesis
        bar_slots, slot_s = self._pattern.bar_slots, period_s / PLACES
        log_rates, offsets_s = self._log_rates[note.voice], self._offsets_s[note.voice]
        ahead = (note.seconds - last_s) / slot_s
        time_var, covariance, period_var = self._predicted_covariance(hypothesis, ahead / PLACES)
        innovation_var = time_var + (self._sigmas_s[note.voice] * note.sigma_ratio) ** 2
        time_gain, period_gain = time_var / innovation_var, covariance / innovation_var
        peak = score - math.log(2 * math.pi * innovation_var) / 2
        reach = min(_REACH_SIGMAS * math.sqrt(innovation_var) / slot_s + 1 / 2, bar_slots / 2)
        for step in range(math.ceil(ahead - reach), math.floor(ahead + reach) + 1):
            slot, expected_s = last_slot + step, last_s + step * slot_s
            late_s = note.seconds - offsets_s[slot % PLACES] - expected_s
            fit = peak - late_s * late_s / (2 * innovation_var) + log_rates[slot % bar_slots]
            fit += _HINT_BONUS * (slot == hint)
            if fit > beam.threshold and step * direction >= 0:
                branch = _Hypothesis(
                    fit,
                    slot,
                    expected_s + time_gain * late_s,
                    period_s + period_gain * late_s,
                    time_var * (1 - time_gain),
                    covariance * (1 - time_gain),
                    period_var - period_gain * covariance,
                    (slot, path),
                )
                beam.add(branch)
        outlier = score + math.log(_OUTLIERS_PER_S + _CLOSE_OUTLIERS_PER_S * note.closeness)
        if outlier > beam.threshold:
            beam.add(_Hypothesis(outlier, *hypothesis[1:-1], (None, path)))

    def _predicted_covariance(
        self, hypothesis: _Hypothesis, beats: float
    ) -> tuple[float, float, float]:
        """The Kalman prediction of the covariance, that many beats on."""
        _, _, _, period_s, time_var, covariance, period_var, _ = hypothesis
        span = min(abs(beats), _LONGEST_PREDICTION_BEATS)
        beats = math.copysign(span, beats)
        process_var = span * (self._period_sigma * period_s) ** 2
        time_var += beats * (2 * covariance + beats * (period_var + process_var / 3))
        time_var += span * (_TIME_SIGMA * period_s) ** 2
        covariance += beats * (period_var + process_var / 2)
        if span > _REST_BEATS:
            process_var += (_REST_PERIOD_SIGMA * period_s) ** 2
        return time_var, covariance, period_var + process_var
