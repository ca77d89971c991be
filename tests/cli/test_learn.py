import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.arranged import strokes_of
from support.recording import RecordingBox
from support.song_files import write_chart
from support.takes import RATE_HZ, cut_short, write_audio, write_midi

from beatsync_pi._box.inputs.file_sources import MidiFileSource
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._engine.core import Chart, Command, Section, Signature, Song
from beatsync_pi._formats.charts.chart_file import chart_bytes
from beatsync_pi._formats.charts.learnt_file import read_learnt
from beatsync_pi._studio.simulation.sounds import pickup_sound

FORM = "verse:8 chorus:8 verse:8"
OTHER_SONG = "funk:12 solo:4"
SONG = Path("song.learnt")
COMMON = (Signature(4, 4),)


def night(number, form=FORM, **options):
    return write_midi(Path(f"{number}.mid"), strokes_of(form, number, **options))


def chart(sections=("Verse", "Chorus", "Verse"), **options):
    write_chart(Path(), "chart.mid", sections=sections, **options)
    return "songs/chart.mid"


def kicks(learnt, bar):
    """The sixteenths on which every take had one."""
    chances = np.frombuffer(learnt.chances, np.uint8).reshape(-1, 16, 3, 3)
    return np.flatnonzero(chances[bar, :, 0, 0] > 160).tolist()


def test_it_learns_the_form_and_the_bars_and_replay_takes_what_it_wrote(beatsync):
    outcome = beatsync("learn", night(1), night(2, bpm=124), "--out", SONG)
    assert outcome.out.splitlines() == [
        "Used 1.mid: 25 of 25 bars, at 120 BPM",
        "Used 2.mid: 25 of 25 bars, at 124 BPM",
        "Form in bars, as found: A 8, B 8, A 9",
        "Wrote the learnt song to song.learnt",
    ]
    learnt = read_learnt(SONG)
    assert learnt.takes == ("1.mid", "2.mid")
    assert (kicks(learnt, 2), kicks(learnt, 10)) == ([0, 8], [0, 2, 7, 10, 14])
    replayed = beatsync("replay", night(3), "--learnt", SONG)
    assert (replayed.status, replayed.err) == (0, "")


def test_with_a_chart_a_late_take_with_no_count_lies_on_its_bars(beatsync):
    late = night(2, "chorus:6 verse:8", count=False)
    outcome = beatsync("learn", late, night(1), "--chart", chart(), "--out", SONG)
    assert re.search("Used 2.mid: 1[23] of 24 bars", outcome.out)
    assert "from the chart: Verse 8, Chorus 8, Verse 8" in outcome.out
    assert kicks(read_learnt(SONG), 12) == [0, 2, 7, 10, 14]


def test_each_take_that_is_left_out_gets_a_line(beatsync):
    Path("notes.txt").write_text("verse, chorus")
    write_midi(Path("taps.mid"), strokes_of()[:2])
    takes = [night(1), "./1.mid", night(2, OTHER_SONG), "notes.txt", "gone.wav", "taps.mid"]
    outcome = beatsync("learn", *takes, "--out", SONG)
    assert (outcome.status, outcome.err, read_learnt(SONG).takes) == (0, "", ("1.mid",))
    lines = [line for line in outcome.out.splitlines() if line.startswith("Left out")]
    causes = ["notes.txt is not a WAV", "No such file", "no steady beat", "too little of its"]
    assert all(cause in line for cause, line in zip(causes, lines, strict=True))


def test_a_rehearsal_of_several_songs_gives_a_take_for_each_run_of_the_one(beatsync):
    forms = enumerate([OTHER_SONG, FORM, FORM])
    strokes = [each for at, form in forms for each in strokes_of(form, at, start_s=1 + 65 * at)]
    path = write_midi(Path("evening.mid"), strokes)
    assert "Left out evening.mid, song 1: " in beatsync("learn", path, "--out", SONG).out
    assert read_learnt(SONG).takes == ("evening.mid, song 2", "evening.mid, song 3")
    beatsync("learn", path, "--song", 1, "--out", SONG)
    assert read_learnt(SONG).takes == ("evening.mid, song 1",)
    assert beatsync("learn", path, "--song", 4, "--out", SONG).failed_with("there is no song 4")


def test_audio_that_is_cut_short_and_midi_are_learnt_together(beatsync):
    audio = np.concatenate(list(pickup_sound(strokes_of(FORM, 2), RATE_HZ, 53 * RATE_HZ)))
    path = cut_short(write_audio(Path("desk.wav"), audio[:, ::-1]), 0.8)
    flags = ["--channels", "2,1", "--kick-notes", "36"]
    outcome = beatsync("learn", night(1), path, *flags, "--out", SONG)
    assert read_learnt(SONG).takes == ("1.mid", "desk.wav")
    assert outcome.out.startswith("desk.wav is truncated")


