"""Follows a take through the probe, and scores how well the clock kept to it."""

import ctypes
from typing import Any

import numpy as np
from material import Take
from probe import Array, address

LOST_BEATS, TOGETHER_S, LARGEST_LURCH, STEADY_WITHIN = 0.25, 0.03, 0.08, 0.01
SETTLING_BEATS = 12  # in which the count's error, not the clock's calm, makes the wobble
PER_SHARE_APART, PER_LOG_WOBBLE, UNSTEADY = 1.6, 0.16, 0.6  # against 1 for a lost take


class _Take(ctypes.Structure):
    _fields_ = (
        ("strokes", ctypes.c_void_p),
        ("count", ctypes.c_int),
        ("beats_per_bar", ctypes.c_int),
        ("downbeat_s", ctypes.c_double),
        ("counted_period_s", ctypes.c_double),
    )


def c_take(take: Take) -> Any:
    strokes, count = take.played.strokes, (take.downbeat_s, take.counted_period_s)
    return ctypes.byref(_Take(address(strokes), len(strokes), take.played.beats_per_bar, *count))


def track(probe: ctypes.CDLL, take: Take, model: Array | None = None) -> Array:
    """The tracker's state after each stroke, which only the probe can read."""
    each_bytes = ctypes.c_int.in_dll(probe, "PROBE_SNAPSHOT_BYTES").value
    snapshots = np.zeros((len(take.played.strokes) + 1, each_bytes), np.uint8)
    probe.probe_track(None if model is None else address(model), c_take(take), address(snapshots))
    return snapshots


def errors_s(probe: ctypes.CDLL, take: Take, snapshots: Array, model: Array | None = None) -> Array:
    """How late the clock is at each beat."""
    clock_s, follower = (
        np.zeros_like(take.played.beats_s),
        None if model is None else address(model),
    )
    probe.probe_follow(follower, c_take(take), address(snapshots), address(clock_s), len(clock_s))
    return np.array(clock_s - take.played.beats_s)


def misfit(take: Take, error_s: Array, per_log_wobble: float = PER_LOG_WOBBLE) -> float:
    """The stage's scores, with their thresholds blurred so that a near miss counts."""
    judged = take.played.judged
    error_beats = error_s / np.gradient(take.played.beats_s)
    lost = _beyond(np.abs(error_beats[judged]).max() / LOST_BEATS)
    apart = _beyond(np.abs(error_s[judged]) / TOGETHER_S).mean()
    lurches = np.minimum(np.abs(np.diff(error_beats)), LARGEST_LURCH)[judged[1:] & judged[:-1]]
    lurches = lurches[min(SETTLING_BEATS, len(lurches) // 2) :]
    unsteady = _beyond(np.quantile(lurches, 0.98) / STEADY_WITHIN) if take.kind == "tight" else 0
    log_wobble = np.log(np.mean(lurches**2)) / 2
    return float(lost + UNSTEADY * unsteady + PER_SHARE_APART * apart + per_log_wobble * log_wobble)


def _beyond(ratio: Array) -> Array:
    return np.array(1 - 1 / (1 + ratio**5))
