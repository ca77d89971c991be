import random
from dataclasses import replace

import pytest
from support.pedalboard import Pedalboard

from beatsync_pi._box.panel.status import Mode
from beatsync_pi._box.protocol import Fault, FaultKind, InputStatus
from beatsync_pi._engine.core import Meter, Song
from beatsync_pi._formats.settings import load_settings


def calibrate(board, lag_s):
    board.daw_lag_s = lag_s
    board.order("calibrate")
    while not board.outcome:
        board.wait(0.5)
    board.wait(0.1)
    return board.outcome


def jittery(lag_s, spread_s):
    rng = random.Random(1)
    return lambda beat: lag_s + rng.uniform(-spread_s, spread_s)


@pytest.mark.parametrize(("offset_ms", "lag_ms"), [(0, 8), (0, 95), (-30, 23), (40, -15)])
def test_it_stores_the_offset_that_cancels_the_lag(board, offset_ms, lag_ms):
    board.offset_ms = offset_ms
    board.wait(0.1)
    assert calibrate(board, jittery(lag_ms / 1000, 0.002)).ok
    assert board.offset_ms == pytest.approx(-lag_ms, abs=1.5)
    assert load_settings(board.folder).content.outputs[0].offset_ms == board.offset_ms


def test_the_beats_in_which_the_daw_settles_are_not_measured(board):
    calibrate(board, lambda beat: 0.02 + 0.1 * 0.6**beat)
    assert board.offset_ms == pytest.approx(-20, abs=1.5)


@pytest.mark.parametrize(
    ("lag_s", "shown"),
    [
        (None, "NO CLICK"),
        (lambda beat: 0.01 + 0.004 * beat, "UNSTEADY"),  # a DAW on its own clock
        (lambda beat: 0.2, "TOO FAR"),
    ],
)
def test_a_bad_measurement_changes_nothing(board, lag_s, shown):
    assert not calibrate(board, lag_s).ok
    assert board.status.prompt.headline == shown
    assert board.offset_ms == 0
    assert not (board.folder / "settings.toml").exists()


def test_afterwards_the_box_is_stopped_on_its_song(board):
    board.press("nudge_forward")
    calibrate(board, lambda beat: 0.01)
    assert (board.status.state, board.core.song) == (Mode.STOPPED, Song(Meter(3), 150))


def test_it_is_not_kept_as_the_song_and_a_new_panel_still_finds_its_place(board):
    board.press("nudge_forward")
    song = board.song
    board.order("calibrate")
    board.wait(6)
    assert board.song.name == "Latency calibration"
    board.start_panel()
    board.press("reset")
    assert board.song == song


def test_the_input_without_the_click_is_not_called_dead_until_a_song_says_so(board):
    def shown_of_a_dead_kick():
        inputs = InputStatus(0, False, dead=True), InputStatus(0.3, False, dead=False)
        faults = (Fault(FaultKind.PICKUP, "silent"), Fault(FaultKind.OUTPUT, "unplugged"))
        board.panel.hear(replace(board.panel.engine, inputs=inputs, faults=faults))
        return board.status.inputs[0].dead, board.status.faults[:2]

    calibrate(board, lambda beat: 0.01)
    assert shown_of_a_dead_kick() == (False, ("unplugged",))
    board.start_song()
    assert shown_of_a_dead_kick() == (True, ("silent", "unplugged"))


@pytest.mark.parametrize("after_s", [1.5, 6])
@pytest.mark.parametrize("switch", ["reset", "nudge_back"])
def test_a_switch_cuts_it_short(board, switch, after_s):
    board.order("calibrate")
    board.wait(after_s)
    board.press(switch, then_s=3)
    assert (board.status.state, board.core.song, board.outcome.ok) == (Mode.STOPPED, Song(), False)


def test_an_offset_that_cannot_be_stored_is_used_and_said_not_to_be(tmp_path):
    (tmp_path / "settings.toml").write_text('[[output]]\nport = "UM-ONE"\n')
    board = Pedalboard(tmp_path)
    assert "not saved" in calibrate(board, lambda beat: 0.01).lines[-1]
    assert board.offset_ms == pytest.approx(-10, abs=1.5)


def test_refusals(board, tmp_path):
    assert "no output 3" in board.order("calibrate", 2).lines[0]
    assert "audio input" in Pedalboard(tmp_path, inputs=0).order("calibrate").lines[0]
    board.order("soundcheck")
    assert "running" in board.order("calibrate").lines[0]
