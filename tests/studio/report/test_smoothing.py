import numpy as np
import pytest

from beatsync_pi._studio.report.smoothing import Sighting, Smoother

NOISE_S = 0.012


def smoother_of(true_s):
    positions = np.arange(0, len(true_s) - 1, 0.75)
    noise_s = np.random.default_rng(0).normal(0, NOISE_S, len(positions))
    seen_s = np.interp(positions, range(len(true_s)), true_s) + noise_s
    pairs = zip(positions.tolist(), seen_s.tolist(), strict=True)
    return Smoother([Sighting(*pair, NOISE_S**-2) for pair in pairs], len(true_s), 0.5)


@pytest.mark.parametrize(("depth", "most_s"), [(0, 0.002), (0.06, 0.004)])
def test_the_curve_is_as_stiff_as_the_band_is_steady(depth, most_s):
    true_s = np.cumsum(0.5 * (1 + depth * np.sin(np.arange(200) / 5)))
    smoother = smoother_of(true_s)
    beats_s = smoother.beats_s(smoother.likeliest_sway())
    assert np.median(np.abs(beats_s - true_s)) < most_s
