"""One account of the notes so far, with its own Kalman filter of time and tempo."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .grid import Grid
from .observations import PLACES

REST_BEATS = 4.5

_TIME_SIGMA = 0.008  # of a beat's length, over one beat
_REST_PERIOD_SIGMA = 0.025
_LONGEST_PREDICTION_BEATS = 32.0
_FIRST_TIME_SIGMA_S = 0.025
_FIRST_PERIOD_SIGMA = 0.025
_WRITTEN_SPREAD = 0.3  # of a written change's size: it is never played exactly
_CHANGING_BEATS = 2

Path = tuple[int | None, "Path"] | None  # the latest note's slot, and those before it
Covariance = tuple[float, float, float]  # of the time, between the two, and of the period


class Anchor(NamedTuple):
    """A beat that is known. Here as in a hypothesis, the period is of a beat of written time."""

    slot: int
    seconds: float
    period_s: float


class Wait(NamedTuple):
    """How much longer than its written length one of the chart's holds lasted."""

    slot: int  # that follows it
    seconds: float


class Hypothesis(NamedTuple):
    score: float
    slot: int
    seconds: float  # of that slot
    period_s: float
    time_var: float
    covariance: float
    period_var: float
    changes: tuple[int, ...]  # the slots at which the tempo changed outright
    pauses: tuple[range, ...]  # the slots that were held, for each pause that is not written
    waits: tuple[Wait, ...]
    path: Path

    @classmethod
    def at(cls, anchor: Anchor) -> "Hypothesis":
        variances = _FIRST_TIME_SIGMA_S**2, 0.0, (_FIRST_PERIOD_SIGMA * anchor.period_s) ** 2
        return cls(0.0, *anchor, *variances, (), (), (), None)

    def is_changing(self, slot: int) -> bool:
        """Whether the tempo changed just before that slot, as it keeps doing in a ritardando."""
        return bool(self.changes) and abs(slot - self.changes[-1]) < (_CHANGING_BEATS + 1) * PLACES

    def predicted(self, grid: Grid, beats: float, reached: float, sigma: float) -> Covariance:
        """That many beats on, at the slot `reached`. `sigma` is the share by which a beat's length
        differs from the last one's."""
        period_s, time_var, covariance, period_var = self[3:7]
        span = min(abs(beats), _LONGEST_PREDICTION_BEATS)
        ahead = math.copysign(span, beats)
        process_var = span * (sigma * period_s) ** 2
        time_var += ahead * (2 * covariance + ahead * (period_var + process_var / 3))
        time_var += span * (_TIME_SIGMA * period_s) ** 2
        covariance += ahead * (period_var + process_var / 2)
        if span > REST_BEATS:
            process_var += (_REST_PERIOD_SIGMA * period_s) ** 2
        for slot, log_ratio in (
            grid.changes_between(self.slot, reached) if grid.change_slots else ()
        ):
            since = beats - grid.written_time(slot) + grid.written_time(self.slot)
            change_var = (_WRITTEN_SPREAD * log_ratio * period_s) ** 2
            time_var += since * since * change_var
            covariance += since * change_var
            period_var += change_var
        return time_var, covariance, period_var + process_var

    def restarted(self, grid: Grid, slot: int, seconds: float, time_var: float) -> "Hypothesis":
        """After a pause or a hold, only the note tells the time, and the tempo is less sure."""
        written = sum(log_ratio for _, log_ratio in grid.changes_between(self.slot, slot))
        sigma = math.hypot(_REST_PERIOD_SIGMA, _WRITTEN_SPREAD * written)
        return self._replace(
            slot=slot,
            seconds=seconds,
            time_var=time_var,
            covariance=0.0,
            period_var=self.period_var + (sigma * self.period_s) ** 2,
            path=(slot, self.path),
        )

    def slots_latest_first(self) -> Iterator[int | None]:
        path = self.path
        while path:
            slot, path = path
            yield slot
