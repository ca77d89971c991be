"""How far the DAW was from the drummer, beat by beat."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby
from statistics import median
from typing import NamedTuple

from .._core import State
from .account import Account
from .beats import beat_at, seconds_at

TOGETHER_S = 0.03  # closer than this, a listener hears one sound
_LOST_BEATS = 0.25


class Distance(NamedTuple):
    beat: float  # the drummer's, when the DAW played one of its own
    late_s: float


class Following:
    def __init__(self, account: Account, beats_s: Sequence[float]) -> None:
        """Only beats up to the last stroke count. The DAW is held to the beat of the bar, too."""
        end = beat_at(beats_s, account.strokes[-1].seconds) + 1 / 2
        clock, meter = account.clock, account.meter
        clock_s, per_bar = [tick.seconds for tick in clock], meter.beats_per_bar
        self.distances = []
        kept_up = set()
        for seconds in account.daw_beats_s:
            if (beat := beat_at(beats_s, seconds)) < end:
                index = _nearest(clock_s, seconds)
                counted = clock[index].number // meter.ticks_per_beat
                meant = counted + per_bar * round((beat - counted) / per_bar)
                late_s = seconds - seconds_at(beats_s, meant)
                self.distances.append(Distance(beat, late_s))
                if abs(beat - meant) < _LOST_BEATS:
                    kept_up.add(index)
        states = ((beat_at(beats_s, tick.seconds), tick.state) for tick in clock)
        self.states = [(beat, state) for beat, state in states if beat < end]
        # Not the last beat, which a DAW may be stopped short of.
        due = enumerate(self.states[:-1])
        self._lost = [(beat, index not in kept_up) for index, (beat, _) in due]

    @property
    def median_s(self) -> float:
        return median(abs(each.late_s) for each in self.distances)

    @property
    def together_share(self) -> float:
        together = sum(abs(each.late_s) <= TOGETHER_S for each in self.distances)
        return together / max(len(self.distances), len(self._lost))

    def share_in(self, state: State) -> float:
        return sum(each is state for _, each in self.states) / max(len(self.states), 1)

    def lost_spans(self) -> list[tuple[float, float]]:
        """The ends, in beats, of each spell with the DAW a quarter beat out, or sent nothing."""
        spells = (list(run) for lost, run in groupby(self._lost, lambda it: it[1]) if lost)
        return [(spell[0][0], spell[-1][0]) for spell in spells]


def _nearest(times_s: Sequence[float], seconds: float) -> int:
    after = min(bisect_left(times_s, seconds), len(times_s) - 1)
    return min(max(after - 1, 0), after, key=lambda index: abs(times_s[index] - seconds))
