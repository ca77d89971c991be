"""A picture of the drummer's tempo, the DAW's, and the distance between their beats."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from matplotlib.figure import Figure

from .scores import TOGETHER_S

_DRUMMER_COLOUR, _DAW_COLOUR, _TOGETHER_COLOUR, _FILL_COLOUR = "#222", "#d55e00", "#e3f1e6", "#0001"


def plot_following(
    file: BinaryIO,
    true_s: Sequence[float],
    daw_s: Sequence[float],
    fills_s: Sequence[tuple[float, float]],
) -> None:
    """Writes a PNG. Beat n is set against beat n, so a slip of a whole beat shows."""
    count = min(len(true_s), len(daw_s))
    truth, daw = np.asarray(true_s[:count]), np.asarray(daw_s[:count])
    figure = Figure(figsize=(10, 6), dpi=120, layout="constrained")
    tempo, error = figure.subplots(2, sharex=True, height_ratios=(3, 2))

    tempo.plot(truth[1:], 60 / np.diff(truth), color=_DRUMMER_COLOUR, lw=2, label="drummer")
    tempo.plot(daw[1:], 60 / np.diff(daw), color=_DAW_COLOUR, lw=1.2, label="DAW")
    tempo.set(title="The DAW following a simulated drummer", ylabel="tempo (BPM)")

    together_ms = TOGETHER_S * 1000
    error.axhspan(-together_ms, together_ms, color=_TOGETHER_COLOUR, label="heard as together")
    error.axhline(0, color=_DRUMMER_COLOUR, lw=0.8)
    error.plot(truth, (daw - truth) * 1000, ".", color=_DAW_COLOUR, ms=5)
    error.set(xlabel="time (s)", ylabel="DAW's beat is late by (ms)")
    reach_ms = max(1.5 * together_ms, *map(abs, error.get_ylim()))
    error.set(xlim=(0, truth[-1] + 1), ylim=(-reach_ms, reach_ms))

    for index, span_s in enumerate(fills_s):
        tempo.axvspan(*span_s, color=_FILL_COLOUR, lw=0, label=None if index else "fill")
        error.axvspan(*span_s, color=_FILL_COLOUR, lw=0)
    for axes in (tempo, error):
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(file, format="png")
