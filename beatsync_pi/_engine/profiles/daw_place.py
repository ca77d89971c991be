"""Where a steered DAW is in the song.

It counts in bars of one length, whatever odd bars the song has had, and does not say which bar it
is in. So whenever it starts or jumps, it is taken to be in the bar nearest the drummer's.
"""

from beatsync_pi._engine.core import Song
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER

from .machine_beat import MachineBeat


class DawPlace:
    """Quarters are in the DAW's own count, and ticks in the song's."""

    def __init__(self) -> None:
        self.quarters_per_s = 0.0
        self._machine: MachineBeat | None = None  # None while the DAW is stopped
        self._bar_is_unknown = False
        self.count_from_bar_of(0, Song())

    @property
    def is_rolling(self) -> bool:
        return self._machine is not None

    def count_from_bar_of(self, tick: int, song: Song) -> None:
        """That bar line of the song's is one of the DAW's."""
        ruler, bar_ticks = song.ruler, song.meter.ticks_per_bar
        self._origin_tick = ruler.bar_line(ruler.bar_at(tick)) % bar_ticks
        self.bar_quarters = bar_ticks / TICKS_PER_QUARTER
        self._bar_is_unknown = True

    def roll(self, seconds: float, quarters: float) -> None:
        self._machine = MachineBeat(seconds, quarters, self.quarters_per_s)
        self._bar_is_unknown = True

    def halt(self, seconds: float) -> float | None:
        """Returns where it has stopped, or None if it was not rolling."""
        machine, self._machine = self._machine, None
        return machine.quarters_at(seconds) if machine else None

    def change_tempo(self, seconds: float, quarters_per_s: float) -> None:
        self.quarters_per_s = quarters_per_s
        if self._machine:
            self._machine.change_tempo(seconds, quarters_per_s)

    def report(self, seconds: float, quarters_into_bar: float) -> None:
        if self._machine is None:
            self.roll(seconds, quarters_into_bar)
        elif self._machine.report(seconds, quarters_into_bar, self.bar_quarters):
            self._bar_is_unknown = True

    def quarters_behind(self, seconds: float, song_quarters: float) -> float:
        """0 while it is stopped, so that a DAW started by hand sets off at the drummer's tempo."""
        if self._machine is None:
            return 0
        aim_quarters = song_quarters - self._origin_tick / TICKS_PER_QUARTER
        if self._bar_is_unknown:
            self._machine.renumber_bars(seconds, aim_quarters, self.bar_quarters)
            self._bar_is_unknown = False
        return aim_quarters - self._machine.quarters_at(seconds)
