"""From strokes and beats to a part."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from beatsync_pi._engine.core import Drum, Meter, Stroke

from .beats import Assignment, fill_beats
from .bounces import debounced
from .decoding import quantise
from .dynamics import mark_dynamics
from .grids import TICKS
from .part import Part, WrittenNote


def transcribe(strokes: Sequence[Stroke], beats_s: Sequence[float], meter: Meter) -> Part:
    """`beats_s[0]` is the first downbeat.

    Left out are drums other than kick and snare, bounces, and strokes far outside the beats.
    """
    per_bar = meter.beats_per_bar
    beats = fill_beats(debounced(strokes), beats_s, meter)
    assignments = quantise(beats, meter)
    notes = _notes(assignments, Drum.KICK) + mark_dynamics(_notes(assignments, Drum.SNARE), per_bar)
    notes.sort(key=lambda note: (note.place, note.stroke.drum))

    last_beat = max(len(beats_s) - 2, int(notes[-1].place) if notes else 0)
    lengths_s = [beat.length_s for beat in beats if beat.number >= 0]
    bars_s = [lengths_s[start : start + per_bar] for start in range(0, last_beat + 1, per_bar)]
    # A stroke early for the downbeat after the last bar opens one more.
    bars_bpm = [60 * per_bar / sum(bar_s or lengths_s[-per_bar:]) for bar_s in bars_s]
    return Part(tuple(notes), meter, tuple(bars_bpm))


def _notes(assignments: Iterable[Assignment], drum: Drum) -> list[WrittenNote]:
    """Strokes that could only be given the same place make a flam as well."""
    notes: list[WrittenNote] = []
    graces: list[Stroke] = []
    for beat, onset, tick in assignments:
        if onset.stroke.drum != drum:
            continue
        if tick is None:
            graces.append(onset.stroke)
            continue
        place = Fraction(beat.number * TICKS + tick, TICKS)
        if notes and place <= notes[-1].place:
            crowded = notes.pop()
            place, graces = crowded.place, [*crowded.graces, crowded.stroke, *graces]
        notes.append(WrittenNote(onset.stroke, place, graces=tuple(graces)))
        graces = []
    return notes
