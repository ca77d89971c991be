"""Where the beats were, given the whole song.

The live tracker's reading is the first guess. From it the song's pattern is learnt; with that every
note is placed afresh; through the placed notes a smooth curve of beats is drawn; from the curve the
drummer's leans are learnt; and round again.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Command, Meter, Tick
from beatsync_pi._engine.errors import UserError

from .account import Account
from .fitting import Fit, fit_beats
from .habits import Microtiming, Pattern, usual_odds
from .notes import PLACES, Observation, Placed, notes_of
from .placing import SlotDecoder, Start
from .tempo_map import SHORTEST_LEAD_IN_S

_ROUNDS = 2
_TAKEN_IN_AFTER_S = 0.05  # by then the live tracker's belief includes the note
_LIVE_SCATTER_S = 0.016
_FIRST_PLACING_SPREAD = 0.012
_PLACING_SPREAD_RATIO = 1.5
_LEAST_PLACING_SPREAD = 0.004
_EARLY_DOWNBEAT_SLOTS = 4
_CORRECTIONS = (Command.DOWNBEAT, Command.NUDGE_BACK, Command.NUDGE_FORWARD)


class Hindsight(NamedTuple):
    beats_s: list[float]  # from the first stroke's downbeat to the one after the last stroke
    placed: list[Placed]  # slots count from the first of those


def look_back(account: Account) -> Hindsight:
    notes, meter, start = notes_of(account.strokes), account.meter, _trusted_start(account)
    hints = _live_slots(notes, account.clock, meter)
    early = bisect_left(notes, start.seconds - start.period_s / PLACES, key=lambda it: it.seconds)
    found, placed, touch, spread = hints, notes, Microtiming(), _FIRST_PLACING_SPREAD
    for _ in range(_ROUNDS):
        decoder = SlotDecoder(Pattern(placed, found, meter), touch, spread)
        slots = decoder.place(notes[:early][::-1], hints[:early][::-1], start, direction=-1)[::-1]
        slots += decoder.place(notes[early:], hints[early:], start)
        placed = [note for note, slot in zip(notes, slots, strict=True) if slot is not None]
        found = [slot for slot in slots if slot is not None]
        if not found:
            raise UserError(f"{account.title}: nothing was played in time after the count-in")
        fit = fit_beats(placed, found, start, touch, meter)
        spread = max(_PLACING_SPREAD_RATIO * fit.sway.spread, _LEAST_PLACING_SPREAD)
    return _from_first_bar(fit, placed, found, meter)


def _trusted_start(account: Account) -> Start:
    """The box's first downbeat, unless a foot put the count right later: that has the last word."""
    corrected_s = max((at for at, press in account.presses if press in _CORRECTIONS), default=None)
    tick = account.clock[0]
    if corrected_s is not None:
        tick = next(
            (it for it in account.clock if it.seconds > corrected_s + _TAKEN_IN_AFTER_S), tick
        )
    beat, period_s = round(tick.aim_beat), 60 / tick.aim_bpm
    return Start(beat, tick.seconds + (beat - tick.aim_beat) * period_s, period_s)


def _live_slots(notes: Sequence[Observation], clock: Sequence[Tick], meter: Meter) -> list[int]:
    log_odds = [math.log(odds) for odds in usual_odds(meter)]
    times_s = [tick.seconds for tick in clock]
    slots = []
    for note in notes:
        tick = clock[min(bisect_left(times_s, note.seconds + _TAKEN_IN_AFTER_S), len(clock) - 1)]
        slot_s = 60 / tick.aim_bpm / PLACES
        exact = PLACES * tick.aim_beat + (note.seconds - tick.seconds) / slot_s
        fits = (
            (log_odds[slot % PLACES] - ((slot - exact) * slot_s / _LIVE_SCATTER_S) ** 2 / 2, slot)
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
    placed = [
        Placed(note.seconds, note.voice, slot - zero_slot)
        for note, slot in zip(notes, slots, strict=True)
    ]
    return Hindsight(fit.beats_s[first:], placed)
