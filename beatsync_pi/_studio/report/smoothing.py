"""The smoothest beats that pass near the notes: penalised least squares, as in a Whittaker
smoother.

The change in length from one beat to the next is taken to be a first-order autoregressive process.
Given its parameters, the likeliest beats solve banded normal equations, in linear time, by
Cholesky's method. The parameters are those with the highest marginal likelihood, so a steady band
gets a stiff curve and a wandering one a supple curve. Each beat's length is taken over its written
one, so a written change of tempo costs nothing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_solve_banded, cholesky_banded

_SIGMAS = (0.0005, 0.001, 0.002, 0.004, 0.008, 0.016, 0.032)
_CORRELATIONS = (0.0, 0.6, 0.9)
_FREE_SIGMA = 0.3
_BANDS = 4  # an equation ties at most this many neighbouring beats

Floats = NDArray[np.float64]


class TempoPrior(NamedTuple):
    sigma: float  # of the change in a beat's length, as a share of it
    correlation: float  # between one change and the next


class _Equations(NamedTuple):
    """In each, the beats from `first` on, multiplied by the taps, should add up to the target."""

    first: NDArray[np.intp]
    taps: tuple[Floats | float, ...]
    target_s: Floats | float
    weight: Floats | float  # one over the variance


class Smoother:
    def __init__(
        self,
        positions: Floats,
        times_s: Floats,
        variances: Floats,
        beats: int,
        period_s: float,
        free_beats: Sequence[int] = (),
        written_lengths: Floats | None = None,
    ) -> None:
        """Positions are in beats from the first. Two at least differ, and all precede the last.
        At `free_beats` the length of a beat may change by any amount. `written_lengths` are
        of each beat but the last, in periods."""
        first, phase = positions.astype(np.intp), positions % 1
        self._measured = _Equations(first, (1 - phase, phase), times_s, 1 / variances)
        self._beats, self._period_s = beats, period_s
        rates = np.ones(beats - 1) if written_lengths is None else 1 / written_lengths
        # A row for each change of length: its taps on the beats before, at and after it.
        self._changes = np.column_stack((rates[:-1], -rates[:-1] - rates[1:], rates[1:]))
        self._is_free = np.isin(np.arange(1, beats - 1), free_beats)  # for each change of length

    def likeliest_prior(self) -> TempoPrior:
        priors = (TempoPrior(sigma, each) for sigma in _SIGMAS for each in _CORRELATIONS)
        return min(priors, key=self._deviance)

    def beats_s(self, prior: TempoPrior) -> Floats:
        return self._solve(prior)[0]

    def _deviance(self, prior: TempoPrior) -> float:
        """Twice the negative logarithm of the marginal likelihood, but for a constant."""
        beats_s, total = self._solve(prior)
        for first, taps, target_s, weight in self._equations(prior):
            fitted_s = sum(tap * beats_s[first + index] for index, tap in enumerate(taps))
            total += float(np.sum(weight * (fitted_s - target_s) ** 2 - np.log(weight)))
        return total

    def _equations(self, prior: TempoPrior) -> list[_Equations]:
        """The notes, and each change of length given the one before. A free change, the one after
        it and the first of all owe nothing to the one before."""
        rho, weight = prior.correlation, (prior.sigma * self._period_s) ** -2
        is_fresh = self._is_free | np.append(True, self._is_free[:-1])
        fresh_weights = np.where(self._is_free, (_FREE_SIGMA * self._period_s) ** -2, weight)
        fresh, later = np.flatnonzero(is_fresh), np.flatnonzero(~is_fresh)
        taps = np.zeros((len(later), _BANDS))
        taps[:, 1:] = self._changes[later]
        taps[:, :-1] -= rho * self._changes[later - 1]
        return [
            self._measured,
            _Equations(fresh, tuple(self._changes[fresh].T), 0, fresh_weights[fresh]),
            _Equations(later - 1, tuple(taps.T), 0, weight / (1 - rho**2)),
        ]

    def _solve(self, prior: TempoPrior) -> tuple[Floats, float]:
        """The beats, and the logarithm of the normal matrix's determinant."""
        bands, sums = np.zeros((_BANDS, self._beats)), np.zeros(self._beats)
        for first, taps, target_s, weight in self._equations(prior):
            for index, tap in enumerate(taps):
                np.add.at(sums, first + index, weight * tap * target_s)
                for band, later_tap in enumerate(taps[index:]):
                    np.add.at(bands[band], first + index, weight * tap * later_tap)
        factor = cholesky_banded(bands, lower=True)
        return cho_solve_banded((factor, True), sums), 2 * float(np.log(factor[0]).sum())
