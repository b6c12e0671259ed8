"""σu as a line in the temperature, ln σu = a + b·T (DEPENDANCE: LOG_LINEAIRE).

For a given m, the likelihood depends on the tests of a temperature only through the number N_T of
its failures and S_T = Σ σW^m over all its specimens. The likeliest a for a slope b is given by

    exp(m·a) = Σ_T S_T·exp(-m·b·T) / N

and leaves, but for a constant, ℓ(b) = -N·ln Σ_T S_T·exp(-m·b·(T - T̄)), where T̄ is the mean
temperature of the N failures.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalogs.arrays import Floats
from post_elem_weibull.formulas import log_sum
from reca_weibull.estimation.roots import find_roots


@dataclass(frozen=True, eq=False)
class LineLikelihood:
    """The likelihood of the slope b. The leading axes, written ..., hold other moduli or draws.

    Parameters
    ----------
    temperatures : (temperatures,) in any unit.
    log_sums : (..., temperatures) ln S_T.
    failures : (..., temperatures) N_T.
    modulus : (...) m.
    """

    temperatures: Floats
    log_sums: Floats
    failures: Floats
    modulus: Floats

    @cached_property
    def _count(self) -> Floats:
        return self.failures.sum(axis=-1)

    @cached_property
    def _offsets(self) -> Floats:
        """(T - T̄) over the range of the temperatures. A slope is per that range too."""
        mean = self.failures @ self.temperatures / self._count
        return (self.temperatures - mean[..., None]) / np.ptp(self.temperatures)

    def _exponents(self, slope: Floats) -> Floats:
        return self.log_sums - (self.modulus * slope)[..., None] * self._offsets

    def at(self, slope: Floats) -> Floats:
        """ℓ(b) as (...), but for a constant."""
        return -self._count * log_sum(self._exponents(slope), np.ones(1))

    def log_scales(self, slope: Floats) -> Floats:
        """ln σu as (..., temperatures), on the line of that slope with the likeliest a."""
        at_mean = (-self.at(slope) / self._count - np.log(self._count)) / self.modulus
        return at_mean[..., None] + slope[..., None] * self._offsets

    def best_slope(self) -> Floats:
        """The b at which ℓ peaks: the terms S_T·exp(-m·b·T) then have the mean temperature T̄.

        The terms on both sides of T̄ are balanced as logarithms, which are nearly linear in b at any
        m. It is NaN where all the failures are at the coldest or at the warmest temperature.
        """
        # NumPy reduces much faster along the first axis than along a short last one.
        sums, offsets = (
            np.moveaxis(one, -1, 0).copy()
            for one in np.broadcast_arrays(self.log_sums, self._offsets)
        )
        is_warm, rates = offsets > 0, self.modulus * offsets
        with np.errstate(all="ignore"):
            terms = sums + np.log(np.abs(offsets))

            def imbalance(slope: Floats) -> Floats:
                exponents = terms - slope * rates
                warm = exponents.max(axis=0, where=is_warm, initial=-np.inf)
                cold = exponents.max(axis=0, where=~is_warm, initial=-np.inf)
                weights = np.exp(exponents - np.where(is_warm, warm, cold))
                ratio = (weights * is_warm).sum(axis=0) / (weights * ~is_warm).sum(axis=0)
                return warm - cold + np.log(ratio)

            # The imbalance falls with b, at a rate between m times the closest gap and m.
            closest = np.diff(self.temperatures).min() / np.ptp(self.temperatures)
            nearest = imbalance(np.zeros(())) / self.modulus
            ends = np.array([nearest, nearest / closest])
            return find_roots(imbalance, ends.min(axis=0) - 1e-6, ends.max(axis=0) + 1e-6)

    def slope_deviation(self, slope: Floats) -> Floats:
        """1/√(-ℓ″(b)): about the standard deviation of b, at its best `slope`."""
        exponents = self._exponents(slope)
        weights = np.exp(exponents - log_sum(exponents, np.ones(1))[..., None])
        variance = (weights * self._offsets**2).sum(axis=-1)
        # At a large m one term may outweigh all others. The failures' own spread then serves.
        least = (self.failures * self._offsets**2).sum(axis=-1) / self._count / 4
        return 1 / (self.modulus * np.sqrt(self._count * np.maximum(variance, least)))
