"""Charts and learnt songs, as files in a settings folder."""

import random

import mido

from beatsync_pi._engine.core import (
    Chart,
    CueKind,
    Learnt,
    MidiCue,
    Section,
    SectionCue,
    Signature,
    Song,
    WrittenTempo,
)
from beatsync_pi._engine.core.chart import (
    LONGEST_SECTION_NAME,
    MOST_BARS,
    MOST_SECTIONS,
    MOST_TEMPOS,
)
from beatsync_pi._engine.core.learnt import MOST_BEATS, MOST_TAKES, SLOTS_PER_BEAT, VOICES
from beatsync_pi._formats.charts.chart_file import read_chart
from beatsync_pi._formats.charts.learnt_file import learnt_bytes
from beatsync_pi._formats.settings.cue_text import MOST_SECTION_CUES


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


def largest_song():
    """At every limit, with names that JSON spells at its longest."""
    names = [chr(0x1F300 + number) * LONGEST_SECTION_NAME for number in range(MOST_SECTIONS)]
    chart = Chart(
        (Signature(4, 4),) * MOST_BARS,
        tuple(WrittenTempo(24 * beat, 120 + beat / 7001) for beat in range(MOST_TEMPOS)),
        tuple(Section(5 * number, name) for number, name in enumerate(names)),
        tuple(96 * bar - 24 for bar in range(2, MOST_BARS + 1)),
    )
    sevenths = tuple(0.5 + beat / 70_001 for beat in range(MOST_BEATS))
    chances = random.Random(0).randbytes(MOST_BEATS * SLOTS_PER_BEAT * VOICES)
    bpms, takes = tuple(120 + each for each in sevenths), (names[0] * 6,) * MOST_TAKES
    learnt = Learnt(chart.meter, chart, takes, bpms, sevenths, sevenths, chances)
    cue = MidiCue(CueKind.CONTROLLER, 100, 100, 15)
    cues = tuple(SectionCue(name, cue) for name in names[:MOST_SECTION_CUES])
    return Song(chart=chart, learnt=learnt, section_cues=cues)
