"""music21 is the outside reader."""

from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree

import music21
import pytest
from support.parts import STYLES, invented_drummer

from beatsync_pi._engine.core import Drum, Meter, Stroke
from beatsync_pi._studio.notation import Part, WrittenNote, musicxml, transcribe
from beatsync_pi._studio.notation.grids import TICKS, playable_ticks

DRUM_ON_LINE = {"F4": Drum.KICK, "C5": Drum.SNARE}
FOUR = Meter()


def snares(places, meter=FOUR, bars_bpm=(120,)):
    notes = tuple(WrittenNote(Stroke(0, Drum.SNARE, 0.8), Fraction(place)) for place in places)
    return Part(notes, meter, bars_bpm)


def opened(part, title="Song"):
    return music21.converter.parseData(musicxml(part, title), format="musicxml")


def assert_read_back(part):
    """The same notes and marks at the same places, in bars that add up."""
    measures = list(opened(part).parts[0].getElementsByClass("Measure"))
    beat = Fraction(part.meter.quarters_per_beat)
    first = min(0, part.notes[0].place // 1)
    read, graces, now = [], set(), first * beat
    for measure in measures:
        for symbol in measure.notesAndRests:
            for head in [] if symbol.isRest else getattr(symbol, "notes", [symbol]):
                drum = DRUM_ON_LINE[head.displayName]
                if symbol.duration.isGrace:
                    graces.add((now / beat, drum))
                    continue
                accent = any(mark.name == "accent" for mark in symbol.articulations)
                flam = (now / beat, drum) in graces
                read.append((now / beat, drum, head.noteheadParenthesis, flam, accent))
            now += Fraction(symbol.quarterLength)
        assert now % (beat * part.meter.beats_per_bar) == 0
    assert len(measures) == len(part.bars_bpm) - first // part.meter.beats_per_bar
    assert now == len(part.bars_bpm) * part.meter.beats_per_bar * beat
    accented = {note.place for note in part.notes if note.accent}
    assert sorted(read) == [
        (note.place, note.stroke.drum, note.ghost, bool(note.graces), note.place in accented)
        for note in part.notes
    ]


@pytest.mark.parametrize("style", STYLES)
def test_a_performance_is_read_back(style):
    drummer = invented_drummer(STYLES[style], 80, seed=2, bars=8)
    played = drummer.play()
    assert_read_back(transcribe(played.strokes, played.beats_s, drummer.meter))


def test_every_mark_is_read_back_alone_and_in_a_chord():
    kick, snare = Stroke(0, Drum.KICK, 1), Stroke(0, Drum.SNARE, 1)
    notes = (
        WrittenNote(snare, Fraction(0), graces=(snare,)),
        WrittenNote(snare, Fraction(2, 3), ghost=True),
        WrittenNote(kick, Fraction(1)),
        WrittenNote(snare, Fraction(1), ghost=True),
        WrittenNote(kick, Fraction(2)),
        WrittenNote(snare, Fraction(2), accent=True, graces=(snare,) * 3),
    )
    assert_read_back(Part(notes, Meter(3), (90,)))


@pytest.mark.parametrize("meter", [Meter(2), Meter.parse("6/8"), Meter.parse("7/8")])
def test_every_figure_adds_up_and_closes_its_beams_and_brackets(meter):
    figures = {
        figure
        for grid in playable_ticks(meter, beat_s=2)
        for count in range(1, len(grid))
        for figure in combinations(grid[:-1], count)
    }
    per_bar = meter.beats_per_bar
    places = [
        per_bar * bar + Fraction(t, TICKS) for bar, figure in enumerate(figures) for t in figure
    ]
    quarters = {"quarter": 1, "eighth": 1 / 2, "16th": 1 / 4, "32nd": 1 / 8}
    score = ElementTree.fromstring(musicxml(snares(places, meter, (60,) * len(figures)), ""))
    beat = int(score.findtext(".//divisions")) * meter.quarters_per_beat
    for measure, figure in zip(score.iter("measure"), figures, strict=True):
        now, onsets, unclosed = 0, [], set()
        for note in measure.iter("note"):
            if note.find("rest") is None:
                onsets.append(now * TICKS / beat)
            for mark in (*note.iter("beam"), *note.iter("tuplet")):
                key, kind = (mark.tag, mark.get("number")), mark.text or mark.get("type")
                assert (key in unclosed) == (kind in ("continue", "end", "stop"))
                if kind in ("begin", "start", "end", "stop"):
                    unclosed ^= {key}
            value = quarters[note.findtext("type")] * (1 if note.find("dot") is None else 1.5)
            value *= 1 if note.find("time-modification") is None else 2 / 3
            length = int(note.findtext("duration"))
            assert length / beat == pytest.approx(value / meter.quarters_per_beat)
            now += length
        assert (tuple(onsets), now, unclosed) == (figure, per_bar * beat, set())


@pytest.mark.parametrize(
    ("places", "spelt"),
    [
        ([], "r4"),
        ([0], "n1 r1 r2"),
        ([0, 3], "n1 r1 r1 n1"),
        (["3/4", "5/4", "7/4"], "r3/4 n1/4 r1/4 n1/2 n1/4 r2"),
        ([2, "8/3", 3, "23/6"], "r2 n1/3 r1/3 n1/3 n1/2 r1/3 n1/6"),
    ],
)
def test_rests_and_values_show_the_beat(places, spelt):
    symbols = opened(snares(places)).flatten().notesAndRests
    assert " ".join(f"{'nr'[s.isRest]}{Fraction(s.quarterLength)}" for s in symbols) == spelt


@pytest.mark.parametrize(("first", "numbers"), [("-1/2", ["0", "1"]), (-5, ["X1", "0", "1"])])
def test_the_first_downbeat_is_bar_one_whatever_leads_into_it(first, numbers):
    part = snares([first, 0])
    assert_read_back(part)
    measures = ElementTree.fromstring(musicxml(part, "")).iter("measure")
    assert [measure.get("number") for measure in measures] == numbers


def test_it_is_a_percussion_staff_that_plays_general_midi_drums():
    part = snares([0], Meter.parse("6/8"), (60,))
    score = opened(part).flatten()
    assert isinstance(score[music21.clef.Clef].first(), music21.clef.PercussionClef)
    assert score[music21.meter.TimeSignature].first().ratioString == "6/8"
    assert score[music21.tempo.MetronomeMark].first().getQuarterBPM() == 90
    tree = ElementTree.fromstring(musicxml(part, ""))
    keys = {i.get("id"): i.findtext("midi-unpitched") for i in tree.iter("midi-instrument")}
    assert keys == {"kick": "37", "snare": "39"}  # counted from 1
    assert tree.find(".//note/instrument").get("id") == "snare"


def test_a_lasting_change_of_tempo_is_marked_but_not_drift_or_a_stumble():
    bars_bpm = (100, 101, 99, 100, 103, 85, 102, 104, 130, 131, 130, 130)
    marks = opened(snares([], bars_bpm=bars_bpm))[music21.tempo.MetronomeMark]
    assert [(mark.measureNumber, mark.number) for mark in marks] == [(1, 100), (9, 130)]


@pytest.mark.parametrize(
    ("title", "shown"),
    [
        ('</work-title>R&B <b> "é" ]]> 太鼓 🥁', None),
        ("one\x00\x1b\ntwo", "one two"),
        ("caf\udce9\uffff", "caf\ufffd\ufffd"),
    ],
)
def test_the_title_stays_text(title, shown):
    assert opened(snares([0]), title).metadata.title == (shown or title)
