"""A chart as it was played: unrolled, so that a repeated section is there twice and a cut one not
at all. The report counts its ticks, beats and bars along that."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Learnt, Ruler, Section, Song, Tick, WrittenTempo
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.form.sections import is_found_form

_LONGEST_GAP_BEATS = 2  # between two of the clock's beats, unless some are missing or one is held


class Jump(NamedTuple):
    """A move that the clock made."""

    seconds: float  # of its first beat after it
    from_bar: int  # that was not played
    to_bar: int
    played_bar: int  # how many had been played by then
    ticks_ahead: int  # from here on, of the count along what was played over the chart's


class PlayedForm(NamedTuple):
    chart: Chart
    written_bars: Sequence[int]  # which of the song's bars each of those is
    jumps: Sequence[Jump]
    is_found: bool  # in rehearsals, and not written by anybody
    learnt: Learnt | None

    def ticks_ahead(self, seconds: float) -> int:
        index = bisect_right(self.jumps, seconds, key=lambda jump: jump.seconds)
        return self.jumps[index - 1].ticks_ahead if index else 0


def kind_of(section_name: str) -> str:
    """What "Verse 1" and "verse 2" have in common."""
    return re.sub(r"\s+\d+$", "", section_name).casefold()


def played_form(song: Song, clock: Sequence[Tick]) -> tuple[PlayedForm | None, list[Tick]]:
    """From the tick on each beat. Those ticks come back too, numbered along what was played."""
    if not (chart := song.form):
        return None, list(clock)
    jumps, ticks_per_beat = _jumps(song, clock), song.meter.ticks_per_beat
    starts = [0, *(jump.to_bar for jump in jumps)]
    learnt_bars = len(song.learnt.chart.bars) if song.learnt and not chart.ends else 0
    stops = [*(jump.from_bar for jump in jumps), max(len(chart.bars), learnt_bars)]
    runs = [range(start, stop) for start, stop in zip(starts, stops, strict=True)]
    try:
        played = _unrolled(song.ruler, runs) if jumps else chart
    except UserError as error:
        raise UserError(f"the song is too long with its repeats: {error}") from None
    is_found = not song.chart and is_found_form(chart)
    form = PlayedForm(played, [bar for run in runs for bar in run], jumps, is_found, song.learnt)
    aheads = ((tick, form.ticks_ahead(tick.seconds)) for tick in clock)
    return form, [
        tick._replace(number=tick.number + ahead, aim_beat=tick.aim_beat + ahead / ticks_per_beat)
        for tick, ahead in aheads
    ]


def _jumps(song: Song, clock: Sequence[Tick]) -> list[Jump]:
    """A move goes from a bar line to a bar line. A hole in a take skips time as well as beats."""
    ruler, ticks_per_beat = song.ruler, song.meter.ticks_per_beat
    jumps, ahead, bars_ahead = [], 0, 0
    for before, after in pairwise(clock):
        from_bar, to_bar = ruler.bar_at(before.number) + 1, ruler.bar_at(after.number)
        left, reached = ruler.bar_line(from_bar), ruler.bar_line(to_bar)
        gap_beats = (after.seconds - before.seconds) * before.bpm / 60
        is_at_lines = left - before.number <= ticks_per_beat > after.number - reached
        is_prompt = gap_beats < _LONGEST_GAP_BEATS or left in ruler.chart.after_holds
        if after.number <= before.number or (to_bar > from_bar and is_at_lines and is_prompt):
            ahead += left - reached
            jumps.append(Jump(after.seconds, from_bar, to_bar, from_bar + bars_ahead, ahead))
            bars_ahead += from_bar - to_bar
    return jumps


def _unrolled(ruler: Ruler, runs: Sequence[range]) -> Chart:
    chart = ruler.chart
    tempo_ticks = [tempo.tick for tempo in chart.tempos]
    bars: list[int] = []
    tempos, sections, after_holds, played_ticks = [], [], [], 0
    for run in filter(None, runs):
        start, end = ruler.bar_line(run.start), ruler.bar_line(run.stop)
        ahead = played_ticks - start
        in_force = max(bisect_right(tempo_ticks, start) - 1, 0)
        tempos += [
            WrittenTempo(max(tick, start) + ahead, tempo)
            for tick, tempo in chart.tempos[in_force : bisect_left(tempo_ticks, end)]
        ]
        sections += [
            Section(len(bars) + max(bar - run.start, 0), name)
            for index, (bar, name) in enumerate(chart.sections)
            if bar in run or index == ruler.section_at(run.start)
        ]
        after_holds += [tick + ahead for tick in chart.after_holds if start < tick <= end]
        bars += run
        played_ticks += end - start
    signatures = tuple(map(ruler.signature, bars))
    return Chart(signatures, tuple(tempos), tuple(sections), tuple(after_holds), chart.ends)
