"""How far the DAW was from the drummer, beat by beat."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby
from statistics import median
from typing import NamedTuple

from beatsync_pi._engine.core import State

from .beats import beat_at, seconds_at
from .song_log import SongLog

TOGETHER_S = 0.03  # closer than this, a listener hears one sound
_LOST_BEATS = 0.25
_REST_BARS = 2


class Distance(NamedTuple):
    beat: float  # the drummer's, when the DAW played one of its own
    late_s: float


class Following:
    def __init__(self, log: SongLog, beats_s: Sequence[float]) -> None:
        """The DAW is held to the beat of the bar, too. It is judged only while the drums play:
        in a rest, the drummer's beats are a guess."""
        struck = [beat_at(beats_s, each.seconds) for each in log.strokes]
        clock, meter = log.clock, log.meter
        clock_s, per_bar = [tick.seconds for tick in clock], meter.beats_per_bar
        self.distances = []
        kept_up = set()
        for seconds in log.daw_beats_s:
            if _is_played(beat := beat_at(beats_s, seconds), struck, per_bar):
                index = _nearest(clock_s, seconds)
                counted = clock[index].number // meter.ticks_per_beat
                meant = counted + per_bar * round((beat - counted) / per_bar)
                late_s = seconds - seconds_at(beats_s, meant)
                self.distances.append(Distance(beat, late_s))
                if abs(beat - meant) < _LOST_BEATS:
                    kept_up.add(index)
        states = ((beat_at(beats_s, tick.seconds), tick.state) for tick in clock)
        self.states = [(beat, state) for beat, state in states if beat < struck[-1] + 1 / 2]
        judged = [
            (index, beat, state)
            for index, (beat, state) in enumerate(self.states)
            if _is_played(beat, struck, per_bar)
        ]
        self.locked_share = sum(state is State.LOCKED for *_, state in judged) / max(len(judged), 1)
        # Not the last beat, which a DAW may be stopped short of.
        self._lost = [(beat, index not in kept_up) for index, beat, _ in judged[:-1]]

    @property
    def median_s(self) -> float:
        return median(abs(each.late_s) for each in self.distances)

    @property
    def together_share(self) -> float:
        together = sum(abs(each.late_s) <= TOGETHER_S for each in self.distances)
        return together / max(len(self.distances), len(self._lost))

    def lost_spans(self) -> list[tuple[float, float]]:
        """The ends, in beats, of each spell with the DAW a quarter beat out, or sent nothing."""
        spells = (list(run) for lost, run in groupby(self._lost, lambda it: it[1]) if lost)
        return [(spell[0][0], spell[-1][0]) for spell in spells]


def _is_played(beat: float, struck: Sequence[float], beats_per_bar: int) -> bool:
    """False after the last stroke, and in a rest. `struck` is each stroke's beat, in order."""
    after = bisect_left(struck, beat - 1 / 2)
    if after == len(struck):
        return False
    if after == 0 or struck[after] < beat + 1 / 2:
        return True
    return struck[after] - struck[after - 1] <= _REST_BARS * beats_per_bar


def _nearest(times_s: Sequence[float], seconds: float) -> int:
    after = min(bisect_left(times_s, seconds), len(times_s) - 1)
    return min(max(after - 1, 0), after, key=lambda index: abs(times_s[index] - seconds))
