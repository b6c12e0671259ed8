"""Bordet's law (2005): plastic strain keeps making microcracks, and each breaks or blunts at once.

    σW^m = Σ_steps Σ_sites s̄^m·Δp·V/V0

s̄ is the mean of s over a step's two ends, and s is σI, with its sign, after the strain correction,
the weight w(p) and the factor SIGM_CNV/σu(T). The mean is raised to 0, and cut by the threshold.
Before the first step s and p are 0.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from fe_results.driver.sweep import Frame
from fe_results.fields.plasticity import PlasticHistory
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from post_elem_weibull.cleavage.base import CleavageLaw
from post_elem_weibull.cleavage.contributions import Contributions, selected, taken
from post_elem_weibull.formulas import (
    signed_opening_stress,
)


@dataclass(frozen=True)
class _StepEnd:
    """σI, p and the temperature, with a value a site."""

    stress: Floats
    strain: Floats
    temperature: Floats | None


class Bordet(CleavageLaw):
    """Each site that yields in a step gives its s̄, and weighs its volume times its Δp.

    `increment` and `strain` are Δp and p at every site.
    """

    is_cumulative = True

    def __init__(
        self, result: Result, chunk: Chunk, law: WeibullLaw, options: EnvelopeOptions, scaled: bool
    ) -> None:
        super().__init__(result, chunk, law, options, scaled)
        self._plastic = PlasticHistory(result, chunk)
        self.increment: Floats = np.zeros(self.site_count)
        self.strain: Floats = self.increment
        self._last: _StepEnd | None = None
        self._sites, self._stresses = np.zeros(0, dtype=int), np.zeros((1, 0))
        self._swings: Floats = np.zeros(0)

    @staticmethod
    def least_tip_load(modulus: float) -> float:
        """Measured at m = 14 and 22, where it is about 6 and 14."""
        return 5.8 * float(np.clip(modulus / 14, 0.8, 1.7)) ** 1.9

    def advance(self, frame: Frame) -> None:
        self.increment = self._at_sites(self._plastic.advance(frame)).ravel()
        self.strain = self.strain + self.increment
        last, self._last = self._last, (now := self._end_of(frame))
        sites = np.flatnonzero(self.increment > 0)
        ends = [self._stress_at(end, sites) for end in (last, now) if end]
        scaled = [stress * factor for stress, factor in ends]
        mean = np.maximum(sum(scaled) / 2, np.zeros((1, 1)))
        swings = np.abs(scaled[-1] - mean[0])
        temperature = None if now.temperature is None else now.temperature[sites]
        if self.law.stress_threshold and self.law.stress_threshold.before_scaling:
            factor = sum(factor for _, factor in ends) / len(ends)
            mean /= factor
            self._apply_threshold(mean, temperature, before_scaling=True)
            mean *= factor
        self._apply_threshold(mean, temperature, before_scaling=False)
        kept = np.flatnonzero(mean[0] > 0)
        self._sites, self._stresses = sites[kept], mean[:, kept]
        self._swings = swings[kept]
        if self.is_prolonged is not None and now.temperature is not None:
            self.is_prolonged = self._is_outside_calibration(now.temperature)

    def contributions(self) -> Contributions:
        sites = self._sites
        volumes, increments = self.site_volumes()[sites], self.increment[sites]
        return Contributions(
            sites, self._stresses, volumes, self.per_cell, increments, self._swings
        )

    def _end_of(self, frame: Frame) -> _StepEnd:
        def at_sites(quantity: Quantity) -> Floats:
            return taken(self._at_sites(frame(quantity, self.chunk)), slice(None))

        strain = at_sites(Quantity.STRAIN) if self._options.strain_correction else None
        is_known = self._temperature(frame) is not None
        return _StepEnd(
            signed_opening_stress(at_sites(Quantity.STRESS), strain),
            self.strain,
            at_sites(Quantity.TEMPERATURE)[0] if is_known else None,
        )

    def _stress_at(self, end: _StepEnd, sites: Indices) -> tuple[Floats, Floats | float]:
        """σI·w(p) at some sites, and its temperature factor. Neither is asked at no load."""
        stress = end.stress[sites]
        if not self.law.weight and end.temperature is None:
            return stress, 1.0
        loaded, factors = selected(stress != 0), np.ones(len(sites))
        if self.law.weight:
            stress[loaded] *= self._weights(end.strain[sites][loaded])
        if end.temperature is not None:
            factors[loaded] = self._temperature_factors(end.temperature[sites][loaded])
        return stress, factors
