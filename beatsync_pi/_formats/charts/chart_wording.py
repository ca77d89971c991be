"""A chart put into the words that `chart_from_text` reads."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from beatsync_pi._engine.core import Chart, Ruler, Signature
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.errors import UserError

from .chart_line import ChartLine, read_line

OPEN_END = "and so on"

_EVEN_WITHIN_BPM = 0.025  # each tempo of a ramp has been rounded


@dataclass
class _Passage:
    """Bars that one line can describe."""

    name: str
    signature: Signature
    tempos: list[float]  # on each beat
    held_beats: list[int]

    def goes_on_with(self, bar: "_Passage") -> bool:
        if bar.name or self.held_beats or bar.signature != self.signature:
            return False
        tempos = [*self.tempos[-2:], *bar.tempos]
        steps = [b - a for a, b in pairwise(tempos)]
        first_step = self.tempos[1] - self.tempos[0] if self.tempos[1:] else steps[0]
        if self.tempos[1:] and self.tempos[0] == self.tempos[-1]:
            return not any(steps)
        return all(abs(step - first_step) < _EVEN_WITHIN_BPM for step in steps)


def quarters_per_written_beat(signature: Signature) -> float:
    """A tempo counts dotted quarter notes in 6/8, as in a set list, and otherwise quarter notes."""
    return max(signature.ticks_per_beat / TICKS_PER_QUARTER, 1)


def chart_as_text(chart: Chart) -> str:
    """Words cannot say every change of tempo within a bar, and give an even ramp for the others."""
    usual = Signature.of(chart.meter)
    tempo = chart.tempos[0].quarters_per_minute if chart.tempos else 0
    lines = [f"{usual}, {_bpm(tempo, usual)} bpm" if tempo else str(usual)]
    for passage in _passages(chart):
        signature, first, last = passage.signature, passage.tempos[0], passage.tempos[-1]
        bars = len(passage.tempos) // signature.beats
        terms = [_quoted(passage.name)] if passage.name else []
        terms.append(f"{bars} bar" + "s" * (bars > 1))
        if signature != usual:
            terms[-1] += f" of {signature}"
        if first != tempo:
            terms.append(f"{_bpm(first, signature)} bpm")
        if last != first:
            terms.append(f"{'rit' if last < first else 'accel'} to {_bpm(last, signature)}")
        for beat in passage.held_beats:
            terms.append("hold" if beat == signature.beats else f"hold on {beat}")
        lines.append(", ".join(terms))
        tempo = max(first, last)
    return "\n".join(lines if chart.ends else [*lines, OPEN_END]) + "\n"


def _passages(chart: Chart) -> list[_Passage]:
    passages: list[_Passage] = []
    for bar in _single_bars(chart):
        if passages and passages[-1].goes_on_with(bar):
            passages[-1].tempos += bar.tempos
            passages[-1].held_beats = bar.held_beats
        else:
            passages.append(bar)
    return passages


def _single_bars(chart: Chart) -> Iterator[_Passage]:
    names = dict(chart.sections)
    holds = [Ruler(chart).place(tick - 1) for tick in chart.after_holds]
    for bar, (line, signature) in enumerate(zip(chart.bar_lines, chart.bars, strict=False)):
        beats = range(line, line + signature.ticks, signature.ticks_per_beat)
        yield _Passage(
            names.get(bar, ""),
            signature,
            [_tempo_at(chart, tick) for tick in beats],
            [beat + 1 for held_bar, beat, _ in holds if held_bar == bar],
        )


def _tempo_at(chart: Chart, tick: int) -> float:
    index = bisect_right(chart.tempos, tick, key=lambda tempo: tempo.tick) - 1
    return chart.tempos[max(index, 0)].quarters_per_minute if chart.tempos else 0


def _bpm(tempo: float, signature: Signature) -> str:
    return f"{round(tempo / quarters_per_written_beat(signature), 3):g}"


def _quoted(name: str) -> str:
    """Only if it would otherwise be read as something else."""
    with suppress(UserError):
        if name[0].isalnum() and read_line(f"{name}, 1 bar") == ChartLine(name, 1):
            return name
    return '"' + name.replace('"', '""') + '"'
