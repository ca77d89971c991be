"""A drum part: what was meant, beside what was played."""

from fractions import Fraction
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Drum, Meter, Stroke

from .bars import Bars

GENERAL_MIDI_NOTES = {Drum.KICK: 36, Drum.SNARE: 38}  # of the drums that are written
GENERAL_MIDI_DRUM_CHANNEL = 10


class WrittenNote(NamedTuple):
    stroke: Stroke
    place: Fraction  # in beats from the first downbeat; negative in a count-in or pickup
    ghost: bool = False
    accent: bool = False
    graces: tuple[Stroke, ...] = ()  # in order; they lead into `stroke` and are not notes


class Part(NamedTuple):
    notes: tuple[WrittenNote, ...]  # by place, then drum; a drum has at most one at a place
    meter: Meter
    bars_bpm: tuple[float, ...]  # the tempo of each bar from the first downbeat, at least one
    chart: Chart | None = None  # for its signatures and holds

    @property
    def bars(self) -> Bars:
        return Bars(self.meter, self.chart)

    def bpm_at(self, place: Fraction) -> float:
        return self.bars_bpm[max(0, self.bars.bar_at(place))]
