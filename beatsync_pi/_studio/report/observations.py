"""Strokes as the model observes them, and the grid that they are quantised to.

As in the live tracker, a beat has twelve slots, which hold both sixteenths and triplets. Slots
count from a downbeat, and a slot's place is where it lies within its beat.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from beatsync_pi._engine.core import Drum, Stroke

PLACES = 12
GHOST = len(Drum)  # a voice is a drum, except that ghost notes are kept apart from the snare
VOICES = GHOST + 1

_LOUD_QUANTILE = 0.9
_GHOST_BELOW_LOUD = 0.58
_CLOSE_WITHIN_S = 0.11
_SOFT_EXTRA_SIGMA = 0.5
_CLOSE_EXTRA_SIGMA = 1.0


class Observation(NamedTuple):
    seconds: float
    voice: int
    sigma_ratio: float  # its expected timing error, over that of a firm stroke in its voice
    closeness: float  # from 0 to 1 as it follows the same drum more closely: a flam or a roll


class QuantisedNote(NamedTuple):
    seconds: float
    voice: int
    slot: int


def observations_of(strokes: Sequence[Stroke]) -> list[Observation]:
    loud = {drum: _loud_strength(strokes, drum) for drum in {each.drum for each in strokes}}
    last_s = dict.fromkeys(loud, -math.inf)
    notes = []
    for seconds, drum, strength in strokes:
        share = min(max(strength / loud[drum], 0), 1) if loud[drum] else 1
        closeness = max(1 - (seconds - last_s[drum]) / _CLOSE_WITHIN_S, 0)
        last_s[drum] = seconds
        voice = GHOST if drum is Drum.SNARE and share < _GHOST_BELOW_LOUD else int(drum)
        sigma_ratio = (1 + _SOFT_EXTRA_SIGMA * (1 - share)) * (1 + _CLOSE_EXTRA_SIGMA * closeness)
        notes.append(Observation(seconds, voice, sigma_ratio, closeness))
    return notes


def _loud_strength(strokes: Sequence[Stroke], drum: Drum) -> float:
    strengths = sorted(each.strength for each in strokes if each.drum is drum)
    return strengths[int(_LOUD_QUANTILE * len(strengths))]
