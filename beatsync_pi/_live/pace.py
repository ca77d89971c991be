"""How often the engine looks at its input, and how far ahead that makes it commit the clock."""

from collections.abc import Iterable

from .._core import LOOKAHEAD_S

LOOK_INTERVAL_S = 0.004
LONGEST_LOOKAHEAD_S = 0.15

_RESERVE_S = LOOK_INTERVAL_S + 0.002  # each message is known at least this long before it is due


def longest_wait_for_audio_s(period_s: float) -> float:
    """After this the clock must go on without it."""
    return max(LOOKAHEAD_S - _RESERVE_S, 2 * period_s)


def lookahead_s(period_s: float, offsets_s: Iterable[float]) -> float:
    earliest_s = min(0, *offsets_s)
    return min(longest_wait_for_audio_s(period_s) + _RESERVE_S - earliest_s, LONGEST_LOOKAHEAD_S)
