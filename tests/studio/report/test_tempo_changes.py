import numpy as np

from beatsync_pi._studio.report.tempo_changes import bar_tempos, changes


def spans(*corners):
    bars, bpms = zip(*corners, strict=True)
    found = changes(list(np.interp(range(bars[-1] + 1), bars, bpms)))
    return [(each.first_bar, each.last_bar, round(100 * each.share)) for each in found]


def test_bar_tempos():
    assert bar_tempos([0, 3, 5], [0, 3, 4]) == [60, 120]


def test_a_held_bar_takes_its_neighbours_tempo():
    assert bar_tempos([0, 4, 8, 12, 16], [0, 9, 11, 20, 24], {0, 2}) == [120, 120, 120, 60]


def test_a_small_waver_is_no_change():
    assert spans((0, 100), (8, 102), (16, 100)) == []


def test_a_change_leaves_out_the_steady_bars_around_it():
    assert spans((0, 100), (8, 100), (12, 110), (30, 110)) == [(8, 12, 10)]


def test_coming_back_is_not_dragging_but_overshooting_is():
    twice = (0, 100), (4, 110), (8, 100), (24, 100), (28, 110)
    assert spans(*twice) == [(0, 4, 10), (24, 28, 10)]
    assert spans((0, 100), (4, 110), (8, 88)) == [(0, 4, 10), (4, 8, -20)]
    assert spans((0, 100), (4, 90), (8, 99), (16, 99)) == [(0, 4, -10)]


def test_a_fall_to_well_under_the_usual_tempo_is_no_recovery():
    assert spans((0, 100), (4, 110), (12, 110), (16, 100)) == [(0, 4, 10), (12, 16, -9)]
