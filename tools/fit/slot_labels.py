"""Puts strokes in their slots, given the true beats.

The slots are model-labelled: a mixture is fitted to where a take's strokes fall within the beat,
and each stroke goes to the place that most likely made it.
"""

import numpy as np
from probe import PLACES, VOICES, Array

USUAL_PLACES = np.array([40, 0.1, 0.7, 10, 2, 0.1, 20, 0.1, 3, 10, 0.7, 0.1])
SCATTER_S = np.array([0.017, 0.015, 0.022, 0.017, 0.014, 0.015, 0.022])
STRAY_SHARE = np.array([0.01, 0.02, 0.1, 0.03, 0.01, 0.01, 0.05])
WIDEST_BIAS_BEATS = 0.04


def on_grid(observations: Array, beats_s: Array) -> tuple[Array, Array]:
    """The observations that are no strays, and their slots."""
    beats_s = np.concatenate(([2 * beats_s[0] - beats_s[1]], beats_s))
    observations = observations[observations["seconds"] < beats_s[-1]]
    position = np.interp(observations["seconds"], beats_s, np.arange(len(beats_s)) - 1)
    fit = _fit_places(position, observations["voice"], float(np.median(np.diff(beats_s))))
    place = fit.argmax(axis=1)
    slots = (np.round(position - place / PLACES) * PLACES + place).astype(np.int32)

    kept: dict[tuple[int, int], int] = {}  # of two in one voice and slot, the better fit
    for index in sorted(np.flatnonzero(place < PLACES).tolist(), key=lambda i: fit[i].max()):
        kept[slots[index], observations["voice"][index]] = index
    order = np.sort(list(kept.values()))
    order = order[slots[order] == np.maximum.accumulate(slots[order])]
    return observations[order], slots[order]


def _fit_places(position: Array, voice: Array, period_s: float) -> Array:
    """How well each place, or straying, explains each stroke; by expectation maximisation."""
    usual = USUAL_PLACES / USUAL_PLACES.sum()
    shares, bias = np.tile(usual, (VOICES, 1)), np.zeros(PLACES)
    scatter = (SCATTER_S[voice] / period_s)[:, None]
    from_place = (position[:, None] - np.arange(PLACES) / PLACES + 0.5) % 1 - 0.5
    for _ in range(8):
        density = np.exp(-0.5 * ((from_place - bias) / scatter) ** 2) / (scatter * 2.507)
        fit = np.column_stack((shares[voice] * density, STRAY_SHARE[voice]))
        belongs = (fit / fit.sum(axis=1, keepdims=True))[:, :PLACES]
        bias = (belongs * from_place).sum(axis=0) / (belongs.sum(axis=0) + 10)
        bias = bias.clip(-WIDEST_BIAS_BEATS, WIDEST_BIAS_BEATS)
        everyone = belongs.mean(axis=0)
        shares = np.eye(VOICES)[voice].T @ belongs + 10 * everyone + 10 * usual
        shares /= shares.sum(axis=1, keepdims=True)
    return fit
