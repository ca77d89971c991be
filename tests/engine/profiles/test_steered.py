"""What MainStage and the controller profile share, in a closed loop."""

import mido
import pytest
from support.daws import SteeredDaw
from support.gig import Gig, assert_on_the_bar, misses, plain_take

from beatsync_pi._engine.core import Command, Meter
from beatsync_pi._studio.simulation.daws import ControllerTempo, pitch_bend_tempo

CLOSE_S = 0.03


@pytest.fixture(params=["mainstage", "cc"])
def gig_with(request):
    def make(take, **daw_options):
        if request.param == "mainstage":
            daw = SteeredDaw(pitch_bend_tempo, 0.025, **daw_options)
        else:
            daw = SteeredDaw(ControllerTempo(), 0, **daw_options)
        return Gig(request.param, take, daw, delay_s=0.003, jitter_s=0.004)

    return make


@pytest.mark.parametrize("meter", [Meter.parse(text) for text in ("4", "5", "6/8")], ids=str)
def test_it_follows_a_changing_tempo(gig_with, meter):
    gig = gig_with(plain_take(16, lambda beat: 90 + beat / 4, meter), meter=meter).play_out()
    assert_on_the_bar(gig.take, gig.daw, CLOSE_S, same_bar=True)
    assert gig.kinds_but("pitchwheel", "control_change") == ["start", "stop"]
    assert not gig.daw.running
    assert [seconds for seconds, _ in gig.wire] == sorted(seconds for seconds, _ in gig.wire)


def test_reports_take_out_the_daws_clock_error(gig_with):
    def last_miss_s(reports):
        gig = gig_with(plain_take(32), clock_error=0.002, reports=reports).play_out()
        return abs(list(misses(gig.take, gig.daw))[-1][0])

    assert last_miss_s(reports=False) > 0.1
    assert last_miss_s(reports=True) < 0.015


def test_a_daw_that_never_reports_is_not_taken_for_stopped(gig_with):
    gig = gig_with(plain_take(8), reports=False).play_to_beat(24)
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (None, False)
    assert_on_the_bar(gig.take, gig.play_out().daw, CLOSE_S, same_bar=True)


@pytest.mark.parametrize("quarters", [0, 0.7, 1.9, 42.5])
def test_a_daw_that_was_started_first_is_pulled_onto_the_nearest_bar(gig_with, quarters):
    gig = gig_with(plain_take(12))
    gig.daw.play(0, quarters)
    gig.play_out()
    assert not gig.times_of("start")
    assert_on_the_bar(gig.take, gig.daw, CLOSE_S, gig.take.beats_s[24])


@pytest.mark.parametrize(
    "last_words",
    [mido.Message("stop"), mido.Message("note_on", note=59), None],
    ids=["Stop", "the script's note", "silence"],
)
def test_a_stop_is_known_and_a_start_by_hand_is_pulled_onto_the_bar(gig_with, last_words):
    gig = gig_with(plain_take(16)).play_to_beat(8)
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (True, False)
    gig.daw.stop(gig.seconds, last_words)
    gig.play_until(gig.seconds + (0.05 if last_words else 1.5))
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (False, True)
    gig.play_until(gig.take.beats_s[17] + 0.2).daw.play(gig.seconds)
    gig.play_to_beat(20)
    assert (gig.profile.daw_running, gig.profile.needs_rejoin) == (True, False)
    assert_on_the_bar(gig.take, gig.play_out().daw, CLOSE_S, gig.take.beats_s[40])


@pytest.mark.parametrize("reports", [True, False])
@pytest.mark.parametrize("meter", [Meter.parse(text) for text in ("4", "6/8")], ids=str)
def test_a_rejoin_starts_it_on_the_next_downbeat(gig_with, reports, meter):
    bar = meter.beats_per_bar
    gig = gig_with(plain_take(12, meter=meter), reports=reports, meter=meter).play_to_beat(bar + 1)
    gig.daw.stop(gig.seconds)
    gig.play_to_beat(5 * bar).profile.rejoin()
    gig.play_to_beat(8 * bar)
    assert not gig.profile.needs_rejoin
    assert_on_the_bar(gig.take, gig.play_out().daw, CLOSE_S, gig.take.beats_s[6 * bar])


def test_a_daw_that_played_on_while_cut_off_is_pulled_back_by_its_reports(gig_with):
    gig = gig_with(plain_take(20, lambda beat: 110 + min(beat, 32) / 3)).play_to_beat(8)
    gig.plugged_in = False
    gig.play_to_beat(28).plugged_in = True
    assert abs(list(misses(gig.take, gig.daw, until_s=gig.seconds - 0.3))[-1][0]) > 0.1
    assert_on_the_bar(gig.take, gig.play_out().daw, CLOSE_S, gig.take.beats_s[52], same_bar=True)


def test_a_nudge_moves_it_an_eighth(gig_with):
    gig = gig_with(plain_take(10)).play_to_beat(8)
    gig.press(Command.NUDGE_BACK)
    gig.play_out()
    played_s = {number: seconds for seconds, number in gig.daw.beats}
    assert played_s[32] - gig.take.beats_s[32] == pytest.approx(0.25, abs=CLOSE_S)


def test_a_reset_during_the_cue_never_starts_it(gig_with):
    gig = gig_with(plain_take(2))
    gig.play_until(gig.take.beats_s[0] - 0.3).press(Command.RESET)
    assert gig.play_out().kinds_but("pitchwheel", "control_change") == ["stop"]


def test_notes_still_under_way_at_a_stop_do_not_keep_the_next_song_from_starting(gig_with):
    gig = gig_with(plain_take(2)).play_to_beat(8)
    gig.press(Command.RESET)
    gig.play_until(gig.seconds + 0.01).profile.receive(gig.seconds, mido.Message("note_on"))
    for _ in range(4):
        gig.play_until(gig.seconds + 0.3).press(Command.TAP)
    gig.play_until(gig.seconds + 1)
    assert len(gig.times_of("start")) == 2
