import pytest
from support.arranged import FORM, chart_of, notes_of

from beatsync_pi._engine.core import Meter
from beatsync_pi._studio.report.grid import Grid
from beatsync_pi._studio.report.observations import Observation
from beatsync_pi._studio.report.slips import without_slips

SLOTS = [slot for slot, _ in notes_of(FORM)]
NOTES = [Observation(slot / 24, voice, 1, 0, 0) for slot, voice in notes_of(FORM)]
CHARTED, PLAIN = Grid(Meter(), chart_of(FORM)), Grid(Meter())


def slipped(*slips):
    """Each is a bar, and the slots by which all is out from there."""
    return [slot + sum(by for bar, by in slips if slot >= 48 * bar) for slot in SLOTS]


def share_right(slots):
    return sum(a == b for a, b in zip(slots, SLOTS, strict=True)) / len(SLOTS)


@pytest.mark.parametrize("grid", [CHARTED, PLAIN])
def test_a_song_with_no_slip_is_left_alone(grid):
    assert without_slips(NOTES, SLOTS, grid, 0) == SLOTS


@pytest.mark.parametrize("slips", [[(12, 6)], [(20, -12)], [(12, 3), (28, 9)], [(4, -4), (26, 4)]])
def test_slips_are_undone(slips):
    assert share_right(without_slips(NOTES, slipped(*slips), CHARTED, 0)) > 0.97


def test_with_no_chart_a_whole_beat_may_be_an_odd_bar():
    assert share_right(without_slips(NOTES, slipped((20, 3)), PLAIN, 0)) > 0.97
    assert without_slips(NOTES, slipped((20, -24)), PLAIN, 0) == slipped((20, -24))
