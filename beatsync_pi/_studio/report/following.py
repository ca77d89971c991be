"""How far the DAW was from the drummer, beat by beat."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from beatsync_pi._engine.core import State

from .observations import PLACES
from .song_log import SongLog
from .timeline import Timeline

TOGETHER_S = 0.03  # closer than this, a listener hears one sound
_LOST_BEATS = 0.25
_HEARD_INTO_A_REST_BEATS = 2


class Distance(NamedTuple):
    beat: int  # the drummer's
    late_s: float  # of the DAW's beat with that number


class Following:
    def __init__(self, log: SongLog, timeline: Timeline, first_beat: int) -> None:
        """The DAW's beat n is held against the drummer's beat n. `first_beat` is the box's number
        for the timeline's first. The bars before the box came in are not judged, and nor is the
        bar after a written hold."""
        beat_at, seconds_at, per_bar = (
            timeline.beat_at,
            timeline.seconds_at,
            log.meter.beats_per_bar,
        )
        struck = [beat_at(each.seconds) for each in log.strokes]
        joined = log.clock[0].number // log.meter.ticks_per_beat - first_beat
        played = _played_beats(struck, per_bar)
        for slot in log.grid.after_holds:
            played -= set(range(slot // PLACES, slot // PLACES + per_bar))
        judged = [beat for beat in sorted(played) if beat >= joined]
        lates_s = _daw_lates_s(log, timeline, first_beat)
        if judged and judged[-1] not in lates_s:  # a DAW may be stopped short of the last beat
            judged.pop()
        self.distances = [Distance(beat, lates_s[beat]) for beat in judged if beat in lates_s]
        self._lost = dict.fromkeys(judged, True)
        for beat, late_s in self.distances:
            period_s = seconds_at(beat + 1 / 2) - seconds_at(beat - 1 / 2)
            self._lost[beat] = abs(late_s) >= _LOST_BEATS * period_s
        states = ((beat_at(tick.seconds), tick.state) for tick in log.clock)
        self.states = [(beat, state) for beat, state in states if beat < struck[-1] + 1 / 2]
        heard = [state for beat, state in self.states if round(beat) in played]
        self.locked_share = heard.count(State.LOCKED) / max(len(heard), 1)

    @property
    def median_s(self) -> float:
        return median(abs(each.late_s) for each in self.distances)

    @property
    def together_share(self) -> float:
        return sum(abs(each.late_s) <= TOGETHER_S for each in self.distances) / len(self._lost)

    def lost_spans(self) -> list[tuple[int, int]]:
        """The ends, in beats, of each spell with the DAW a quarter beat out, or sent nothing."""
        spells = (list(run) for lost, run in groupby(self._lost, self._lost.get) if lost)
        return [(spell[0], spell[-1]) for spell in spells]


def _daw_lates_s(log: SongLog, timeline: Timeline, first_beat: int) -> dict[int, float]:
    """By the meter's beat. In a bar of 6/8 in 4/4, a DAW's beat answers for the next one too."""
    grid, lates_s = log.grid, {}
    for seconds, number in reversed(log.daw_beats):
        beat = number - first_beat
        signature = grid.ruler.signature(grid.bar_at(round(PLACES * beat)))
        length = signature.ticks_per_beat / log.meter.ticks_per_beat
        for each in range(math.floor(beat), math.floor(beat + max(length, 1))):
            lates_s[each] = seconds - timeline.seconds_at(beat)
    return lates_s


def _played_beats(struck: Sequence[float], beats_per_bar: int) -> set[int]:
    """Up to the last stroke, but for each rest of over a bar, where the beats are a guess, and
    the bar after it, which any follower needs. `struck` is each stroke's beat, in order."""
    played = set(range(int(struck[-1] + _LOST_BEATS) + 1))
    for before, after in pairwise([-1, *struck]):
        if after - before > beats_per_bar + 1 / 2:
            first = round(before) + _HEARD_INTO_A_REST_BEATS
            played -= set(range(first, round(after) + beats_per_bar + 1))
    return played
