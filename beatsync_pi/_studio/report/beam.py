"""Which of the slot decoder's hypotheses are kept from one note to the next."""

import math

from .hypothesis import Hypothesis

_MOST_HYPOTHESES = 20
_BEAM_WIDTH = 16.0  # scores are natural logarithms of likelihood
_WIDEST_TEMPO_RATIO = 1.7  # either way: never half, never double
_SLOWEST_RITARDANDO_RATIO = 2.5
_TEMPO_BANDS = 30  # hypotheses within a thirtieth of each other in tempo are merged


class Beam:
    """The hypotheses that are worth keeping after a note: the best of those that are alike."""

    def __init__(self, first_period_s: float) -> None:
        self.threshold = -math.inf
        self._first_period_s = first_period_s
        self._kept: dict[tuple[int, int], Hypothesis] = {}

    def add(self, hypothesis: Hypothesis) -> None:
        ratio = hypothesis.period_s / self._first_period_s
        if 1 / _WIDEST_TEMPO_RATIO < ratio < _WIDEST_TEMPO_RATIO or (
            1 < ratio < _SLOWEST_RITARDANDO_RATIO and hypothesis.is_changing(hypothesis.slot)
        ):
            key = hypothesis.slot, round(_TEMPO_BANDS * ratio)
            if key not in self._kept or hypothesis.score > self._kept[key].score:
                self._kept[key] = hypothesis
                self.threshold = max(self.threshold, hypothesis.score - _BEAM_WIDTH)

    def best(self) -> list[Hypothesis]:
        within_beam = (each for each in self._kept.values() if each.score >= self.threshold)
        return sorted(within_beam, key=lambda each: -each.score)[:_MOST_HYPOTHESES]
