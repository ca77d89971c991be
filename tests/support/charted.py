"""A drummer who plays from a chart, and tells where each stroke was meant to be."""

import random
from typing import NamedTuple

from beatsync_pi._engine.core import Chart, Drum, Section, Signature, Stroke, WrittenTempo

# By the tick in the bar. A short bar is cut off, and a long one goes round again.
GROOVE = {0: Drum.KICK, 24: Drum.SNARE, 48: Drum.KICK, 60: Drum.KICK, 72: Drum.SNARE}
_COUNT_S = 1.0


class Night(NamedTuple):
    strokes: list  # with a count of four
    ticks: list  # of each stroke after the count
    ticks_s: list  # the time of every tick


def chart_of(bars, tempos=None, sections=None, after_holds=()):
    """`bars` is text, as in "8*4/4 7/8". Tempos and sections are by bar, and holds by the bar that
    follows them."""
    signatures = []
    for word in bars.split():
        count, _, signature = word.rpartition("*")
        signatures += [Signature(*map(int, signature.split("/")))] * int(count or 1)
    lines = Chart(tuple(signatures)).bar_lines
    return Chart(
        tuple(signatures),
        tuple(WrittenTempo(lines[bar], bpm) for bar, bpm in (tempos or {0: 120}).items()),
        tuple(Section(*each) for each in (sections or {}).items()),
        tuple(lines[bar] for bar in after_holds),
    )


def play(chart, wait_s=2.3, silent_bars=(), pace=1.0, groove_at=lambda bar: GROOVE):
    """The last bar has only its downbeat. `pace` is the tempo over the written one."""
    rng, tempos = random.Random(0), dict(chart.tempos)
    beat_s = 60 / tempos[0] / pace
    strokes = [Stroke(_COUNT_S + tap * beat_s, Drum.SNARE, 0.7) for tap in range(4)]
    ticks_s = [_COUNT_S + 4 * beat_s]
    for tick in range(chart.bar_lines[-1]):
        beat_s = 60 / tempos[tick] / pace if tick in tempos else beat_s
        ticks_s.append(ticks_s[-1] + beat_s / 24 + wait_s * (tick + 1 in chart.after_holds))
    played = [
        (line + into, groove_at(bar)[into % 96])
        for bar, (line, signature) in enumerate(zip(chart.bar_lines, chart.bars, strict=False))
        for into in range(signature.ticks if bar < len(chart.bars) - 1 else 1)
        if into % 96 in groove_at(bar) and bar not in silent_bars
    ]
    strokes += [Stroke(ticks_s[tick] + rng.gauss(0, 0.005), drum, 0.85) for tick, drum in played]
    return Night(strokes, [tick for tick, _ in played], ticks_s)
