"""Charts and learnt songs, as files in a settings folder."""

import mido

from beatsync_pi._engine.core import Learnt
from beatsync_pi._engine.core.learnt import SLOTS_PER_BEAT, VOICES
from beatsync_pi._formats.charts.chart_file import read_chart
from beatsync_pi._formats.charts.learnt_file import learnt_bytes


def write_chart(folder, name, meter=(4, 4), bpm=120, sections=("Verse", "Chorus"), bars_each=8):
    section_ticks = bars_each * meter[0] * 1920 // meter[1]
    track = [
        mido.MetaMessage("time_signature", numerator=meter[0], denominator=meter[1]),
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(bpm)),
        *(
            mido.MetaMessage("marker", text=text, time=section_ticks * bool(number))
            for number, text in enumerate(sections)
        ),
        mido.MetaMessage("end_of_track", time=section_ticks),
    ]
    (folder / "songs").mkdir(exist_ok=True)
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(path := folder / "songs" / name)
    return read_chart(path)


def learnt_with(chart, bpm=120.0):
    """Of a band that plays the kick and the snare in turn."""
    beats = chart.bar_lines[-1] // chart.meter.ticks_per_beat
    chances = bytearray(beats * SLOTS_PER_BEAT * VOICES)
    for beat in range(beats):
        chances[beat * SLOTS_PER_BEAT * VOICES + beat % 2] = 250
    habits = tuple(1 + beat / 7000 for beat in range(beats))
    trusts = (2 / 3,) * beats
    return Learnt(
        chart.meter, chart, ("one", "two"), (bpm,) * beats, habits, trusts, bytes(chances)
    )


def write_learnt(folder, name, chart):
    (folder / "songs" / name).write_bytes(learnt_bytes(learnt_with(chart)))
