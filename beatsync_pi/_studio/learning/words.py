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
    if (bar := _unwritten_hold(rehearsed)) is not None:
        yield (
            f"The band pauses in bar {bar + 1}, where the DAW will play on. To make it wait,"
            " put a hold in the song's chart, and learn the song again."
        )


def left_out_line(left_out: LeftOut) -> str:
    return f"Left out {left_out.name}: {left_out.reason}"


def _unwritten_hold(rehearsed: Rehearsed) -> int | None:
    """The first bar in which every take pauses, though the chart has no hold there."""
    ruler, ticks_per_beat = Ruler(rehearsed.chart), rehearsed.meter.ticks_per_beat
    paused = [
        {
            ruler.bar_at(beat * ticks_per_beat)
            for beat, period_s in enumerate(rehearsal.periods_s)
            if period_s is None and rehearsal.has_beat[beat]
        }
        for rehearsal in rehearsed.rehearsals
    ]
    written = {ruler.bar_at(tick - back) for tick in ruler.chart.after_holds for back in (0, 1)}
    return min(set.intersection(*paused) - written, default=None)


def _form(chart: Chart) -> str:
    names = {0: "(no name)", **dict(chart.sections)}
    lines = pairwise([*names, len(chart.bars)])
    return ", ".join(f"{names[start]} {stop - start}" for start, stop in lines)
