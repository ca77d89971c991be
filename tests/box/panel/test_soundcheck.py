import pytest
from support.pedalboard import Knob, Pedalboard

from beatsync_pi._box.panel.checks.levels import Heard, Verdict, judge
from beatsync_pi._box.panel.status import Mode
from beatsync_pi._engine.core import Drum
from beatsync_pi._formats.settings import load_settings

KICK, SNARE = (0.4, 0.01), (0.01, 0.4)


def soundcheck(board, kick=KICK, snare=SNARE, hits=5):
    """A drummer who does what the screen says, and hits once too often."""
    board.order("soundcheck")
    asked = None
    while not board.outcome:
        headline = board.status.prompt.headline
        if headline != asked and headline.startswith("HIT"):
            drum, peaks = (Drum.KICK, kick) if "KICK" in headline else (Drum.SNARE, snare)
            for hit in range(hits):
                board.hit(drum, board.now_s + 0.3 + 0.4 * hit, peaks)
        asked = headline
        board.wait(0.1)
    return board.status.prompt.lines


@pytest.mark.parametrize(
    ("kick", "snare", "shown", "remedy"),
    [
        ((0, 0.01), (0, 0.4), ("Kick dead", "Snare good"), "cable"),
        ((0.4, 0), (0.01, 0), ("Kick good", "Snare dead"), "cable"),
        ((0, 0), (0, 0), ("Kick dead", "Snare dead"), "cable"),
        (SNARE, KICK, ("Kick swapped", "Snare swapped"), "swap the two cables"),
        ((3, 0.01), SNARE, ("Kick clipping", "Snare good"), "gain down"),
        ((0.4, 0.001), (0.001, 0.02), ("Kick good", "Snare too quiet"), "gain up"),
    ],
)
def test_each_problem_is_named_with_its_remedy(board, kick, snare, shown, remedy):
    assert soundcheck(board, kick, snare) == shown
    assert not board.outcome.ok
    assert remedy in board.outcome.lines[-1]


def test_good_inputs_pass_and_the_hits_start_no_song(board):
    board.press("count")
    assert soundcheck(board) == ("Kick good", "Snare good")
    assert (board.outcome.ok, board.outcome.lines[0]) == (True, "kick: good, peak -8 dB")
    assert board.beats == []
    board.wait(16)
    assert board.status.prompt is None


def test_gain_is_set_stored_and_restored_after_a_power_cut(tmp_path):
    board = Pedalboard(tmp_path, knobs=[Knob(), Knob()])
    assert soundcheck(board, (1.25, 0.001), (0.001, 0.02)) == ("Kick good", "Snare good")
    assert [knob.db for knob in board.knobs] == [-12, 24]
    assert load_settings(tmp_path).content.audio.snare_gain_db == 24
    assert [knob.db for knob in Pedalboard(tmp_path, knobs=[Knob(), Knob()]).knobs] == [-12, 24]


def test_an_input_too_hot_for_the_lowest_gain_still_clips(tmp_path):
    board = Pedalboard(tmp_path, knobs=[Knob(), Knob()])
    assert soundcheck(board, kick=(8, 0.01)) == ("Kick clipping", "Snare good")


def test_swapped_inputs_keep_their_gain(tmp_path):
    board = Pedalboard(tmp_path, knobs=[Knob(), Knob()])
    soundcheck(board, SNARE, KICK)
    assert [knob.db for knob in board.knobs] == [0, 0]


def test_gain_that_cannot_be_stored_is_used_and_said_not_to_be(tmp_path):
    (tmp_path / "settings.toml").write_text("[audio")
    board = Pedalboard(tmp_path, knobs=[Knob(), Knob()])
    assert soundcheck(board, (1.25, 0.001), (0.001, 0.02)) == ("Kick good", "Snare good")
    assert any("not saved" in line for line in board.outcome.lines)
    assert (tmp_path / "settings.toml").read_text() == "[audio"


def test_one_input_is_set_by_the_louder_drum(tmp_path):
    board = Pedalboard(tmp_path, inputs=1, knobs=[Knob()])
    assert soundcheck(board, (0.02,), (0.05,)) == ("Kick good", "Snare good")
    assert board.knobs[0].db == 16


def test_count_leaves_the_soundcheck_and_arms(board):
    board.order("soundcheck")
    board.press("count")
    assert (board.status.state, board.status.prompt, board.outcome.ok) == (Mode.ARMED, None, False)


def test_it_is_refused_in_a_song(board):
    board.start_song()
    assert "playing" in board.order("soundcheck").lines[0]
    assert board.core.status.playing


def test_an_open_cable_that_hums_is_dead_and_not_quiet():
    assert judge([Heard(-45, -45), Heard(-8, -35)], shared=False) == [Verdict.DEAD, Verdict.GOOD]
