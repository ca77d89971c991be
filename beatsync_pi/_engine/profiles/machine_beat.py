"""Where a DAW is: the Machine Beat Detector of Adey's thesis (4.2.4).

The position is reckoned from the tempos that were sent. Each position the DAW reports pulls the
reckoning towards it, so jitter averages out, and with no reports the reckoning stands alone.
"""

from collections import deque
from typing import NamedTuple

AVERAGED_REPORTS = 6
JUMP_QUARTERS = 0.25  # further off than this, the DAW was moved and did not drift
REMEMBERED_TEMPOS = 6  # a report can be older than the latest changes, which are sent ahead


class _Stretch(NamedTuple):
    seconds: float
    quarters: float
    quarters_per_s: float


class MachineBeat:
    """Positions are in quarter notes, as DAWs count them."""

    def __init__(self, seconds: float, quarters: float, quarters_per_s: float) -> None:
        self._stretches = deque([_Stretch(seconds, quarters, quarters_per_s)], REMEMBERED_TEMPOS)
        self._correction = 0.0
        self._reports = 0

    def quarters_at(self, seconds: float) -> float:
        return self._reckoned(seconds) + self._correction

    def change_tempo(self, seconds: float, quarters_per_s: float) -> None:
        self._stretches.append(_Stretch(seconds, self._reckoned(seconds), quarters_per_s))

    def report(self, seconds: float, quarters_into_bar: float, bar_quarters: float) -> bool:
        """Takes a position that the DAW sent. True if the DAW has jumped."""
        miss = quarters_into_bar - self.quarters_at(seconds)
        miss -= bar_quarters * round(miss / bar_quarters)
        jumped = abs(miss) > JUMP_QUARTERS
        self._reports = 1 if jumped else min(self._reports + 1, AVERAGED_REPORTS)
        self._correction += miss / self._reports
        return jumped

    def renumber_bars(self, seconds: float, near_quarters: float, bar_quarters: float) -> None:
        """Counts the DAW's bar as the one nearest the drummer's, so it never chases whole bars."""
        bars = round((near_quarters - self.quarters_at(seconds)) / bar_quarters)
        self._correction += bars * bar_quarters

    def _reckoned(self, seconds: float) -> float:
        begun = [stretch for stretch in self._stretches if stretch.seconds <= seconds]
        stretch = begun[-1] if begun else self._stretches[0]
        return stretch.quarters + (seconds - stretch.seconds) * stretch.quarters_per_s
