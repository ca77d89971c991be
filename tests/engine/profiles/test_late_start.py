"""The band began with no count, and the clock comes in at a later bar."""

import pytest
from support.daws import ClockDaw, SteeredDaw
from support.gig import Gig, assert_on_the_bar, plain_take

from beatsync_pi._engine.core import Cue, Song, State, Tick
from beatsync_pi._engine.profiles import LinkProfile
from beatsync_pi._studio.simulation.daws import pitch_bend_tempo


def uncounted(profile, daw):
    take = plain_take(12, count_in=False)
    gig = Gig(profile, take, daw)
    gig.core.set_song(Song(expected_bpm=120))
    return gig


def test_a_clock_follower_is_located_and_continued():
    gig = uncounted("clock", ClockDaw()).play_to_beat(18)
    assert not gig.profile.needs_rejoin
    gig.play_out()
    assert gig.kinds_but("clock") == ["songpos", "continue", "stop"]
    assert gig.times_of("continue")[0] - gig.times_of("songpos")[0] > 0.25
    assert_on_the_bar(gig.take, gig.daw, 0.02, gig.take.beats_s[16], same_bar=True)


def test_a_steered_daw_waits_until_it_is_brought_in_by_foot():
    gig = uncounted("mainstage", SteeredDaw(pitch_bend_tempo, 0.025)).play_to_beat(24)
    assert (gig.profile.is_waiting, gig.daw.beats) == (True, [])
    gig.profile.rejoin()
    assert not gig.play_to_beat(30).profile.is_waiting
    assert gig.play_out().daw.beats[0] == (pytest.approx(gig.take.beats_s[28], abs=0.02), 0)


def test_link_peers_get_only_the_tempo_until_they_are_brought_in():
    targets = []
    profile = LinkProfile(lambda seconds, message: None, targets.append)

    def play(numbers):
        for number in numbers:
            profile.tick(Tick(number / 48, number, 120, number / 24, 120, State.LOCKED))

    profile.cue(Cue(4, 120, tick=192), Song())
    play(range(192, 300))
    assert profile.is_waiting
    assert {(target.in_song, round(target.bpm)) for target in targets} == {(False, 120)}
    profile.rejoin()
    play(range(300, 400))
    assert (targets[-1].in_song, targets[-1].start_quarters) == (True, 16)
