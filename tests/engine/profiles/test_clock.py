from itertools import pairwise

import pytest
from support.daws import ArdourDaw, ClockDaw
from support.gig import Gig, assert_on_the_bar, plain_take

from beatsync_pi._engine.core import Command, Cue, Meter, Song, State, Tick
from beatsync_pi._engine.profiles import ClockProfile

METERS = [Meter.parse(text) for text in ("4", "3", "7", "6/8", "12/8")]


def ramp(beat):
    return 100 + beat / 4


@pytest.fixture(scope="module")
def song():
    return Gig("clock", plain_take(4, lambda beat: 96)).play_out()


def test_the_first_tick_after_start_is_the_downbeat_a_millisecond_later(song):
    [start_s] = song.times_of("start")
    downbeat_s = min(seconds for seconds in song.times_of("clock") if seconds > start_s)
    assert downbeat_s - start_s == pytest.approx(0.001)
    assert downbeat_s == pytest.approx(song.take.beats_s[0], abs=0.02)


def test_a_song_has_one_start_one_stop_and_no_stray_continue(song):
    assert song.kinds_but("clock") == ["start", "stop"]


def test_ticks_run_before_and_after_the_song_with_no_break_in_their_spacing(song):
    ticks_s = song.times_of("clock")
    assert ticks_s[0] < 0.1
    assert ticks_s[-1] > song.times_of("stop")[0] + 0.5
    gaps_s = [later - earlier for earlier, later in pairwise(ticks_s)]
    assert max(abs(later / earlier - 1) for earlier, later in pairwise(gaps_s)) < 0.03


def test_messages_never_go_back_in_time(song):
    times_s = [seconds for seconds, _ in song.wire]
    assert times_s == sorted(times_s)


@pytest.mark.parametrize(("meter", "ticks"), [("4", 24), ("6/8", 36)])
def test_ticks_to_the_beat(meter, ticks):
    take = plain_take(6, lambda beat: 80, Meter.parse(meter))
    gig = Gig("clock", take, meter=Meter.parse(meter)).play_out()
    within = [each for each in gig.times_of("clock") if take.beats_s[2] <= each < take.beats_s[10]]
    assert len(within) == pytest.approx(8 * ticks, abs=1)


@pytest.mark.parametrize("meter", METERS, ids=str)
def test_a_daw_on_a_slow_cable_stays_on_the_beat(meter):
    daw = ClockDaw(meter)
    gig = Gig("clock", plain_take(12, ramp, meter), daw, delay_s=0.003, jitter_s=0.002).play_out()
    assert_on_the_bar(gig.take, daw, 0.03, same_bar=True)
    assert not daw.running


def test_ardours_loop_stays_on_the_beat():
    daw = ArdourDaw()
    gig = Gig("clock", plain_take(24, ramp), daw, delay_s=0.003, jitter_s=0.001).play_out()
    assert_on_the_bar(gig.take, daw, 0.04, same_bar=True)


@pytest.mark.parametrize("meter", METERS, ids=str)
def test_a_daw_that_was_cut_off_rejoins_at_its_place_in_the_song(meter):
    daw, bar = ArdourDaw(meter), meter.beats_per_bar
    gig = Gig("clock", plain_take(10, meter=meter), daw, delay_s=0.003, jitter_s=0.001)
    gig.play_to_beat(2 * bar).plugged_in = False
    gig.profile.cut_off()
    gig.play_to_beat(4 * bar).plugged_in = True
    gig.play_to_beat(5 * bar)
    assert gig.profile.needs_rejoin
    assert not daw.running
    gig.profile.rejoin()
    gig.play_to_beat(7 * bar)
    assert not gig.profile.needs_rejoin
    gig.play_out()
    assert gig.kinds_but("clock") == ["start", "stop", "songpos", "continue", "stop"]
    assert_on_the_bar(gig.take, daw, 0.03, gig.take.beats_s[6 * bar], same_bar=True)


def test_a_rejoin_waits_until_the_clock_has_reached_a_bar_line_moved_by_foot():
    daw = ClockDaw()
    gig = Gig("clock", plain_take(16), daw).play_to_beat(9)
    gig.press(Command.DOWNBEAT)
    gig.play_until(gig.seconds + 0.01).profile.rejoin()
    gig.play_out()
    [continued_s] = gig.times_of("continue")
    new_downbeats_s = gig.take.beats_s[9::4]
    assert min(abs(continued_s - each) for each in new_downbeats_s) < 0.06


@pytest.mark.parametrize("after_beats", [0.5, 3.5], ids=["before locating", "after locating"])
def test_a_stop_ends_a_rejoin(after_beats):
    gig = Gig("clock", plain_take(6)).play_to_beat(8)
    gig.profile.rejoin()
    gig.play_until(gig.seconds + after_beats / 2).press(Command.RESET)
    assert gig.play_out().kinds_but("clock")[-1] == "stop"
    assert not gig.times_of("continue")


def test_a_rejoin_between_songs_does_nothing():
    gig = Gig("clock", plain_take(3))
    gig.profile.rejoin()
    assert gig.play_out().kinds_but("clock") == ["start", "stop"]


def test_past_the_last_song_position_the_bar_line_is_kept():
    sent = []
    profile = ClockProfile(lambda seconds, message: sent.append(message))
    profile.cue(Cue(0, 120), Song(Meter(3)))
    profile.tick(Tick(0.1, 0, 120, 0, 120, State.LOCKED))
    profile.rejoin()
    beat = 3 * 2000 + 2
    profile.tick(Tick(3000, 24 * beat, 120, beat, 120, State.LOCKED))
    assert sent[-1].pos == 16380


def test_a_daw_that_was_started_first_is_put_back_to_the_top():
    daw = ClockDaw(reports=True)
    gig = Gig("clock", plain_take(4), daw, delay_s=0.003).play_until(0.5)
    daw.play(gig.seconds, quarters=5.25)
    gig.play_out()
    assert_on_the_bar(gig.take, daw, 0.03, same_bar=True)


def test_a_daw_that_is_stopped_and_started_by_hand_is_known_and_then_put_on_the_bar():
    daw = ClockDaw(reports=True)
    gig = Gig("clock", plain_take(10), daw, delay_s=0.003).play_to_beat(6)
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (True, False)
    daw.stop(gig.seconds)
    gig.play_to_beat(13)
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (False, True)
    daw.play(gig.seconds + 0.2)
    gig.play_out()
    assert_on_the_bar(gig.take, daw, 0.03, gig.take.beats_s[16], same_bar=True)
    assert len(gig.times_of("continue")) == 1  # the DAW's echoes started nothing more
