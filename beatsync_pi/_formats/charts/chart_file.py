"""A chart as the Standard MIDI File that a DAW exports. Its tick 0 is the first downbeat."""

from pathlib import Path

import mido

from beatsync_pi._engine.core import Chart, Ruler, Section, Signature, WrittenTempo
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER
from beatsync_pi._engine.errors import UserError


def read_chart(path: Path) -> Chart:
    try:
        file = mido.MidiFile(path)
    except (OSError, EOFError, ValueError) as error:
        raise UserError(f"cannot read {path}: {error}") from None
    events, at = [], 0
    for message in mido.merge_tracks(file.tracks):
        at += message.time
        events.append((round(at * TICKS_PER_QUARTER / file.ticks_per_beat), message))
    signatures = [
        (tick, Signature(each.numerator, each.denominator))
        for tick, each in [(0, mido.MetaMessage("time_signature")), *events]
        if each.type == "time_signature"
    ]
    bars, end = [], 0
    while end < events[-1][0]:
        bars.append([each for tick, each in signatures if tick <= end][-1])
        end += bars[-1].ticks
    ruler = Ruler(Chart(tuple(bars)))
    markers = [(tick, each.text) for tick, each in events if each.type == "marker" and tick < end]
    return Chart(
        tuple(bars),
        tuple(
            WrittenTempo(tick, mido.tempo2bpm(each.tempo))
            for tick, each in events
            if each.type == "set_tempo" and tick < end
        ),
        tuple(Section(ruler.bar_at(tick), name) for tick, name in markers if name != "hold"),
        tuple(
            tick + ruler.signature(ruler.bar_at(tick)).ticks_per_beat
            for tick, name in markers
            if name == "hold"
        ),
    )
