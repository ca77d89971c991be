"""Where the playing changes for good: the floating average (Kilian 2004, section 3.4.1).

At each bar line, the average of the bars before it is compared with that of the bars after it.
Nearer bars weigh more. A fill moves an average a little, and a new groove moves it a lot.
"""

import numpy as np
from numpy.typing import NDArray

from .outlines import Outlines

_RANGES_BARS = (4, 8)
_DECAY = 0.1
_LEAST_SCATTER = 0.1  # or one stroke would part two sections for a drummer who never varies


def change_strengths(bars: Outlines) -> NDArray[np.float64]:
    """For each bar line, both ends included. Each range has an equal say."""
    strengths = np.zeros(len(bars) + 1)
    for line in range(1, len(bars)):
        for reach in _RANGES_BARS:
            before, after = bars[max(line - reach, 0) : line][::-1], bars[line : line + reach]
            strengths[line] += contrast(before, after, _DECAY) / len(_RANGES_BARS)
    return strengths


def fill_ends(bars: Outlines) -> NDArray[np.float64]:
    """For each bar line: how much more the bar before it stands alone than the bar after it."""
    likeness = np.zeros(len(bars))
    for apart in (1, 2):
        each = np.sum(bars[apart:] * bars[:-apart], axis=1)
        likeness = np.maximum.reduce([likeness, np.pad(each, (apart, 0)), np.pad(each, (0, apart))])
    return np.pad(np.diff(likeness), 1)


def contrast(some: Outlines, others: Outlines, decay: float = 0.0) -> float:
    """The squared distance between two averages, over the bars' own scatter about them."""
    (one, share), (other, other_share) = _average(some, decay), _average(others, decay)
    # Outlines have length 1, so the shorter their average, the more they are scattered.
    scatter = float(2 - one @ one - other @ other) / max(2 - share - other_share, 0.5)
    by_chance = scatter * (share + other_share)
    return max(float(np.sum((one - other) ** 2)) - by_chance, 0) / (scatter + _LEAST_SCATTER)


def _average(bars: Outlines, decay: float) -> tuple[NDArray[np.float64], float]:
    """Also the share of one bar's variance that is left in the average."""
    weights = (1 - decay) ** np.arange(len(bars))
    weights /= weights.sum()
    return weights @ bars, float(weights @ weights)
