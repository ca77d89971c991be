from pathlib import Path

import numpy as np
import pytest
from support.takes import RATE_HZ, TAKE, cut_short, take_audio, write_audio, write_midi

pytestmark = pytest.mark.filterwarnings("error")  # a warning would be a second line

PATH = Path("take")
LOGS = ("--wire", "wire.csv", "--hits", "hits.csv")


def with_bad_samples(value):
    audio = take_audio().copy()
    audio[6 * RATE_HZ :: 1000] = value
    return write_audio(PATH, audio, subtype="FLOAT")


UNREADABLE = {
    "No such file": lambda: None,
    "is a folder": PATH.mkdir,
    "is empty": PATH.touch,
    "no audio": lambda: write_audio(PATH, np.zeros((0, 2))),
    "not a WAV, FLAC, AIFF, MP3, Ogg or MIDI file": lambda: PATH.write_text("set list"),
    "6000 Hz": lambda: write_audio(PATH, rate_hz=6000),
    "has 3 channels": lambda: write_audio(PATH, np.zeros((9, 3))),
}
NOTHING_TO_FOLLOW = {
    "is silent": lambda: write_audio(PATH, np.zeros((RATE_HZ, 2))),
    "times full scale": lambda: write_audio(PATH, take_audio() * 2**15 + 20, subtype="FLOAT"),
    "no drum notes": lambda: write_midi(PATH, []),
    "no count-in": lambda: write_midi(PATH, TAKE.strokes[:2]),
}
DAMAGED = [
    ("truncated", lambda: cut_short(write_audio(PATH), 0.7)),
    ("truncated", lambda: cut_short(write_audio(PATH, kind="FLAC"), 0.7)),
    ("truncated", lambda: cut_short(write_midi(PATH), 0.7)),
    ("NaN or infinite samples, the first at 0:06.0", lambda: with_bad_samples(np.nan)),
    ("NaN or infinite samples, the first at 0:06.0", lambda: with_bad_samples(np.inf)),
]


@pytest.mark.parametrize("cause", UNREADABLE)
def test_an_unreadable_file_changes_no_output(beatsync, cause):
    UNREADABLE[cause]()
    Path("wire.csv").write_text("old")
    assert beatsync("replay", PATH, *LOGS).failed_with(cause)
    assert Path("wire.csv").read_text() == "old"


@pytest.mark.parametrize("cause", NOTHING_TO_FOLLOW)
def test_with_nothing_to_follow_both_logs_are_still_written(beatsync, cause):
    assert beatsync("replay", NOTHING_TO_FOLLOW[cause](), *LOGS).failed_with(cause)
    assert Path("wire.csv").read_text().startswith("seconds,message\n")
    assert Path("hits.csv").read_text().startswith("seconds,drum,strength,reported\n")


@pytest.mark.parametrize(("cause", "write"), DAMAGED)
def test_a_damaged_file_is_replayed_as_far_as_it_can_be(beatsync, cause, write):
    outcome = beatsync("replay", write(), *LOGS, "--click", "click.wav")
    assert outcome.failed_with(cause)
    assert "BPM" in outcome.out
    assert ",FA\n" in Path("wire.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--meter 11", "meter '11'"),
        ("--bpm 999", "tempo 999"),
        ("--bpm nan", "tempo nan"),
        ("--responsiveness 2", "responsiveness 2"),
        ("--daw tape", "invalid choice"),
        ("--channels 0", "numbers from 1"),
        ("--channels 1,3", "no channel 3"),
        ("--snare slow.wav", "one sample rate"),
        ("--snare take --channels 1", "a channel for each file"),
        ("--snare take.mid", "is a MIDI file"),
        ("--click ./take", "it is an input"),
        ("--wire out --hits ./out", "two outputs"),
        ("--wire out --hits nowhere/hits.csv", "cannot write nowhere/hits.csv"),
        ("--click .", "cannot write ."),
    ],
)
def test_a_mistaken_flag_changes_no_file(beatsync, arguments, cause):
    write_audio(PATH)
    write_audio(Path("slow.wav"), np.zeros(9), rate_hz=44_100)
    write_midi(Path("take.mid"))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert beatsync("replay", PATH, *arguments.split()).failed_with(cause)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_name_with_a_line_break_still_gives_one_line(beatsync):
    assert beatsync("replay", "two\nlines\x1b[2J").failed_with(r"two\nlines\x1b[2J")
