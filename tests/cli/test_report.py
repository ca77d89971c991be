import re
import subprocess
import sys
import zipfile
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import mido
import numpy as np
import pytest
from support.takes import TAKE, cut_short, take_audio, write_audio, write_midi
from support.tempo_maps import read_grid

from beatsync_pi._engine.core import Drum, Meter, Stroke
from beatsync_pi._studio.simulation import patterns
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote

OUTPUTS = (
    "--html",
    "r.html",
    "--tempo-map",
    "map.mid",
    "--midi",
    "part.mid",
    "--musicxml",
    "r.xml",
)
ROCK = Drummer(
    patterns.ROCK,
    lambda beat: np.interp(beat, [32, 64], [110, 121]),
    bars=24,
    fills=patterns.FILLS,
    timing_noise_s=0.008,
)
STYLES = {
    "rock": ROCK,
    "shuffle": replace(ROCK, groove=patterns.SHUFFLE, fills=patterns.SHUFFLE_FILLS),
    "six-eight": Drummer(
        patterns.SIX_EIGHT,
        lambda beat: 62 + beat / 12,
        bars=32,
        meter=Meter.parse("6/8"),
        fills=patterns.SIX_EIGHT_FILLS,
        timing_noise_s=0.008,
    ),
}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = Counter(), [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags[tag] += 1
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def errors_ms(played):
    return 1000 * np.abs(read_grid("map.mid", len(played.beats_s)).beats_s - played.beats_s)


def test_the_summary_says_where_the_band_rushed(beatsync):
    done = beatsync("report", write_midi(Path("song.mid"), ROCK.play().strokes))
    assert (done.status, done.err) == (0, "")
    assert re.search(r"Bars +25 of 4/4, from 0:03.2\n", done.out)
    assert re.search(r"Rushes +bars (8|9|10) to (15|16|17) \(\+[89]%\)\n", done.out)
    assert re.search(r"Feel +straight", done.out)
    assert "Drags" not in done.out
    assert "Lost" not in done.out


@pytest.mark.parametrize("style", STYLES)
def test_the_tempo_map_lies_on_the_true_beats(beatsync, style):
    played = STYLES[style].play()
    song = write_midi(Path("song.mid"), played.strokes)
    done = beatsync("report", song, "--meter", STYLES[style].meter, *OUTPUTS)
    assert (done.status, done.err) == (0, "")
    assert re.findall("Wrote .* to (.*)", done.out) == list(OUTPUTS[1::2])
    assert np.median(errors_ms(played)) < 4
    assert errors_ms(played).max() < 25


def test_audio_gives_the_same_grid(beatsync):
    assert beatsync("report", write_audio(Path("take.wav")), *OUTPUTS).status == 0
    assert errors_ms(TAKE).max() < 5


@pytest.mark.parametrize("style", STYLES)
def test_strokes_land_on_their_true_places_at_15_ms_of_noise(beatsync, style):
    drummer, right, meant = replace(STYLES[style], timing_noise_s=0.015), 0, 0
    for seed in range(3):
        played = drummer.play(seed)
        song = write_midi(Path("song.mid"), played.strokes)
        assert beatsync("report", song, "--meter", drummer.meter, "--midi", "part.mid").status == 0
        keys = {Drum.KICK: 36, Drum.SNARE: 38}
        pairs = zip(played.places, played.strokes, strict=True)
        true = {(place, keys[stroke.drum]) for place, stroke in pairs if place >= 0}
        right += len(true & {(beat, key) for beat, _, key in read_grid("part.mid", 1).notes})
        meant += len(true)
    assert right / meant >= 0.95


def test_an_outside_reader_opens_the_score(beatsync):
    import music21

    beatsync("report", write_midi(Path("song.mid")), "--musicxml", "song.musicxml")
    score = music21.converter.parse("song.musicxml", forceSource=True, storePickle=False)
    assert len(score.parts[0].getElementsByClass("Measure")) == 5


def test_a_score_named_mxl_is_a_zip_that_an_outside_reader_opens(beatsync):
    import music21

    beatsync("report", write_midi(Path("song.mid")), "--musicxml", "song.mxl")
    with zipfile.ZipFile("song.mxl") as archive:
        first = archive.infolist()[0]
    assert (first.filename, first.compress_type) == ("mimetype", zipfile.ZIP_STORED)
    score = music21.converter.parse("song.mxl", forceSource=True, storePickle=False)
    assert len(score.parts[0].getElementsByClass("Measure")) == 5


@pytest.mark.parametrize("eighths", [5, 7])
def test_a_meter_in_eighths_is_shown_in_quarter_notes(beatsync, eighths):
    places = {0: Drum.KICK, 2: Drum.SNARE, 3.5: Drum.KICK, eighths - 1: Drum.SNARE}
    groove, meter = [PatternNote(*each) for each in places.items()], Meter.parse(f"{eighths}/8")
    played = Drummer(groove, lambda beat: 240, meter=meter, timing_noise_s=0.004).play()
    song = write_midi(Path("song.mid"), played.strokes)
    done = beatsync("report", song, "--meter", meter, *OUTPUTS)
    assert re.search(r"Tempo +(120\.[01]|119\.9) BPM", done.out)
    assert errors_ms(played).max() < 15
    part = read_grid("part.mid", 1)
    assert part.signatures[-1][1:] == (eighths, 8)
    assert {beat % eighths for beat, *_ in part.notes} == set(places)
    assert '<sound tempo="120"' in Path("r.xml").read_text("utf-8")


def test_a_count_of_two_bars_is_no_part_of_the_song(beatsync):
    played = ROCK.play()
    taps = [each._replace(seconds=each.seconds - 4 * 60 / 110) for each in played.strokes[:4]]
    strokes = [each._replace(seconds=each.seconds + 3) for each in taps + played.strokes]
    beatsync("report", write_midi(Path("song.mid"), strokes), "--count", 8, *OUTPUTS)
    assert errors_ms(played._replace(beats_s=np.array(played.beats_s) + 3)).max() < 25


def test_a_kit_with_its_own_notes(beatsync):
    file = mido.MidiFile(write_midi(Path("song.mid")))
    for message in file.tracks[0][:-1]:
        message.note -= 30
    file.save("song.mid")
    beatsync("report", "song.mid", "--kick-notes", 6, "--snare-notes", 8, *OUTPUTS)
    assert errors_ms(TAKE).max() < 10


@pytest.mark.parametrize("seed", range(4))
def test_with_no_count_in_the_map_still_begins_at_the_first_bar(beatsync, seed):
    played = replace(ROCK, count_in=False).play(seed)
    assert beatsync("report", write_midi(Path("song.mid"), played.strokes), *OUTPUTS).status == 0
    assert errors_ms(played).max() < 25
    assert "no count-in" in Page("r.html").text


def test_trying_the_drums_well_before_the_song_is_no_part_of_it(beatsync):
    played = replace(ROCK, count_in=False).play()
    tries = [Stroke(seconds, Drum.KICK, 0.8) for seconds in (1, 2.3, 2.9, 7, 11.1)]
    strokes = [it._replace(seconds=it.seconds + 30) for it in played.strokes]
    assert beatsync("report", write_midi(Path("song.mid"), tries + strokes), *OUTPUTS).status == 0
    assert errors_ms(played._replace(beats_s=np.array(played.beats_s) + 30)).max() < 25


def test_one_stroke_is_not_praised_for_its_tempo(beatsync):
    assert beatsync("report", write_midi(Path("song.mid"), TAKE.strokes[:5]), *OUTPUTS).status == 0
    assert "1 bar of 4/4" in Page("r.html").text
    assert "Too little was played" in Page("r.html").text


def test_a_recording_that_begins_in_mid_bar_is_mapped_from_its_first_whole_bar(beatsync):
    played = ROCK.play()
    cut_s = played.beats_s[3] - 0.1
    strokes = [it._replace(seconds=it.seconds - cut_s) for it in played.strokes]
    song = write_midi(Path("song.mid"), [it for it in strokes if it.seconds > 0])
    assert beatsync("report", song, *OUTPUTS).status == 0
    assert errors_ms(played._replace(beats_s=np.array(played.beats_s[4:]) - cut_s)).max() < 25


def test_a_name_stays_text_and_the_page_loads_nothing(beatsync):
    name = "<script>alert(1)<b a='\"&amp; 夜\udcff\x07"
    assert beatsync("report", write_midi(Path(f"{name}.mid")), *OUTPUTS).status == 0
    page = Page("r.html")
    assert name[:-2] in page.text
    assert (page.tags["script"], page.links) == (0, ["data:,"])
    assert name[:-2] in mido.MidiFile("map.mid", charset="utf-8").tracks[0].name


def test_midi_needs_none_of_the_libraries_that_the_box_lacks(tmp_path):
    program = (
        "import sys; sys.modules.update(soundfile=None, matplotlib=None, mir_eval=None);"
        "from beatsync_pi._cli.main import main; assert main() == 0"
    )
    arguments = ["report", write_midi(tmp_path / "song.mid"), *OUTPUTS]
    subprocess.run([sys.executable, "-c", program, *arguments], cwd=tmp_path, check=True)


def test_only_the_light_part_of_scipy_is_loaded(tmp_path):
    """A Pi Zero 2 W makes reports beside the engine, in 512 MB."""
    program = (
        "import sys; from beatsync_pi._cli.main import main; assert main() == 0; import scipy;"
        "print(*(each for each in scipy.submodules if f'scipy.{each}' in sys.modules))"
    )
    command = [sys.executable, "-c", program, "report", write_midi(tmp_path / "song.mid"), *OUTPUTS]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).endswith("\nlinalg\n")


