"""The table of switches, from the pins to the real core."""

import numpy as np
import pytest
from support.pedalboard import Pedalboard

from beatsync_pi._box.panel.status import Mode
from beatsync_pi._box.protocol import Press, Rejoin, SetSong
from beatsync_pi._engine.core import Command, Drum, Meter, Song


def count_on_snare(board, first_s, taps=4, gap_s=0.5):
    for tap in range(taps):
        board.hit(Drum.SNARE, first_s + tap * gap_s)
    downbeat_s = first_s + taps * gap_s
    board.wait(downbeat_s + 0.2 - board.now_s)
    return downbeat_s


def test_drums_start_nothing_until_the_box_is_armed(board):
    count_on_snare(board, board.now_s + 0.5)
    assert (board.status.state, board.beats) == (Mode.STOPPED, [])


def test_a_press_acts_before_the_foot_lifts_and_carries_its_own_time(board):
    board.down("count")
    assert board.requests[-1] == Press(Command.ARM, board.now_s)


@pytest.mark.parametrize("beats_per_bar", [2, 4])
@pytest.mark.parametrize("delay_s", [0.5, 0.8, 3])  # 0.5 is exactly in time
def test_the_arming_press_is_no_part_of_a_count_on_the_drums(tmp_path, beats_per_bar, delay_s):
    board = Pedalboard(tmp_path, song=SetSong(Song(Meter(beats_per_bar))))
    board.tap([1])
    downbeat_s = count_on_snare(board, 1 + delay_s, beats_per_bar)
    assert board.beats[0] == pytest.approx(downbeat_s, abs=0.04)


def test_arming_again_to_make_sure_spoils_nothing(board):
    board.tap([2, 5])
    assert count_on_snare(board, 5.5) == pytest.approx(board.beats[0], abs=0.04)


@pytest.mark.parametrize("armed_at_s", [[], [1.5], [3.2]])
@pytest.mark.parametrize("bpm", [41, 64, 120, 230])
def test_a_bar_of_taps_counts_in_whether_or_not_it_was_armed(board, bpm, armed_at_s):
    times_s = 4 + 60 / bpm * np.arange(5)
    board.tap([*armed_at_s, *times_s[:4]])
    board.wait(1.6)
    assert board.beats[0] == pytest.approx(times_s[4], abs=0.04)


def test_the_count_in_shows_its_progress(board):
    board.tap([2])
    assert board.status.state is Mode.ARMED
    board.tap([2.5, 3])
    assert (board.status.state, board.status.taps_counted) == (Mode.COUNTING, 3)


def test_count_in_a_song_makes_that_beat_the_first_of_its_bar(board):
    board.start_song()
    third_beat_s = board.beats[0] + 2 * 0.5
    board.tap([third_beat_s])
    assert Rejoin() in board.requests
    board.wait(14)
    bars_since = (board.beats[::4][-1] - third_beat_s) / (4 * np.diff(board.beats)[-1])
    assert bars_since == pytest.approx(round(bars_since), abs=0.06)


def test_a_foot_that_taps_on_into_the_song_moves_no_bar(board):
    board.tap(2 + 0.5 * np.arange(7))
    assert board.core.status.playing
    assert Command.DOWNBEAT not in board.commands


def beats_gained(folder, feet):
    """Against a box that was left alone."""
    boards = Pedalboard(folder), Pedalboard(folder)
    for board in boards:
        board.start_song()
    feet(boards[0])
    for board in boards:
        board.wait(9 - board.now_s)
    return (boards[1].beats[11] - boards[0].beats[11]) / 0.5, boards[0]


@pytest.mark.parametrize(("switch", "beats"), [("nudge_back", -0.5), ("nudge_forward", 0.5)])
def test_a_nudge_moves_an_eighth(tmp_path, switch, beats):
    gained, _ = beats_gained(tmp_path, lambda board: board.press(switch))
    assert gained == pytest.approx(beats, abs=0.03)


def both(board, apart_s=0.1):
    board.down("nudge_forward")
    board.wait(apart_s)
    board.press("nudge_back")
    board.up("nudge_forward")
    board.wait(0.3)


@pytest.mark.parametrize("apart_s", [0, 0.15])
def test_both_nudges_hold_and_follow_without_moving_the_daw(tmp_path, apart_s):
    gained, board = beats_gained(tmp_path, lambda board: both(board, apart_s))
    assert gained == pytest.approx(0, abs=0.03)
    assert board.status.state is Mode.HOLDING
    both(board, apart_s)
    assert not board.core.status.holding


def test_a_nudge_thought_better_of_is_no_hold(board):
    board.start_song()
    both(board, apart_s=0.5)
    assert not board.core.status.holding


def test_reset_disarms_and_stops(board):
    board.press("count")
    board.press("reset")
    assert board.status.state is Mode.STOPPED
    board.start_song()
    board.press("reset")
    assert board.status.state is Mode.STOPPED


@pytest.mark.parametrize(
    ("held_s", "shown", "soundchecks", "power_offs"),
    [(1, None, False, 0), (3, "SOUNDCHECK", True, 0), (7, "SHUT DOWN", False, 1)],
)
def test_a_long_reset_does_what_the_screen_offered(board, held_s, shown, soundchecks, power_offs):
    board.down("reset")
    board.wait(held_s)
    assert (board.status.prompt and board.status.prompt.headline) == shown
    board.up("reset")
    board.wait(0.1)
    assert (board.panel.checks.running, board.power_offs) == (soundchecks, power_offs)


@pytest.mark.parametrize("held_s", [3, 7])
@pytest.mark.parametrize("stamps_before", [0, 1])
def test_the_reset_that_stops_a_song_goes_no_further(board, held_s, stamps_before):
    board.start_song()
    for _ in range(stamps_before):
        board.press("reset")
    board.press("reset", held_s)
    assert (board.status.prompt, board.power_offs) == (None, 0)


def test_another_switch_calls_off_a_shutdown(board):
    board.down("reset")
    board.wait(7)
    board.press("count")
    board.up("reset")
    board.wait(0.1)
    assert (board.status.state, board.power_offs) == (Mode.ARMED, 0)


@pytest.mark.parametrize("stuck", ["reset", "nudge_back"])
def test_a_stuck_switch_is_reported_and_the_others_still_work(board, stuck):
    board.down(stuck)
    board.wait(13)
    assert "switch stuck" in board.status.faults[0]
    board.up(stuck)
    board.wait(0.1)
    assert (board.status.faults, board.status.prompt, board.power_offs) == ((), None, 0)
    board.down(stuck)
    board.wait(0.1)
    board.start_song()
    board.press("nudge_forward")
    assert board.commands[-1] is Command.NUDGE_FORWARD


def test_it_dims_when_left_alone_and_wakes_at_a_hit(board):
    board.wait(55)
    assert not board.panel.dimmed
    board.wait(6)
    assert board.panel.dimmed
    board.hit(Drum.KICK, board.now_s)
    board.wait(0.2)
    assert not board.panel.dimmed


def test_a_silent_engine_is_reported(board):
    board.panel.advance(board.now_s + 3)
    assert board.status.faults == ("Engine not answering",)