def test_a_box_learns_from_a_kept_take_with_its_own_chart_and_its_cued_repeat(kept_takes, tmp_path):
    song = Song(chart=write_chart(tmp_path, "chart.mid", sections=("Verse", "Chorus", "Verse")))
    strokes = strokes_of("verse:8 " + FORM)
    with RecordingBox(kept_takes, source=MidiFileSource(strokes, 1000)) as box:
        box.panel.send(SetSong(song, "Known"))
        box.armed().run_until(18).press(Command.REPEAT_SECTION).run_until(70)
    program = """if True:
        import sys
        sys.modules.update(soundfile=None, matplotlib=None, mir_eval=None)
        from beatsync_pi._cli.main import main
        sys.exit(main())"""
    command = [sys.executable, "-c", program, "learn", box.takes[0].path, "--out", SONG]
    done = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True)
    assert "24 of 24 bars" in done.stdout
    assert "No take fits" not in done.stdout
    learnt = read_learnt(tmp_path / SONG)
    assert learnt.chart == song.chart
    assert {0, 2, 7, 10, 14} <= set(kicks(learnt, 10))


def test_the_bars_before_the_drums_still_count_after_a_marked_downbeat(beatsync, kept_takes):
    with RecordingBox(kept_takes, source=MidiFileSource(strokes_of("rest:2 " + FORM), 1000)) as box:
        box.armed().run_until(11).press(Command.DOWNBEAT)
        box.run_until(56).press(Command.RESET).run_for(1)
    assert "25 of 27 bars" in beatsync("learn", box.takes[0].path, "--out", SONG).out
    assert {0, 2, 7, 10, 14} <= set(kicks(read_learnt(SONG), 10))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (lambda: ["gone.wav"], "beatsync: cannot read gone.wav"),
        (lambda: ["gone.wav", "lost.wav"], "no take can be used; cannot read gone.wav"),
        (lambda: [night(1, "verse:2")], "1.mid: it is shorter than 4 bars"),
        (lambda: [f"{number}.wav" for number in range(17)], "17 takes were named"),
        (lambda: [night(1), "--chart", cut_short(Path(chart()), 0.2)], "chart.mid"),
        (lambda: [night(1), "--chart", chart(meter=(7, 4), bars_each=200)], "too long to learn"),
        (lambda: [night(1), "--bpm", 5], "beatsync: tempo 5 is not within"),
        (lambda: [night(1), "--meter", 11], "beatsync: meter '11' is not"),
    ],
)
def test_a_failure_is_one_line_and_leaves_the_old_file(beatsync, arguments, cause):
    SONG.write_text("old")
    outcome = beatsync("learn", *arguments(), "--out", SONG)
    assert outcome.failed_with(cause)
    assert (outcome.status, outcome.out, SONG.read_text()) == (1, "", "old")
    assert not list(Path().glob(".*"))


def test_it_writes_over_no_recording(beatsync):
    one, other = night(1), night(2)
    assert beatsync("learn", one, "--out", one).failed_with("it is an input")
    assert beatsync("learn", "--out", one, other).failed_with("it is a recording")
    assert beatsync("learn", one, "--out", "nowhere/song").failed_with("cannot write")


def test_a_chart_with_no_end_is_learnt_as_far_as_it_was_played(beatsync):
    sections = (Section(0, "Verse"), Section(8, "Chorus"))
    Path("open.mid").write_bytes(chart_bytes(Chart(9 * COMMON, sections=sections, ends=False)))
    outcome = beatsync("learn", night(1), night(2), "--chart", "open.mid", "--out", SONG)
    assert "from the chart: Verse 8, Chorus 17" in outcome.out
    assert kicks(read_learnt(SONG), 12) == [0, 2, 7, 10, 14]
    changed = night(3, "verse:8 chorus:8 funk:8")
    for flags in ([], ["--chart", "open.mid"]):
        report = beatsync("report", changed, "--learnt", SONG, *flags)
        assert (report.err, "2, from the chart" in report.out) == ("", True)
        assert re.search("Differs .* bars 17 to", report.out)


def test_it_points_out_a_pause_that_no_chart_holds(beatsync):
    def paused(number):
        strokes = strokes_of(FORM, number)
        middle_s = strokes[len(strokes) // 2].seconds - 0.05
        late = [it._replace(seconds=it.seconds + 4.3 * (it.seconds > middle_s)) for it in strokes]
        return write_midi(Path(f"paused-{number}.mid"), late)

    assert "The band pauses in bar 1" in beatsync("learn", paused(1), "--out", SONG).out
    assert "pauses" not in beatsync("learn", night(2), paused(1), "--out", SONG).out


@pytest.mark.parametrize("bars", [4, 30])
def test_a_chart_whose_every_beat_is_held_gets_one_line(beatsync, bars):
    holds = tuple(range(24, 96 * bars + 1, 24))
    Path("held.mid").write_bytes(chart_bytes(Chart(bars * COMMON, after_holds=holds)))
    outcome = beatsync("learn", night(1, "verse:8"), "--chart", "held.mid", "--out", SONG)
    assert (outcome.status, outcome.err.count("\n"), SONG.exists()) == (1, 1, False)
    assert "is held" in outcome.err


def test_tonight_is_not_held_against_bars_that_were_never_rehearsed(beatsync):
    beatsync("learn", night(1, "verse:8 chorus:8 verse:2"), "--chart", chart(), "--out", SONG)
    lines = beatsync("report", night(2), "--learnt", SONG).out.splitlines()
    assert ["on the rehearsed" in line for line in lines[-3:]] == [True, True, False]
    assert not any(re.search("Differs.*2[0-4]", line) for line in lines)
