"""A drum part: what was meant, beside what was played."""

from fractions import Fraction
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Meter, Stroke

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

    def bpm_at(self, place: Fraction) -> float:
        return self.bars_bpm[max(0, place // self.meter.beats_per_bar)]
