"""Giving a song its chart and what was learnt of it. It plays without any that cannot be used."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._engine.core import MAX_BPM, MIN_BPM, Chart, Learnt, Song
from beatsync_pi._engine.errors import UserError

from .chart_file import read_chart
from .learnt_file import read_learnt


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
            learnt_problem = f"{error}; going on without the learnt song"
    if song.expected_bpm is None:
        song = replace(song, expected_bpm=_opening_bpm(song))
    return Known(song, chart_problem, learnt_problem)


def mismatch(song: Song, learnt: Learnt) -> str | None:
    if learnt.meter != song.meter:
        return f"was learnt in {learnt.meter}, not {song.meter}"
    if song.chart and not _same_bars(song.chart, learnt.chart):
        return "was learnt with other bars than the chart's, so learn it again"
    return None


def _same_bars(chart: Chart, learnt: Chart) -> bool:
    if learnt.ends and chart.ends:
        return chart.bar_lines == learnt.bar_lines
    return all(a == b for a, b in zip(chart.bar_lines, learnt.bar_lines, strict=False))


def _opening_bpm(song: Song) -> float | None:
    bpm = song.form.opening_bpm(song.meter) if song.form else None
    if song.learnt and bpm is None:
        bpm = song.meter.written_bpm(song.learnt.bpms[0])
    return round(bpm, 2) if bpm and MIN_BPM <= bpm <= MAX_BPM else None
