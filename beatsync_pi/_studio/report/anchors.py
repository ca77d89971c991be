"""What hindsight takes from the live run: one known beat, and a first slot for each note."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from beatsync_pi._engine.core import Command

from .grid import Grid
from .hypothesis import Anchor
from .observations import PLACES, Observation
from .pattern import usual_odds
from .song_log import SongLog

_TAKEN_IN_AFTER_S = 0.05  # by then the live tracker's belief includes a note or a press
_LIVE_SIGMA_S = 0.016
_HELD_BEATS = 1.25  # a longer wait for the next beat is a hold, so that beat tells nothing
_NUDGED_EIGHTHS = {Command.NUDGE_BACK: -1, Command.NUDGE_FORWARD: 1}


def anchor_of(
    log: SongLog, grid: Grid, notes: Sequence[Observation], slots: Sequence[int]
) -> Anchor:
    """The box's first beat, unless a foot put the count right later. `slots` are the live ones.

    A marked downbeat has the last word. A nudge is easily pressed by mistake, so it never overrules
    a count-in or a marked downbeat, and overrules the listener only if the playing bears it out.
    """
    corrected_s = max((at for at, it in log.presses if it is Command.DOWNBEAT), default=None)
    if corrected_s is None and not log.from_first_bar:
        corrected_s = _last_good_nudge_s(log, grid, notes, slots)
    tick = log.clock[0]
    if corrected_s is not None:
        tick = next((it for it in log.clock if it.seconds > corrected_s + _TAKEN_IN_AFTER_S), tick)
    beat, beat_s = round(tick.aim_beat), 60 / tick.aim_bpm
    # The box takes a written tempo up when the drummer reaches it, not when its clock does.
    period_s = beat_s / grid.stretch(max(math.floor(PLACES * tick.aim_beat), 0))
    return Anchor(PLACES * beat, tick.seconds + (beat - tick.aim_beat) * beat_s, period_s)


def _last_good_nudge_s(
    log: SongLog, grid: Grid, notes: Sequence[Observation], slots: Sequence[int]
) -> float | None:
    """None if the notes after the nudges would lie in likelier places without them."""
    nudges = [(at, _NUDGED_EIGHTHS[it]) for at, it in log.presses if it in _NUDGED_EIGHTHS]
    if not nudges:
        return None
    last_s, odds = nudges[-1][0], usual_odds(log.meter)
    shift = round(sum(each for _, each in nudges) * PLACES / (2 * log.meter.quarters_per_beat))
    gain = sum(
        math.log(odds[grid.place(slot)] / odds[grid.place(slot - shift)])
        for note, slot in zip(notes, slots, strict=True)
        if note.seconds > last_s
    )
    return last_s if gain >= 0 else None


def live_slots(log: SongLog, grid: Grid, notes: Sequence[Observation]) -> list[int]:
    log_odds = [math.log(odds) for odds in usual_odds(log.meter)]
    clock = log.clock
    times_s = [tick.seconds for tick in clock]
    slots = []
    for note in notes:
        index = min(bisect_left(times_s, note.seconds + _TAKEN_IN_AFTER_S), len(clock) - 1)
        tick, before = clock[index], clock[max(index - 1, 0)]
        if tick.seconds - note.seconds > _HELD_BEATS * 60 / tick.aim_bpm and grid.after_holds:
            tick = before
        slot_s = 60 / tick.aim_bpm / PLACES
        exact = PLACES * tick.aim_beat + (note.seconds - tick.seconds) / slot_s
        fits = (
            (log_odds[grid.place(slot)] - ((slot - exact) * slot_s / _LIVE_SIGMA_S) ** 2 / 2, slot)
            for slot in range(round(exact) - 1, round(exact) + 2)
        )
        slots.append(max(fits)[1])
    return slots
