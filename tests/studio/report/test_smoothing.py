import tracemalloc

import numpy as np
import pytest

from beatsync_pi._studio.report.smoothing import Smoother, TempoPrior

NOISE_S = 0.012


def smoother_of(true_s):
    positions = np.arange(0, len(true_s) - 1, 0.75)
    noise_s = np.random.default_rng(0).normal(0, NOISE_S, len(positions))
    seen_s = np.interp(positions, range(len(true_s)), true_s) + noise_s
    return Smoother(positions, seen_s, np.full_like(seen_s, NOISE_S**2), len(true_s), 0.5)


@pytest.mark.parametrize(("depth", "most_s"), [(0, 0.002), (0.06, 0.004)])
def test_the_curve_is_as_stiff_as_the_band_is_steady(depth, most_s):
    true_s = np.cumsum(0.5 * (1 + depth * np.sin(np.arange(200) / 5)))
    smoother = smoother_of(true_s)
    beats_s = smoother.beats_s(smoother.likeliest_prior())
    assert np.median(np.abs(beats_s - true_s)) < most_s


@pytest.mark.parametrize("beats", [3, 4, 8])
def test_two_points_give_an_even_bar(beats):
    smoother = Smoother(np.array([0, 0.5]), np.array([2, 2.3]), np.full(2, 0.01), beats, 0.5)
    beats_s = smoother.beats_s(smoother.likeliest_prior())
    assert beats_s == pytest.approx(2 + 0.6 * np.arange(beats), abs=1e-4)


def test_an_hour_of_beats_needs_no_square_matrix():
    smoother = smoother_of(0.5 * np.arange(7200))
    tracemalloc.start()
    try:
        smoother.beats_s(TempoPrior(0.008, 0.6))
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < 1000 * 7200
