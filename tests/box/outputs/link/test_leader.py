import math
from itertools import pairwise

import pytest
from support.gig import plain_take
from support.link_gig import LinkGig

from beatsync_pi._box.outputs.link.leader import SOONEST_CHANGE_S, STOP_HELD_S, Leader
from beatsync_pi._engine.core import Command, Meter, Song
from beatsync_pi._studio.simulation.drummer import Drummer
from beatsync_pi._studio.simulation.patterns import ROCK

WITHIN_S = 0.003
TAKE = plain_take(12)


def playing_gig():
    return LinkGig(TAKE).play_to_beat(16)


def transport_of(gig):
    return [playing for _, playing in gig.transport]


@pytest.mark.parametrize("meter", ["2", "3", "4", "5", "7", "6/8", "9/8", "12/8"])
def test_beat_bar_start_and_stop_in_every_meter(meter):
    meter = Meter.parse(meter)
    take = plain_take(6, lambda beat: 100, meter)
    gig = LinkGig(take, meter).play_to_beat(-1)
    bar_quarters = meter.beats_per_bar * meter.quarters_per_beat
    assert gig.worst_error_s() < WITHIN_S
    assert gig.session.tempo() == pytest.approx(100 * meter.quarters_per_beat, rel=0.005)
    downbeat_s = gig.box_s[0]
    gig = LinkGig(take, meter).play_until(downbeat_s - 0.2)
    assert gig.session.isPlaying()  # early enough for a DAW with a large buffer
    for quantum in (1, 4, bar_quarters, 4 * bar_quarters):
        assert gig.launch_s(quantum) == pytest.approx(downbeat_s, abs=1e-4)
    assert transport_of(gig.play_out()) == [True, False]


def test_a_human_drummer_is_followed_by_tempo_alone():
    take = Drummer(ROCK, lambda beat: 110 + beat / 3, 16, timing_noise_s=0.012).play()
    gig = LinkGig(take).play_out()
    assert gig.worst_error_s() < WITHIN_S
    assert max(gig.jumps_s) < take.beats_s[0]
    playing_s = [each for each in gig.commits_s if take.beats_s[0] < each < take.beats_s[-1]]
    assert min(b - a for a, b in pairwise(playing_s)) >= SOONEST_CHANGE_S


def test_a_held_tempo_is_left_alone():
    gig = playing_gig()
    gig.press(Command.HOLD)
    held_s = gig.seconds
    commits_s = gig.play_until(held_s + 60).commits_s
    # Link's tempo is rounded to hundredths, which at worst takes three closings a minute.
    assert sum(each > held_s + 2 for each in commits_s) <= 6


@pytest.mark.parametrize("drift", [-0.002, 0.0005])
def test_clocks_that_drift_apart_cause_no_jump(drift):
    gig = LinkGig(TAKE, drift=drift).play_out()
    assert gig.worst_error_s() < WITHIN_S
    assert len(gig.jumps_s) == 1


@pytest.mark.parametrize("bpm", [20, 119.5, 180])
def test_a_peer_s_tempo_is_undone_without_a_jump(bpm):
    gig = playing_gig()
    gig.session.setTempo(bpm, gig.micros())
    changed_s = gig.seconds
    assert gig.play_out().worst_error_s(changed_s + 2) < WITHIN_S
    assert max(gig.jumps_s) < changed_s


@pytest.mark.parametrize("quarters", [0.3, 1, -2])
def test_an_older_session_is_moved_onto_the_bar_at_once_and_forwards(quarters):
    gig = playing_gig()
    session, now, endless = gig.session, gig.micros(), 1000
    session.forceBeatAtTime(session.beatAtTime(now, endless) + quarters, now, endless)
    session.setTempo(87, now)
    phase, moved_s = session.phaseAtTime(now, endless), gig.seconds
    gig.play_until(moved_s + 0.001)
    assert 0 < math.remainder(session.phaseAtTime(gig.micros(), endless) - phase, endless) < 33
    assert gig.play_out().worst_error_s(gig.jumps_s[-1] + 0.001) < WITHIN_S
    assert gig.jumps_s[1:] == [pytest.approx(moved_s, abs=0.01)]


def test_a_peer_s_stop_is_undone_with_the_song_s_own_start():
    gig = playing_gig()
    gig.session.setIsPlaying(False, gig.micros())
    assert gig.play_until(gig.seconds + 0.01).session.isPlaying()
    assert gig.launch_s(4) == pytest.approx(TAKE.beats_s[0], abs=0.05)


