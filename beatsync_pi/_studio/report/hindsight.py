"""Where the beats were, given the whole song: Viterbi training (hard expectation-maximisation).

The live tracker's beats give each note a first slot. Each round then learns the song's pattern from
the slots, quantises every note afresh with that pattern, fits a smooth curve of beats to the notes,
and learns the drummer's microtiming from the residuals.

A live run that went wrong teaches a wrong pattern. So a second reading learns from only the bars
next to the anchor, and is taken if it explains the song clearly better.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Command
from beatsync_pi._engine.errors import UserError

from .anchors import anchor_of, live_slots
from .fitting import Fit, fit_beats
from .grid import Grid
from .hypothesis import Anchor
from .lead_in import SHORTEST_LEAD_IN_S
from .microtiming import Microtiming
from .observations import PLACES, Observation, QuantisedNote, observations_of
from .pattern import Pattern
from .slot_decoder import Decoding, SlotDecoder
from .song_log import SongLog
from .timeline import Timeline

_FIRST_DECODING_SIGMA = 0.012
_DECODING_SIGMA_RATIO = 1.5
_LEAST_DECODING_SIGMA = 0.004
_TRUSTED_BARS = 4
_CLEARLY_BETTER = 2.5  # a natural logarithm of likelihood
_ASTRAY_BY = 20.0
_PICKUP_SLOTS = PLACES // 2  # a first stroke this near the next bar line leads into that bar


class Hindsight(NamedTuple):
    """Beats are the meter's. They and the slots count from bar 1 along what was played, so with a
    chart and no moves they are the chart's own."""

    first_beat: int  # the downbeat of bar 1, as the box numbered its beats
    timeline: Timeline  # from there to the downbeat after the last stroke
    quantised: list[QuantisedNote]
    pauses: list[range]  # the beats that were held, whether or not that is written
    waits_s: dict[float, float]  # by the beat after each written hold: the time that it added

    @property
    def beats_s(self) -> list[float]:
        beats = range(math.ceil(self.timeline.beats[-1]) + 1)
        return list(map(self.timeline.seconds_at, beats))


class _Reading:
    """One account of the song, which each round of training improves."""

    decoding: Decoding
    fit: Fit

    def __init__(self, grid: Grid, notes: Sequence[Observation], anchor: Anchor) -> None:
        self._grid, self._notes, self._anchor = grid, notes, anchor
        self._microtiming, self._sigma = Microtiming(), _FIRST_DECODING_SIGMA
        self._least_score = -math.inf

    def train(self, slots: Sequence[int | None], hints: Sequence[int | None]) -> bool:
        """A round, with the pattern that `slots` show. False if no note is in time."""
        pattern = Pattern(*_placed(self._notes, slots), self._grid)
        decoder = SlotDecoder(self._grid, pattern, self._microtiming, self._sigma)
        decoding = decoder.decode(self._notes, hints, self._anchor)
        notes, found = _placed(self._notes, decoding.slots)
        if not found:
            return False
        if decoding.score < self._least_score:  # the search went astray, so the last round stands
            return True
        self.decoding, self._least_score = decoding, decoding.score - _ASTRAY_BY
        self.fit = fit_beats(notes, found, decoding, self._anchor, self._microtiming, self._grid)
        self._sigma = max(_DECODING_SIGMA_RATIO * self.fit.prior.sigma, _LEAST_DECODING_SIGMA)
        return True


