"""The envelope s̃ of the opening stress through time (Code_Aster's manual R7.02.06).

A site that has survived a stress does not break under a lower one. So at the step k

    s̃(k) = max s(j), over the steps j ≤ k that PLASTICITE lets in

where s is σI after the strain correction, the weight w(p), the factor SIGM_CNV/σu(T) and the
threshold. It does not depend on m, so one pass serves every modulus.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.function import Function
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.threshold import Threshold, ThresholdKind
from catalogs.errors import BereminError
from fe_results.driver.model import Arrays
from fe_results.driver.sweep import Frame
from fe_results.fields.temperature import TemperatureRange
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from post_elem_weibull.formulas import (
    independent_stresses,
    opening_stress,
    past_threshold,
    site_risks,
)
from post_elem_weibull.yielding import Yielding

# Positions among the sites of a chunk, or a slice for all of them.
Selection = Indices | slice

# Above this share of the sites, it is cheaper to compute on all than to pick those that count.
_DENSE = 0.7


@dataclass(frozen=True)
class Contributions:
    """The sites of a chunk at which s̃ > 0, with their `volumes`.

    `stresses` is s̃ as (principal stresses, sites), the largest first. Sites are counted cell
    by cell, with `per_cell` of them in each.
    """

    sites: Selection
    stresses: Floats
    volumes: Floats
    per_cell: int

    @classmethod
    def where(
        cls, counts: Mask, stresses: Floats, volumes: Floats, per_cell: int
    ) -> "Contributions":
        """Those of all the sites of a chunk that `counts` marks."""
        sites = _select(counts)
        return cls(sites, _take(stresses, sites), volumes[sites], per_cell)

    def past(self, threshold: Threshold | None, sites_in_chunk: int) -> "Contributions":
        """These sites after a constant threshold σth, less those that it brings to 0.

        Both kinds of threshold keep the order of stresses, so one may be applied after the maximum
        in time. That lets a list of thresholds share one envelope.
        """
        if threshold is None:
            return self
        assert isinstance(threshold.stress, float)
        reduces = threshold.kind is ThresholdKind.REDUCING
        stresses = past_threshold(self.stresses, threshold.stress, reduces)
        kept = np.flatnonzero(stresses[0] > 0)
        sites = np.arange(sites_in_chunk)[self.sites][kept]
        return Contributions(sites, stresses[:, kept], self.volumes[kept], self.per_cell)

    def averaged(self, cells: int) -> "Contributions":
        """One site for each of the chunk's `cells`, for the check of the mesh.

        Its stress is Σ s̃·|V| / Σ |V| over the cell's sites that count, and its volume their Σ V.
        """
        if self.per_cell == 1:
            return self

        def by_cell(values: Floats) -> Floats:
            if not isinstance(self.sites, slice):
                return np.bincount(self.sites // self.per_cell, values, cells).astype(float)
            return values.reshape(cells, -1) @ np.ones(self.per_cell)

        # A negative weight must not take the mean outside the values.
        weights = np.abs(self.volumes)
        totals = by_cell(weights)
        sums = np.array([by_cell(stresses * weights) for stresses in self.stresses])
        means = sums / np.where(totals > 0, totals, np.inf)
        return Contributions.where(means[0] > 0, means, by_cell(self.volumes), 1)


def _select(chosen: Mask, all_from_share: float = 1.0) -> Selection:
    dense = np.count_nonzero(chosen) >= all_from_share * chosen.size
    return slice(None) if dense else np.flatnonzero(chosen)


def _take(values: Floats, sites: Selection) -> Floats:
    flat = values.reshape(len(values), -1)
    return flat if isinstance(sites, slice) else flat.take(sites, axis=1)


def _raise_to(peaks: Floats, sites: Selection, values: Floats) -> None:
    if isinstance(sites, slice):
        np.maximum(peaks, values, out=peaks)
    else:
        peaks[sites] = np.maximum(peaks[sites], values)


class Envelope:
    """Follows s̃ at the sites of one chunk of one law. Unless `scaled`, with no σu(T) factor."""

    def __init__(
        self, result: Result, chunk: Chunk, law: WeibullLaw, options: EnvelopeOptions, scaled: bool
    ) -> None:
        self.chunk = chunk
        self.law = law
        self.per_cell = 1 if options.cell_means else chunk.volumes.shape[1]
        # The temperatures met anywhere, and those met where a stress could open cracks.
        self.temperatures = self.loaded_temperatures = TemperatureRange()
        self._options = options
        self._by_temperature = law.by_temperature if scaled else None
        self._yielding = Yielding(result, chunk, options, law.plastic_threshold)
        self._peaks = np.zeros(
            (3 if options.independent_action else 1, len(chunk.cells) * self.per_cell)
        )
        self._point_volumes = chunk.volumes
        self._counts = np.zeros(self._peaks.shape[1], dtype=bool)

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        stress = frame(Quantity.STRESS, self.chunk)
        allowed = self._allowed_sites(frame, stress)
        # ACTIVE picks the steps that enter the maximum; the other rules, the sites that count.
        picks_steps = self._options.plasticity is Plasticity.ACTIVE
        entering = allowed if picks_steps else np.ones_like(allowed)
        temperature = self._temperature(frame)
        if not self._options.keeps_maximum:
            self._peaks[:] = 0
        if entering.any():
            sites = _select(entering, _DENSE)
            opening = self._opening(frame, stress, sites)
            opening *= entering[sites]
            if self.law.weight:
                self._apply_weight(opening, frame, sites)
            if temperature is not None:
                temperature = _take(self._at_sites(temperature), sites)[0]
            self._apply_threshold(opening, temperature, before_scaling=True)
            if temperature is not None:
                self._apply_temperature(opening, temperature)
            self._apply_threshold(opening, temperature, before_scaling=False)
            for peaks, values in zip(self._peaks, opening, strict=True):
                _raise_to(peaks, sites, values)
        self._counts = self._peaks[0] > 0 if picks_steps else (self._peaks[0] > 0) & allowed

    def contributions(self) -> Contributions:
        """The sites that count at the present step."""
        return Contributions.where(self._counts, self._peaks, self._site_volumes(), self.per_cell)

    def site_values(self) -> Arrays:
        """s̃, and each site's share of the risk for a COEF_MULT of 1."""
        law, found = self.law, self.contributions()
        stresses, risks = np.zeros((2, len(self._counts)))
        stresses[found.sites] = found.stresses[0]
        volumes = found.volumes / law.reference_volume
        risks[found.sites] = site_risks(found.stresses, volumes, law.modulus, law.cleavage_stress)
        shape = (-1, self.per_cell)
        return {"SIGM_MAXI": stresses.reshape(shape), "RISQUE": risks.reshape(shape)}

    def _allowed_sites(self, frame: Frame, stress: Floats) -> Mask:
        """A cell that is one site is allowed if one of its points is."""
        allowed = self._yielding.advance(frame, stress)
        if not self._options.cell_means:
            return allowed.ravel()
        if self._yielding.past_threshold is not None:
            self._point_volumes = self.chunk.volumes * self._yielding.past_threshold
        return np.asarray(allowed.any(axis=1))

    def _site_volumes(self) -> Floats:
        volumes = self._point_volumes
        return volumes.sum(axis=1) if self._options.cell_means else volumes.ravel()

    def _at_sites(self, at_points: Floats) -> Floats:
        return cell_mean(at_points, self._point_volumes) if self._options.cell_means else at_points

    def _opening(self, frame: Frame, stress: Floats, sites: Selection) -> Floats:
        """s at some sites, as (principal stresses, sites)."""
        if self._options.averages_stress:
            stress = np.broadcast_to(cell_mean(stress, self.chunk.volumes), stress.shape)
        if self._options.independent_action:
            return independent_stresses(_take(self._at_sites(stress), sites))
        strain = None
        if self._options.strain_correction:
            strain = _take(self._at_sites(frame(Quantity.STRAIN, self.chunk)), sites)
        return opening_stress(_take(self._at_sites(stress), sites), strain)[None]

    def _apply_weight(self, opening: Floats, frame: Frame, sites: Selection) -> None:
        """s ← s·w(p), asking for w only where a stress opens cracks."""
        assert self.law.weight
        opens = _select(opening[0] > 0)
        strain = _take(self._at_sites(frame(Quantity.PLASTIC_STRAIN, self.chunk)), sites)[0]
        # Extrapolation from the nodes may leave p a little below 0.
        strain = np.maximum(strain[opens], 0)
        weights = self.law.weight(strain)
        if (weights < 0).any():
            cause = f"PONDERATION is negative at EPSP = {strain[weights.argmin()]:g}."
            raise BereminError(cause, "Correct the function, or add points to it.")
        opening[:, opens] *= weights

    def _temperature(self, frame: Frame) -> Floats | None:
        if Quantity.TEMPERATURE not in frame.quantities:
            return None
        temperature = frame(Quantity.TEMPERATURE, self.chunk)
        self.temperatures |= TemperatureRange.of(temperature)
        return temperature

    def _apply_threshold(
        self, opening: Floats, temperature: Floats | None, before_scaling: bool
    ) -> None:
        """Take σth off s, if this is its turn."""
        threshold = self.law.stress_threshold
        if threshold is None or threshold.before_scaling != before_scaling:
            return
        reduces = threshold.kind is ThresholdKind.REDUCING
        if not isinstance(threshold.stress, Function):
            opening[:] = past_threshold(opening, threshold.stress, reduces)
            return
        assert temperature is not None
        opens = _select(opening[0] > 0)
        stresses = threshold.at(temperature[opens])
        opening[:, opens] = past_threshold(opening[:, opens], stresses, reduces)

    def _apply_temperature(self, opening: Floats, temperature: Floats) -> None:
        """s ← s·SIGM_CNV/σu(T), asking for σu only where a stress opens cracks."""
        opens = _select(opening[0] > 0)
        met = temperature[opens]
        self.loaded_temperatures |= TemperatureRange.of(met)
        if self._by_temperature is None:
            return
        cleavage_stress = self._by_temperature(met)
        if (cleavage_stress <= 0).any():
            raise BereminError(
                f"σu is not positive at TEMP = {met[cleavage_stress.argmin()]:g}.",
                "Add points to the function SIGM_REFE, and check the temperature's unit.",
            )
        opening[:, opens] *= self.law.cleavage_stress / cleavage_stress
