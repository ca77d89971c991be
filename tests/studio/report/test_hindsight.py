from dataclasses import replace

import numpy as np
import pytest

from beatsync_pi._engine.core import Drum, Meter, Song, State, Stroke, Tick
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.exports import html, tempo_map
from beatsync_pi._studio.report.review import Review
from beatsync_pi._studio.report.song_log import DawBeat, SongLog, song_strokes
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
    daw = [DawBeat(seconds, beat) for beat, seconds in enumerate(live_s)]
    return Review(SongLog("Song", "", Meter(), played.duration_s, played.strokes, clock, daw))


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


def unheeding(played, bpm=120):
    """The beats of a box that never left its first tempo."""
    return np.arange(played.beats_s[0], played.duration_s, 60 / bpm)


STEADY = replace(DRUMMER, bpm_at=lambda beat: 120, bars=16, fills=())


@pytest.mark.parametrize("ratio", [0.75, 0.85, 1.15, 1.25])
def test_a_sudden_step_is_right_throughout_though_the_box_was_lost(ratio):
    played = replace(STEADY, bpm_at=lambda beat: 120 * (ratio if beat >= 24 else 1)).play()
    assert worst_s(review_of(played, unheeding(played)), played) < 0.025


def test_a_closing_ritardando():
    played = replace(STEADY, bpm_at=lambda beat: np.interp(beat, [56, 64], [120, 72])).play()
    assert worst_s(review_of(played, unheeding(played)), played) < 0.06


def test_a_dotted_riff_is_not_a_new_tempo():
    played = STEADY.play()
    start_s, end_s = played.beats_s[16], played.beats_s[40]
    strokes = [each for each in played.strokes if not start_s - 0.1 < each.seconds < end_s - 0.1]
    strokes += [Stroke(start_s + 0.375 * note, Drum.KICK, 0.8) for note in range(32)]
    assert worst_s(review_of(played._replace(strokes=sorted(strokes))), played) < 0.025


@pytest.mark.parametrize("hold_s", [0.35, 0.5, 1.3, 4.7, 30.2])
def test_after_a_fermata_the_bar_lines_are_right_and_nobody_dragged(hold_s):
    played = STEADY.play()
    chord_s, next_s = played.beats_s[16] + 0.1, played.beats_s[20] - 0.1
    strokes = [each for each in played.strokes if each.seconds < chord_s]
    strokes += [it._replace(seconds=it.seconds + hold_s) for it in played.strokes if it[0] > next_s]
    played = played._replace(strokes=strokes, duration_s=played.duration_s + hold_s)
    review = review_of(played, unheeding(played))
    assert review.beats_s[:17] == pytest.approx(played.beats_s[:17], abs=0.025)
    after_s = np.array(played.beats_s[20:]) + hold_s
    assert review.beats_s[-4 - len(after_s) : -4] == pytest.approx(after_s, abs=0.025)
    assert words.tempo_verdict(review) == "The band held its tempo."


def test_a_drumless_intro_keeps_its_bars():
    played = STEADY.play()
    strokes = [each for each in played.strokes if each.seconds > played.beats_s[32] - 0.1]
    assert (
        worst_s(review_of(played._replace(strokes=strokes), unheeding(played, 123)), played) < 0.1
    )


def test_a_daw_a_whole_bar_out_has_lost_the_beat_and_the_chart_shows_how_far():
    log = review_of(STEADY.play()).log
    daw = [each._replace(number=each.number - 4 * (each.number >= 36)) for each in log.daw_beats]
    review = Review(replace(log, daw_beats=daw))
    assert words.lost_bars(review) == "bars 10 to 16"
    assert b">1 s<" in html(review)


def test_the_bars_before_a_late_start_are_mapped_and_not_lost():
    played = DRUMMER.play()
    log = review_of(played).log
    strokes = song_strokes(played.strokes, log.clock[16], Song())
    review = Review(
        replace(log, strokes=strokes, clock=log.clock[16:], daw_beats=log.daw_beats[16:])
    )
    assert strokes == played.strokes
    assert worst_s(review, played) < 0.015
    assert words.daw_verdict(review) == "The DAW never lost the beat."
    assert review.following.together_share == 1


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
    assert len(review.following.distances) == len(live_s) - 19  # nor the bar after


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
