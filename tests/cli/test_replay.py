import os
import re
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.takes import RATE_HZ, TAKE, take_audio, write_audio, write_midi

from beatsync_pi._engine.core import Drum, Song, Stroke
from beatsync_pi._formats.logs import read_wire
from beatsync_pi._studio.simulation.daws import played_beats
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK

WAV, MIDI = Path("take.wav"), Path("take.mid")


@pytest.fixture
def logs(beatsync):
    """Replays with success, and gives the text of the wire and hits files."""

    def logs(*arguments):
        outcome = beatsync("replay", *arguments, "--wire", "wire.csv", "--hits", "hits.csv")
        assert (outcome.status, outcome.err) == (0, "")
        return Path("wire.csv").read_text(), Path("hits.csv").read_text()

    return logs


def daw_beats_s(daw="clock"):
    with Path("wire.csv").open() as file:
        return [beat.seconds for beat in played_beats(daw, read_wire(file), Song())]


def assert_followed(daw="clock"):
    assert daw_beats_s(daw)[: len(TAKE.beats_s)] == pytest.approx(TAKE.beats_s, abs=0.05)


@pytest.mark.parametrize("daw", ["clock", "mainstage"])
@pytest.mark.parametrize("write", [write_audio, write_midi])
def test_the_daw_plays_the_drummers_beats_and_is_stopped(logs, write, daw):
    wire, _ = logs(write(Path("take")), "--daw", daw)
    assert_followed(daw)
    assert re.fullmatch(r"seconds,message\n(\d+\.\d{6},[0-9A-F ]+\n)+", wire)
    assert re.findall(r",(FA|FC)\n", wire)[-2:] == ["FA", "FC"]


@pytest.mark.parametrize("rate_hz", [22_050, 44_100, 96_000])
def test_sample_rates(logs, rate_hz):
    logs(write_audio(WAV, rate_hz=rate_hz))
    assert_followed()


def test_hits_are_kick_and_snare_reported_at_the_end_of_their_period(logs):
    hats = [Stroke(seconds, Drum.CYMBAL, 0.5) for seconds in TAKE.beats_s]
    header, *rows = logs(write_midi(MIDI, TAKE.strokes + hats))[1].splitlines()
    assert header == "seconds,drum,strength,reported"
    for row, stroke in zip(rows, TAKE.strokes, strict=True):
        seconds, drum, strength, reported = row.split(",")
        assert drum == stroke.drum.name.lower()
        assert float(seconds) == pytest.approx(stroke.seconds, abs=1e-3)
        assert float(strength) == pytest.approx(stroke.strength, abs=0.01)
        assert 0 <= float(reported) - float(seconds) <= 128 / RATE_HZ + 1e-6


def test_an_audio_stroke_is_reported_by_the_first_period_that_reveals_it(logs):
    last = logs(write_audio(WAV))[1].splitlines()[-1]
    frames = round(float(last.split(",")[3]) * RATE_HZ)
    assert frames % 128 == 0
    assert last in logs(write_audio(WAV, take_audio()[:frames]))[1]
    assert last not in logs(write_audio(WAV, take_audio()[: frames - 128]))[1]


def test_nothing_sent_depends_on_later_audio(logs):
    whole, _ = logs(write_audio(WAV))
    cut, _ = logs(write_audio(WAV, take_audio()[: 7 * RATE_HZ + 5]))
    assert cut[: cut.index("\n7.")] == whole[: whole.index("\n7.")]


def test_chosen_channels_of_a_multitrack(logs):
    stereo = logs(write_audio(WAV))
    multitrack = np.random.default_rng(0).uniform(-1, 1, (len(take_audio()), 5))
    multitrack[:, [3, 1]] = take_audio()
    assert logs(write_audio(WAV, multitrack), "--channels", "4,2") == stereo


def test_separate_files_of_different_lengths_and_widths(logs):
    audio = take_audio().copy()
    audio[9 * RATE_HZ :, 0] = 0
    kick = write_audio(Path("kick"), audio[: 9 * RATE_HZ, 0], kind="FLAC")
    snare = write_audio(Path("snare"), audio[:, [1, 1]], kind="AIFF")
    assert logs(kick, "--snare", snare) == logs(write_audio(WAV, audio))


def test_one_channel_however_it_is_saved(logs):
    mix = take_audio().sum(axis=1, keepdims=True)
    mono = logs(write_audio(WAV, mix))
    assert_followed()
    assert logs(write_audio(WAV, np.hstack([mix, mix]))) == mono
    assert logs(write_audio(WAV, np.hstack([0 * mix, mix])), "--channels", "2") == mono


@pytest.mark.parametrize("name", ["a 'b' $c é.mid", "two\nlines.raw", os.fsdecode(b"caf\xe9")])
def test_odd_names(logs, name):
    assert logs(write_audio(Path(name))) == logs(write_audio(WAV))


def test_the_summary(beatsync):
    summary = beatsync("replay", write_midi(MIDI)).out
    kicks = sum(stroke.drum is Drum.KICK for stroke in TAKE.strokes)
    assert re.search(r"Start +0:03\.0, at 1[12]\d\.\d BPM", summary)
    assert "5 of 4/4" in summary
    assert re.search(r"\d+% locked, \d+% unsure, \d+% coasting", summary)
    assert f"{kicks} kick, {len(TAKE.strokes) - kicks} snare" in summary


@pytest.mark.parametrize("daw", ["clock", "mainstage"])
def test_the_click_mix_is_the_drums_plus_a_click_on_each_daw_beat(logs, daw):
    logs(write_audio(WAV), "--daw", daw, "--click", "click.wav")
    mix, drums = soundfile.read("click.wav")[0], take_audio().sum(axis=1)
    count_in = slice(2 * RATE_HZ)
    gain = mix[count_in] @ drums[count_in] / (drums[count_in] @ drums[count_in])
    loud = np.flatnonzero(np.abs(mix - gain * drums) > 0.02)
    clicks_s = loud[np.diff(loud, prepend=0) > RATE_HZ / 10] / RATE_HZ
    heard_s = [seconds for seconds in daw_beats_s(daw) if seconds < TAKE.duration_s]
    assert clicks_s == pytest.approx(heard_s, abs=1e-4)


def test_the_click_mix_of_a_midi_file_has_synthesised_drums(logs):
    logs(write_midi(MIDI), "--click", "click.wav")
    mix, rate_hz = soundfile.read("click.wav")
    first_sound_s = np.argmax(np.abs(mix) > 0.01) / rate_hz
    assert first_sound_s == pytest.approx(TAKE.strokes[0].seconds, abs=1e-3)


def test_a_song_with_no_count_is_joined_at_its_own_bar(beatsync):
    song = Drummer(ROCK, lambda beat: 120, bars=8, count_in=False).play()
    arguments = ("replay", write_midi(MIDI, song.strokes), "--bpm", "120")
    outcome = beatsync(*arguments, "--beats", "beats.csv")
    seconds, bar, beat, *_ = Path("beats.csv").read_text().splitlines()[1].split(",")
    assert float(seconds) == pytest.approx(song.beats_s[4 * (int(bar) - 1)], abs=0.02)
    assert (outcome.status, beat) == (0, "1")
    assert f"in bar {bar}: no count was heard" in outcome.out
    waited = beatsync(*arguments, "--daw", "mainstage")
    assert waited.status == 1
    assert f"cannot be sent to bar {bar}" in waited.err
