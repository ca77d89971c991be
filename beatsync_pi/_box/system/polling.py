"""How often the engine looks at its input, and how far ahead that makes it commit the clock.

Waking is most of what the engine costs. Audio carries its own times, so it is left to gather for as
long as the lookahead allows. MIDI input has no times, and notes out cannot wait.
"""

from collections.abc import Iterable

from beatsync_pi._engine.core import LOOKAHEAD_S, period_frames

HURRIED_LOOK_S = 0.001
MIDI_LOOK_S = 0.004
LONGEST_LOOKAHEAD_S = 0.15

_RESERVE_S = 0.006  # between giving up on late audio and the first message that it could change
_SOONEST_LOOK_S = 0.002


def card_period_frames(rate_hz: int) -> int:
    """About 5 ms."""
    return 2 * period_frames(rate_hz)


def longest_wait_for_audio_s(period_s: float) -> float:
    """After this the clock must go on without it."""
    return max(LOOKAHEAD_S - _RESERVE_S, 2 * period_s)


def latest_look_s(heard_until_s: float, period_s: float) -> float:
    return heard_until_s + longest_wait_for_audio_s(period_s) + _SOONEST_LOOK_S


def lookahead_s(period_s: float, offsets_s: Iterable[float]) -> float:
    earliest_s = min([0, *offsets_s])
    return min(longest_wait_for_audio_s(period_s) + _RESERVE_S - earliest_s, LONGEST_LOOKAHEAD_S)
