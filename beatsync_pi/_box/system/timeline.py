"""The engine's time, which counts samples, against the system's monotonic clock."""

import math

_BANDWIDTH_RAD_PER_S = 0.3  # slow enough that no DAW sees the steering as a change of tempo
_WIDEST_DRIFT = 0.002


class Timeline:
    """It follows a sound card's drift by changing only its speed, so no tick ever jumps."""

    def __init__(self, first_sample_monotonic_s: float) -> None:
        self._seconds = 0.0
        self._monotonic_s = first_sample_monotonic_s
        self._stretch = 1.0  # monotonic seconds in one of ours
        self.drift = 0.0  # positive if the card runs slow

    def monotonic_at(self, seconds: float) -> float:
        return self._monotonic_s + (seconds - self._seconds) * self._stretch

    def seconds_at(self, monotonic_s: float) -> float:
        return self._seconds + (monotonic_s - self._monotonic_s) / self._stretch

    def steer(self, monotonic_s: float, card_late_s: float, interval_s: float) -> None:
        """One step of a second-order loop, taken every `interval_s`."""
        self._seconds, self._monotonic_s = self.seconds_at(monotonic_s), monotonic_s
        drift = self.drift + _BANDWIDTH_RAD_PER_S**2 * card_late_s * interval_s
        self.drift = min(max(drift, -_WIDEST_DRIFT), _WIDEST_DRIFT)
        self._stretch = 1 + self.drift + math.sqrt(2) * _BANDWIDTH_RAD_PER_S * card_late_s
