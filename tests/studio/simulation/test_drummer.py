from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from beatsync_pi._engine.core import Drum, Meter
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote
from beatsync_pi._studio.simulation.patterns import FILLS, ROCK

KICKS = Drummer(
    [PatternNote(beat, Drum.KICK) for beat in range(4)], lambda beat: 120, count_in=False
)


def times_s(performance):
    return np.array([stroke.seconds for stroke in performance.strokes])


def test_counts_in_a_bar_then_plays_the_pattern_on_the_tempo_curve():
    waltz = [PatternNote(0, Drum.KICK), PatternNote(1.5, Drum.SNARE)]
    played = Drummer(waltz, lambda beat: 60 if beat == 1 else 120, bars=1, meter=Meter(3)).play()
    assert played.beats_s == [2.5, 3, 4, 4.5]
    assert list(times_s(played)) == [1, 1.5, 2, 2.5, 3.5, 4.5]


def test_a_note_is_played_as_often_as_its_probability():
    played = replace(KICKS, groove=[PatternNote(0, Drum.SNARE, probability=0.3)], bars=2000).play()
    assert len(played.strokes) == pytest.approx(600, rel=0.1)


def test_timing_noise_moves_strokes_and_not_beats():
    played = replace(KICKS, bars=500, timing_noise_s=0.016).play()
    assert np.diff(played.beats_s) == pytest.approx(0.5)
    assert np.std(times_s(played) - played.beats_s) == pytest.approx(0.016, rel=0.1)


def test_interval_noise_accumulates_in_the_tempo():
    played = replace(KICKS, bars=200, interval_noise_s=0.002).play()
    assert np.std(np.diff(played.beats_s, 2)) == pytest.approx(0.002, rel=0.1)
    assert times_s(played) == pytest.approx(played.beats_s)


def test_a_fill_ends_each_phrase():
    played = replace(KICKS, bars=4, phrase_bars=2, fills=[[PatternNote(1, Drum.TOM)]]).play()
    assert played.fills_s == [(5, 7), (9, 11)]
    assert [stroke.seconds for stroke in played.strokes if stroke.drum is Drum.TOM] == [5.5, 9.5]


def test_the_seed_alone_decides_the_performance():
    drummer = replace(KICKS, groove=ROCK, fills=FILLS, timing_noise_s=0.01, strength_noise=0.1)
    assert drummer.play(1) == drummer.play(1) != drummer.play(2)


def test_each_stroke_has_its_written_place_and_note():
    swung = PatternNote(2 / 3, Drum.SNARE, late_beats=-1 / 15)
    played = Drummer([swung], lambda beat: 60, bars=1, meter=Meter(2)).play()
    assert played.places == [-2, -1, Fraction(2, 3), 2]
    assert played.notes[2] == swung
    assert times_s(played) == pytest.approx([1, 2, 3.6, 5])


def test_places_follow_their_strokes_when_noise_reorders_them():
    groove = [PatternNote(0, Drum.KICK), PatternNote(1 / 8, Drum.SNARE)]
    played = replace(KICKS, groove=groove, timing_noise_s=0.1).play()
    assert played.places != sorted(played.places)
    for stroke, place in zip(played.strokes, played.places, strict=True):
        assert (place.denominator == 8) == (stroke.drum is Drum.SNARE)


def test_a_flam_is_a_soft_stroke_just_before_the_note():
    played = replace(KICKS, groove=[PatternNote(1, Drum.SNARE, flam=True)], bars=1).play()
    grace, main, _ = played.strokes
    assert played.places == [1, 1, 4]
    assert main.seconds == played.beats_s[1]
    assert 0.02 <= main.seconds - grace.seconds <= 0.04
    assert grace.strength < main.strength
