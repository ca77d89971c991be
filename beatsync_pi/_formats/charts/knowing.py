"""Giving a song its chart and what was learnt of it. It plays without any that cannot be used."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Chart, Learnt, Ruler, Song
from beatsync_pi._engine.errors import UserError

from .chart_file import read_chart
from .learnt_file import read_learnt

_SAME_TEMPO_WITHIN = 0.03
_WITHOUT_LEARNT = "going on without the learnt song"


class Known(NamedTuple):
    song: Song
    chart_problem: str | None = None  # a line for the user
    learnt_problem: str | None = None

    @property
    def problems(self) -> list[str]:
        return [line for line in (self.chart_problem, self.learnt_problem) if line]


def know(
    song: Song, chart_path: Path | None, learnt_path: Path | None, *, keep_meter: bool
) -> Known:
    """The files give the meter, unless `keep_meter`, and the tempo if the song has none."""
    chart_problem = learnt_problem = None
    if chart_path:
        try:
            chart = read_chart(chart_path)
            song = replace(song, chart=chart, meter=song.meter if keep_meter else chart.meter)
        except UserError as error:
            chart_problem = f"{error}; going on without the chart"
    if learnt_path:
        try:
            learnt = read_learnt(learnt_path)
            meter = song.meter if keep_meter else learnt.meter
            if cause := mismatch(replace(song, meter=meter), learnt):
                raise UserError(f"{learnt_path} {cause}")
            song = replace(song, learnt=learnt, meter=meter)
        except UserError as error:
            learnt_problem = f"{error}; {_WITHOUT_LEARNT}"
    if chart_path and song.learnt and (cause := mismatch(song, song.learnt)):  # a take's own
        song = replace(song, learnt=None)
        learnt_problem = learnt_problem or f"the take's song {cause}; {_WITHOUT_LEARNT}"
    if song.expected_bpm is None:
        song = replace(song, expected_bpm=_opening_bpm(song))
    return Known(song, chart_problem, learnt_problem)


def mismatch(song: Song, learnt: Learnt) -> str | None:
    if learnt.meter != song.meter:
        return f"was learnt in {learnt.meter}, not {song.meter}"
    if song.chart and (what := _difference(song.chart, learnt.chart)):
        return f"was learnt with other {what} than the chart's, so learn it again"
    return None


def _difference(chart: Chart, learnt: Chart) -> str | None:
    """A hold that was not written was learnt as further beats, and a change of tempo as a habit,
    which the chart would now make a second time."""
    now, then = Ruler(chart), Ruler(learnt)
    bars = min(len(each.bars) for each in (chart, learnt) if each.ends or each is learnt)
    if (chart.ends and learnt.ends and len(chart.bars) != len(learnt.bars)) or any(
        now.signature(bar).ticks != learnt.bars[bar].ticks for bar in range(bars)
    ):
        return "bars"
    end = learnt.bar_lines[bars]
    if any(tick < end for tick in {*chart.after_holds} ^ {*learnt.after_holds}):
        return "holds"
    changes = {tick for tick, _ in (*chart.tempos, *learnt.tempos) if tick < end}
    if any(
        abs(now.tempo_ratio(at) / then.tempo_ratio(at) - 1) > _SAME_TEMPO_WITHIN for at in changes
    ):
        return "tempos"
    return None


def _opening_bpm(song: Song) -> float | None:
    bpm = song.form.opening_bpm(song.meter) if song.form else None
    if song.learnt and bpm is None:
        bpm = song.meter.written_bpm(song.learnt.bpms[0])
    return round(bpm, 2) if bpm and MIN_BPM <= bpm <= MAX_BPM else None
