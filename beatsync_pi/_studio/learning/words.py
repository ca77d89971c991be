"""What was learnt, in lines for the user."""

from collections.abc import Iterator
from itertools import pairwise

from beatsync_pi._engine.core import Chart, Ruler

from .agreement import usual_bpm
from .rehearsals import Rehearsed
from .runs import LeftOut


def lines_on(rehearsed: Rehearsed) -> Iterator[str]:
    chart = rehearsed.chart
    for run, rehearsal in zip(rehearsed.used, rehearsed.rehearsals, strict=True):
        beats = [beat for beat, has in enumerate(rehearsal.has_beat) if has]
        ticks = (beat * rehearsed.meter.ticks_per_beat for beat in beats)
        bars = len(set(map(Ruler(chart).bar_at, ticks)))
        yield f"Used {run.name}: {bars} of {len(chart.bars)} bars, at {usual_bpm(run):.0f} BPM"
    yield from map(left_out_line, rehearsed.left_out)
    source = "from the chart" if any(run.chart for run in rehearsed.used) else "as found"
    yield f"Form in bars, {source}: {_form(chart)}"
    if rehearsed.doubt:
        yield rehearsed.doubt


def left_out_line(left_out: LeftOut) -> str:
    return f"Left out {left_out.name}: {left_out.reason}"


def _form(chart: Chart) -> str:
    names = {0: "(no name)", **dict(chart.sections)}
    lines = pairwise([*names, len(chart.bars)])
    return ", ".join(f"{names[start]} {stop - start}" for start, stop in lines)