def look_back(log: SongLog) -> Hindsight:
    grid, notes = log.grid, observations_of(log.strokes)
    live = live_slots(log, grid, notes)
    anchor = anchor_of(log, grid, notes, live)
    if not log.form:
        reading = _best_reading(log, grid, notes, live, anchor)
        zero = _first_downbeat(log, notes, reading)
        return _counted_from(zero, zero // PLACES, grid, notes, reading)
    zero = 0 if log.from_first_bar else _first_downbeat_heard(log, notes, live, anchor)
    period_s = anchor.period_s * grid.stretch(anchor.slot) / grid.stretch(anchor.slot - zero)
    anchor = Anchor(anchor.slot - zero, anchor.seconds, period_s)
    reading = _best_reading(log, grid, notes, [slot - zero for slot in live], anchor)
    return _counted_from(0, zero // PLACES, grid, notes, reading)


def _best_reading(
    log: SongLog, grid: Grid, notes: Sequence[Observation], live: Sequence[int], anchor: Anchor
) -> _Reading:
    best, second = _Reading(grid, notes, anchor), _Reading(grid, notes, anchor)
    if not (best.train(live, live) and best.train(best.decoding.slots, live)):
        raise UserError(f"{log.title}: nothing was played in time after the count-in")
    trusted = _trusted(log, notes, live, anchor)
    if (
        second.train(trusted, trusted)
        and not _agree(best.decoding, second.decoding)
        and second.train(second.decoding.slots, trusted)
        and second.decoding.score > best.decoding.score + _CLEARLY_BETTER
    ):
        return second
    return best


def _placed(
    notes: Sequence[Observation], slots: Sequence[int | None]
) -> tuple[list[Observation], list[int]]:
    placed = [note for note, slot in zip(notes, slots, strict=True) if slot is not None]
    return placed, [slot for slot in slots if slot is not None]


def _trusted(
    log: SongLog, notes: Sequence[Observation], slots: Sequence[int], anchor: Anchor
) -> list[int | None]:
    """The slots of the first bars played from the anchor on, until any press or long gap."""
    bar_s = log.meter.beats_per_bar * anchor.period_s
    start_s = anchor.seconds - anchor.period_s / PLACES
    index = bisect_left(notes, start_s, key=lambda note: note.seconds)
    trusted: list[int | None] = [None] * len(notes)
    presses_s = (at for at, _ in log.presses if at > anchor.seconds)
    end_s, last_s = min([anchor.seconds + _TRUSTED_BARS * bar_s, *presses_s]), anchor.seconds
    while index < len(notes) and notes[index].seconds < min(end_s, last_s + bar_s):
        trusted[index], last_s = slots[index], notes[index].seconds
        index += 1
    return trusted


def _agree(one: Decoding, other: Decoding) -> bool:
    """Whether they put every note within a quarter of a beat of the same place."""
    pairs = zip(one.slots, other.slots, strict=True)
    return all(a is None or b is None or abs(a - b) <= PLACES // 4 for a, b in pairs)


def _first_downbeat(log: SongLog, notes: Sequence[Observation], reading: _Reading) -> int:
    """With no chart, bar 1 is the one that was counted in, or else the first that is more than a
    pickup. A bar that began before the recording did is left out."""
    fit, bar_slots = reading.fit, PLACES * log.meter.beats_per_bar
    if log.from_first_bar and all(press is not Command.DOWNBEAT for _, press in log.presses):
        earliest = 0
    else:
        _, slots = _placed(notes, reading.decoding.slots)
        earliest = (min(slots) + _PICKUP_SLOTS) // bar_slots * bar_slots
    last = fit.slots[-1] - bar_slots
    downbeats = (
        slot
        for slot, seconds in zip(fit.slots, fit.times_s, strict=True)
        if earliest <= slot < last and slot % bar_slots == 0 and seconds >= -SHORTEST_LEAD_IN_S
    )
    return next(downbeats, last)


def _first_downbeat_heard(
    log: SongLog, notes: Sequence[Observation], live: Sequence[int], anchor: Anchor
) -> int:
    """The listener came in some bars after the band did. The chart begins where the band began."""
    beat_s = anchor.period_s * log.grid.stretch(anchor.slot)
    until_s = anchor.seconds + _TRUSTED_BARS * log.meter.beats_per_bar * beat_s
    opening = [note for note in notes if note.seconds < until_s]
    anchor = anchor._replace(period_s=beat_s)
    reading = _best_reading(log, Grid(log.meter), opening, live[: len(opening)], anchor)
    return _first_downbeat(log, opening, reading)


def _counted_from(
    zero: int, first_beat: int, grid: Grid, notes: Sequence[Observation], reading: _Reading
) -> Hindsight:
    decoding, fit = reading.decoding, reading.fit
    first = fit.slots.index(zero)
    timeline = Timeline([(slot - zero) / PLACES for slot in fit.slots[first:]], fit.times_s[first:])
    quantised = [
        QuantisedNote(note.seconds, note.voice, slot - zero)
        for note, slot in zip(*_placed(notes, decoding.slots), strict=True)
    ]
    holds = (range(grid.beat_from(slot - 1, -1), slot) for slot in grid.after_holds)
    pauses = [
        range((held.start - zero) // PLACES, math.ceil((held.stop - zero) / PLACES))
        for held in sorted([*decoding.pauses, *holds], key=lambda held: held.start)
        if held.stop <= fit.slots[-1]
    ]
    waits_s = {slot / PLACES: seconds for slot, seconds in decoding.waits}
    return Hindsight(first_beat, timeline, quantised, pauses, waits_s)
