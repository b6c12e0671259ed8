"""σW at every step of a zone, for any m, from one reading of the result."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.material import WeibullLaw
from catalogs.errors import BereminError
from catalogs.journal import record
from fe_results.result import Result
from fe_results.temperature import TemperatureRange
from fe_results.zones import union, whole_zone
from post_elem_weibull import checks
from post_elem_weibull.formulas import weibull_stress
from post_elem_weibull.materials import Laws
from post_elem_weibull.model import Region, WeibullModel, negative_integral, temperatures_of
from post_elem_weibull.part import Part
from post_elem_weibull.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class StressHistory:
    """The Weibull stress of the cells of one law in a zone, from a spectrum at each step.

    `temperatures` are those of all its sites and steps, and `loaded_temperatures` those at which
    a stress could open cracks.
    """

    result: Result
    law: WeibullLaw
    spectra: Sequence[Spectrum]
    multiplier: float
    temperatures: TemperatureRange
    loaded_temperatures: TemperatureRange
    if_negative: BereminError

    def tabulate(self, moduli: Floats) -> Floats:
        """σW as (moduli, steps); NaN where negative weights prevail."""
        # Few moduli at a time on a wide spectrum, so that the high ones skip its low bins.
        size = max(8, 20_000 // (1 + len(self.spectra[-1].bins)))
        batches = [moduli[start : start + size] for start in range(0, len(moduli), size)]
        logs = np.array([np.hstack([s.log_integral(m) for m in batches]) for s in self.spectra]).T
        return weibull_stress(
            logs + np.log(self.multiplier / self.law.reference_volume), moduli[:, None]
        )

    def at(self, modulus: float) -> Floats:
        """σW at each step."""
        stresses = self.tabulate(np.array([modulus]))[0]
        if np.isnan(stresses).any():
            raise self.if_negative
        return stresses

    @property
    def peak(self) -> float:
        """The largest s̃."""
        return max(spectrum.peak for spectrum in self.spectra)


def regions_of(part: Part) -> tuple[str, list[Region]]:
    """The name of a part's zone, and its cells law by law."""
    mesh = part.result.mesh
    with part.place.blamed():
        zone, laws = whole_zone(part.result, part.cells), Laws.of(mesh, part.materials)
        inside, present = union(mesh, [zone]), laws.within(zone)
    record(
        checks.whole_revolution(part.result, part.given_multiplier),
        checks.materials_everywhere(laws, zone),
    )
    return zone.name, [Region(laws.laws[i], inside & (laws.by_cell == i)) for i in present]


def read_histories(model: WeibullModel, zone_name: str, multiplier: float) -> list[StressHistory]:
    """A history for each region of a model."""
    by_region = [model.start_region(region) for region in model.regions]
    states = [envelope for envelopes in by_region for envelope in envelopes]
    spectra: list[list[Spectrum]] = [[] for _ in by_region]
    for _, parts in model.run(states, lambda envelope: Spectrum.of(envelope.contributions())):
        of_envelope = dict(zip(states, parts, strict=True))
        for own, envelopes in zip(spectra, by_region, strict=True):
            own.append(Spectrum.merged([of_envelope[envelope] for envelope in envelopes]))
    return [
        StressHistory(
            model.result,
            region.law,
            own,
            multiplier,
            temperatures_of(envelopes),
            temperatures_of(envelopes, loaded=True),
            negative_integral(zone_name, envelopes),
        )
        for region, envelopes, own in zip(model.regions, by_region, spectra, strict=True)
    ]
