"""One microphone in a room where the drums are not the loudest thing."""

import numpy as np
import pytest
from support import band
from support.following import RATE_HZ, Run, bar, perform

from beatsync_pi._engine.core import Detected, Drum, Song, StartMode, Stroke, Tracker

GROOVE = bar("X...X.x.", "..X...X.", "xxxxxxxx")
LISTENING = Song(start=StartMode.LISTEN)


def played(bpm, taps, parts, seed=0):
    """`parts` gives the level of each instrument that plays, in dB."""
    strokes, true_s = perform([GROOVE] * 10, lambda n: bpm + n / 8, taps=taps, noise_s=0.005)
    frames = round(true_s[-1] * RATE_HZ)
    sounds = {
        "kit": band.kit(strokes, frames),
        "guitar": band.guitar(band.RHYTHMS[seed], true_s, frames, drive=30, seed=seed),
        "bass": band.bass(band.RHYTHMS[0], true_s, frames, seed=seed + 1),
    }
    return band.in_a_room(*((sounds[name], db) for name, db in parts.items())), true_s[:-2]


def assert_joins(run, true_s, within_s):
    first = np.abs(true_s - run.cue.seconds).argmin()
    assert first % 4 == 0
    assert run.cue.seconds < true_s[0] + within_s
    clock_s = [tick.seconds for tick in run.beat_ticks][: len(true_s) - first]
    assert clock_s == pytest.approx(true_s[first:], abs=0.05)


@pytest.mark.parametrize(("bpm", "seed"), [(96, 0), (112, 1), (128, 2)])
def test_a_loud_band_starts_the_listener(bpm, seed):
    audio, true_s = played(bpm, 0, {"kit": 0, "guitar": 6, "bass": 6}, seed)
    assert_joins(Run.armed(LISTENING, channels=1).hear(audio), true_s, within_s=8)


@pytest.mark.parametrize("channels", [1, 2])
def test_a_distorted_guitar_starts_the_listener(channels):
    audio, true_s = played(108, 0, {"guitar": 0}, seed=1)
    run = Run.armed(LISTENING, channels=channels).hear(np.repeat(audio[:, None], channels, axis=1))
    assert_joins(run, true_s, within_s=12)


@pytest.mark.parametrize("tracker", [Tracker.RIVALS, Tracker.DAVIES])
def test_a_loud_band_is_followed_from_a_count(tracker):
    audio, true_s = played(120, 4, {"kit": 0, "guitar": 6, "bass": 6})
    run = Run.armed(Song(tracker=tracker), channels=1).hear(audio)
    assert np.abs(run.ahead_beats(true_s)).max() < 0.12


@pytest.mark.parametrize("sound", ["noise", "drone"])
def test_a_sound_that_does_not_change_has_no_onsets_and_starts_nothing(sound):
    time_s = np.arange(20 * RATE_HZ) / RATE_HZ
    audio = {
        "noise": np.random.default_rng(0).normal(0, 0.1, len(time_s)),
        "drone": 0.3 * np.tanh(8 * np.sin(2 * np.pi * 82 * time_s)),
    }[sound] * (time_s > 1)
    run = Run.armed(LISTENING, channels=1).hear(audio.astype(np.float32))
    assert run.cue is None
    assert not [each for each in run.of_kind(Stroke) if each.drum is Drum.CYMBAL]


@pytest.mark.parametrize(
    ("song", "channels", "is_kept"),
    [
        (Song(), 2, False),
        (Song(), 1, False),
        (LISTENING, 1, True),
        (Song(tracker=Tracker.DAVIES), 2, True),
    ],
)
def test_the_detection_functions_are_journaled_only_when_decisions_rest_on_them(
    song, channels, is_kept
):
    run = Run.armed(song, channels=channels).hear(np.zeros((RATE_HZ, channels), np.float32))
    assert any(isinstance(each, Detected) for each in iter(run.core.read_journal, None)) == is_kept
