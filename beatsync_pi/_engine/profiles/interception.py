"""The controller of Adey's thesis (4.2.5), for a DAW whose tempo may change only now and then."""

import math

WIDEST_CORRECTION = 0.15  # of the drummer's tempo; any more overshoots, and is heard


def intercepting_speed(behind: float, drummer_speed: float, interval_s: float) -> float:
    """The speed that meets the drummer at the first change of tempo that is within reach."""
    reach = WIDEST_CORRECTION * drummer_speed * interval_s
    intervals = max(1, math.ceil(abs(behind) / reach))
    return drummer_speed + behind / (intervals * interval_s)
