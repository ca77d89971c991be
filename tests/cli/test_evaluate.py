import json
from pathlib import Path

import pytest
from support.takes import TAKE, write_audio, write_midi

from beatsync_pi._engine.core import Tracker


@pytest.fixture
def evaluate(beatsync):
    def evaluate(beats_s, *flags, recording=None):
        Path("beats.txt").write_text("".join(f"{seconds}\n" for seconds in beats_s))
        return beatsync("evaluate", recording or write_midi(Path("take")), "beats.txt", *flags)

    return evaluate


@pytest.mark.parametrize("tracker", Tracker)
def test_every_tracker_scores_well_on_an_easy_take(evaluate, tracker):
    scores = json.loads(evaluate(TAKE.beats_s, "--tracker", tracker, "--json").out)
    assert (scores["version"], scores["beats_scored"]) == (1, len(TAKE.beats_s))
    assert scores["median_error_ms"] < 30
    assert scores["cmlc"] == 1


def test_annotations_off_the_beat_score_badly(evaluate):
    scores = json.loads(evaluate([seconds + 0.15 for seconds in TAKE.beats_s], "--json").out)
    assert scores["median_error_ms"] == pytest.approx(150, abs=30)
    assert (scores["within_30ms"], scores["cmlt"]) == (0, 0)


def test_a_count_in_and_beats_past_the_recording_are_not_scored(evaluate):
    plain = json.loads(evaluate(TAKE.beats_s, "--json").out)
    padded = json.loads(evaluate([1, 1.5, 2, 2.5, *TAKE.beats_s, 20, 20.5], "--json").out)
    assert padded == plain | {"beats_before_start": 4}


def test_the_printed_scores_of_an_audio_file(evaluate):
    printed = evaluate(TAKE.beats_s, recording=write_audio(Path("take.wav"))).out
    assert "CMLc 1.000, CMLt 1.000, AMLc 1.000, AMLt 1.000" in printed
    assert "Median error" in printed


@pytest.mark.parametrize(("start_s", "cause"), [(100, "nothing to score"), (40_000, "8 hours")])
def test_annotations_of_another_recording(evaluate, start_s, cause):
    assert evaluate([start_s + seconds for seconds in TAKE.beats_s]).failed_with(cause)


def test_no_count_in(evaluate):
    recording = write_midi(Path("take"), TAKE.strokes[:2])
    assert evaluate(TAKE.beats_s, recording=recording).failed_with("no count-in")
