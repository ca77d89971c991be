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
from .microtiming import Microtiming
from .observations import PLACES, Observation, QuantisedNote, observations_of
from .pattern import Pattern
from .slot_decoder import Anchor, Decoding, SlotDecoder
from .song_log import SongLog
from .tempo_map import SHORTEST_LEAD_IN_S

_FIRST_DECODING_SIGMA = 0.012
_DECODING_SIGMA_RATIO = 1.5
_LEAST_DECODING_SIGMA = 0.004
_TRUSTED_BARS = 4
_CLEARLY_BETTER = 2.5  # a natural logarithm of likelihood
_ASTRAY_BY = 20.0
_PICKUP_SLOTS = PLACES // 2  # a first stroke this near the next bar line leads into that bar


class Hindsight(NamedTuple):
    first_beat: int  # the downbeat of bar 1, as the box numbered its beats
    beats_s: list[float]  # from there to the downbeat after the last stroke
    quantised: list[QuantisedNote]  # slots count from the first of those
    pauses: list[range]  # the beats that were held, counted likewise


class _Reading:
    """One account of the song, which each round of training improves."""

    decoding: Decoding
    fit: Fit

    def __init__(self, log: SongLog, notes: Sequence[Observation], anchor: Anchor) -> None:
        self._meter, self._notes, self._anchor = log.meter, notes, anchor
        self._microtiming, self._sigma = Microtiming(), _FIRST_DECODING_SIGMA
        self._least_score = -math.inf

    def train(self, slots: Sequence[int | None], hints: Sequence[int | None]) -> bool:
        """A round, with the pattern that `slots` show. False if no note is in time."""
        pattern = Pattern(*_placed(self._notes, slots), self._meter)
        decoder = SlotDecoder(pattern, self._microtiming, self._sigma)
        decoding = decoder.decode(self._notes, hints, self._anchor)
        notes, found = _placed(self._notes, decoding.slots)
        if not found:
            return False
        if decoding.score < self._least_score:  # the search went astray, so the last round stands
            return True
        self.decoding, self._least_score = decoding, decoding.score - _ASTRAY_BY
        held = (beat for pause in self.decoding.pauses for beat in (pause.start, pause.stop))
        free_beats = [*self.decoding.changes, *held]
        self.fit = fit_beats(notes, found, free_beats, self._anchor, self._microtiming, self._meter)
        self._sigma = max(_DECODING_SIGMA_RATIO * self.fit.prior.sigma, _LEAST_DECODING_SIGMA)
        return True


def look_back(log: SongLog) -> Hindsight:
    notes = observations_of(log.strokes)
    live = live_slots(log, notes)
    anchor = anchor_of(log, notes, live)
    best, second = _Reading(log, notes, anchor), _Reading(log, notes, anchor)
    if not (best.train(live, live) and best.train(best.decoding.slots, live)):
        raise UserError(f"{log.title}: nothing was played in time after the count-in")
    trusted = _trusted(log, notes, live, anchor)
    if (
        second.train(trusted, trusted)
        and not _agree(best.decoding, second.decoding)
        and second.train(second.decoding.slots, trusted)
        and second.decoding.score > best.decoding.score + _CLEARLY_BETTER
    ):
        best = second
    return _from_first_bar(log, notes, best.decoding, best.fit)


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


def _from_first_bar(
    log: SongLog, notes: Sequence[Observation], decoding: Decoding, fit: Fit
) -> Hindsight:
    """Bar 1 is the one that was counted in, or else the first that is more than a pickup. A bar
    that began before the recording did is left out."""
    per_bar = log.meter.beats_per_bar
    notes, slots = _placed(notes, decoding.slots)
    if log.from_first_bar and all(press is not Command.DOWNBEAT for _, press in log.presses):
        first_beat = 0
    else:
        first_beat = (min(slots) + _PICKUP_SLOTS) // (PLACES * per_bar) * per_bar
    first = max(first_beat - fit.first_beat, 0)
    while first < len(fit.beats_s) and fit.beats_s[first] < -SHORTEST_LEAD_IN_S:
        first += per_bar
    first = min(first, len(fit.beats_s) - 1 - per_bar)
    zero = first + fit.first_beat
    quantised = [
        QuantisedNote(note.seconds, note.voice, slot - PLACES * zero)
        for note, slot in zip(notes, slots, strict=True)
    ]
    pauses = [range(each.start - zero, each.stop - zero) for each in decoding.pauses]
    return Hindsight(zero, fit.beats_s[first:], quantised, pauses)
