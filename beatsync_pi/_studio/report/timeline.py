"""Between seconds and beats by linear interpolation. Unlike `numpy.interp`, it extrapolates."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple


class Timeline(NamedTuple):
    """Both rise. The beats are whole numbers until a bar such as 7/8 in 4/4 has a part of one."""

    beats: Sequence[float]
    times_s: Sequence[float]

    def seconds_at(self, beat: float) -> float:
        return interpolate(beat, self.beats, self.times_s)

    def beat_at(self, seconds: float) -> float:
        return interpolate(seconds, self.times_s, self.beats)


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    index = bisect_right(xs, x, 1, len(xs) - 1) - 1
    return ys[index] + (x - xs[index]) * (ys[index + 1] - ys[index]) / (xs[index + 1] - xs[index])
