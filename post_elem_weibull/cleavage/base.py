"""What a law of cleavage gives, and the corrections of the stress that all the laws share."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.threshold import ThresholdKind
from catalogs.errors import BereminError
from fe_results.driver.sweep import Frame
from fe_results.fields.temperature import TemperatureRange
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from post_elem_weibull.cleavage.contributions import Contributions, selected
from post_elem_weibull.formulas import (
    past_threshold,
)


class CleavageLaw(ABC):
    """A law of cleavage at the sites of one chunk, in one material.

    At each step it gives stresses and their weights, which do not depend on m, and whose Σ
    s^m·weight/V0 is σW^m. If it `is_cumulative`, that sum adds to those of the earlier steps;
    otherwise it replaces them. Unless `scaled`, the stresses have no factor SIGM_CNV/σu(T).
    """

    is_cumulative: ClassVar[bool]

    def __init__(
        self, result: Result, chunk: Chunk, law: WeibullLaw, options: EnvelopeOptions, scaled: bool
    ) -> None:
        self.chunk, self.law, self._options = chunk, law, options
        self.per_cell = 1 if options.cell_means else chunk.volumes.shape[1]
        self.site_count = len(chunk.cells) * self.per_cell
        # The temperatures met anywhere, and those met where a stress could open cracks.
        self.temperatures = self.loaded_temperatures = TemperatureRange()
        self._by_temperature = law.by_temperature if scaled else None
        self._point_volumes = chunk.volumes
        # Where σu may be prolonged: for each site, whether its stress was met out there.
        self._calibrated = law.prolonged_beyond if scaled else None
        self.is_prolonged: Mask | None = (
            np.zeros(self.site_count, dtype=bool) if self._calibrated else None
        )

    @staticmethod
    @abstractmethod
    def least_tip_load(modulus: float) -> float:
        """The J/σyρ under which a tip of radius ρ loses a quarter of the risk, or more."""

    @abstractmethod
    def advance(self, frame: Frame) -> None:
        """Move on to a step."""

    @abstractmethod
    def contributions(self) -> Contributions:
        """The sites that count at the present step."""

    def site_volumes(self) -> Floats:
        """The volume of each site."""
        volumes = self._point_volumes
        return volumes.sum(axis=1) if self._options.cell_means else volumes.ravel()

    def _at_sites(self, at_points: Floats) -> Floats:
        return cell_mean(at_points, self._point_volumes) if self._options.cell_means else at_points

    def _weights(self, plastic_strain: Floats) -> Floats:
        """w(p), the material's PONDERATION."""
        assert self.law.weight
        # Extrapolation from the nodes may leave p a little below 0.
        strain = np.maximum(plastic_strain, 0)
        weights = self.law.weight(strain)
        if (weights < 0).any():
            cause = f"PONDERATION is negative at EPSP = {strain[weights.argmin()]:g}."
            raise BereminError(cause, "Correct the function, or add points to it.")
        return weights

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
        opens = selected(opening[0] > 0)
        stresses = threshold.at(temperature[opens])
        opening[:, opens] = past_threshold(opening[:, opens], stresses, reduces)

    def _temperature_factors(self, met: Floats) -> Floats | float:
        """SIGM_CNV/σu(T), at the temperatures of some loaded sites."""
        self.loaded_temperatures |= TemperatureRange.of(met)
        if self._by_temperature is None:
            return 1.0
        cleavage_stress = self._by_temperature(met)
        if (cleavage_stress <= 0).any():
            raise BereminError(
                f"σu is not positive at TEMP = {met[cleavage_stress.argmin()]:g}.",
                "Add points to the function SIGM_REFE, and check the temperature's unit.",
            )
        return self.law.cleavage_stress / cleavage_stress

    def _is_outside_calibration(self, temperature: Floats) -> Mask:
        assert self._calibrated
        return (temperature < self._calibrated[0]) | (temperature > self._calibrated[1])
