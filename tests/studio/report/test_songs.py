"""Recordings of several songs, and of one song that might be taken for several."""

import random
from pathlib import Path

import numpy as np
import pytest
from support.takes import write_midi

from beatsync_pi._engine.core import Drum, Song, Stroke
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.choosing import chosen_log
from beatsync_pi._studio.report.review import Review
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK


def rehearsal(folder: Path, bpms, gap_s, *, counted=True, strays=0):
    """The recording, and each song's true beats."""
    rng, strokes, songs_s, start_s = random.Random(1), [], [], 0.0
    for seed, bpm in enumerate(bpms):
        drummer = Drummer(ROCK, lambda _, bpm=bpm: bpm, 12, count_in=counted, timing_noise_s=0.008)
        played = drummer.play(seed)
        start_s -= played.strokes[0].seconds - 1
        strokes += [each._replace(seconds=each.seconds + start_s) for each in played.strokes]
        songs_s.append(np.array(played.beats_s) + start_s)
        end_s = strokes[-1].seconds
        for _ in range(strays):
            seconds = end_s + rng.uniform(3, gap_s - 3)
            strokes.append(Stroke(seconds, Drum(rng.randrange(2)), rng.uniform(0.1, 0.7)))
        start_s = end_s + gap_s - 1
    return open_recording(write_midi(folder / "rehearsal.mid", strokes)), songs_s


def log_of(recording, number):
    return chosen_log(recording, Song(), number, lambda _: None, may_listen=True)


@pytest.mark.parametrize(
    ("bpms", "gap_s", "counted", "strays"),
    [
        ((120, 92, 150), 20, True, 8),
        ((104, 104, 104), 8, True, 0),
        ((132, 96, 116), 14, False, 3),
        ((110, 110, 110), 70, False, 12),
    ],
)
def test_each_song_is_mapped_alone(tmp_path, bpms, gap_s, counted, strays):
    recording, songs_s = rehearsal(tmp_path, bpms, gap_s, counted=counted, strays=strays)
    for number, true_s in enumerate(songs_s, 1):
        review = Review(log_of(recording, number))
        assert review.beats_s[: len(true_s)] == pytest.approx(true_s, abs=0.03)
        assert review.bars <= 15
        assert words.summary_rows(review)["Songs"].startswith("3 songs")


@pytest.mark.parametrize(("bpms", "gap_s"), [((120, 120), 24), ((120, 96), 6)])
def test_a_break_or_a_hold_before_a_new_section_is_within_the_song(tmp_path, bpms, gap_s):
    recording, _ = rehearsal(tmp_path, bpms, gap_s, counted=False)
    assert not log_of(recording, 1).songs_s
