import io
import itertools

import numpy as np
import pytest
from support.tempo_maps import read_grid

from beatsync_pi._engine.core import Meter
from beatsync_pi._studio.report.grid import Grid
from beatsync_pi._studio.report.tempo_map import TempoMap
from beatsync_pi._studio.report.timeline import Timeline


def grid_of(beats_s, meter="4", title="Song"):
    grid = Grid(Meter.parse(meter))
    beats = (len(beats_s) - 1) // grid.meter.beats_per_bar * grid.meter.beats_per_bar + 1
    tempo_map = TempoMap(Timeline(range(beats), list(beats_s[:beats])), grid, title)
    return read_grid(io.BytesIO(tempo_map.file_with(tempo_map.click_track())), len(beats_s))


@pytest.mark.parametrize("meter", ["2", "4", "7", "6/8", "12/8"])
def test_any_lead_in_ends_on_a_bar_line_at_a_tempo_that_daws_accept(meter):
    for lead_s, bpm in itertools.product(np.geomspace(0.051, 900, 25), (40, 97, 240)):
        beats_s = lead_s + 60 / bpm * np.arange(15)
        grid = grid_of(beats_s, meter)
        assert grid.beats_s == pytest.approx(beats_s, abs=0.002)
        assert grid.lead_in_bars.denominator == 1
        assert 29.99 <= grid.quarters_a_minute[0] <= 300.01
        assert "{}/{}".format(*grid.signatures[-1][1:]) == str(Meter.parse(meter))
        assert grid.signatures[-1][0] in (0, grid.first_downbeat_tick)
        assert grid.signatures[0][1] <= 32


def test_a_count_in_gets_whole_bars_of_the_songs_own_meter():
    assert grid_of(3.4 + 0.5 * np.arange(9)).signatures == [(0, 4, 4)]


@pytest.mark.parametrize("first_s", [-0.02, 0, 0.03])
def test_a_song_that_starts_at_once_has_no_lead_in(first_s):
    beats_s = first_s + 0.5 * np.arange(9)
    grid = grid_of(beats_s)
    assert grid.first_downbeat_tick == 0
    assert grid.beats_s[1:] == pytest.approx(beats_s[1:], abs=1e-6)


def test_rounding_does_not_add_up():
    beats_s = 2 + 0.4000004 * np.arange(3000)
    assert grid_of(beats_s).beats_s == pytest.approx(beats_s, abs=2e-6)


def test_six_eight_is_written_in_quarter_notes_and_clicked_in_dotted_ones():
    grid = grid_of(2.0 + np.arange(5), "6/8", title="夜の歌")
    assert grid.quarters_a_minute[-1] == pytest.approx(90)
    assert [(beat, note) for beat, _, note in grid.notes[:3]] == [(0, 76), (1, 77), (2, 76)]
