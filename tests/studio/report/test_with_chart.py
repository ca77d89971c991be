"""Hindsight for a song that has a chart, from the real core's replay of it."""

from dataclasses import replace

import numpy as np
import pytest
from support.charted import chart_of, play
from support.takes import write_midi

from beatsync_pi._engine.core import Command, Drum, Song, StartMode, Stroke, WrittenTempo
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.report import words
from beatsync_pi._studio.report.choosing import chosen_log
from beatsync_pi._studio.report.exports import html
from beatsync_pi._studio.report.review import Review

HELD = chart_of("17*4/4", after_holds=[8])
CHARTS = {
    "a bar of two": chart_of("4*4/4 2/4 8*4/4"),
    "seven eight": chart_of("4*4/4 7/8 4*4/4 5/4 3*7/8 15/16 4*4/4"),
    "six eight": chart_of("4*4/4 4*6/8 5*4/4"),
    "steps": chart_of("25*4/4", {0: 120, 8: 168, 16: 80}),
    "ritardando": chart_of("13*4/4", {0: 120, 9: 105, 10: 88, 11: 70}),
    "hold": HELD,
    "all at once": chart_of("4*4/4 7/8 9*4/4", {0: 120, 5: 90, 9: 130}, after_holds=[5, 9]),
}


@pytest.fixture
def review_of(tmp_path):
    def review(chart, strokes, number=1, **fields):
        recording = open_recording(write_midi(tmp_path / "song.mid", sorted(strokes)))
        song = Song(chart=chart, expected_bpm=chart.opening_bpm(chart.meter), **fields)
        return Review(chosen_log(recording, song, number, lambda _: None, may_listen=False))

    return review


def assert_in_place(review, night):
    slots = {note.slot for note in review.hindsight.quantised}
    assert slots == {tick // 2 for tick in night.ticks}
    found_s = [review.timeline.seconds_at(tick / 24) for tick in night.ticks if tick % 24 == 0]
    true_s = [night.ticks_s[tick] for tick in night.ticks if tick % 24 == 0]
    assert found_s == pytest.approx(true_s, abs=0.025)


@pytest.mark.parametrize("name", CHARTS)
def test_every_note_is_at_its_place_and_nothing_written_is_a_fault(review_of, name):
    chart = CHARTS[name]
    night = play(chart, pace=1.03)
    review = review_of(chart, night.strokes)
    assert_in_place(review, night)
    assert review.bars == len(chart.bars)
    assert words.tempo_verdict(review) == "The band held its tempo."
    assert words.daw_verdict(review) == "The DAW never lost the beat."
    assert words.feel(review)[0] == "Straight"
    assert b"Tempo" in html(review)


@pytest.mark.parametrize("wait_s", [0, 0.5, 2.0, 4.0, 14.3, 60])
def test_a_hold_is_one_beat_however_long(review_of, wait_s):
    night = play(HELD, wait_s)
    review = review_of(HELD, night.strokes)
    assert_in_place(review, night)
    assert review.hindsight.pauses == [range(31, 32)]
    assert words.summary_rows(review)["Holds"] == f"bar 8 ({wait_s + 0.5:.1f} s)"
    assert not review.log.songs_s


def test_a_roll_and_a_stray_stroke_in_a_hold_do_not_end_it(review_of):
    night = play(HELD, 4.3)
    held_s = night.ticks_s[31 * 24]
    roll = [Stroke(held_s + 0.6 + 0.07 * each, Drum.SNARE, 0.6) for each in range(30)]
    stray = Stroke(held_s + 3.55, Drum.KICK, 0.85)  # which the box takes for the next downbeat
    review = review_of(HELD, [*night.strokes, *roll, stray])
    assert review.beats_s[32:65] == pytest.approx(night.ticks_s[32 * 24 : 65 * 24 : 24], abs=0.025)
    assert words.lost_bars(review)


def test_the_charts_end_tells_how_long_the_drummer_sat_out_after_a_hold(review_of):
    chart = chart_of("21*4/4", after_holds=[8])
    night = play(chart, silent_bars=range(8, 12))
    assert_in_place(review_of(chart, night.strokes), night)


def test_empty_bars_at_the_charts_end_are_not_given_to_a_hold(review_of):
    night = play(HELD, 5)
    assert_in_place(review_of(chart_of("19*4/4", after_holds=[8]), night.strokes), night)


def test_a_written_change_that_the_band_ignores_is_dragging(review_of):
    night = play(chart_of("21*4/4"))
    review = review_of(chart_of("21*4/4", {0: 120, 8: 140}), night.strokes)
    assert_in_place(review, night)
    assert "dragged" in words.tempo_verdict(review)


def test_how_far_a_ritardando_goes_is_not_judged(review_of):
    written, night = chart_of("12*4/4"), play(chart_of("12*4/4"))
    slowing = [WrittenTempo(24 * (36 + beat), 116 - 4 * beat) for beat in range(8)]
    review = review_of(replace(written, tempos=(*written.tempos, *slowing)), night.strokes)
    assert_in_place(review, night)
    assert review.changes == []


def test_a_breakdown_before_a_new_tempo_does_not_split_the_song(review_of):
    chart = chart_of("29*4/4", {0: 120, 16: 90})
    night = play(chart, silent_bars=range(8, 16))
    review = review_of(chart, night.strokes)
    assert not review.log.songs_s
    assert_in_place(review, night)


def test_an_attempt_that_broke_off_is_still_a_song_of_its_own(review_of):
    chart = chart_of("25*4/4")
    night = play(chart)
    broken = [each for each in night.strokes if each.seconds < 16]
    whole = [each._replace(seconds=each.seconds + 24) for each in night.strokes]
    review = review_of(chart, broken + whole, number=2)
    assert len(review.log.songs_s) == 2
    assert_in_place(review, night._replace(ticks_s=np.add(night.ticks_s, 24)))


def test_with_the_listener_the_chart_begins_where_the_band_did(review_of):
    chart = chart_of("16*4/4 3/4 12*4/4")
    night = play(chart)
    assert_in_place(review_of(chart, night.strokes[4:], start=StartMode.LISTEN), night)


def test_the_search_goes_back_over_a_hold_from_a_marked_downbeat(review_of):
    chart = CHARTS["all at once"]
    night = play(chart)
    log = review_of(chart, night.strokes).log
    presses = [(night.ticks_s[chart.bar_lines[11]], Command.DOWNBEAT)]
    assert_in_place(Review(replace(log, presses=presses)), night)


def test_a_band_that_plays_on_past_the_end_gets_more_bars(review_of):
    night = play(replace(HELD, bars=HELD.bars + HELD.bars[:8]))
    review = review_of(HELD, night.strokes)
    assert_in_place(review, night)
    assert review.bars == 25


@pytest.mark.parametrize(
    ("written", "said"),
    [
        (8, "ends with bar 8, so the DAW stopped, but the band played to bar 16"),
        (15, None),
        (18, None),
        (40, "goes on to bar 40, but the drums stopped in bar 16"),
    ],
)
def test_it_says_when_the_chart_is_not_as_long_as_the_playing(review_of, written, said):
    review = review_of(chart_of(f"{written}*4/4"), play(chart_of("16*4/4")).strokes)
    assert words.summary_rows(review).get("Chart") == said
    assert (f"The chart {said}.".encode() in html(review)) == bool(said)
