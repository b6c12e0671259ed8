"""Beremin's law (1983): the envelope s̃ of the opening stress (Code_Aster's manual R7.02.06).

A site that has survived a stress does not break under a lower one. So at the step k

    s̃(k) = max s(j), over the steps j ≤ k that PLASTICITE lets in

where s is σI after the strain correction, the weight w(p), the factor SIGM_CNV/σu(T) and the
threshold. It does not depend on m, so one pass serves every modulus.
"""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from fe_results.driver.sweep import Frame
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from post_elem_weibull.cleavage.base import CleavageLaw
from post_elem_weibull.cleavage.contributions import Contributions, Selection, selected, taken
from post_elem_weibull.formulas import (
    independent_stresses,
    opening_stress,
)
from post_elem_weibull.yielding import Yielding

# Above this share of the sites, it is cheaper to compute on all than to pick those that count.
_DENSE = 0.7


def _raise_to(peaks: Floats, sites: Selection, values: Floats) -> None:
    if isinstance(sites, slice):
        np.maximum(peaks, values, out=peaks)
    else:
        peaks[sites] = np.maximum(peaks[sites], values)


class Beremin(CleavageLaw):
    """Each site that counts gives its s̃, and weighs its volume."""

    is_cumulative = False

    def __init__(
        self, result: Result, chunk: Chunk, law: WeibullLaw, options: EnvelopeOptions, scaled: bool
    ) -> None:
        super().__init__(result, chunk, law, options, scaled)
        self._yielding = Yielding(result, chunk, options, law.plastic_threshold)
        self._peaks = np.zeros((3 if options.independent_action else 1, self.site_count))
        self._counts = np.zeros(self.site_count, dtype=bool)

    @staticmethod
    def least_tip_load(modulus: float) -> float:
        return 4.0

    def advance(self, frame: Frame) -> None:
        stress = frame(Quantity.STRESS, self.chunk)
        allowed = self._allowed_sites(frame, stress)
        # ACTIVE picks the steps that enter the maximum; the other rules, the sites that count.
        picks_steps = self._options.plasticity is Plasticity.ACTIVE
        entering = allowed if picks_steps else np.ones_like(allowed)
        temperature = self._temperature(frame)
        if not self._options.keeps_maximum:
            self._peaks[:] = 0
        if entering.any():
            sites = selected(entering, _DENSE)
            opening = self._opening(frame, stress, sites)
            opening *= entering[sites]
            if self.law.weight:
                self._apply_weight(opening, frame, sites)
            if temperature is not None:
                temperature = taken(self._at_sites(temperature), sites)[0]
            self._apply_threshold(opening, temperature, before_scaling=True)
            if temperature is not None:
                opens = selected(opening[0] > 0)
                opening[:, opens] *= self._temperature_factors(temperature[opens])
            self._apply_threshold(opening, temperature, before_scaling=False)
            if self.is_prolonged is not None and temperature is not None:
                rises, outside = (
                    opening[0] > self._peaks[0, sites],
                    self._is_outside_calibration(temperature),
                )
                self.is_prolonged[sites] = np.where(rises, outside, self.is_prolonged[sites])
            for peaks, values in zip(self._peaks, opening, strict=True):
                _raise_to(peaks, sites, values)
        self._counts = self._peaks[0] > 0 if picks_steps else (self._peaks[0] > 0) & allowed

    def contributions(self) -> Contributions:
        return Contributions.where(self._counts, self._peaks, self.site_volumes(), self.per_cell)

    def _allowed_sites(self, frame: Frame, stress: Floats) -> Mask:
        """A cell that is one site is allowed if one of its points is."""
        allowed = self._yielding.advance(frame, stress)
        if not self._options.cell_means:
            return allowed.ravel()
        if self._yielding.past_threshold is not None:
            self._point_volumes = self.chunk.volumes * self._yielding.past_threshold
        return np.asarray(allowed.any(axis=1))

    def _opening(self, frame: Frame, stress: Floats, sites: Selection) -> Floats:
        """s at some sites, as (principal stresses, sites)."""
        if self._options.averages_stress:
            stress = np.broadcast_to(cell_mean(stress, self.chunk.volumes), stress.shape)
        if self._options.independent_action:
            return independent_stresses(taken(self._at_sites(stress), sites))
        strain = None
        if self._options.strain_correction:
            strain = taken(self._at_sites(frame(Quantity.STRAIN, self.chunk)), sites)
        return opening_stress(taken(self._at_sites(stress), sites), strain)[None]

    def _apply_weight(self, opening: Floats, frame: Frame, sites: Selection) -> None:
        """s ← s·w(p), asking for w only where a stress opens cracks."""
        opens = selected(opening[0] > 0)
        strain = taken(self._at_sites(frame(Quantity.PLASTIC_STRAIN, self.chunk)), sites)[0]
        opening[:, opens] *= self._weights(strain[opens])
