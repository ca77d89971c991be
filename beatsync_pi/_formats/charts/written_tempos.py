"""A MIDI file's tempos as a chart holds them: one to a clock tick, and no more than its limit."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from beatsync_pi._engine.core import Ruler, WrittenTempo
from beatsync_pi._engine.core.chart import MOST_TEMPOS
from beatsync_pi._engine.core.meter import TICKS_PER_QUARTER

TEMPO_DECIMALS = 2  # a file's whole microseconds keep this many at any tempo

_UNSTATED_TEMPO = 120.0  # by the standard, until a file's first
_FINEST_THINNING = 0.001
_HELD_SHARE = 0.5  # of the tempo before


def written_tempos(
    placed: Sequence[tuple[float, float]], end_tick: int
) -> tuple[WrittenTempo, ...]:
    """From places and tempos in order. Of several on one tick, the last counts."""
    by_tick = {max(round(place), 0): tempo for place, tempo in placed if round(place) < end_tick}
    if by_tick and (first_tick := min(by_tick)):
        is_opening = first_tick < TICKS_PER_QUARTER
        by_tick = {0: by_tick[first_tick] if is_opening else _UNSTATED_TEMPO, **by_tick}
    tempos = thinned = _changes([WrittenTempo(*each) for each in by_tick.items()])
    tolerance = _FINEST_THINNING
    while len(thinned) > MOST_TEMPOS:
        thinned = _changes(list(_merged(tempos, end_tick, tolerance)))
        tolerance *= 2
    return thinned


def without_holds(
    placed: Sequence[tuple[float, float]], after_holds: Sequence[int], ruler: Ruler
) -> Iterator[tuple[float, float]]:
    """A DAW cannot wait, so its file may spell out a hold as one very slow beat. The box waits."""
    before = 0.0
    for place, tempo in placed:
        tick = round(place)
        index = bisect_right(after_holds, tick)
        if index < len(after_holds) and tempo < _HELD_SHARE * before:
            beat_ticks = ruler.signature(ruler.bar_at(tick)).ticks_per_beat
            if after_holds[index] - tick <= beat_ticks:
                continue
        yield place, (before := tempo)


def _changes(tempos: Sequence[WrittenTempo]) -> tuple[WrittenTempo, ...]:
    rounded = [WrittenTempo(tick, round(tempo, TEMPO_DECIMALS)) for tick, tempo in tempos]
    return (*rounded[:1], *(new for old, new in pairwise(rounded) if new[1] != old[1]))


def _merged(
    tempos: Sequence[WrittenTempo], end_tick: int, tolerance: float
) -> Iterator[WrittenTempo]:
    """Each run of like tempos becomes one that takes as long, so a sudden change stays put."""
    first, duration = tempos[0], 0.0
    for (tick, tempo), coming in pairwise([*tempos, WrittenTempo(end_tick, 0)]):
        duration += (coming.tick - tick) / tempo
        ratio = coming.quarters_per_minute / first.quarters_per_minute
        if coming.tick == end_tick or abs(ratio - 1) > tolerance:
            yield WrittenTempo(first.tick, (coming.tick - first.tick) / duration)
            first, duration = coming, 0.0
