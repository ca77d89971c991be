"""The smoothest beats that pass near the placed notes.

The change in length from one beat to the next is taken to be a random process with a size and a
persistence. Given those, the likeliest beats are a banded least-squares problem; and the size and
persistence are the ones that make the song likeliest, so a steady band gets a stiff curve and a
swaying one a supple curve.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .beats import seconds_at

_SPREADS = (0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.032)
_PERSISTENCES = (0.0, 0.6, 0.9)
_BAND = 4  # an equation ties at most this many neighbouring beats


class Sighting(NamedTuple):
    beat: float  # from the first beat wanted
    seconds: float
    weight: float  # one over its variance


class Sway(NamedTuple):
    spread: float  # of the change in a beat's length, as a share of it
    persistence: float  # the correlation between one change and the next


class Smoother:
    def __init__(self, sightings: Sequence[Sighting], beats: int, period_s: float) -> None:
        """The sightings must be at two different times at least, and before the last beat."""
        self._sightings, self._period_s = sightings, period_s
        self._rows = [[0.0] * _BAND for _ in range(beats)]  # row[k] is k left of the diagonal
        self._sums = [0.0] * beats
        for beat, seconds, weight in sightings:
            index = int(beat)
            after = beat - index
            before = 1 - after
            self._rows[index][0] += weight * before * before
            self._rows[index + 1][0] += weight * after * after
            self._rows[index + 1][1] += weight * before * after
            self._sums[index] += weight * before * seconds
            self._sums[index + 1] += weight * after * seconds

    def likeliest_sway(self) -> Sway:
        sways = (Sway(spread, each) for spread in _SPREADS for each in _PERSISTENCES)
        return min(sways, key=self._surprise)

    def beats_s(self, sway: Sway) -> list[float]:
        return self._solve(sway)[0]

    def _surprise(self, sway: Sway) -> float:
        """Twice the negative logarithm of the marginal likelihood, but for a constant."""
        beats_s, total = self._solve(sway)
        for beat, seconds, weight in self._sightings:
            total += weight * (seconds - seconds_at(beats_s, beat)) ** 2
        for first, taps, weight in self._stiffness(sway):
            bend_s = sum(map(float.__mul__, taps, beats_s[first : first + _BAND]))
            total += weight * bend_s**2 - math.log(weight)
        return total

    def _stiffness(self, sway: Sway) -> list[tuple[int, Sequence[float], float]]:
        """Sums of neighbouring beats that should be near zero: first beat, taps and weight."""
        kept, weight = sway.persistence, (sway.spread * self._period_s) ** -2
        taps = (-kept, 1 + 2 * kept, -2 - kept, 1.0)
        later = [(first, taps, weight / (1 - kept**2)) for first in range(len(self._rows) - 3)]
        return [(0, (1.0, -2.0, 1.0), weight), *later]

    def _solve(self, sway: Sway) -> tuple[list[float], float]:
        rows = [row.copy() for row in self._rows]
        for first, taps, weight in self._stiffness(sway):
            for index, tap in enumerate(taps):
                row = rows[first + index]
                for left in range(index + 1):
                    row[left] += weight * tap * taps[index - left]
        return _solve_banded(rows, self._sums)


def _solve_banded(rows: list[list[float]], sums: Sequence[float]) -> tuple[list[float], float]:
    """Cholesky's method, in place. Gives the solution and the logarithm of the determinant."""
    values = list(sums)
    for index, row in enumerate(rows):
        reach = min(index, _BAND - 1)
        for left in range(reach, 0, -1):
            above = rows[index - left]
            for further in range(left + 1, reach + 1):
                row[left] -= row[further] * above[further - left]
            row[left] /= above[0]
            row[0] -= row[left] ** 2
            values[index] -= row[left] * values[index - left]
        row[0] = math.sqrt(row[0])
        values[index] /= row[0]
    for index in reversed(range(len(rows))):
        values[index] /= rows[index][0]
        for left in range(1, min(index, _BAND - 1) + 1):
            values[index - left] -= rows[index][left] * values[index]
    return values, 2 * sum(math.log(row[0]) for row in rows)
