"""From runs through a song to rehearsals that lie on the song's own beats."""

from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Meter, Signature
from beatsync_pi._studio.form.sections import find_sections
from beatsync_pi._studio.report.observations import PLACES

from .habits import Rehearsal
from .runs import Run


class Rehearsed(NamedTuple):
    meter: Meter
    chart: Chart  # the song's own, or else the form that was found
    rehearsals: list[Rehearsal]


def rehearsals_of(runs: Sequence[Run]) -> Rehearsed:
    first = runs[0]
    meter = first.meter
    chart = first.chart or _form_of(first)
    beats = -(-chart.bar_lines[-1] // meter.ticks_per_beat)
    held = {(tick - 1) // meter.ticks_per_beat for tick in chart.after_holds}
    return Rehearsed(meter, chart, [_on_the_song(run, beats, held) for run in runs])


def _form_of(run: Run) -> Chart:
    bars = -(-len(run.periods_s) // run.meter.beats_per_bar)
    bar_lines = [bar * run.meter.beats_per_bar * PLACES for bar in range(bars + 1)]
    sections = find_sections([(note.slot, note.voice) for note in run.notes], bar_lines)
    return Chart(bars * (Signature.of(run.meter),), sections=sections, ends=False)


def _on_the_song(run: Run, beats: int, held: set[int]) -> Rehearsal:
    has_beat = [beat < len(run.periods_s) for beat in range(beats)]
    periods_s = [
        run.periods_s[beat] if has and beat not in held else None
        for beat, has in enumerate(has_beat)
    ]
    notes = [note for note in run.notes if 0 <= note.slot < beats * PLACES]
    return Rehearsal(run.name, notes, periods_s, has_beat)
