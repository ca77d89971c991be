"""Where the beats were, given the whole song: its best `reading`, counted from bar 1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Command

from .anchors import anchor_of, live_slots
from .grid import Grid
from .hypothesis import Anchor
from .lead_in import SHORTEST_LEAD_IN_S
from .observations import PLACES, Observation, QuantisedNote, observations_of
from .reading import TRUSTED_BARS, Reading, best_reading, placed
from .song_log import SongLog
from .timeline import Timeline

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


def look_back(log: SongLog) -> Hindsight:
    grid, notes = log.grid, observations_of(log.strokes)
    live = live_slots(log, grid, notes)
    anchor = anchor_of(log, grid, notes, live)
    if not log.form:
        reading = best_reading(log, grid, notes, live, anchor)
        zero = _first_downbeat(log, notes, reading)
        return _counted_from(zero, zero // PLACES, grid, notes, reading)
    zero = 0 if log.from_first_bar else _first_downbeat_heard(log, notes, live, anchor)
    period_s = anchor.period_s * grid.stretch(anchor.slot) / grid.stretch(anchor.slot - zero)
    anchor = Anchor(anchor.slot - zero, anchor.seconds, period_s)
    reading = best_reading(log, grid, notes, [slot - zero for slot in live], anchor)
    return _counted_from(0, zero // PLACES, grid, notes, reading)


def _first_downbeat(log: SongLog, notes: Sequence[Observation], reading: Reading) -> int:
    """With no chart, bar 1 is the one that was counted in, or else the first that is more than a
    pickup. A bar that began before the recording did is left out."""
    fit, bar_slots = reading.fit, PLACES * log.meter.beats_per_bar
    if log.from_first_bar and all(press is not Command.DOWNBEAT for _, press in log.presses):
        earliest = 0
    else:
        _, slots = placed(notes, reading.decoding.slots)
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
    until_s = anchor.seconds + TRUSTED_BARS * log.meter.beats_per_bar * beat_s
    opening = [note for note in notes if note.seconds < until_s]
    anchor = anchor._replace(period_s=beat_s)
    reading = best_reading(log, Grid(log.meter), opening, live[: len(opening)], anchor)
    return _first_downbeat(log, opening, reading)


def _counted_from(
    zero: int, first_beat: int, grid: Grid, notes: Sequence[Observation], reading: Reading
) -> Hindsight:
    decoding, fit = reading.decoding, reading.fit
    first = fit.slots.index(zero)
    timeline = Timeline([(slot - zero) / PLACES for slot in fit.slots[first:]], fit.times_s[first:])
    quantised = [
        QuantisedNote(note.seconds, note.voice, slot - zero)
        for note, slot in zip(*placed(notes, decoding.slots), strict=True)
    ]
    holds = (range(grid.beat_from(slot - 1, -1), slot) for slot in grid.after_holds)
    pauses = [
        range((held.start - zero) // PLACES, math.ceil((held.stop - zero) / PLACES))
        for held in sorted([*decoding.pauses, *holds], key=lambda held: held.start)
        if held.stop <= fit.slots[-1]
    ]
    waits_s = {slot / PLACES: seconds for slot, seconds in decoding.waits}
    return Hindsight(first_beat, timeline, quantised, pauses, waits_s)
