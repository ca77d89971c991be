"""The clock's beats, kept so that each beat of a DAW can be given its bar, tempo and state."""

from bisect import bisect_left
from operator import attrgetter

from beatsync_pi._engine.core import Ruler, Tick


class ClockBeats:
    def __init__(self, ruler: Ruler) -> None:
        self._ruler = ruler
        self._ticks: list[Tick] = []

    def add_tick(self, tick: Tick) -> None:
        if tick.number >= 0 and self._ruler.is_beat(tick.number):
            self._ticks.append(tick)

    def nearest(self, seconds: float) -> Tick | None:
        """A DAW that is steered by its tempo plays near the clock's beats, and not on them."""
        after = bisect_left(self._ticks, seconds, key=attrgetter("seconds"))
        around = self._ticks[max(after - 1, 0) : after + 1]
        return min(around, key=lambda tick: abs(tick.seconds - seconds), default=None)
