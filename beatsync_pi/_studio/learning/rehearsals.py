"""From runs through a song to rehearsals that lie on the song's own beats."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Meter, Ruler, Signature
from beatsync_pi._engine.core.learnt import MOST_TAKES
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.form.sections import find_sections
from beatsync_pi._studio.report.observations import PLACES
from beatsync_pi._studio.report.song_log import as_text

from .agreement import Comparisons
from .habits import Rehearsal
from .reference import bars_past_chart, fits_chart, reference_of
from .runs import LeftOut, Run, beats_in, check_length


class Rehearsed(NamedTuple):
    """`learn_habits` takes the first three."""

    meter: Meter
    chart: Chart  # the song's own, or else the form that was found
    rehearsals: list[Rehearsal]
    used: list[Run]  # one for each rehearsal
    left_out: list[LeftOut]
    doubt: str | None  # a line for the user, if the bars may not be the DAW's


def rehearsals_of(runs: Sequence[Run]) -> Rehearsed:
    """Of the runs that agree, in their order. There must be at least one."""
    runs, left_out = _without_copies(runs)
    comparisons = Comparisons()
    reference = reference_of(runs, comparisons)
    used: list[Run] = []
    for run in runs:
        reason = None if run is reference else comparisons.disagreement(run, reference)
        if not reason and run is not reference and len({*used, reference}) == MOST_TAKES:
            reason = f"a song is learnt from {MOST_TAKES} takes at most"
        if reason:
            left_out.append(LeftOut(run.name, reason))
        else:
            used.append(run)
    places = ((reference.song_beat(beat), beat) for beat in reversed(range(reference.beats)))
    own = {place: beat for place, beat in places if place is not None}  # the first time through
    chart = next((run.chart for run in [reference, *used] if run.chart), None)
    doubt = _doubt(reference)
    chart = _as_far_as_played(chart, reference, own) if chart else _found_form(reference, own)
    beats = beats_in(chart, reference.meter)
    check_length("the song", len(chart.bars), beats)
    rehearsals = []
    for run in used:
        partners = own
        if run is not reference:
            found = comparisons.alignment(run, reference).partners
            partners = {place: found[beat] for place, beat in own.items() if beat in found}
        rehearsals.append(_rehearsal(run, partners, beats, chart.after_holds))
    if not any(any(each.periods_s) for each in rehearsals):
        raise UserError("every beat of the song is held, so it has no tempo to learn")
    return Rehearsed(reference.meter, chart, rehearsals, used, left_out, doubt)


def _without_copies(runs: Sequence[Run]) -> tuple[list[Run], list[LeftOut]]:
    firsts: dict[object, Run] = {}
    copies = []
    for run in runs:
        if (first := firsts.setdefault((run.meter, *run.notes), run)) is not run:
            copies.append(LeftOut(run.name, f"it is a copy of {first.name}"))
    return list(firsts.values()), copies


def _doubt(reference: Run) -> str | None:
    """Raises UserError if there is no telling where the reference lies on its chart."""
    name, chart = reference.name, reference.chart
    if fits_chart(reference) or (reference.counted and not (chart and chart.ends)):
        return None
    if not chart:
        return f"No take has a count-in, so bar 1 is the first bar that {name} plays."
    if not reference.counted:
        raise UserError(
            f"{name} has no count-in and is not as long as the chart, so its bars cannot be placed"
        )
    bars = bars_past_chart(reference)
    return (
        f"No take fits the chart: {name} ends {abs(bars)} bars {'after' if bars > 0 else 'before'}"
        " it. If a section was repeated or cut, learn from another take."
    )


def _as_far_as_played(chart: Chart, reference: Run, partners: Mapping[int, int]) -> Chart:
    """A chart with no end is written only as far as its last change."""
    if chart.ends:
        return chart
    bars = Ruler(chart).bar_at(max(partners) * reference.meter.ticks_per_beat) + 1
    check_length("the song", bars, 0)
    return replace(chart, bars=chart.bars + (bars - len(chart.bars)) * chart.bars[-1:])


def _found_form(reference: Run, partners: Mapping[int, int]) -> Chart:
    per_bar = reference.meter.beats_per_bar
    bars = max(partners) // per_bar + 1
    notes = _rehearsal(reference, partners, bars * per_bar, ()).notes
    bar_lines = range(0, (bars + 1) * per_bar * PLACES, per_bar * PLACES)
    sections = find_sections([(note.slot, note.voice) for note in notes], bar_lines)
    return Chart(bars * (Signature.of(reference.meter),), sections=sections, ends=False)


def _rehearsal(
    run: Run, partners: Mapping[int, int], beats: int, after_holds: Sequence[int]
) -> Rehearsal:
    held = {(tick - 1) // run.meter.ticks_per_beat for tick in after_holds}
    notes_by_beat = defaultdict(list)
    for note in run.notes:
        notes_by_beat[note.slot // PLACES].append(note)
    notes = []
    periods_s: list[float | None] = [None] * beats
    has_beat = [False] * beats
    for place, beat in sorted(partners.items()):
        if 0 <= place < beats and beat not in run.lost:
            shift = PLACES * (place - beat)
            notes += [note._replace(slot=note.slot + shift) for note in notes_by_beat[beat]]
            periods_s[place] = None if place in held else run.periods_s[beat]
            has_beat[place] = True
    return Rehearsal(as_text(PurePath(run.name).name), notes, periods_s, has_beat)
