"""The switches on the page, and what else the page may ask of the panel."""

import pytest
from support.pedalboard import Pedalboard

from beatsync_pi._box.panel.control import Outcome
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.panel.status import Mode
from beatsync_pi._box.panel.switches.remote import GONE_AFTER_S, STALE_AFTER_S, Phase, Touch
from beatsync_pi._box.panel.switches.switch import Switch
from beatsync_pi._box.protocol import Restart


@pytest.fixture
def board(tmp_path):
    return Pedalboard(tmp_path)


def ask(board, message):
    answers = []
    obey(board.panel, message, answers.append)
    return answers[0].ok


def touch(board, switch, phase, ago_s=0):
    return ask(board, Touch(Switch(switch), Phase(phase), board.now_s - ago_s))


def hold_reset(board, seconds):
    touch(board, "reset", "down")
    for _ in range(2 * seconds):
        board.wait(0.5)
        touch(board, "reset", "held")


def test_a_long_press(board):
    hold_reset(board, 3)
    touch(board, "reset", "up")
    assert board.status.prompt.headline == "HIT KICK"


@pytest.mark.parametrize("how", ["silence", "cancelled"])
def test_a_phone_that_goes_away_lifts_nothing(board, how):
    hold_reset(board, 7)
    assert board.status.prompt.headline == "SHUT DOWN"
    board.wait(GONE_AFTER_S + 0.1) if how == "silence" else touch(board, "reset", how)
    assert board.status.prompt is None
    touch(board, "reset", "up")
    assert board.power_offs == 0


def test_a_phone_does_not_disturb_a_foot(board):
    touch(board, "reset", "down")
    board.wait(0.2)
    board.down("reset")
    board.wait(3)
    touch(board, "reset", "up")
    assert board.status.prompt.headline == "SOUNDCHECK"


def test_a_chord_is_judged_by_the_fingers_and_not_by_the_network(board):
    board.start_song()
    touch(board, "nudge_back", "down")
    board.wait(0.6)
    touch(board, "nudge_forward", "down", ago_s=0.55)
    board.wait(0.1)
    assert board.status.state is Mode.HOLDING


def test_a_reset_that_was_held_up_stops_no_song(board):
    board.start_song()
    assert not touch(board, "reset", "down", ago_s=STALE_AFTER_S + 0.1)
    board.wait(0.1)
    assert board.core.status.playing


def test_a_restart_is_answered_before_it_can_end_the_panel(board):
    obey(board.panel, Restart(), board.requests.append)
    assert board.requests[-2:] == [Outcome(True), Restart()]


def test_a_restart_is_passed_on_only_while_stopped(board):
    board.press("count")
    assert not ask(board, Restart())
    board.wait(2)
    board.start_song()
    assert not ask(board, Restart())
    assert Restart() not in board.requests
    board.press("reset")
    assert ask(board, Restart())
    assert Restart() in board.requests
