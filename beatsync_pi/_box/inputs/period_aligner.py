"""Where each period from a sound card belongs on the timeline.

Periods normally follow one another. But a card can lose frames and not say so, and only its
timestamps tell. A timestamp may be late and is never early, so the least lateness in a short window
is the truth: a little of it is drift, and more is lost frames.
"""

import math

from beatsync_pi._box.system.timeline import Timeline

_WINDOW_S = 0.1
_JUMP_S = 0.002


class PeriodAligner:
    def __init__(self, timeline: Timeline, rate_hz: int) -> None:
        self._timeline = timeline
        self._rate_hz = rate_hz
        self._end_frame = 0
        self._least_late_s = math.inf
        self._window_frames = 0

    def align(self, frames: int, ended_monotonic_s: float, after_gap: bool) -> int:
        """Returns the period's first frame."""
        self._end_frame += frames
        late_s = self._timeline.seconds_at(ended_monotonic_s) - self._end_frame / self._rate_hz
        self._least_late_s = min(self._least_late_s, late_s)
        self._window_frames += frames
        if after_gap or late_s < -_JUMP_S:
            self._jump(late_s)
        elif self._window_frames >= _WINDOW_S * self._rate_hz:
            if self._least_late_s > _JUMP_S:
                self._jump(self._least_late_s)
            else:
                window_s = self._window_frames / self._rate_hz
                self._timeline.steer(ended_monotonic_s, self._least_late_s, window_s)
                self._open_window()
        return self._end_frame - frames

    def _jump(self, late_s: float) -> None:
        self._end_frame += round(late_s * self._rate_hz)
        self._open_window()

    def _open_window(self) -> None:
        self._least_late_s = math.inf
        self._window_frames = 0
