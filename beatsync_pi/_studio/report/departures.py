"""The ways in which a band leaves its steady tempo, and what each costs a hypothesis.

It may change its tempo outright, pause and come back in on a downbeat, or wait at one of the
chart's holds. Costs are negative natural logarithms of a chance, and are set by judgement.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .grid import Grid
from .hypothesis import Hypothesis, Wait
from .observations import PLACES, Observation

PICKUP_COST = 3.5  # of coming back from a pause or a long rest anywhere but on a downbeat

_STEP_SIGMA = 0.15
_STEP_COST = 9.0  # at a bar line
_MID_BAR_STEP_COST = 12.0
_FURTHER_CHANGE_SIGMA = 0.07
_FURTHER_CHANGE_COST = 2.0
_CLOSING_S = 10.0
_CLOSING_CHANGE_COST = 5.0  # at most: a song often slows as it ends
_SHORTEST_PAUSE_BEATS = 1.3
_LIKE_GAP_SHARE = 0.75
_LIKE_GAP_WEIGHT = 2.0
_MID_BAR_PAUSE_COST = 4.0  # what is held is usually a downbeat, or the last beat of a bar
_MOST_SHORT_PAUSES = 3
_USUAL_WAIT_S = 3.0  # at a hold: the median of a Lomax distribution, whose tail is long
_MOST_HURRIED_BEATS = 0.4  # a band that skips a hold may come in so early


class Change(NamedTuple):
    slot: int
    sigma: float  # of the change in a beat's length, as a share of it
    cost: float


class Return(NamedTuple):
    """A slot at which a note may end a pause or a hold."""

    slot: int
    cost: float
    pause: range | None = None
    wait: Wait | None = None


class Departures:
    """Each method offers what may lie between a hypothesis and the next note, which would be at
    the slot `reached` if the tempo held. `direction` is 1 onwards, and -1 back."""

    def __init__(self, grid: Grid, notes: Sequence[Observation]) -> None:
        self._grid, self._last_s = grid, notes[-1].seconds if notes else 0
        self._gaps_s = sorted(b.seconds - a.seconds for a, b in pairwise(notes))

    def changes(
        self, hypothesis: Hypothesis, note: Observation, reached: float, direction: int
    ) -> Iterator[Change]:
        """A change of tempo at the first beat, and at the first bar line."""
        grid = self._grid
        beat = grid.beat_from(hypothesis.slot, direction)
        if direction * (reached - beat) < 1:
            return
        is_closing = direction > 0 and note.seconds > self._last_s - _CLOSING_S
        most = _CLOSING_CHANGE_COST if is_closing else math.inf
        if hypothesis.is_changing(beat):
            yield Change(beat, _FURTHER_CHANGE_SIGMA, _FURTHER_CHANGE_COST)
        elif grid.in_bar(beat):
            yield Change(beat, _STEP_SIGMA, min(_MID_BAR_STEP_COST, most))
        line = grid.line_from(hypothesis.slot, direction)
        if direction * (reached - line) >= 1:
            yield Change(line, _STEP_SIGMA, min(_STEP_COST, most))

    def pauses(self, hypothesis: Hypothesis, reached: float, gap_s: float) -> Iterator[Return]:
        """Onwards only: a downbeat, or a pickup in the beat before one.

        The pause gets as many whole bars as fit in it, so that its tempo stays near the song's.
        """
        grid = self._grid
        gap_beats = gap_s / hypothesis.period_s / grid.stretch(hypothesis.slot)
        if gap_beats <= _SHORTEST_PAUSE_BEATS:
            return
        # A gap that the song has many of is part of its pattern.
        like_it = len(self._gaps_s) - bisect_left(self._gaps_s, _LIKE_GAP_SHARE * gap_s)
        if like_it > _MOST_SHORT_PAUSES and PLACES * gap_beats < grid.bar_slots:
            return
        cost = _LIKE_GAP_WEIGHT * math.log(max(like_it, 1))
        cost += math.log(hypothesis.period_s * grid.meter.beats_per_bar)  # it may end at any moment
        first, (_, last) = grid.beat_from(hypothesis.slot, 1), grid.open_slots(hypothesis.slot)
        for pickup in (0, PLACES // 3, PLACES // 2, PLACES):
            slot = grid.line_from(int(reached + pickup), -1) - pickup
            held = range(first, grid.beat_from(slot, -1))
            if held and slot <= last:
                is_mid_bar = len(held) > PLACES and grid.in_bar(first) > 0
                extra = PICKUP_COST * (pickup > 0) + _MID_BAR_PAUSE_COST * is_mid_bar
                yield Return(slot, cost + extra, pause=held)

    def holds(
        self, hypothesis: Hypothesis, reached: float, direction: int, hint: int | None
    ) -> Iterator[Return]:
        """Any slot within a bar of the hold's far side, or a further one that is hinted at.
        Onwards, the first is the likeliest."""
        grid = self._grid
        first, last = grid.open_slots(hypothesis.slot)
        edge = last + 1 if direction > 0 else first - 1
        if direction * (reached - edge) < -_MOST_HURRIED_BEATS * PLACES:
            return
        after_hold = int(max(edge, first))
        reached_time = grid.written_time(round(reached))
        near = range(int(edge), int(edge) + direction * (grid.bar_slots + 1), direction)
        far = [hint] if hint is not None and direction * (hint - near[-1]) > 0 else []
        for slot in (*near, *far):
            wait_beats = direction * (reached_time - grid.written_time(slot))
            if wait_beats < -_MOST_HURRIED_BEATS * grid.stretch(slot):
                return
            if grid.open_slots(slot) != grid.open_slots(near[0]):
                return
            wait = Wait(after_hold, max(wait_beats, 0) * hypothesis.period_s)
            cost = math.log(_USUAL_WAIT_S) + 2 * math.log1p(wait.seconds / _USUAL_WAIT_S)
            yield Return(slot, cost + PICKUP_COST * (slot > after_hold), wait=wait)

    def is_holding(self, hypothesis: Hypothesis, reached: float, direction: int) -> bool:
        first, last = self._grid.open_slots(hypothesis.slot)
        return reached > last - PLACES if direction > 0 else reached < first
