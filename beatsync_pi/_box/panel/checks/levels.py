"""Judging the inputs from what each of them heard of each drum."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

CLIPPING_DB = -0.2
QUIET_DB = -30.0
DEAD_DB = -54.0
CLEARLY_LOUDER_DB = 4.0
_SILENCE = 1e-6


class Verdict(StrEnum):
    GOOD = "good"
    DEAD = "dead"
    SWAPPED = "swapped"
    CLIPPING = "clipping"
    QUIET = "too quiet"


class Heard(NamedTuple):
    """The peaks at one drum's input, in dB below full scale."""

    own_db: float  # while that drum was hit
    other_db: float  # while the other one was

    def louder_by(self, gain_db: float) -> "Heard":
        return Heard(self.own_db + gain_db, self.other_db + gain_db)


def decibels(peak: float) -> float:
    return 20 * math.log10(max(peak, _SILENCE))


def judge(inputs: Sequence[Heard], *, shared: bool) -> list[Verdict]:
    """`shared` means that both drums are on one input, so each hears the other in full."""
    alive = [heard for heard in inputs if max(heard) >= DEAD_DB]
    swapped = not shared and all(other > own + CLEARLY_LOUDER_DB for own, other in alive)

    def verdict(heard: Heard) -> Verdict:
        if swapped and heard in alive:
            return Verdict.SWAPPED
        if heard.own_db >= CLIPPING_DB:
            return Verdict.CLIPPING
        if heard.own_db >= QUIET_DB:
            return Verdict.GOOD
        # An open cable hums, but no louder when its drum is hit.
        only_hums = not shared and heard.own_db < heard.other_db + CLEARLY_LOUDER_DB
        return Verdict.DEAD if heard.own_db < DEAD_DB or only_hums else Verdict.QUIET

    return [verdict(heard) for heard in inputs]
