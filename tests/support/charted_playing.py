"""A drummer who plays a typed chart exactly, in any order of its bars."""

from bisect import bisect_right
from types import SimpleNamespace

from beatsync_pi._engine.core import Drum, Meter, Song, Stroke
from beatsync_pi._formats.charts.chart_text import chart_from_text


def charted_song(text, bpm=120, meter="4", **more):
    chart = chart_from_text(text, Meter.parse(meter), bpm)
    return Song(Meter.parse(meter), bpm, chart=chart, **more)


def charted_take(song, bars=None, hold_s=2.3, count_in=True, start_s=1.0):
    """Kick on the one and snare on the other beats. `ticks` gives each true beat's place."""
    chart, meter = song.chart, song.meter

    def seconds_of(ticks, at_tick):
        index = bisect_right([tick for tick, _ in chart.tempos], at_tick) - 1
        return ticks * 60 / 24 / chart.tempos[index].quarters_per_minute

    strokes, beats_s, ticks, seconds = [], [], [], start_s
    for _ in range(meter.beats_per_bar * count_in):
        strokes.append(Stroke(seconds, Drum.SNARE, 0.7))
        seconds += seconds_of(meter.ticks_per_beat, 0)
    for bar in range(len(chart.bars)) if bars is None else bars:
        line, beat_ticks = chart.bar_lines[bar], chart.bars[bar].ticks_per_beat
        for tick in range(line, chart.bar_lines[bar + 1], beat_ticks):
            strokes.append(Stroke(seconds, Drum.KICK if tick == line else Drum.SNARE, 0.85))
            beats_s.append(seconds)
            ticks.append(tick)
            is_held = tick + beat_ticks in chart.after_holds
            seconds += hold_s if is_held else seconds_of(beat_ticks, tick)
    return SimpleNamespace(
        strokes=strokes, beats_s=[*beats_s, seconds], ticks=ticks, duration_s=seconds + 2
    )
