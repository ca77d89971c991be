"""Slots for the notes and times for the beats: Viterbi training (hard expectation-maximisation).

The live tracker's beats give each note a first slot. Each round then learns the song's pattern from
the slots, quantises every note afresh with that pattern, fits a smooth curve of beats to the notes,
and learns the drummer's microtiming from the residuals.

A live run that went wrong teaches a wrong pattern. So a second reading learns from only the bars
next to the anchor, and others are tied to a guess at the `slips`, or to the live run. Each is taken
if it explains the song clearly better.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence

from beatsync_pi._engine.errors import UserError

from .fitting import Fit, fit_beats
from .grid import Grid
from .hypothesis import Anchor
from .microtiming import Microtiming
from .observations import PLACES, Observation
from .pattern import Pattern
from .slips import Slots, with_tacet_after_hold, without_slips
from .slot_decoder import Decoding, SlotDecoder
from .song_log import SongLog

TRUSTED_BARS = 4

_FIRST_DECODING_SIGMA = 0.012
_DECODING_SIGMA_RATIO = 1.5
_LEAST_DECODING_SIGMA = 0.004
_CLEARLY_BETTER = 2.5  # a natural logarithm of likelihood
_ENDS_AS_WRITTEN = 8.0  # likewise, for a reading whose last note is in the chart's last bar
_ASTRAY_BY = 20.0
_TETHER_SLOTS = 2  # under a sixteenth, which is what a slip is often out by
_FEWEST_DIFFERENCES = 8  # notes, for a guess to be worth a reading


class Reading:
    """One account of the song, which each round of training improves."""

    decoding: Decoding
    fit: Fit

    def __init__(
        self, grid: Grid, notes: Sequence[Observation], anchor: Anchor, tether: float = math.inf
    ) -> None:
        self._tether = tether
        self._grid, self._notes, self._anchor = grid, notes, anchor
        self._microtiming, self._sigma = Microtiming(), _FIRST_DECODING_SIGMA
        self._least_score = -math.inf

    def train(self, slots: Slots, hints: Slots) -> bool:
        """A round, with the pattern that `slots` show. False if no note is in time."""
        pattern = Pattern(*placed(self._notes, slots), self._grid)
        decoder = SlotDecoder(self._grid, pattern, self._microtiming, self._sigma, self._tether)
        decoding = decoder.decode(self._notes, hints, self._anchor)
        notes, found = placed(self._notes, decoding.slots)
        if not found:
            return False
        if decoding.score < self._least_score:  # the search went astray, so the last round stands
            return True
        self.decoding, self._least_score = decoding, decoding.score - _ASTRAY_BY
        self.fit = fit_beats(notes, found, decoding, self._anchor, self._microtiming, self._grid)
        self._sigma = max(_DECODING_SIGMA_RATIO * self.fit.prior.sigma, _LEAST_DECODING_SIGMA)
        return True

    def is_better_than(self, other: "Reading") -> bool:
        return self._merit() > other._merit() + _CLEARLY_BETTER

    def _merit(self) -> float:
        grid, chart = self._grid, self._grid.ruler.chart
        last_line, end = grid.bar_line(len(chart.bars) - 1), grid.bar_line(len(chart.bars))
        is_at_end = chart.ends and last_line - PLACES // 2 <= self.decoding.last_slot <= end
        return self.decoding.score + _ENDS_AS_WRITTEN * is_at_end


def best_reading(
    log: SongLog, grid: Grid, notes: Sequence[Observation], live: Sequence[int], anchor: Anchor
) -> Reading:
    best, second = Reading(grid, notes, anchor), Reading(grid, notes, anchor)
    if not (best.train(live, live) and best.train(best.decoding.slots, live)):
        raise UserError(f"{log.title}: nothing was played in time after the count-in")
    trusted = _trusted(log, notes, live, anchor)
    if (
        second.train(trusted, trusted)
        and _differences(best.decoding.slots, second.decoding.slots)
        and second.train(second.decoding.slots, trusted)
        and second.is_better_than(best)
    ):
        best = second
    start = bisect_left(notes, anchor.seconds, key=lambda note: note.seconds)

    def or_guess(best: Reading, guess: Slots) -> Reading:
        if _differences(best.decoding.slots, guess) < _FEWEST_DIFFERENCES:
            return best
        other = Reading(grid, notes, anchor, _TETHER_SLOTS)
        is_trained = other.train(guess, guess) and other.train(slots := other.decoding.slots, slots)
        return other if is_trained and other.is_better_than(best) else best

    best = or_guess(best, without_slips(notes, live, grid, start))
    best = or_guess(best, without_slips(notes, best.decoding.slots, grid, start))
    return or_guess(best, with_tacet_after_hold(best.decoding, grid, anchor.period_s))


def placed(notes: Sequence[Observation], slots: Slots) -> tuple[list[Observation], list[int]]:
    kept = [note for note, slot in zip(notes, slots, strict=True) if slot is not None]
    return kept, [slot for slot in slots if slot is not None]


def _trusted(
    log: SongLog, notes: Sequence[Observation], slots: Sequence[int], anchor: Anchor
) -> list[int | None]:
    """The slots of the first bars played from the anchor on, until any press or long gap."""
    bar_s = log.meter.beats_per_bar * anchor.period_s
    start_s = anchor.seconds - anchor.period_s / PLACES
    index = bisect_left(notes, start_s, key=lambda note: note.seconds)
    trusted: list[int | None] = [None] * len(notes)
    presses_s = (at for at, _ in log.presses if at > anchor.seconds)
    end_s, last_s = min([anchor.seconds + TRUSTED_BARS * bar_s, *presses_s]), anchor.seconds
    while index < len(notes) and notes[index].seconds < min(end_s, last_s + bar_s):
        trusted[index], last_s = slots[index], notes[index].seconds
        index += 1
    return trusted


def _differences(one: Slots, other: Slots) -> int:
    """How many notes they put more than a quarter of a beat apart."""
    pairs = zip(one, other, strict=True)
    return sum(a is not None and b is not None and abs(a - b) > PLACES // 4 for a, b in pairs)
