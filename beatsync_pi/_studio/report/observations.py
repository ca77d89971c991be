"""Strokes as the model observes them, and the grid that they are quantised to.

As in the live tracker, a beat has twelve slots, which hold both sixteenths and triplets. Slots
count from a downbeat, and a slot's place is where it lies within its beat.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Stroke

PLACES = 12
GHOST = len(Drum)  # a voice is a drum, except that ghost notes are kept apart from the snare
VOICES = GHOST + 1

_LOUD_QUANTILE = 0.9
_GHOST_BELOW_LOUD = 0.58
_CLOSE_WITHIN_S = 0.11
_SHORTEST_RUN = 5
_EVEN_RATIO = 1.25
_SOFT_EXTRA_SIGMA = 0.5
_CLOSE_EXTRA_SIGMA = 1.0


class Observation(NamedTuple):
    seconds: float
    voice: int
    sigma_ratio: float  # its expected timing error, over that of a firm stroke in its voice
    closeness: float  # from 0 to 1 as it follows the same drum more closely: a flam or a roll
    repeats_s: float  # the spacing of an even run on the kick or snare alone that it is in, or 0


class QuantisedNote(NamedTuple):
    seconds: float
    voice: int
    slot: int


def observations_of(strokes: Sequence[Stroke]) -> list[Observation]:
    loud = {drum: _loud_strength(strokes, drum) for drum in {each.drum for each in strokes}}
    last_s = dict.fromkeys(loud, -math.inf)
    notes = []
    runs_s = _even_runs_s(strokes)
    for stroke in strokes:
        seconds, drum, strength = stroke
        share = min(max(strength / loud[drum], 0), 1) if loud[drum] else 1
        closeness = max(1 - (seconds - last_s[drum]) / _CLOSE_WITHIN_S, 0)
        last_s[drum] = seconds
        voice = GHOST if drum is Drum.SNARE and share < _GHOST_BELOW_LOUD else int(drum)
        sigma_ratio = (1 + _SOFT_EXTRA_SIGMA * (1 - share)) * (1 + _CLOSE_EXTRA_SIGMA * closeness)
        notes.append(Observation(seconds, voice, sigma_ratio, closeness, runs_s.get(stroke, 0)))
    return notes


def _even_runs_s(strokes: Sequence[Stroke]) -> dict[Stroke, float]:
    drums = [each for each in strokes if each.drum in (Drum.KICK, Drum.SNARE)]
    runs_s: dict[Stroke, float] = {}
    for start in range(len(drums) - _SHORTEST_RUN + 1):
        run = drums[start : start + _SHORTEST_RUN]
        gaps_s = [b.seconds - a.seconds for a, b in pairwise(run)]
        if len({each.drum for each in run}) == 1 and max(gaps_s) < _EVEN_RATIO * min(gaps_s):
            runs_s |= dict.fromkeys(run, sum(gaps_s) / len(gaps_s))
    return runs_s


def _loud_strength(strokes: Sequence[Stroke], drum: Drum) -> float:
    strengths = sorted(each.strength for each in strokes if each.drum is drum)
    return strengths[int(_LOUD_QUANTILE * len(strengths))]
