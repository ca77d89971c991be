import numpy as np
import pytest
from support.following import REST, ROCK, Run, bar, perform

from beatsync_pi._engine.core import Meter, Song, Tracker
from beatsync_pi._studio.simulation.sounds import pickup_sound

DAVIES = Song(tracker=Tracker.DAVIES)


@pytest.mark.parametrize("bpm", [56, 90, 132, 200])
def test_stays_at_the_counted_level_on_midi_drums(bpm):
    strokes, true_s = perform([ROCK] * 20, lambda beat: bpm * (1 + beat / 2000), noise_s=0.005)
    assert np.abs(Run.armed(DAVIES).play(strokes).ahead_beats(true_s)).max() < 0.12


@pytest.mark.parametrize("rate_hz", [22_050, 32_000, 63_000, 96_000])
def test_is_on_the_beat_of_audio_at_any_rate(rate_hz):
    strokes, true_s = perform([ROCK] * 8, lambda beat: 116 + beat / 10, noise_s=0.003)
    audio = np.concatenate(list(pickup_sound(strokes, rate_hz, round(true_s[-1] * rate_hz))))
    run = Run.armed(DAVIES, rate_hz).hear(audio)
    late_s = np.array([tick.seconds for tick in run.beat_ticks][:30]) - true_s[:30]
    assert abs(np.median(late_s)) < 0.015
    assert np.abs(late_s).max() < 0.04


def test_keeps_its_phase_through_off_beats_and_a_rest():
    off_beats = bar(kick=".X.X.X.X", snare="..g...g.")
    bars = [ROCK] * 4 + [off_beats] * 3 + [ROCK] * 2 + [REST] * 4 + [ROCK] * 4
    strokes, true_s = perform(bars, noise_s=0.003)
    assert np.abs(Run.armed(DAVIES).play(strokes).ahead_beats(true_s)).max() < 0.15


def test_the_general_state_finds_a_tempo_that_the_context_shuts_out():
    quarters = bar(kick="X.X.", snare=".X.X")
    strokes, true_s = perform([quarters] * 24, lambda n: 100 if n < 16 else 142, noise_s=0.003)
    last_s = [t.seconds for t in Run.armed(DAVIES).play(strokes, tail_s=0).beat_ticks][-8:]
    assert np.abs(true_s - np.array(last_s)[:, None]).min(axis=1).max() < 0.03
    assert np.diff(last_s) == pytest.approx(60 / 142, abs=0.02)


def test_follows_compound_time():
    strokes, true_s = perform([bar("X....x", "...X..", "xxxxxx", beats=2)] * 16, lambda _: 66, 2)
    run = Run.armed(Song(Meter.parse("6/8"), tracker=Tracker.DAVIES, count_taps=2)).play(strokes)
    assert np.abs(run.ahead_beats(true_s)).max() < 0.1
