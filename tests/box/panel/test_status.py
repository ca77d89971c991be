from dataclasses import replace

import pytest
from support.pedalboard import Pedalboard
from support.scenes import LOCKED

from beatsync_pi._box.panel.display.screens import draw


def test_a_nudge_is_shown_for_as_long_as_it_stands(board):
    board.start_song()
    board.order("nudge-back")
    board.wait(20)
    assert board.status.nudge == "-1/8"
    board.order("nudge-forward")
    assert board.status.nudge == ""
    board.order("nudge-forward")
    board.press("reset")
    assert board.status.nudge == ""


def test_a_fault_does_not_cover_the_nudge():
    nudged, corner = replace(LOCKED, nudged_eighths=-2), (0, 0, 24, 9)
    faulty = replace(nudged, faults=("No display",))
    assert draw(faulty, 0).crop(corner) == draw(nudged, 0).crop(corner)


def test_a_listed_count_in_seven_eight_starts_at_the_written_tempo(tmp_path):
    song = '[[song]]\nname = "Odd"\nmeter = "7/8"\nbpm = 100\ncount = 14\n'
    (tmp_path / "setlist.toml").write_text(song)
    board = Pedalboard(tmp_path)
    board.wait(0.1)
    board.tap([1 + 0.3 * tap for tap in range(14)])
    board.wait(0.35)
    assert (board.status.bar, board.status.beat) == (1, 1)
    assert board.status.bpm == pytest.approx(100, abs=2)
