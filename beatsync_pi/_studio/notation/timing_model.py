"""The likelihood of a stroke's timing: Student's t about its tick, or else a grace stroke's."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from .beats import Assignment, BeatWindow, Onset
from .grids import TICKS

_USUAL_SIGMA_S = 0.018
_SIGMA_PRIOR_STROKES = 8  # how many strokes that guess is worth
_TIGHTEST_S = 0.008
_SIGMA_PER_BEAT = 0.012  # slow beats are divided less exactly
_DEGREES_OF_FREEDOM = 8  # real players stray further than a Gaussian
_OFFSET_PRIOR_STROKES = 6  # strokes at a tick by when half of their offset is believed
_MOST_OFFSET_BEATS = 0.035  # under half the way from a sixteenth to a triplet
_SWUNG_TICK = TICKS * 2 // 3
_LIGHTEST_SWING_BEATS = 0.08  # early for that tick: half the way to a straight eighth

_SURE_FLAM_S = 0.045
_FLAM_SIGMA_S = 0.009
_WIDEST_FLAM_S = 0.08
_SOFT_GRACE = 0.8  # of the main stroke's strength
_SOFT_GRACE_LIKELIHOOD = 0.1  # beside 1 for a stroke dead on a place
_LOUD_GRACE_LIKELIHOOD = 0.004


@dataclass(frozen=True)
class TimingModel:
    sigma_s: float = _USUAL_SIGMA_S
    offsets_beats: dict[int, float] = field(default_factory=dict)  # by tick: swing, a lazy "and"

    @classmethod
    def learn(cls, assignments: Iterable[Assignment]) -> "TimingModel":
        errors: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for beat, onset, tick in assignments:
            if tick is not None and not beat.sigma_s:
                errors[tick % TICKS].append((onset.phase - tick / TICKS, beat.length_s))
        offsets, squares_s2 = {}, [_USUAL_SIGMA_S**2] * _SIGMA_PRIOR_STROKES
        for tick, at_tick in errors.items():
            offset = sum(error for error, _ in at_tick) / (len(at_tick) + _OFFSET_PRIOR_STROKES)
            earliest = _LIGHTEST_SWING_BEATS if tick == _SWUNG_TICK else _MOST_OFFSET_BEATS
            offsets[tick] = offset = max(-earliest, min(offset, _MOST_OFFSET_BEATS))
            squares_s2 += [((error - offset) * length_s) ** 2 for error, length_s in at_tick]
        return cls(max(_TIGHTEST_S, math.sqrt(sum(squares_s2) / len(squares_s2))), offsets)

    def likelihood(self, beat: BeatWindow, onset: Onset, tick: int | None) -> float:
        """1 for a stroke just where this drummer puts the tick. No tick means a grace stroke."""
        if tick is None:
            return grace_likelihood(onset)
        error_beats = onset.phase - tick / TICKS - self.offsets_beats.get(tick % TICKS, 0)
        sigma_s = math.hypot(self.sigma_s, _SIGMA_PER_BEAT * beat.length_s, beat.sigma_s)
        sigmas = error_beats * beat.length_s / sigma_s
        return math.pow(1 + sigmas * sigmas / _DEGREES_OF_FREEDOM, -(_DEGREES_OF_FREEDOM + 1) / 2)


def grace_likelihood(onset: Onset) -> float:
    stroke, _, main = onset
    if main is None or (gap_s := main.seconds - stroke.seconds) > _WIDEST_FLAM_S:
        return 0
    soft = stroke.strength < _SOFT_GRACE * main.strength
    sigmas = max(0, gap_s - _SURE_FLAM_S) / _FLAM_SIGMA_S
    peak = _SOFT_GRACE_LIKELIHOOD if soft else _LOUD_GRACE_LIKELIHOOD
    return peak * math.exp(-sigmas * sigmas / 2)
