from dataclasses import replace

import numpy as np
import pytest

from beatsync_pi._engine.core import Drum, Meter, State, Stroke, Tick
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.exports import html, tempo_map
from beatsync_pi._studio.report.review import Review
from beatsync_pi._studio.report.song_log import SongLog
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote
from beatsync_pi._studio.simulation.patterns import FILLS, ROCK

DRUMMER = Drummer(
    ROCK, lambda beat: 116 + beat / 16, 32, fills=FILLS, count_in=False, timing_noise_s=0.008
)


def review_of(played, live_s=None):
    """`live_s` are the beats that the box believed in and played."""
    live_s = played.beats_s if live_s is None else list(map(float, live_s))
    bpms = (60 / np.gradient(live_s)).tolist()
    clock = [
        Tick(seconds, 24 * beat, bpms[beat], beat, bpms[beat], State.LOCKED)
        for beat, seconds in enumerate(live_s)
    ]
    return Review(SongLog("Song", "", Meter(), played.duration_s, played.strokes, clock, live_s))


def worst_s(review, played):
    return np.abs(np.subtract(review.beats_s[: len(played.beats_s)], played.beats_s)).max()


@pytest.mark.parametrize("slip_beats", [-1, 1 / 3, 1 / 2])
def test_a_slip_of_the_live_tracker_is_mended_and_named(slip_beats):
    played = DRUMMER.play()
    beats = np.arange(len(played.beats_s))
    slipped = beats + np.interp(beats, [80, 84], [0, slip_beats])
    review = review_of(played, np.interp(slipped[:-1], beats, played.beats_s))
    assert worst_s(review, played) < 0.015
    assert words.lost_bars(review) in ("bars 21 to 32", "bars 22 to 32")


def test_the_count_runs_on_through_a_rest_and_past_stray_hits():
    played = DRUMMER.play()
    rest_s = played.beats_s[48] - 0.05, played.beats_s[64] - 0.05
    strokes = [each for each in played.strokes if not rest_s[0] < each.seconds < rest_s[1]]
    strays = [Stroke(seconds, Drum.SNARE, 0.3) for seconds in np.linspace(5, 60, 12).tolist()]
    played = played._replace(strokes=sorted(strokes + strays))
    assert worst_s(review_of(played), played) < 0.03


def test_the_daw_is_not_judged_against_beats_that_nobody_played():
    played = DRUMMER.play()
    rest_s = played.beats_s[48] + 0.1, played.beats_s[64] - 0.1
    strokes = [each for each in played.strokes if not rest_s[0] < each.seconds < rest_s[1]]
    live_s = np.array(played.beats_s)
    live_s[50:63] += 0.2
    review = review_of(played._replace(strokes=strokes), live_s)
    assert words.lost_bars(review) == ""
    assert review.following.together_share == 1
    assert len(review.following.distances) == len(live_s) - 15


def test_a_rest_of_twenty_minutes_leaves_the_beats_in_order():
    played = DRUMMER.play()
    strokes = [*played.strokes, *(it._replace(seconds=it.seconds + 1200) for it in played.strokes)]
    review = review_of(played._replace(strokes=strokes))
    assert 0.4 < np.diff(review.beats_s).min() < np.diff(review.beats_s).max() < 0.6


@pytest.mark.parametrize("seed", range(6))
def test_strokes_with_no_beat_in_them_still_give_a_page_and_a_map(seed):
    rng, played = np.random.default_rng(seed), DRUMMER.play()
    times_s = np.sort(rng.uniform(3, 30, 4 * 3**seed)).tolist()
    strokes = [Stroke(seconds, Drum(int(rng.integers(6))), rng.random()) for seconds in times_s]
    review = review_of(played._replace(strokes=strokes))
    assert np.diff(review.beats_s).min() > 0.1
    assert b"Tempo" in html(review)
    assert tempo_map(review).startswith(b"MThd")


@pytest.mark.filterwarnings("error")
def test_impossible_strengths_in_a_damaged_take_overflow_nothing():
    played = DRUMMER.play()
    strokes = [each._replace(strength=1e-300) for each in played.strokes]
    strokes[9] = strokes[9]._replace(strength=-1.0)
    assert worst_s(review_of(played._replace(strokes=strokes)), played) < 0.015


@pytest.mark.parametrize(
    ("off_beats", "late_beats", "feel"),
    [
        ((0.5, 2.5), 0, ("Straight", "eighths at 50%")),
        ((0.5, 2.5), 0.08, ("Light swing", "eighths at 58%")),
        ((0.5, 2.5), 0.17, ("Triplet swing", "eighths at 67%")),
        ((0.75, 2.25), 0.05, ("Light swing", "sixteenths at 60%")),
        ((), 0, ("On the beat", "too few off-beats to measure swing")),
    ],
)
def test_swing(off_beats, late_beats, feel):
    groove = [PatternNote(beat, Drum(beat % 2)) for beat in range(4)]
    groove += [PatternNote(beat, Drum.KICK, late_beats=late_beats) for beat in off_beats]
    review = review_of(replace(DRUMMER, groove=groove, fills=(), timing_noise_s=0.002).play())
    assert words.feel(review) == feel


def test_a_late_backbeat_shows_at_its_place_in_the_bar():
    groove = [PatternNote(beat, Drum(beat % 2), late_beats=0.04 * (beat == 3)) for beat in range(4)]
    review = review_of(replace(DRUMMER, groove=groove, fills=(), timing_noise_s=0.003).play())
    two, four = review.timings[Drum.SNARE]
    assert (two.place, four.place, four.strokes) == ("2", "4", 32)
    assert four.late_s - two.late_s == pytest.approx(0.02, abs=0.004)
    assert words.lean([two, four]).endswith("ms behind on 4")


def test_chance_is_not_called_a_habit():
    review = review_of(replace(DRUMMER, timing_noise_s=0.015).play())
    assert max(abs(each.late_s) for own in review.timings.values() for each in own) > 0.005
    assert {words.lean(own) for own in review.timings.values()} == {"No clear lean"}
