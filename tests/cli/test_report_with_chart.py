"""The song's map in the summary, the page and the files."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mido
import music21
import pytest
from support.arranged import FORM, strokes_of
from support.charted import GROOVE, chart_of, play
from support.takes import write_midi

from beatsync_pi._engine.core import Drum, Section, Stroke
from beatsync_pi._formats.charts.chart_file import chart_bytes, read_chart

SECTIONS = {0: "Verse", 5: "<b>夜 & day", 10: "Chorus"}
CHART = chart_of("4*4/4 7/8 4*4/4 2/4 5*4/4", {0: 120, 10: 100}, SECTIONS, after_holds=[5])
NIGHT = play(CHART)


@pytest.fixture
def report(beatsync):
    def run(*flags, chart=CHART, strokes=NIGHT.strokes):
        Path("chart.mid").write_bytes(chart_bytes(chart))
        song = write_midi(Path("song.mid"), sorted(strokes))
        return beatsync("report", song, "--chart", "chart.mid", *flags)

    return run


def notes_in(path):
    """Each one's tick from the marker of bar 1, at 24 to the quarter note, and its time."""
    file, tick, notes = mido.MidiFile(path, charset="utf-8"), 0, []
    seconds = 0
    for message, timed in zip(mido.merge_tracks(file.tracks), file, strict=True):
        tick, seconds = tick + message.time, seconds + timed.time
        if message.type == "marker" and message.text == "Bar 1":
            first = tick
        elif message.type == "note_on":
            notes.append((tick, seconds))
    return [((tick - first) / 40, seconds) for tick, seconds in notes]


def test_the_summary_and_the_page_give_each_sections_tempo(report):
    done = report("--html", "r.html")
    assert (done.status, done.err) == (0, "")
    assert re.search(r"Bars +15 of 4/4, 7/8 and 2/4, from 0:03.0\n", done.out)
    assert re.search(r"Sections +3, from the chart\n +1-5 +Verse, 1(19|20)\.\d BPM\n", done.out)
    assert re.search(r"11-15 +Chorus, (99|100)\.\d BPM\n", done.out)
    page = Path("r.html").read_text("utf-8")
    assert page.count("&lt;b&gt;夜 &amp; day") == 2
    assert "<b>夜" not in page


@pytest.mark.parametrize("flag", ["--tempo-map", "--midi"])
def test_a_midi_file_reads_back_as_the_chart(report, flag):
    assert report(flag, "out.mid").status == 0
    read = read_chart(Path("out.mid"))
    assert replace(read, tempos=CHART.tempos) == CHART
    for tick, tempo in read.tempos:
        assert tempo == pytest.approx(120 if tick < CHART.bar_lines[10] else 100, rel=0.03)
    assert report(chart=read).status == 0


def test_the_drum_part_is_in_place_and_in_time_without_what_filled_the_hold(report):
    held_s = NIGHT.ticks_s[CHART.bar_lines[5] - 1]
    roll = [Stroke(held_s + 0.4 + 0.07 * each, Drum.SNARE, 0.3) for each in range(20)]
    assert report("--midi", "part.mid", strokes=NIGHT.strokes + roll).status == 0
    ticks, times_s = zip(*notes_in("part.mid"), strict=True)
    assert list(ticks) == NIGHT.ticks
    assert times_s == pytest.approx([NIGHT.ticks_s[tick] for tick in NIGHT.ticks], abs=0.02)


def test_the_score_has_the_signatures_the_sections_and_the_hold(report):
    assert report("--musicxml", "song.musicxml").status == 0
    score = music21.converter.parse("song.musicxml", forceSource=True, storePickle=False)
    measures = list(score.parts[0].getElementsByClass("Measure"))
    assert [24 * each.duration.quarterLength for each in measures] == [
        it.ticks for it in CHART.bars
    ]
    signatures = {it.number: it.timeSignature.ratioString for it in measures if it.timeSignature}
    assert signatures == {1: "4/4", 5: "7/8", 6: "4/4", 10: "2/4", 11: "4/4"}
    marks = score.recurse().getElementsByClass("RehearsalMark")
    assert {each.measureNumber - 1: each.content for each in marks} == SECTIONS
    notes = list(score.flatten().notes)
    assert [24 * Fraction(each.offset) for each in notes] == NIGHT.ticks
    assert [24 * each.offset for each in notes if each.expressions] == [CHART.bar_lines[5] - 12]


def test_a_hold_too_long_for_a_midi_file_is_named(report):
    done = report("--tempo-map", "map.mid", strokes=play(CHART, 30).strokes)
    assert done.failed_with("the hold in bar 5 lasts 30 s")
    assert not Path("map.mid").exists()


def test_a_damaged_chart_gets_one_line_and_the_report_goes_on(beatsync):
    Path("chart.mid").write_text("no chart")
    done = beatsync("report", write_midi(Path("song.mid")), "--chart", "chart.mid")
    assert re.fullmatch(r"beatsync: .*going on without the chart\n", done.err)
    assert (done.status, "Tempo" in done.out) == (0, True)


def test_the_chart_is_not_written_over(report):
    assert report("--tempo-map", "chart.mid").failed_with("it is an input")


def test_with_no_chart_the_sections_are_found_and_said_to_be(beatsync):
    song = write_midi(Path("song.mid"), strokes_of(FORM))
    done = beatsync("report", song, "--tempo-map", "map.mid", "--html", "r.html")
    for text in (done.out, Path("r.html").read_text("utf-8")):
        assert "found in the playing and not written" in text
    assert read_chart(Path("map.mid")).sections == tuple(map(Section, range(0, 48, 8), "ABABCB"))


def test_tonight_against_the_rehearsals(report, beatsync):
    Path("chart.mid").write_bytes(chart_bytes(CHART))
    rehearsal = write_midi(Path("rehearsal.mid"), NIGHT.strokes)
    assert beatsync("learn", rehearsal, "--chart", "chart.mid", "--out", "song").status == 0
    other = {0: Drum.KICK, 12: Drum.SNARE, 36: Drum.SNARE, 48: Drum.SNARE, 84: Drum.KICK}
    tonight = play(CHART, pace=1.04, groove_at=lambda bar: other if bar in (11, 12) else GROOVE)
    done = report("--learnt", "song", "--html", "r.html", strokes=tonight.strokes)
    assert re.search(r"Tonight +(3\.[89]|4\.[012])% faster than the rehearsal\n", done.out)
    assert re.search(r"Differs +kick and snare in bars 12 to 13\n", done.out)
    assert re.search(r"Chorus, 10[34]\.\d BPM, \+[34]\.\d% on the rehearsed (99|100)\.", done.out)
    assert "rehearsed-tempo" in Path("r.html").read_text("utf-8").partition("</style>")[2]
