"""Quantises every note to a slot, by a Viterbi beam search over a switching Kalman filter.

Each hypothesis carries its own filter of time and tempo. Nothing is decided until the last note,
so the bars after a fill settle where the fill's notes go. At a price, a hypothesis may also change
its tempo outright, or pause and come back in on a downbeat.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .beam import Beam, Hypothesis
from .microtiming import Microtiming
from .observations import PLACES, Observation
from .pattern import Pattern

_REACH_SIGMAS = 3.0
_TIME_SIGMA = 0.008  # of a beat's length, over one beat
_REST_BEATS = 4.5
_REST_PERIOD_SIGMA = 0.025
_LONGEST_PREDICTION_BEATS = 32.0
_FIRST_TIME_SIGMA_S = 0.025
_FIRST_PERIOD_SIGMA = 0.025
_OUTLIERS_PER_S = 0.03
_CLOSE_OUTLIERS_PER_S = 6.0
_MISS_WEIGHT = 0.6
_HINT_BONUS = 0.3

# Costs are negative natural logarithms of a chance, and are set by judgement.
_STEP_SIGMA = 0.15
_STEP_COST = 9.0  # at a bar line
_MID_BAR_STEP_COST = 12.0
_FURTHER_CHANGE_SIGMA = 0.07
_FURTHER_CHANGE_COST = 2.0
_CLOSING_S = 10.0
_CLOSING_CHANGE_COST = 5.0  # at most: a song often slows as it ends
_LAST_DOWNBEAT_BONUS = 2.0  # and often ends on a downbeat
_SHORTEST_PAUSE_BEATS = 1.3
_LIKE_GAP_SHARE = 0.75
_LIKE_GAP_WEIGHT = 2.0
_MID_BAR_PAUSE_COST = 4.0  # what is held is usually a downbeat, or the last beat of a bar
_MOST_SHORT_PAUSES = 3
_DOTTED_BEATS = (0.75, 1.5)
_DOTTED_WITHIN = 0.08  # as a share
_RIFF_LOG_RATE = math.log(0.6)
_PICKUP_COST = 3.5  # of coming back from a pause or a long rest anywhere but on a downbeat
_LONG_REST_BARS = 7


class Anchor(NamedTuple):
    """A beat that is known, and the length of a beat there."""

    beat: int
    seconds: float
    period_s: float


class Decoding(NamedTuple):
    slots: list[int | None]  # for each note; None for an outlier
    changes: tuple[int, ...]  # the beats at which the tempo changed outright
    pauses: tuple[range, ...]  # the beats that were held, for each pause
    score: float  # without the favour shown to hints


class _Change(NamedTuple):
    beat: int
    sigma: float  # of the change in a beat's length, as a share of it
    cost: float


class SlotDecoder:
    def __init__(self, pattern: Pattern, microtiming: Microtiming, period_sigma: float) -> None:
        """`period_sigma` is the share by which a beat's length differs from the last one's."""
        self._pattern, self._period_sigma = pattern, period_sigma
        # The search reads single numbers, which is quicker from lists than from arrays.
        self._log_rates: list[list[float]] = pattern.log_rates.tolist()
        # A dotted riff crosses the bar lines on any sixteenth, and would pass for a new tempo.
        riff_log_rates = pattern.log_rates.copy()
        riff_log_rates[:, :: PLACES // 4] = riff_log_rates[:, :: PLACES // 4].clip(_RIFF_LOG_RATE)
        self._riff_log_rates: list[list[float]] = riff_log_rates.tolist()
        self._offsets_s: list[list[float]] = microtiming.offsets_s.tolist()
        self._sigmas_s: list[float] = microtiming.sigmas_s.tolist()

    def decode(
        self, notes: Sequence[Observation], hints: Sequence[int | None], anchor: Anchor
    ) -> Decoding:
        """Searches both ways from `anchor`. `hints` are slots to favour a little."""
        start_s = anchor.seconds - anchor.period_s / PLACES
        early = bisect_left(notes, start_s, key=lambda note: note.seconds)
        gaps_s = sorted(b.seconds - a.seconds for a, b in pairwise(notes))
        before = self._search(notes[:early][::-1], hints[:early][::-1], anchor, gaps_s, -1)
        after = self._search(notes[early:], hints[early:], anchor, gaps_s, 1)
        slots = [*_latest_first(before), *reversed(list(_latest_first(after)))]
        hinted = sum(slot == hint for slot, hint in zip(slots, hints, strict=True) if hint)
        score = before.score + after.score - _HINT_BONUS * hinted
        return Decoding(slots, before.changes + after.changes, after.pauses, score)

    def _search(
        self,
        notes: Sequence[Observation],
        hints: Sequence[int | None],
        anchor: Anchor,
        gaps_s: Sequence[float],
        direction: int,
    ) -> Hypothesis:
        """The notes lead away from `anchor`: onwards if `direction` is 1, and back if it is -1."""
        variances = _FIRST_TIME_SIGMA_S**2, 0.0, (_FIRST_PERIOD_SIGMA * anchor.period_s) ** 2
        first = Hypothesis(0.0, PLACES * anchor.beat, *anchor[1:], *variances, (), (), None)
        hypotheses, before_s = [first], anchor.seconds
        for note, hint in zip(notes, hints, strict=True):
            beam, gap_s = Beam(anchor.period_s), abs(note.seconds - before_s)
            outlier = math.log(_OUTLIERS_PER_S + _CLOSE_OUTLIERS_PER_S * note.closeness)
            is_closing = direction > 0 and note.seconds > notes[-1].seconds - _CLOSING_S
            for each in hypotheses:
                gap_beats = gap_s / each.period_s
                # Or a faster tempo, with more slots to choose from, would always fit better.
                missed = min(gap_beats, _REST_BEATS) * self._pattern.notes_per_beat
                score = each.score - _MISS_WEIGHT * missed
                self._branch(each, score, note, hint, direction, None, beam)
                has_begun = abs(each.slot - first.slot) >= self._pattern.bar_slots
                for change in self._changes(each, note, direction) if has_begun else ():
                    cost = min(change.cost, _CLOSING_CHANGE_COST) if is_closing else change.cost
                    self._branch(each, score - cost, note, hint, direction, change, beam)
                if direction > 0 and gap_beats > _SHORTEST_PAUSE_BEATS and has_begun:
                    self._resume(
                        each, score - self._pause_cost(gap_s, gap_beats, gaps_s), note, beam
                    )
                if score + outlier > beam.threshold:
                    beam.add(Hypothesis(score + outlier, *each[1:-1], (None, each.path)))
            hypotheses, before_s = beam.best(), note.seconds
        bar_slots, bonus = self._pattern.bar_slots, _LAST_DOWNBEAT_BONUS * (direction > 0)
        return max(hypotheses, key=lambda each: each.score + bonus * (each.slot % bar_slots == 0))

    def _pause_cost(self, gap_s: float, gap_beats: float, gaps_s: Sequence[float]) -> float:
        """A gap that the song has many of is part of its pattern. `gaps_s` are all, sorted."""
        like_it = len(gaps_s) - bisect_left(gaps_s, _LIKE_GAP_SHARE * gap_s)
        if like_it > _MOST_SHORT_PAUSES and PLACES * gap_beats < self._pattern.bar_slots:
            return math.inf
        return _LIKE_GAP_WEIGHT * math.log(max(like_it, 1))

    def _changes(
        self, hypothesis: Hypothesis, note: Observation, direction: int
    ) -> Iterator[_Change]:
        """A change of tempo at the first beat, and at the first bar line, on the way to a note."""
        slot, bar_slots = hypothesis.slot, self._pattern.bar_slots
        reached = slot + PLACES * (note.seconds - hypothesis.seconds) / hypothesis.period_s
        beat_slot = slot + direction * (-direction * slot % PLACES)
        if direction * (reached - beat_slot) < 1:
            return
        if hypothesis.is_changing(beat := beat_slot // PLACES):
            yield _Change(beat, _FURTHER_CHANGE_SIGMA, _FURTHER_CHANGE_COST)
        elif beat_slot % bar_slots:
            yield _Change(beat, _STEP_SIGMA, _MID_BAR_STEP_COST)
        line_slot = slot + direction * (-direction * slot % bar_slots)
        if direction * (reached - line_slot) >= 1:
            yield _Change(line_slot // PLACES, _STEP_SIGMA, _STEP_COST)

    def _branch(
        self,
        hypothesis: Hypothesis,
        score: float,
        note: Observation,
        hint: int | None,
        direction: int,
        change: _Change | None,
        beam: Beam,
    ) -> None:
        """Adds the hypothesis to the beam once for each slot in reach."""
        _, last_slot, last_s, period_s, _, _, _, changes, pauses, path = hypothesis
        bar_slots, slot_s = self._pattern.bar_slots, period_s / PLACES
        log_rates, offsets_s = self._log_rates[note.voice], self._offsets_s[note.voice]
        if note.repeats_s and _is_dotted(note.repeats_s / period_s):
            log_rates = self._riff_log_rates[note.voice]
        ahead = (note.seconds - last_s) / slot_s
        steady = self._predicted_covariance(hypothesis, ahead / PLACES)
        note_var = (self._sigmas_s[note.voice] * note.sigma_ratio) ** 2
        time_var, covariance, period_var = steady
        if change:
            changes, change_var = (*changes, change.beat), (change.sigma * period_s) ** 2
            time_var += ((last_slot + ahead) / PLACES - change.beat) ** 2 * change_var
            period_var += change_var
        innovation_var = time_var + note_var
        peak = score - math.log(2 * math.pi * innovation_var) / 2
        if change and peak < beam.threshold:
            return
        reach = min(_REACH_SIGMAS * math.sqrt(innovation_var) / slot_s + 1 / 2, bar_slots / 2)
        pickup_cost = _PICKUP_COST * min(max(ahead // bar_slots, 0) / _LONG_REST_BARS, 1)
        for step in range(math.ceil(ahead - reach), math.floor(ahead + reach) + 1):
            slot, expected_s = last_slot + step, last_s + step * slot_s
            if change:
                if direction * (since := slot / PLACES - change.beat) <= 0:
                    continue
                time_var = steady[0] + since * since * change_var
                covariance = steady[1] + since * change_var
                innovation_var = time_var + note_var
                peak = score - math.log(2 * math.pi * innovation_var) / 2
            late_s = note.seconds - offsets_s[slot % PLACES] - expected_s
            fit = peak - late_s * late_s / (2 * innovation_var) + log_rates[slot % bar_slots]
            fit += _HINT_BONUS * (slot == hint) - (pickup_cost if slot % bar_slots else 0)
            if fit > beam.threshold and step * direction >= 0:
                time_gain, period_gain = time_var / innovation_var, covariance / innovation_var
                branch = Hypothesis(
                    fit,
                    slot,
                    expected_s + time_gain * late_s,
                    period_s + period_gain * late_s,
                    time_var * (1 - time_gain),
                    covariance * (1 - time_gain),
                    period_var - period_gain * covariance,
                    changes,
                    pauses,
                    (slot, path),
                )
                beam.add(branch)

    def _resume(self, hypothesis: Hypothesis, score: float, note: Observation, beam: Beam) -> None:
        """Adds the note as the end of a pause: a downbeat, or a pickup in the beat before one.

        The pause gets as many whole bars as fit in it, so that its tempo stays near the song's.
        """
        bar_slots, period_s = self._pattern.bar_slots, hypothesis.period_s
        reached = hypothesis.slot + PLACES * (note.seconds - hypothesis.seconds) / period_s
        score -= math.log(period_s * bar_slots / PLACES)  # it may end at any moment of a bar
        for pickup in (0, PLACES // 3, PLACES // 2, PLACES):
            slot = int(reached + pickup) // bar_slots * bar_slots - pickup
            held = range(-(-hypothesis.slot // PLACES), slot // PLACES)
            fit = (
                score + self._log_rates[note.voice][slot % bar_slots] - _PICKUP_COST * (pickup > 0)
            )
            fit -= _MID_BAR_PAUSE_COST * (len(held) > 1 and PLACES * held.start % bar_slots > 0)
            if held and fit > beam.threshold:
                resumed = hypothesis._replace(
                    score=fit,
                    slot=slot,
                    seconds=note.seconds,
                    time_var=(self._sigmas_s[note.voice] * note.sigma_ratio) ** 2,
                    covariance=0.0,
                    period_var=hypothesis.period_var + (_REST_PERIOD_SIGMA * period_s) ** 2,
                    pauses=(*hypothesis.pauses, held),
                    path=(slot, hypothesis.path),
                )
                beam.add(resumed)

    def _predicted_covariance(
        self, hypothesis: Hypothesis, beats: float
    ) -> tuple[float, float, float]:
        """The Kalman prediction of the covariance, that many beats on."""
        period_s, time_var, covariance, period_var = hypothesis[3:7]
        span = min(abs(beats), _LONGEST_PREDICTION_BEATS)
        beats = math.copysign(span, beats)
        process_var = span * (self._period_sigma * period_s) ** 2
        time_var += beats * (2 * covariance + beats * (period_var + process_var / 3))
        time_var += span * (_TIME_SIGMA * period_s) ** 2
        covariance += beats * (period_var + process_var / 2)
        if span > _REST_BEATS:
            process_var += (_REST_PERIOD_SIGMA * period_s) ** 2
        return time_var, covariance, period_var + process_var


def _is_dotted(beats: float) -> bool:
    return any(abs(beats / dotted - 1) < _DOTTED_WITHIN for dotted in _DOTTED_BEATS)


def _latest_first(hypothesis: Hypothesis) -> Iterator[int | None]:
    path = hypothesis.path
    while path:
        slot, path = path
        yield slot
