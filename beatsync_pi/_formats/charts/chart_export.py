"""A chart as a MIDI file for a DAW to import, which reads back as the same chart."""

from collections.abc import Iterator

import mido

from beatsync_pi._engine.core import Chart, Ruler
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._formats.midi.midi_writing import Timed, midi_bytes, track_of

from .markers import END, HOLD

_FILE_TICKS_PER_TICK = 20
_DRUM_CHANNEL = 9
_HIGH_BLOCK, _LOW_BLOCK, _CLICK_VELOCITY = 76, 77, 100
_CLICK_TICKS = TICKS_PER_QUARTER // 4


def chart_bytes(chart: Chart) -> bytes:
    """It has a click as well, because a DAW may refuse a file with no notes."""
    tracks = [
        track_of(name, ((tick * _FILE_TICKS_PER_TICK, message) for tick, message in events))
        for name, events in (("Chart", _conductor(chart)), ("Click", _click(chart)))
    ]
    return midi_bytes(tracks, TICKS_PER_QUARTER * _FILE_TICKS_PER_TICK)


def _conductor(chart: Chart) -> Iterator[Timed]:
    meta, ruler = mido.MetaMessage, Ruler(chart)
    for line, bar, before in zip(chart.bar_lines, chart.bars, (None, *chart.bars), strict=False):
        if bar != before:
            written = {"numerator": bar.notes, "denominator": bar.note_value}
            yield line, meta("time_signature", clocks_per_click=bar.ticks_per_beat, **written)
    for tick, tempo in chart.tempos:
        yield tick, meta("set_tempo", tempo=mido.bpm2tempo(tempo))
    for section in chart.sections:
        yield chart.bar_lines[section.bar], meta("marker", text=section.name)
    for tick in chart.after_holds:
        _, _, into_beat = ruler.place(tick - 1)
        yield tick - 1 - into_beat, meta("marker", text=HOLD)
    if chart.ends:
        yield chart.bar_lines[-1], meta("marker", text=END)


def _click(chart: Chart) -> Iterator[Timed]:
    for line, bar in zip(chart.bar_lines, chart.bars, strict=False):
        for tick in range(line, line + bar.ticks, bar.ticks_per_beat):
            key = {"channel": _DRUM_CHANNEL, "note": _HIGH_BLOCK if tick == line else _LOW_BLOCK}
            yield tick, mido.Message("note_on", velocity=_CLICK_VELOCITY, **key)
            yield tick + _CLICK_TICKS, mido.Message("note_off", **key)