def test_a_truncated_file_is_reported_as_far_as_it_goes(beatsync):
    done = beatsync("report", cut_short(write_audio(Path("take.wav")), 0.7), *OUTPUTS)
    assert done.failed_with("truncated")
    assert "Tempo" in Page("r.html").text


@pytest.mark.parametrize(
    ("strokes", "flags", "cause"),
    [
        ([], (), "no drum notes"),
        (TAKE.strokes[:2], (), "no steady beat found"),
        (TAKE.strokes[:2], ("--start", "count-in"), "no count-in found"),
        (TAKE.strokes[:4], (), "nothing was played in time"),
        ([*TAKE.strokes, Stroke(3601, Drum.KICK, 1)], (), "over 60 minutes"),
        (TAKE.strokes, ("--song", "2"), "has 1 song, so there is no song 2"),
        (TAKE.strokes, ("--count", "1"), "count 1"),
        (TAKE.strokes, ("--meter", "11"), "meter '11'"),
        (TAKE.strokes, ("--midi", "song.mid"), "it is an input"),
        (TAKE.strokes, ("--midi", "r.html"), "two outputs"),
        (TAKE.strokes, ("--midi", "missing/part.mid"), "cannot write"),
    ],
)
def test_a_failure_is_one_line_and_leaves_the_outputs_alone(beatsync, strokes, flags, cause):
    Path("r.html").write_text("last week's")
    song = write_midi(Path("song.mid"), strokes)
    assert beatsync("report", song, "--html", "r.html", *flags).failed_with(cause)
    assert Path("r.html").read_text() == "last week's"
    assert sorted(path.name for path in Path().iterdir()) == ["r.html", "song.mid"]


def test_silence_is_named(beatsync):
    assert beatsync("report", write_audio(Path("a.wav"), 0 * take_audio())).failed_with("silent")