def test_between_songs_a_peer_may_play_but_is_restarted_with_the_band():
    gig = LinkGig(TAKE).play_until(0.1)
    gig.session.setIsPlaying(True, gig.micros())
    gig.session.setTempo(70, gig.micros())
    assert gig.play_until(0.6).session.isPlaying()
    assert gig.session.tempo() == pytest.approx(120)
    (stopped_s, _), (started_s, _) = gig.play_until(TAKE.beats_s[0] - 0.1).transport
    assert started_s - stopped_s >= STOP_HELD_S
    assert gig.launch_s(4) == pytest.approx(gig.play_to_beat(1).box_s[0], abs=1e-4)


def test_a_peer_that_missed_the_stop_is_stopped_when_it_returns():
    gig = LinkGig(TAKE).play_out()
    stopped = gig.session.timeForIsPlaying()
    gig.leader.greet()
    gig.play_until(gig.seconds + 0.01)
    assert gig.session.timeForIsPlaying() > stopped
    assert not gig.session.isPlaying()


def test_a_peer_that_joins_a_song_is_sent_a_start_that_link_takes_for_new():
    gig = playing_gig()
    for _ in range(3):
        started = gig.session.timeForIsPlaying()
        gig.leader.greet()
        assert gig.play_until(gig.seconds + 0.001).session.timeForIsPlaying() != started
        assert gig.launch_s(4) == pytest.approx(TAKE.beats_s[0], abs=0.05)
    assert transport_of(gig) == [True]


def test_rejoining_by_foot_restarts_the_peers_on_the_next_downbeat():
    gig = playing_gig()
    gig.profile.rejoin()
    gig.play_until(TAKE.beats_s[20] - 0.2)
    assert transport_of(gig) == [True, False, True]
    launch_s = gig.launch_s(4)
    assert launch_s == pytest.approx(gig.play_to_beat(21).box_s[20], abs=WITHIN_S)
    assert len(gig.jumps_s) == 1


def test_a_bar_line_moved_by_foot_is_reached_without_a_jump():
    gig = playing_gig().play_to_beat(17)
    gig.press(Command.DOWNBEAT)
    gig.play_to_beat(40)
    phase = gig.session.phaseAtTime(gig.micros(TAKE.beats_s[41]), 4)
    assert math.remainder(phase, 4) == pytest.approx(0, abs=0.02)
    assert gig.worst_error_s() < WITHIN_S
    assert len(gig.jumps_s) == 1


def test_a_leader_that_begins_in_a_song_does_not_stop_it():
    gig = playing_gig()
    gig.leader = Leader()
    assert transport_of(gig.play_to_beat(24)) == [True]
    assert gig.worst_error_s() < WITHIN_S


def test_a_count_that_is_reset_takes_its_start_back():
    gig = LinkGig(TAKE).play_until(TAKE.beats_s[0] - 0.2)
    gig.press(Command.RESET)
    assert transport_of(gig.play_to_beat(0)) == [True, False]


@pytest.mark.parametrize("reset_s", [TAKE.beats_s[0] - 0.2, TAKE.beats_s[9]], ids=["count", "song"])
@pytest.mark.parametrize("meter", ["4", "7", "9/8"])
def test_the_next_song_starts_on_its_own_bar_in_its_own_meter(reset_s, meter):
    meter = Meter.parse(meter)
    song = plain_take(3, lambda beat: 83, meter)
    strokes = [each for each in TAKE.strokes if each.seconds < reset_s]
    strokes += [each._replace(seconds=each.seconds + reset_s) for each in song.strokes]
    gig = LinkGig(TAKE._replace(strokes=strokes)).play_until(reset_s)
    gig.press(Command.RESET)
    assert gig.play_until(reset_s + 0.1).core.set_song(Song(meter))
    gig.meter = meter
    gig.press(Command.ARM)
    gig.play_until(reset_s + song.beats_s[0] - 0.2)
    assert gig.box_s[0] == pytest.approx(reset_s + song.beats_s[0], abs=0.01)
    for quantum in (4, 8 * meter.beats_per_bar * meter.quarters_per_beat):
        assert gig.launch_s(quantum) == pytest.approx(gig.box_s[0], abs=1e-4)
    assert gig.play_until(reset_s + song.beats_s[-1]).worst_error_s(reset_s + 1) < WITHIN_S
    assert transport_of(gig) == [True, False, True]
