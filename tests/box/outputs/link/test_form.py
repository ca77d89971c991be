"""A Link session through a chart. A peer's place is the sum of the session's moves in its bar."""

import math

import pytest
from support.charted_playing import charted_song, charted_take
from support.link_gig import LinkGig

from beatsync_pi._engine.core import Command


class FormGig(LinkGig):
    def __init__(self, text, bars=None, **playing):
        song = charted_song(text)
        super().__init__(charted_take(song, bars, **playing), song=song)
        self._quarters = None

    def place_at(self, seconds):
        """In quarter notes, as a peer with a quantum of one bar has counted since the start."""
        while self.seconds < seconds:
            self.play_until(self.seconds + 0.001)
            if self.seconds > self.take.beats_s[0]:
                phase = self.session.phaseAtTime(self.micros(), 4)
                before = self._quarters or 0
                self._quarters = before + math.remainder(phase - before, 4)
        return self._quarters - (self.seconds - seconds) * self.session.tempo() / 60

    def assert_on_beats(self, numbers):
        for number in numbers:
            place = self.place_at(self.take.beats_s[number] + 0.1)
            played = self.take.ticks[number] / 24 + 0.1 * self.session.tempo() / 60
            assert place == pytest.approx(played, abs=0.1), number


def test_peers_play_through_odd_bars_and_written_tempos_with_no_jump_and_stop_at_the_end():
    gig = FormGig("2 bars\n1 bar of 7/8\n2 bars\n3 bars, 160 bpm")
    gig.assert_on_beats(range(len(gig.take.ticks)))
    gig.play_until(gig.take.duration_s)
    assert max(gig.jumps_s) < gig.take.beats_s[0]
    assert gig.transport[1:] == [(pytest.approx(gig.take.beats_s[-1], abs=0.06), False)]


@pytest.mark.parametrize("hold_s", [0.8, 2.3, 9])
@pytest.mark.parametrize(("hold", "held"), [("hold", 11), ("hold on 2", 9)])
def test_peers_stay_inside_a_held_beat_and_go_on_with_the_band(hold_s, hold, held):
    gig = FormGig(f"3 bars, {hold}\n3 bars", hold_s=hold_s)
    for step in range(1, 40):
        assert held < gig.place_at(gig.take.beats_s[held] + hold_s * step / 40) < held + 1
    gig.assert_on_beats(range(held + 1, 24))
    assert [playing for _, playing in gig.transport] == [True]
    assert not gig.profile.needs_rejoin


def test_a_move_stops_the_peers_and_a_rejoin_after_an_odd_bar_starts_them_on_the_bar_line():
    gig = FormGig("verse, 2 bars\n1 bar of 3/4\nchorus, 5 bars", [0, *range(3, 8)])
    gig.play_to_beat(1).press(Command.NEXT_SECTION)
    gig.play_to_beat(4)
    assert (gig.session.isPlaying(), gig.profile.is_waiting) == (False, True)
    gig.play_to_beat(9).profile.rejoin()
    gig.play_to_beat(13)
    assert (gig.session.isPlaying(), gig.profile.is_waiting) == (True, False)
    assert gig.launch_s(4) == pytest.approx(gig.take.beats_s[12], abs=0.02)


def test_a_segue_stops_the_peers_and_starts_them_from_the_new_downbeat():
    gig = FormGig("2 bars\n1 bar of 3/4")
    gig.segue_to = charted_song("4 bars", 100)
    take = charted_take(gig.segue_to, count_in=False, start_s=gig.take.beats_s[-1])
    gig.add_strokes(take.strokes)
    gig.play_until(take.beats_s[0] + 0.15)
    assert [playing for _, playing in gig.transport] == [True, False, True]
    assert gig.launch_s(4) == pytest.approx(take.beats_s[0], abs=0.03)
