"""The envelope s̃ of the opening stress through time. It does not depend on m."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.material import EnvelopeOptions, WeibullLaw
from catalogs.errors import BereminError
from fe_results.chunk import Chunk, cell_mean
from fe_results.plasticity import PlasticHistory
from fe_results.quantities import Quantity
from fe_results.result import Result
from fe_results.sweep import Frame
from fe_results.tensors import von_mises
from post_elem_weibull.formulas import opening_stress

Selection = Indices | slice
# Above this share of the sites, it is cheaper to compute on all than to pick those that count.
_DENSE = 0.7


@dataclass(frozen=True)
class Contributions:
    """The sites of a chunk with s̃ > 0 at a step: which, their s̃, and their volume."""

    sites: Selection
    stresses: Floats
    volumes: Floats


def _select(chosen: Mask, share: float) -> Selection:
    dense = np.count_nonzero(chosen) >= share * chosen.size
    return slice(None) if dense else np.flatnonzero(chosen)


def _take(values: Floats, sites: Selection) -> Floats:
    flat = values.reshape(len(values), -1)
    return flat if isinstance(sites, slice) else flat.take(sites, axis=1)


class Envelope:
    """Follows s̃ at the sites of one chunk of one material."""

    def __init__(
        self, result: Result, chunk: Chunk, law: WeibullLaw, options: EnvelopeOptions, scaled: bool
    ) -> None:
        self.chunk = chunk
        self.law = law
        self.sites_per_cell = 1 if options.cell_means else chunk.volumes.shape[1]
        self.temperatures = (np.inf, -np.inf)
        self._options = options
        self._scaled = scaled
        self._plastic = PlasticHistory(result, chunk)
        self._past_yield = np.zeros(chunk.volumes.shape, dtype=bool)
        self._peak = np.zeros(len(chunk.cells) * self.sites_per_cell)

    def advance(self, frame: Frame) -> Contributions:
        """Move on to a step."""
        options, chunk = self._options, self.chunk
        stress = frame(Quantity.STRESS, chunk)
        plastic, volumes = self._plastic_points(frame, stress)
        if options.cell_means:
            plastic = np.asarray(plastic.any(axis=1))
        plastic = plastic.ravel()

        def at_sites(values: Floats) -> Floats:
            return cell_mean(values, volumes) if options.cell_means else values

        # ACTIVE picks the steps that enter the maximum; the other rules, the sites that count.
        only_active = options.plasticity == "ACTIVE"
        entering = plastic if only_active else np.ones_like(plastic)
        temperature = self._temperature(frame)
        if entering.any():
            sites = _select(entering, 1 if temperature is not None else _DENSE)
            strain = None
            if options.strain_correction:
                strain = _take(at_sites(frame(Quantity.STRAIN, chunk)), sites)
            opening = opening_stress(_take(at_sites(stress), sites), strain)
            if temperature is not None and self._scaled:
                opening = self._scale(opening, _take(at_sites(temperature), sites)[0])
            opening *= entering[sites]
            self._peak[sites] = np.maximum(self._peak[sites], opening)

        site_volumes = volumes.sum(axis=1) if options.cell_means else volumes.ravel()
        counting = self._peak > 0 if only_active else (self._peak > 0) & plastic
        sites = _select(counting, 1)
        return Contributions(sites, self._peak[sites], site_volumes[sites])

    def _plastic_points(self, frame: Frame, stress: Floats) -> tuple[Mask, Floats]:
        """The points that PLASTICITE lets through, and the volume that each stands for."""
        rule, volumes = self._options.plasticity, self.chunk.volumes
        if rule == "SANS":
            return np.ones(volumes.shape, dtype=bool), volumes
        if rule == "VON_MISES":
            self._past_yield |= von_mises(stress) >= (self._options.yield_stress or 0)
            return self._past_yield, volumes
        history = self._plastic
        if Quantity.PLASTIC_STRAIN in frame.samples:
            increment = history.advance(frame)
        if rule == "CUMULEE":
            through = history.strain > 0
        elif Quantity.INDICATOR in frame.samples:
            through = history.is_indicated(frame)
        else:
            through = increment > 0
        if self.law.plastic_threshold is None:
            return through, volumes
        plastic = history.strain >= self.law.plastic_threshold
        counted = volumes * plastic if self._options.cell_means else volumes
        return (plastic if rule == "CUMULEE" else through & plastic), counted

    def _temperature(self, frame: Frame) -> Floats | None:
        if self.law.by_temperature is None or Quantity.TEMPERATURE not in frame.samples:
            return None
        temperature = frame(Quantity.TEMPERATURE, self.chunk)
        low, high = self.temperatures
        self.temperatures = min(low, temperature.min()), max(high, temperature.max())
        return temperature

    def _scale(self, opening: Floats, temperature: Floats) -> Floats:
        """s·SIGM_CNV/σu(T), asking for σu only where a stress opens cracks."""
        assert self.law.by_temperature is not None
        opens = opening > 0
        cleavage_stress = self.law.by_temperature(temperature[opens])
        if (cleavage_stress <= 0).any():
            raise BereminError(
                f"σu is not positive at TEMP = {temperature[opens][cleavage_stress.argmin()]:g}.",
                "Add points to the function SIGM_REFE, and check the temperature's unit.",
            )
        opening[opens] *= self.law.cleavage_stress / cleavage_stress
        return opening
