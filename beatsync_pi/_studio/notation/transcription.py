"""From strokes and beats to a part."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from statistics import fmean

from beatsync_pi._engine.core import Chart, Drum, Meter, Stroke

from .bars import Bars, Beat
from .beats import Assignment, fill_beats
from .bounces import debounced
from .decoding import quantise
from .dynamics import mark_dynamics
from .grids import TICKS
from .part import Part, WrittenNote

_THIRTY_SECONDS_PER_QUARTER = 8


def transcribe(
    strokes: Sequence[Stroke], beats_s: Sequence[float], meter: Meter, chart: Chart | None = None
) -> Part:
    """`beats_s` has each beat of each of the `Bars`, from the first downbeat.

    Left out are drums other than kick and snare, bounces, and strokes far outside the beats.
    """
    per_bar, bars = meter.beats_per_bar, Bars(meter, chart)
    beats = fill_beats(debounced(strokes), beats_s, bars)
    assignments = quantise(beats, meter)
    kicks, snares = (_notes(assignments, drum, meter) for drum in (Drum.KICK, Drum.SNARE))
    notes = kicks + mark_dynamics(snares, per_bar)
    notes.sort(key=lambda note: (note.place, note.stroke.drum))

    song = [beat for beat in beats if beat.written.bar >= 0]
    last_bar = max(song[len(beats_s) - 2].written.bar, bars.bar_at(notes[-1].place) if notes else 0)
    bars_bpm = [
        60 / fmean(beat.length_s for beat in bar)
        for _, bar in groupby(song, lambda beat: beat.written.bar)
    ]
    bars_bpm.append(bars_bpm[-1])  # a stroke early for the downbeat after them opens one more
    return Part(tuple(notes), meter, tuple(bars_bpm[: last_bar + 1]), chart)


def _place(beat: Beat, tick: int, meter: Meter) -> Fraction:
    """A part of a beat has no room for a tuplet, so its notes go to the nearest thirty-second."""
    into = Fraction(tick, TICKS)
    if beat.share < 1:
        steps = round(_THIRTY_SECONDS_PER_QUARTER * meter.quarters_per_beat)
        into = min(Fraction(round(into * steps), steps), beat.share)
    return beat.place + into


def _notes(assignments: Iterable[Assignment], drum: Drum, meter: Meter) -> list[WrittenNote]:
    """Strokes that could only be given the same place make a flam as well."""
    notes: list[WrittenNote] = []
    graces: list[Stroke] = []
    for beat, onset, tick in assignments:
        if onset.stroke.drum != drum:
            continue
        if tick is None:
            graces.append(onset.stroke)
            continue
        place = _place(beat.written, tick, meter)
        if notes and place <= notes[-1].place:
            crowded = notes.pop()
            place, graces = crowded.place, [*crowded.graces, crowded.stroke, *graces]
        notes.append(WrittenNote(onset.stroke, place, graces=tuple(graces)))
        graces = []
    return notes
