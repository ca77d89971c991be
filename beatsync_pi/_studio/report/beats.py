"""Between seconds and beats by linear interpolation. Unlike `numpy.interp`, it extrapolates."""

from bisect import bisect_right
from collections.abc import Sequence


def seconds_at(beats_s: Sequence[float], beat: float) -> float:
    index = min(max(int(beat), 0), len(beats_s) - 2)
    return beats_s[index] + (beat - index) * (beats_s[index + 1] - beats_s[index])


def beat_at(beats_s: Sequence[float], seconds: float) -> float:
    index = min(max(bisect_right(beats_s, seconds) - 1, 0), len(beats_s) - 2)
    return index + (seconds - beats_s[index]) / (beats_s[index + 1] - beats_s[index])
