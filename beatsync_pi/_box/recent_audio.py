"""The last moments of input: for a take, and for a soundcheck to measure each stroke."""

from collections import deque

from beatsync_pi._engine.core import Timbre
from beatsync_pi._engine.core.timbre import measure_timbre, timbre_frames

_KEPT_PERIODS = 300  # a tenth of a second of the shortest periods


class RecentAudio:
    def __init__(self, rate_hz: int, channels: int) -> None:
        self._rate_hz = rate_hz
        self._channels = channels
        self._periods: deque[tuple[int, memoryview[float]]] = deque(maxlen=_KEPT_PERIODS)

    def add(self, first_frame: int, samples: "memoryview[float]") -> None:
        self._periods.append((first_frame, samples))

    def since(self, frame: int) -> "list[tuple[int, memoryview[float]]]":
        """The periods that end after `frame`, the oldest first, each with its first frame."""
        periods = []
        for period in reversed(self._periods):
            if period[0] + len(period[1]) // self._channels <= frame:
                break
            periods.append(period)
        return periods[::-1]

    def timbre(self, onset_s: float) -> Timbre:
        """Empty unless there is one input, and all of the stroke is still here."""
        frames = timbre_frames(onset_s, self._rate_hz)
        heard: list[float] = []
        for first_frame, samples in self.since(frames.start) if self._channels == 1 else ():
            if first_frame < frames.stop:
                heard += samples[max(frames.start - first_frame, 0) : frames.stop - first_frame]
        return measure_timbre(heard, self._rate_hz) if len(heard) == len(frames) else ()

    def peaks(self, from_s: float, until_s: float) -> tuple[float, ...]:
        """Of each input; none if no audio has ever come."""
        peaks = [0.0] * self._channels if self._periods else []
        from_frame, until_frame = round(from_s * self._rate_hz), round(until_s * self._rate_hz)
        for first_frame, samples in reversed(self._periods):
            start = max(from_frame - first_frame, 0) * self._channels
            end = (until_frame - first_frame) * self._channels
            if start >= len(samples):
                break
            if start < end:
                for channel in range(self._channels):
                    values = samples[start + channel : end : self._channels].tolist()
                    peaks[channel] = min(max(peaks[channel], max(values), -min(values)), 1.0)
        return tuple(peaks)
