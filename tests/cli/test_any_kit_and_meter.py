import csv
import re
from pathlib import Path

import mido
import pytest
from support.gig import plain_take
from support.takes import TAKE, write_audio, write_midi

from beatsync_pi._engine.core import Meter
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK

MIDI = Path("take.mid")


@pytest.fixture
def beats(beatsync):
    def beats(*flags):
        outcome = beatsync("replay", MIDI, "--beats", "beats.csv", *flags)
        assert (outcome.status, outcome.err) == (0, "")
        return list(csv.DictReader(Path("beats.csv").read_text().splitlines()))

    return beats


def assert_lists(rows, take, beats_per_bar):
    for number, true_s in enumerate(take.beats_s):
        bar, beat = divmod(number, beats_per_bar)
        assert float(rows[number]["seconds"]) == pytest.approx(true_s, abs=0.05)
        assert (int(rows[number]["bar"]), int(rows[number]["beat"])) == (bar + 1, beat + 1)


def write_odd_kit():
    file = mido.MidiFile(write_midi(MIDI))
    for message in file.tracks[0][:-1]:
        message.note = {36: 33, 38: 31}[message.note]
    file.save(MIDI)


@pytest.mark.parametrize("daw", ["clock", "mainstage", "cc", "link"])
@pytest.mark.parametrize(("text", "beats_per_minute"), [("3/4", 110), ("5/8", 220), ("7/8", 220)])
def test_each_beat_is_listed_with_its_place_and_written_tempo(beats, daw, text, beats_per_minute):
    meter = Meter.parse(text)
    take = plain_take(4, lambda beat: beats_per_minute, meter)
    write_midi(MIDI, take.strokes)
    rows = beats("--meter", text, "--daw", daw)
    assert_lists(rows, take, meter.beats_per_bar)
    assert list(rows[8]) == ["seconds", "bar", "beat", "bpm", "state"]
    assert (float(rows[8]["bpm"]), rows[8]["state"]) == (pytest.approx(110, abs=1), "locked")


def test_the_summary_gives_seven_eight_in_quarter_notes(beatsync):
    write_midi(MIDI, plain_take(2, lambda beat: 240, Meter.parse("7/8")).strokes)
    tempos = re.findall(r"([0-9.]+) BPM", beatsync("replay", MIDI, "--meter", "7/8").out)
    assert list(map(float, tempos)) == pytest.approx([120, 120], abs=3)


def test_a_count_of_two_bars(beats):
    take = Drummer(ROCK, lambda beat: 150, bars=4, count_taps=8).play()
    write_midi(MIDI, take.strokes)
    assert_lists(beats("--count", 8), take, 4)


def test_a_kit_with_its_own_notes(beats, beatsync):
    write_odd_kit()
    assert beatsync("replay", MIDI).failed_with("it has 31, 33; say which is which with --kick-")
    assert_lists(beats("--kick-notes", "33,35", "--snare-notes", 31), TAKE, 4)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--kick-notes", "33", "--hat-notes", "8,33"], "note 33 is given to both kick and hat"),
        (["--snare-notes", "D1"], "0 to 127"),
        (["--snare-notes", ""], "needs a note"),
        (["--count", "17"], "2 to 16"),
        (["--beats", MIDI], "take.mid"),
    ],
)
def test_mistakes_are_named(beatsync, flags, cause):
    assert beatsync("replay", write_midi(MIDI), *flags).failed_with(cause)


def test_audio_has_no_notes(beatsync):
    outcome = beatsync("replay", write_audio(Path("take.wav")), "--kick-notes", 33)
    assert outcome.failed_with("not a MIDI file")
