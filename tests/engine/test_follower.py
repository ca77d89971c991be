"""The public API, used as docs/reference/python.md describes it."""

import re
import subprocess
import sys
from itertools import cycle
from pathlib import Path

import numpy as np
import pytest
from support.takes import RATE_HZ, TAKE, take_audio, write_audio

import beatsync_pi
from beatsync_pi import Beat, Follower
from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Meter, Song
from beatsync_pi._formats.logs import read_wire
from beatsync_pi._studio.simulation.daws import played_beats
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK
from beatsync_pi._studio.simulation.sounds import pickup_sound

ROOT = Path(__file__).parents[2]
STEREO = take_audio().astype(np.float32)


def beats_of(audio, lengths, rate_hz=RATE_HZ, **song):
    follower = Follower(rate_hz, 1 if audio.ndim == 1 else audio.shape[1], **song)
    beats, done = [], 0
    for length in cycle(lengths):
        if done >= len(audio):
            return beats
        beats += follower.process(audio[done : done + length])
        done += length


@pytest.mark.parametrize(
    ("rate_hz", "is_mono", "song"),
    [
        (48_000, False, {}),
        (44_100, True, {"meter": 4}),
        (22_050, False, {"meter": "12/8", "responsiveness": 1}),
        (96_000, False, {"start": "listen", "bpm": 120}),
    ],
)
def test_it_gives_the_beats_that_replay_sends(tmp_path, rate_hz, is_mono, song):
    played = Drummer(ROCK, lambda beat: 120 + beat / 8, bars=12, timing_noise_s=0.005).play(seed=2)
    blocks = pickup_sound(played.strokes, rate_hz, round(played.duration_s * rate_hz))
    audio = np.concatenate(list(blocks))
    audio = audio.mean(axis=1) if is_mono else audio
    path = write_audio(tmp_path / "drums.wav", audio, rate_hz, "FLOAT")
    flags = [f"--{name}={value}" for name, value in song.items()]
    assert main(["replay", str(path), f"--wire={tmp_path / 'wire.csv'}", *flags]) == 0
    with (tmp_path / "wire.csv").open() as wire:
        project = Song(Meter.parse(str(song.get("meter", 4))))
        sent_s = [beat.seconds for beat in played_beats("clock", read_wire(wire), project)]

    beats = beats_of(audio, [1000], rate_hz, **song)
    assert len(sent_s) > 16
    assert [beat.seconds for beat in beats] == pytest.approx(sent_s, abs=1e-6)
    assert [beat.number for beat in beats] == list(range(len(sent_s)))


def test_beats_come_before_they_are_due_with_the_tempo_and_the_state():
    follower, beats = Follower(rate_hz=RATE_HZ, channels=2, meter=4), []
    audio = np.concatenate([STEREO, np.zeros((6 * RATE_HZ, 2), np.float32)])
    for end in range(256, len(audio), 256):
        for beat in follower.process(audio[end - 256 : end]):
            assert 0.01 < beat.seconds - end / RATE_HZ <= 0.02
            beats.append(beat)
    assert beats[12] == Beat(
        12, pytest.approx(TAKE.beats_s[12], abs=0.02), pytest.approx(121.5, abs=1.5), "locked"
    )
    assert beats[-1].state == "coasting"


@pytest.mark.parametrize("lengths", [[len(STEREO)], [0, 1, 63, 8193, 0, 20_000]])
def test_the_blocks_lengths_change_nothing(lengths):
    assert beats_of(STEREO, lengths) == beats_of(STEREO, [128]) != []


@pytest.mark.parametrize(
    "arranged",
    [np.asfortranarray, lambda audio: audio.astype(">f4"), lambda audio: audio.repeat(2, 0)[::2]],
    ids=["by channel", "big-endian", "strided"],
)
def test_the_layout_in_memory_changes_nothing(arranged):
    assert beats_of(arranged(STEREO), [4096]) == beats_of(STEREO, [4096])


def test_one_channel_may_be_flat_or_a_column():
    assert beats_of(STEREO[:, 1], [4096]) == beats_of(STEREO[:, 1:], [4096]) != []


@pytest.mark.parametrize(
    ("channels", "block", "error", "said"),
    [
        (2, np.zeros((64, 2)), TypeError, "must be float32.* not float64"),
        (2, np.zeros((64, 2), np.int16), TypeError, "must be float32.* not int16"),
        (1, [0.0] * 64, TypeError, "numpy array of float32, not list"),
        (1, bytes(256), TypeError, "numpy array of float32, not bytes"),
        (2, np.zeros(64, np.float32), ValueError, r"shape \(frames, 2\).* not \(64,\)"),
        (2, np.zeros((2, 64), np.float32), ValueError, r"shape \(frames, 2\).* not \(2, 64\)"),
        (1, np.zeros((64, 2), np.float32), ValueError, r"\(frames,\) or \(frames, 1\)"),
        (1, np.zeros((), np.float32), ValueError, r"not \(\)"),
        (1, np.zeros((64, 1, 1), np.float32), ValueError, r"not \(64, 1, 1\)"),
    ],
)
def test_a_wrong_block_is_explained_and_changes_nothing(channels, block, error, said):
    follower, audio = Follower(RATE_HZ, channels), STEREO[:, -channels:]
    with pytest.raises(error, match=said):
        follower.process(block)
    assert follower.process(audio) == beats_of(audio, [4096])


@pytest.mark.parametrize(
    ("arguments", "error", "said"),
    [
        ({"rate_hz": 8000}, ValueError, "22050 to 96000"),
        ({"rate_hz": 44.1}, ValueError, "rate_hz must be a whole number"),
        ({"rate_hz": "44100"}, TypeError, "rate_hz must be a number"),
        ({"channels": 3}, ValueError, "channels must be 1 .* or 2"),
        ({"meter": 11}, ValueError, "2 to 7 beats"),
        ({"bpm": 300}, ValueError, "40 to 240"),
        ({"bpm": float("nan")}, ValueError, "40 to 240"),
        ({"start": "now"}, ValueError, "'count-in' or 'listen'"),
        ({"responsiveness": None}, TypeError, "responsiveness must be a number"),
    ],
)
def test_a_wrong_argument_is_explained(arguments, error, said):
    with pytest.raises(error, match=said):
        Follower(**{"rate_hz": 44_100, "channels": 1} | arguments)


def test_numbers_may_come_as_audio_libraries_give_them():
    assert Follower(48_000.0, np.int64(2), np.int64(4)).process(STEREO) == beats_of(STEREO, [4096])


def test_the_package_shows_only_its_api():
    assert {"Beat", "Follower"} == set(beatsync_pi.__all__) <= set(dir(beatsync_pi))
    assert not hasattr(beatsync_pi, "Core")


def test_the_manuals_recipe_runs(tmp_path):
    manual = (ROOT / "docs/reference/python.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "beatsync-demo").mkdir()
    write_audio(tmp_path / "beatsync-demo/drums.wav")
    printed = subprocess.check_output([sys.executable, "-c", recipe], cwd=tmp_path, text=True)
    beat = beats_of(STEREO, [4096])[5]
    assert printed.splitlines()[5] == f"2.2 at {beat.seconds:.3f} s, {beat.bpm:.1f} BPM, locked"


@pytest.mark.parametrize("count", [1, 17, 4.5])
def test_a_count_must_be_2_to_16_taps(count):
    with pytest.raises(ValueError, match="count"):
        Follower(48_000, 2, count=count)
