"""Quantises every note to a slot, by a Viterbi beam search over a switching Kalman filter.

Each hypothesis carries its own filter of time and tempo. Nothing is decided until the last note,
so the bars after a fill settle where the fill's notes go. At a price, a hypothesis may also take
one of the `departures` from a steady tempo.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from .beam import Beam
from .departures import PICKUP_COST, Change, Departures, Return
from .grid import Grid
from .hypothesis import REST_BEATS, Anchor, Covariance, Hypothesis, Wait
from .microtiming import Microtiming
from .observations import PLACES, Observation
from .pattern import Pattern

_REACH_SIGMAS = 3.0
_OUTLIERS_PER_S = 0.03
_HELD_OUTLIERS_PER_S = 0.2  # a drummer plays freely in a hold
_HELD_ROLL_PER_S = 15.0  # each stroke of a roll foretells the next, as well as any beat would
_SLOWEST_ROLL_S = 0.15
_CLOSE_OUTLIERS_PER_S = 6.0
_MISS_WEIGHT = 0.6
_HINT_BONUS = 0.3
_LAST_DOWNBEAT_BONUS = 2.0  # a song often ends on a downbeat
_LONG_REST_BARS = 7


class Decoding(NamedTuple):
    slots: list[int | None]  # for each note; None for an outlier
    changes: tuple[int, ...]  # these three are as in a hypothesis
    pauses: tuple[range, ...]
    waits: tuple[Wait, ...]
    score: float  # without the favour shown to hints

    @property
    def last_slot(self) -> int:
        return max(slot for slot in self.slots if slot is not None)


class _Step(NamedTuple):
    """From a hypothesis to the next note, if the tempo holds."""

    start: Hypothesis
    note: Observation
    hint: int | None
    direction: int
    reached: float  # a slot
    covariance: Covariance


class SlotDecoder:
    def __init__(
        self,
        grid: Grid,
        pattern: Pattern,
        microtiming: Microtiming,
        period_sigma: float,
        tether: float,
    ) -> None:
        """`period_sigma` is the share by which a beat's length differs from the last one's. No
        note goes further than `tether` slots from its hint."""
        self._tether = tether
        self._grid, self._pattern, self._period_sigma = grid, pattern, period_sigma
        # The search reads single numbers, which is quicker from lists than from arrays.
        self._offsets_s: list[list[float]] = microtiming.offsets_s.tolist()
        self._sigmas_s: list[float] = microtiming.sigmas_s.tolist()

    def decode(
        self, notes: Sequence[Observation], hints: Sequence[int | None], anchor: Anchor
    ) -> Decoding:
        """Searches both ways from `anchor`. `hints` are slots to favour a little."""
        start_s = anchor.seconds - anchor.period_s / PLACES
        early = bisect_left(notes, start_s, key=lambda note: note.seconds)
        departures = Departures(self._grid, notes)
        before = self._search(notes[:early][::-1], hints[:early][::-1], anchor, departures, -1)
        after = self._search(notes[early:], hints[early:], anchor, departures, 1)
        slots = [*before.slots_latest_first(), *reversed(list(after.slots_latest_first()))]
        hinted = sum(slot == hint for slot, hint in zip(slots, hints, strict=True) if hint)
        score = before.score + after.score - _HINT_BONUS * hinted
        waits = (*reversed(before.waits), *after.waits)
        return Decoding(slots, before.changes + after.changes, after.pauses, waits, score)

    def _search(
        self,
        notes: Sequence[Observation],
        hints: Sequence[int | None],
        anchor: Anchor,
        departures: Departures,
        direction: int,
    ) -> Hypothesis:
        """The notes lead away from `anchor`: onwards if `direction` is 1, and back if it is -1."""
        grid, hypotheses, before_s = self._grid, [Hypothesis.at(anchor)], anchor.seconds
        for note, hint in zip(notes, hints, strict=True):
            beam, gap_s = Beam(anchor.period_s), abs(note.seconds - before_s)
            for each in hypotheses:
                beats = (note.seconds - each.seconds) / each.period_s
                reached = grid.slot_at(grid.written_time(each.slot) + beats)
                covariance = each.predicted(grid, beats, reached, self._period_sigma)
                step = _Step(each, note, hint, direction, reached, covariance)
                # Or a faster tempo, with more slots to choose from, would always fit better.
                missed_beats = min(gap_s / each.period_s / grid.stretch(each.slot), REST_BEATS)
                score = each.score - _MISS_WEIGHT * missed_beats * self._pattern.notes_per_beat
                self._branch(step, score, None, beam)
                if abs(each.slot - anchor.slot) >= grid.bar_slots:
                    for change in departures.changes(each, note, reached, direction):
                        self._branch(step, score - change.cost, change, beam)
                    for way in departures.pauses(each, reached, gap_s) if direction > 0 else ():
                        self._come_back(step, score, way, beam)
                outliers_per_s = _OUTLIERS_PER_S
                if grid.after_holds:
                    for way in departures.holds(each, reached, direction, hint):
                        self._come_back(step, score, way, beam)
                    if departures.is_holding(each, reached, direction):
                        is_roll = 0 < note.repeats_s < _SLOWEST_ROLL_S
                        outliers_per_s = _HELD_ROLL_PER_S if is_roll else _HELD_OUTLIERS_PER_S
                score += math.log(outliers_per_s + _CLOSE_OUTLIERS_PER_S * note.closeness)
                if score > beam.threshold:
                    beam.add(Hypothesis(score, *each[1:-1], (None, each.path)))
            hypotheses, before_s = beam.best(), note.seconds
        bonus = _LAST_DOWNBEAT_BONUS * (direction > 0)
        return max(hypotheses, key=lambda each: each.score + bonus * (not grid.in_bar(each.slot)))

    def _branch(self, step: _Step, score: float, change: Change | None, beam: Beam) -> None:
        """Adds the hypothesis to the beam once for each slot in reach."""
        start, note, hint, direction, reached, steady = step
        _, last_slot, last_s, period_s, _, _, _, changes, pauses, waits, path = start
        grid, (time_var, covariance, period_var) = self._grid, steady
        last_time = grid.written_time(last_slot)
        note_var = (self._sigmas_s[note.voice] * note.sigma_ratio) ** 2
        if change:
            changes, change_var = (*changes, change.slot), (change.sigma * period_s) ** 2
            change_time = grid.written_time(change.slot)
            since = last_time + (note.seconds - last_s) / period_s - change_time
            time_var += since * since * change_var
            period_var += change_var
        innovation_var = time_var + note_var
        peak = score - math.log(2 * math.pi * innovation_var) / 2
        if change and peak < beam.threshold:
            return
        beat_s, bar_slots = period_s * grid.stretch(last_slot), grid.bar_slots
        log_rates, offsets_s = self._pattern.log_rates(note, beat_s), self._offsets_s[note.voice]
        reach = _REACH_SIGMAS * math.sqrt(innovation_var) * PLACES / beat_s + 1 / 2
        reach, rest_bars = min(reach, bar_slots / 2), (reached - last_slot) // bar_slots
        pickup_cost = PICKUP_COST * min(rest_bars / _LONG_REST_BARS, 1) if rest_bars > 0 else 0
        first, last = grid.open_slots(last_slot)
        first, last = max(first, reached - reach), min(last, reached + reach)
        if hint is not None:
            first, last = max(first, hint - self._tether), min(last, hint + self._tether)
        for slot in range(math.ceil(first), math.floor(last) + 1):
            written_time, in_bar = grid.written_time(slot), grid.in_bar(slot)
            if change:
                if direction * (since := written_time - change_time) <= 0:
                    continue
                time_var = steady[0] + since * since * change_var
                covariance = steady[1] + since * change_var
                innovation_var = time_var + note_var
                peak = score - math.log(2 * math.pi * innovation_var) / 2
            expected_s = last_s + (written_time - last_time) * period_s
            late_s = note.seconds - offsets_s[in_bar % PLACES] - expected_s
            fit = peak - late_s * late_s / (2 * innovation_var) + log_rates[in_bar % bar_slots]
            fit += _HINT_BONUS * (slot == hint) - (pickup_cost if in_bar else 0)
            if fit > beam.threshold and (slot - last_slot) * direction >= 0:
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
                    waits,
                    (slot, path),
                )
                beam.add(branch)

    def _come_back(self, step: _Step, score: float, way: Return, beam: Beam) -> None:
        """Adds the note as the end of a pause or a hold."""
        grid, start, note = self._grid, step.start, step.note
        if step.hint is not None and abs(way.slot - step.hint) > self._tether:
            return
        log_rates = self._pattern.log_rates(note, start.period_s * grid.stretch(way.slot))
        fit = score - way.cost + log_rates[grid.in_bar(way.slot) % grid.bar_slots]
        if fit > beam.threshold:
            note_var = (self._sigmas_s[note.voice] * note.sigma_ratio) ** 2
            back = start.restarted(grid, way.slot, note.seconds, note_var)._replace(
                score=fit,
                pauses=(*start.pauses, way.pause) if way.pause else start.pauses,
                waits=(*start.waits, way.wait) if way.wait else start.waits,
            )
            beam.add(back)
