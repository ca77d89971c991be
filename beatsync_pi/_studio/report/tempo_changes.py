"""Where the band rushes and drags: turning points of the tempo, found with hysteresis."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import copysign
from statistics import median
from typing import NamedTuple

_NOTICED_CHANGE = 0.025  # of the tempo
_FLAT_SHARE = 0.12  # of a change: the bars before it gets this far, or has this far to go, are flat


class Change(NamedTuple):
    first_bar: int  # from 0
    last_bar: int
    from_bpm: float
    to_bpm: float

    @property
    def share(self) -> float:
        return self.to_bpm / self.from_bpm - 1


def bar_tempos(
    bar_lines: Sequence[float], lines_s: Sequence[float], held_bars: Collection[int] = ()
) -> list[float]:
    """From each bar line's beat and time. A pause is not dragging, so a bar with one in it keeps
    the tempo of the bar before, or at the song's start of the bar after."""
    spans = zip(pairwise(bar_lines), pairwise(lines_s), strict=True)
    bpms = [60 * (last - first) / (end_s - start_s) for (first, last), (start_s, end_s) in spans]
    for bar in sorted(held_bars):
        if 0 < bar < len(bpms):
            bpms[bar] = bpms[bar - 1]
    for bar in reversed(range(next((it for it in range(len(bpms)) if it not in held_bars), 0))):
        bpms[bar] = bpms[bar + 1]
    return bpms


def changes(bpms: Sequence[float]) -> list[Change]:
    """Each run of bars over which the tempo moves noticeably one way.

    A run that only undoes the one before is the band recovering, and is left out, unless it
    carries on well past the song's usual tempo.
    """
    found: list[Change] = []
    usual_bpm = median(bpms)
    home_bpm = None  # where the last change set out from, until the band has had its chance
    for first, last in pairwise(_turning_points(bpms)):
        flat_bpm = _FLAT_SHARE * abs(bpms[last] - bpms[first])
        start = max(bar for bar in range(first, last) if abs(bpms[bar] - bpms[first]) <= flat_bpm)
        end = next(bar for bar in range(start, last + 1) if abs(bpms[bar] - bpms[last]) <= flat_bpm)
        change = Change(start, end, bpms[start], bpms[end])
        way = copysign(1, change.share)
        if home_bpm and all(
            way * (bpms[last] / bpm - 1) < _NOTICED_CHANGE for bpm in (home_bpm, usual_bpm)
        ):
            home_bpm = None
        else:
            found.append(change)
            home_bpm = bpms[first]
    return found


def _turning_points(bpms: Sequence[float]) -> Iterator[int]:
    """The slowest and fastest bars by turns, each noticeably far from the one before."""
    slowest = fastest = direction = 0
    for bar, bpm in enumerate(bpms):
        slowest = bar if bpm < bpms[slowest] else slowest
        fastest = bar if bpm > bpms[fastest] else fastest
        if direction <= 0 and bpm > bpms[slowest] * (1 + _NOTICED_CHANGE):
            yield slowest
            direction, fastest = 1, bar
        elif direction >= 0 and bpm < bpms[fastest] / (1 + _NOTICED_CHANGE):
            yield fastest
            direction, slowest = -1, bar
    if direction:
        yield fastest if direction > 0 else slowest
