"""Where the beats were, given the whole song: Viterbi training (hard expectation-maximisation).

The live tracker's beats give each note a first slot. Each round then learns the song's pattern from
the slots, quantises every note afresh with that pattern, fits a smooth curve of beats to the notes,
and learns the drummer's microtiming from the residuals.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Command, Meter, Tick
from beatsync_pi._engine.errors import UserError

from .fitting import Fit, fit_beats
from .microtiming import Microtiming
from .observations import PLACES, Observation, QuantisedNote, observations_of
from .pattern import Pattern, usual_odds
from .slot_decoder import Anchor, SlotDecoder
from .song_log import SongLog
from .tempo_map import SHORTEST_LEAD_IN_S

_ROUNDS = 2
_TAKEN_IN_AFTER_S = 0.05  # by then the live tracker's belief includes the note
_LIVE_SIGMA_S = 0.016
_FIRST_DECODING_SIGMA = 0.012
_DECODING_SIGMA_RATIO = 1.5
_LEAST_DECODING_SIGMA = 0.004
_EARLY_DOWNBEAT_SLOTS = 4
_CORRECTIONS = (Command.DOWNBEAT, Command.NUDGE_BACK, Command.NUDGE_FORWARD)


class Hindsight(NamedTuple):
    beats_s: list[float]  # from the first stroke's downbeat to the one after the last stroke
    quantised: list[QuantisedNote]  # slots count from the first of those


def look_back(log: SongLog) -> Hindsight:
    notes, meter, anchor = observations_of(log.strokes), log.meter, _anchor(log)
    hints = _live_slots(notes, log.clock, meter)
    early = bisect_left(notes, anchor.seconds - anchor.period_s / PLACES, key=lambda it: it.seconds)
    found, quantised, microtiming, sigma = hints, notes, Microtiming(), _FIRST_DECODING_SIGMA
    for _ in range(_ROUNDS):
        decoder = SlotDecoder(Pattern(quantised, found, meter), microtiming, sigma)
        slots = decoder.decode(notes[:early][::-1], hints[:early][::-1], anchor, direction=-1)
        slots.reverse()
        slots += decoder.decode(notes[early:], hints[early:], anchor)
        quantised = [note for note, slot in zip(notes, slots, strict=True) if slot is not None]
        found = [slot for slot in slots if slot is not None]
        if not found:
            raise UserError(f"{log.title}: nothing was played in time after the count-in")
        fit = fit_beats(quantised, found, anchor, microtiming, meter)
        sigma = max(_DECODING_SIGMA_RATIO * fit.prior.sigma, _LEAST_DECODING_SIGMA)
    return _from_first_bar(fit, quantised, found, meter)


def _anchor(log: SongLog) -> Anchor:
    """The box's first downbeat, unless a foot put the count right later: that has the last word."""
    corrected_s = max((at for at, press in log.presses if press in _CORRECTIONS), default=None)
    tick = log.clock[0]
    if corrected_s is not None:
        tick = next((it for it in log.clock if it.seconds > corrected_s + _TAKEN_IN_AFTER_S), tick)
    beat, period_s = round(tick.aim_beat), 60 / tick.aim_bpm
    return Anchor(beat, tick.seconds + (beat - tick.aim_beat) * period_s, period_s)


def _live_slots(notes: Sequence[Observation], clock: Sequence[Tick], meter: Meter) -> list[int]:
    log_odds = [math.log(odds) for odds in usual_odds(meter)]
    times_s = [tick.seconds for tick in clock]
    slots = []
    for note in notes:
        tick = clock[min(bisect_left(times_s, note.seconds + _TAKEN_IN_AFTER_S), len(clock) - 1)]
        slot_s = 60 / tick.aim_bpm / PLACES
        exact = PLACES * tick.aim_beat + (note.seconds - tick.seconds) / slot_s
        fits = (
            (log_odds[slot % PLACES] - ((slot - exact) * slot_s / _LIVE_SIGMA_S) ** 2 / 2, slot)
            for slot in range(round(exact) - 1, round(exact) + 2)
        )
        slots.append(max(fits)[1])
    return slots


def _from_first_bar(
    fit: Fit, notes: Sequence[Observation], slots: Sequence[int], meter: Meter
) -> Hindsight:
    """Leaves out a bar that only holds an early downbeat, or began before the recording did."""
    per_bar = meter.beats_per_bar
    first = (min(slots) + _EARLY_DOWNBEAT_SLOTS) // (PLACES * per_bar) * per_bar - fit.first_beat
    while first < len(fit.beats_s) and fit.beats_s[first] < -SHORTEST_LEAD_IN_S:
        first += per_bar
    first = min(first, len(fit.beats_s) - 1 - per_bar)
    zero_slot = PLACES * (first + fit.first_beat)
    quantised = [
        QuantisedNote(note.seconds, note.voice, slot - zero_slot)
        for note, slot in zip(notes, slots, strict=True)
    ]
    return Hindsight(fit.beats_s[first:], quantised)
