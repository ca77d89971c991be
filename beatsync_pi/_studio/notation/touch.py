"""How far from its place a stroke is likely to fall, and when it is a grace stroke instead."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from .beats import BeatWindow, Onset, Placed
from .grids import TICKS

_USUAL_SPREAD_S = 0.018
_USUAL_SPREAD_STROKES = 8  # how many strokes that guess is worth
_TIGHTEST_S = 0.008
_SPREAD_PER_BEAT = 0.012  # slow beats are divided less exactly
_TAIL = 8  # degrees of freedom of Student's t: real players stray further than a Gaussian
_LEAN_STROKES = 6  # strokes at a tick by when half of their lean is believed
_MOST_LEAN_BEATS = 0.035  # under half the way from a sixteenth to a triplet
_SWUNG_TICK = TICKS * 2 // 3
_LIGHTEST_SWING_BEATS = 0.08  # early for that tick: half the way to a straight eighth

_SURE_FLAM_S = 0.045
_FLAM_SPREAD_S = 0.009
_WIDEST_FLAM_S = 0.08
_SOFT_GRACE = 0.8  # of the main stroke's strength
_SOFT_GRACE_FIT = 0.1  # beside 1 for a stroke dead on a place
_LOUD_GRACE_FIT = 0.004


@dataclass(frozen=True)
class TimingModel:
    spread_s: float = _USUAL_SPREAD_S
    leans_beats: dict[int, float] = field(default_factory=dict)  # by tick: swing, or a lazy "and"

    @classmethod
    def learn(cls, placed: Iterable[Placed]) -> "TimingModel":
        errors: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for beat, onset, tick in placed:
            if tick is not None and not beat.doubt_s:
                errors[tick % TICKS].append((onset.phase - tick / TICKS, beat.length_s))
        leans, squares_s2 = {}, [_USUAL_SPREAD_S**2] * _USUAL_SPREAD_STROKES
        for tick, at_tick in errors.items():
            lean = sum(error for error, _ in at_tick) / (len(at_tick) + _LEAN_STROKES)
            earliest = _LIGHTEST_SWING_BEATS if tick == _SWUNG_TICK else _MOST_LEAN_BEATS
            leans[tick] = lean = max(-earliest, min(lean, _MOST_LEAN_BEATS))
            squares_s2 += [((error - lean) * length_s) ** 2 for error, length_s in at_tick]
        return cls(max(_TIGHTEST_S, math.sqrt(sum(squares_s2) / len(squares_s2))), leans)

    def fit(self, beat: BeatWindow, onset: Onset, tick: int | None) -> float:
        """1 for a stroke just where this drummer puts the tick. No tick means a grace stroke."""
        if tick is None:
            return grace_fit(onset)
        error_beats = onset.phase - tick / TICKS - self.leans_beats.get(tick % TICKS, 0)
        spread_s = math.hypot(self.spread_s, _SPREAD_PER_BEAT * beat.length_s, beat.doubt_s)
        spreads = error_beats * beat.length_s / spread_s
        return math.pow(1 + spreads * spreads / _TAIL, -(_TAIL + 1) / 2)


def grace_fit(onset: Onset) -> float:
    stroke, _, main = onset
    if main is None or (gap_s := main.seconds - stroke.seconds) > _WIDEST_FLAM_S:
        return 0
    soft = stroke.strength < _SOFT_GRACE * main.strength
    spreads = max(0, gap_s - _SURE_FLAM_S) / _FLAM_SPREAD_S
    return (_SOFT_GRACE_FIT if soft else _LOUD_GRACE_FIT) * math.exp(-spreads * spreads / 2)
