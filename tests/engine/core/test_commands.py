import numpy as np
import pytest
from support.following import ROCK, SYNCOPATED, Run, bar, perform

from beatsync_pi._engine.core import Command, Meter, Song, State, Stop, Tick

STROKES, TRUE_S = perform([SYNCOPATED] * 24, noise_s=0.005)


def ahead_at_the_end(*commands):
    return Run.armed().play(STROKES, commands).ahead_beats(TRUE_S)[-16:]


@pytest.mark.parametrize(
    ("nudge", "beats"), [(Command.NUDGE_BACK, -0.5), (Command.NUDGE_FORWARD, 0.5)]
)
def test_a_nudge_is_smooth_and_lasts(nudge, beats):
    ahead = Run.armed().play(STROKES, [(TRUE_S[16], nudge)]).ahead_beats(TRUE_S)
    assert ahead[24:] == pytest.approx(beats, abs=0.05)
    assert np.abs(np.diff(ahead)).max() < 0.17


def test_a_nudge_in_6_8_is_still_an_eighth():
    strokes, true_s = perform([bar("X....x", "...X..", beats=2)] * 16, lambda _: 70, 2, noise_s=0)
    run = Run.armed(Song(Meter.parse("6/8"))).play(strokes, [(true_s[8], Command.NUDGE_FORWARD)])
    assert run.ahead_beats(true_s)[-1] == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize(
    ("pressed_beat", "ahead"), [(16.1, 0), (16.85, -1), (19.2, 1), (16.5, -0.5)]
)
def test_this_is_the_one_takes_the_shorter_way(pressed_beat, ahead):
    pressed_s = np.interp(pressed_beat, range(len(TRUE_S)), TRUE_S)
    assert ahead_at_the_end((pressed_s, Command.DOWNBEAT)) == pytest.approx(ahead, abs=0.05)


def test_a_slip_mended_by_foot_is_not_mended_again():
    strokes = [
        s._replace(seconds=s.seconds + 0.5 * (s.seconds > TRUE_S[32] - 0.05)) for s in STROKES
    ]
    run = Run.armed().play(strokes, [(TRUE_S[36] + 0.5, Command.DOWNBEAT)])
    assert run.ahead_beats(TRUE_S + 0.5)[-16:] == pytest.approx(0, abs=0.05)


def test_hold_keeps_the_tempo_and_follow_finds_the_nearest_bar():
    strokes, true_s = perform([ROCK] * 40, lambda beat: np.interp(beat, [16, 40], [120, 130]))
    run = Run.armed().play(strokes, [(true_s[16], Command.HOLD), (true_s[80], Command.FOLLOW)])
    held = [tick for tick in run.of_kind(Tick) if true_s[20] < tick.seconds < true_s[80]]
    assert np.ptp([tick.bpm for tick in held]) < 0.01
    assert {tick.state for tick in held} == {State.COASTING}
    assert run.ahead_beats(true_s)[-8:] == pytest.approx(-4, abs=0.08)


def test_reset_stops_the_song_but_not_the_ticks():
    run = Run.armed().play(STROKES, [(TRUE_S[16], Command.RESET)])
    (stop,) = run.of_kind(Stop)
    later = [tick for tick in run.of_kind(Tick) if tick.seconds > stop.seconds]
    assert {(tick.number, tick.state) for tick in later} == {(-1, State.IDLE)}
    assert np.diff([tick.seconds for tick in later]) == pytest.approx(0.5 / 24, rel=0.05)


def test_reset_between_count_and_downbeat_starts_nothing():
    run = Run.armed().play(STROKES, [(TRUE_S[0] - 0.2, Command.RESET)])
    assert run.cue
    assert not run.beat_ticks


def test_a_second_song_starts_afresh_and_only_between_songs():
    waltz = Song(Meter(3))
    run = Run.armed().play(STROKES, [(TRUE_S[16], Command.NUDGE_BACK)], tail_s=0)
    assert not run.core.set_song(waltz)
    run.play([], [(60, Command.RESET), (60, Command.ARM)], tail_s=0.1).events.clear()
    assert run.core.set_song(waltz)
    strokes, true_s = perform([bar("X..", ".xx", beats=3)] * 8, lambda _: 150, beats=3)
    run.play([stroke._replace(seconds=stroke.seconds + 60) for stroke in strokes])
    assert np.abs(run.ahead_beats(true_s + 60)).max() < 0.12


def test_status_gives_tempo_bar_and_beat():
    now_s = TRUE_S[22] + 0.25
    status = (
        Run.armed()
        .play([s for s in STROKES if s.seconds < now_s], tail_s=0)
        .until(now_s)
        .core.status
    )
    assert (status.state, status.playing, status.bar, status.beat) == (State.LOCKED, True, 6, 3)
    assert status.bpm == pytest.approx(120, abs=1)
