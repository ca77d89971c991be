"""What the times between onsets tell, with no beat known: steady playing, and a shared tempo."""

import numpy as np
from numpy.typing import NDArray

from .smoothing import Floats

_RECURS_WITHIN_S = 0.025
_RECURS_WITHIN_SHARE = 0.005  # of the lag, besides, since tempos drift
_LAGS_S = np.arange(0.25, 5.0, 0.01)
_WINDOW_ONSETS = 12
_LEAST_RECURRING = 8
_LIKE_TEMPO_SHARE = 0.06
_LIKE_TEMPO_LIKENESS = 0.85  # of the likeness at the best ratio of tempos
_TEMPO_RATIOS = np.geomspace(0.7, 1.43, 73)

MOST_STRAYS = _LEAST_RECURRING  # next to steady playing, so many can pass for it


def are_steady(onsets_s: Floats) -> NDArray[np.bool_]:
    """Which onsets lie in a run where nearly all have another the same time later."""
    steady = np.zeros(len(onsets_s), bool)
    if len(onsets_s) < _WINDOW_ONSETS:
        return steady
    window = np.ones(_WINDOW_ONSETS)
    for lag_s in _LAGS_S:
        within_s = _RECURS_WITHIN_S + _RECURS_WITHIN_SHARE * lag_s
        partners = np.searchsorted(onsets_s, onsets_s + lag_s - within_s)
        recurs = np.append(onsets_s, np.inf)[partners] < onsets_s + lag_s + within_s
        in_runs = np.convolve(np.convolve(recurs, window, "valid") >= _LEAST_RECURRING, window) > 0
        steady[recurs & in_runs] = steady[partners[recurs & in_runs]] = True
    return steady


def share_a_tempo(one_s: Floats, other_s: Floats) -> bool:
    """Whether their intervals match about as well unstretched as at any other ratio."""
    one, other = (
        _interval_histogram(one_s, 1),
        (_interval_histogram(other_s, r) for r in _TEMPO_RATIOS),
    )
    likeness = np.array([one @ each for each in other])
    unstretched = likeness[abs(_TEMPO_RATIOS - 1) <= _LIKE_TEMPO_SHARE].max()
    return bool(unstretched >= _LIKE_TEMPO_LIKENESS * likeness.max())


def _interval_histogram(onsets_s: Floats, stretch: float) -> Floats:
    """Of the times between every two onsets, smoothed, and of unit length."""
    intervals_s = stretch * np.subtract.outer(onsets_s, onsets_s).ravel()
    counts = np.convolve(np.histogram(intervals_s, _LAGS_S)[0], np.hanning(9), "same")
    return counts / max(float(np.linalg.norm(counts)), 1)
