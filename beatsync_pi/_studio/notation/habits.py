"""What the drummer plays in other bars, as evidence for what was meant in this one."""

from collections import defaultdict
from collections.abc import Sequence

from .grids import FEELS, Figure
from .readings import Reading

# How many beats of this song's playing weigh as much as the more general knowledge behind them.
_ANYWHERE_BEATS = 12
_SAME_BEAT_BEATS = 6

Beliefs = list[list[float]]  # for each reading of a beat, its probability with each feel


class _Tally:
    """How often each figure was played in each feel."""

    def __init__(self) -> None:
        self.beats = [0.0 for _ in FEELS]
        self.figures: dict[Figure, list[float]] = defaultdict(lambda: [0.0 for _ in FEELS])

    def add(self, readings: Sequence[Reading], beliefs: Beliefs) -> None:
        for reading, belief in zip(readings, beliefs, strict=True):
            counts = self.figures[reading.figure]
            for feel in FEELS:
                counts[feel] += belief[feel]
                self.beats[feel] += belief[feel]


def chances_by_habit(
    song: Sequence[Sequence[Reading]], beliefs: Sequence[Beliefs], beats_per_bar: int
) -> list[list[Sequence[float]]]:
    """Of each reading of each beat in each feel. A beat is no evidence for itself."""
    anywhere = _Tally()
    by_beat = [_Tally() for _ in range(beats_per_bar)]
    for index, readings in enumerate(song):
        anywhere.add(readings, beliefs[index])
        by_beat[index % beats_per_bar].add(readings, beliefs[index])
    chances = []
    for index, readings in enumerate(song):
        own = _Tally()
        own.add(readings, beliefs[index])
        same_beat = by_beat[index % beats_per_bar]
        chances.append([_chances(reading, own, anywhere, same_beat) for reading in readings])
    return chances


def _chances(reading: Reading, own: _Tally, anywhere: _Tally, same_beat: _Tally) -> Sequence[float]:
    chances, here = reading.chances, own.figures[reading.figure]
    for tally, weight in ((anywhere, _ANYWHERE_BEATS), (same_beat, _SAME_BEAT_BEATS)):
        counts = tally.figures[reading.figure]
        chances = [
            (counts[feel] - here[feel] + weight * chances[feel])
            / (tally.beats[feel] - own.beats[feel] + weight)
            for feel in FEELS
        ]
    return chances
