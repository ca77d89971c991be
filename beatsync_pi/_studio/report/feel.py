"""Swing, and how early or late each drum is at each place in the bar: medians and quartiles."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median, quantiles
from typing import NamedTuple

from beatsync_pi._engine.core import Meter

from .grid import Grid
from .observations import PLACES, QuantisedNote
from .timeline import Timeline

STRAIGHT, TRIPLET = 1 / 2, 2 / 3
SWUNG_FROM = 0.55

_FEWEST_FOR_SWING = 8
_FEWEST_FOR_SIGNIFICANCE = 12
_FEWEST_AT_A_PLACE = 4
_LEAST_SHARE_OF_BARS = 0.1
_OFF_EIGHTH_PLACES = (6, 7, 8)
_OFF_SIXTEENTH_PLACES = (3, 4, 9, 10)
_CHANCE_RANGES = 3  # about three standard errors
_SWUNG_REACH_SLOTS = 1.25
_TRIPLET_PLACE, _LAST_TRIPLET_PLACE = 4, 8


class Swing(NamedTuple):
    """The share of a pair of notes that the first takes up; None where too few were played."""

    eighths: float | None
    sixteenths: float | None


class Timing(NamedTuple):
    place: str  # as a drummer counts it: "2", "3 &"
    strokes: int
    late_s: float  # the median
    middle_half_s: tuple[float, float]

    @property
    def is_significant(self) -> bool:
        """Whether the median is further from zero than chance would take it with so few strokes."""
        low_s, high_s = self.middle_half_s
        chance_s = _CHANCE_RANGES * (high_s - low_s) / math.sqrt(self.strokes)
        return self.strokes >= _FEWEST_FOR_SIGNIFICANCE and abs(self.late_s) > chance_s


class _Place(NamedTuple):
    beat: float  # where in the beat it belongs
    syllable: str


def swing_of(notes: Sequence[QuantisedNote], timeline: Timeline, grid: Grid) -> Swing:
    meter = grid.meter
    if meter.compound:
        return Swing(None, None)
    places = [grid.place(each.slot) for each in notes]
    beat_slots = [each.slot - place for each, place in zip(notes, places, strict=True)]
    phases = [
        timeline.beat_at(each.seconds) - slot / PLACES
        for each, slot in zip(notes, beat_slots, strict=True)
    ]
    within = list(zip(beat_slots, places, phases, strict=True))
    eighths = _typical([phase for _, place, phase in within if place in _OFF_EIGHTH_PLACES])
    if meter.in_eighths:  # half of this beat is a sixteenth
        return Swing(None, eighths)
    if eighths is not None and eighths >= SWUNG_FROM:
        return Swing(eighths, None)
    in_triplets = {beat for beat, place, _ in within if place == _LAST_TRIPLET_PLACE}
    sixteenths = [
        2 * phase % 1
        for beat, place, phase in within
        if place in _OFF_SIXTEENTH_PLACES and beat not in in_triplets
    ]
    return Swing(eighths, _typical(sixteenths))


def _typical(shares: Sequence[float]) -> float | None:
    return median(shares) if len(shares) >= _FEWEST_FOR_SWING else None


def timing_by_voice(
    notes: Sequence[QuantisedNote], timeline: Timeline, grid: Grid, swing: Swing
) -> dict[int, list[Timing]]:
    """The places that each voice plays often, against a grid that swings as the song does."""
    meter = grid.meter
    places = _swung_places(meter, swing)
    lates_s: defaultdict[tuple[int, int, _Place], list[float]] = defaultdict(list)
    for seconds, voice, slot in notes:
        beat, index = divmod(grid.in_bar(slot), PLACES)
        if place := places.get(index):
            late_s = seconds - timeline.seconds_at((slot - index) / PLACES + place.beat)
            lates_s[voice, beat, place].append(late_s)
    bars = len(timeline.beats) / meter.beats_per_bar
    fewest = max(_FEWEST_AT_A_PLACE, _LEAST_SHARE_OF_BARS * bars)
    timings: defaultdict[int, list[Timing]] = defaultdict(list)
    for (voice, beat, place), group in sorted(lates_s.items()):
        if len(group) >= fewest:
            low, middle, high = quantiles(group, method="inclusive")
            count = f"{beat + 1} {place.syllable}".strip()
            timings[voice].append(Timing(count, len(group), middle, (low, high)))
    return dict(timings)


def _swung_places(meter: Meter, swing: Swing) -> dict[int, _Place]:
    if meter.compound:
        syllables = ("", "ta", "la", "la-ta", "li", "li-ta")
        return {2 * step: _Place(step / 6, each) for step, each in enumerate(syllables)}
    if meter.in_eighths:
        swing = Swing(swing.sixteenths, None)
    places = {0: _Place(0, ""), _TRIPLET_PLACE: _Place(1 / 3, "trip")}
    if swing.eighths and swing.eighths >= SWUNG_FROM:
        near = (it for it in range(PLACES) if abs(it - PLACES * swing.eighths) < _SWUNG_REACH_SLOTS)
        return places | dict.fromkeys(near, _Place(swing.eighths, "&"))
    places |= {6: _Place(1 / 2, "&"), _LAST_TRIPLET_PLACE: _Place(2 / 3, "let")}
    if swing.sixteenths and swing.sixteenths >= SWUNG_FROM:
        second, fourth = _Place(swing.sixteenths / 2, "e"), _Place((1 + swing.sixteenths) / 2, "a")
        return places | dict(
            zip(_OFF_SIXTEENTH_PLACES, (second, second, fourth, fourth), strict=True)
        )
    return places | {3: _Place(1 / 4, "e"), 9: _Place(3 / 4, "a")}
