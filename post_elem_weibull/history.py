"""σW at every step of a zone, for any m, from one reading of the result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.material import WeibullLaw
from catalogs.errors import BereminError
from catalogs.journal import record
from fe_results.instants import between_steps
from fe_results.result import Result
from fe_results.temperature import TemperatureRange
from fe_results.zones import union, whole_zone
from post_elem_weibull import checks
from post_elem_weibull.envelope import Envelope
from post_elem_weibull.formulas import weibull_stress
from post_elem_weibull.materials import Laws
from post_elem_weibull.model import Region, WeibullModel, negative_integral, temperatures_of
from post_elem_weibull.part import Part
from post_elem_weibull.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class StressHistory:
    """The Weibull stress of the cells of one law in a zone, from a spectrum at each step.

    `temperatures` are those of all its sites and steps, and `loaded_temperatures` those at which
    a stress could open cracks. `averaged_spectra` have the envelope averaged over each cell, and
    are left out where a cell is one site.
    """

    result: Result
    law: WeibullLaw
    spectra: Sequence[Spectrum]
    averaged_spectra: Sequence[Spectrum] | None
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

    def excess_over_cell_means(self, modulus: float, steps: Floats) -> Floats | None:
        """By what fraction σW exceeds its value with the envelope averaged over each cell.

        It is NaN at the fractional `steps` where σW is 0.
        """
        if self.averaged_spectra is None:
            return None
        averaged = replace(self, spectra=self.averaged_spectra).tabulate(np.array([modulus]))[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            return between_steps(self.at(modulus), steps) / between_steps(averaged, steps) - 1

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
    averaged: list[list[Spectrum]] = [[] for _ in by_region]
    for _, parts in model.run(states, _spectra_of):
        of_envelope = dict(zip(states, parts, strict=True))
        for index, envelopes in enumerate(by_region):
            of_sites, of_cells = zip(*(of_envelope[one] for one in envelopes), strict=True)
            spectra[index].append(Spectrum.merged(of_sites))
            averaged[index].append(Spectrum.merged(of_cells))
    return [
        StressHistory(
            model.result,
            region.law,
            spectra[index],
            averaged[index] if any(one.per_cell > 1 for one in envelopes) else None,
            multiplier,
            temperatures_of(envelopes),
            temperatures_of(envelopes, loaded=True),
            negative_integral(zone_name, envelopes),
        )
        for index, (region, envelopes) in enumerate(zip(model.regions, by_region, strict=True))
    ]


def _spectra_of(envelope: Envelope) -> tuple[Spectrum, Spectrum]:
    """That of its sites, and that of its cells' means."""
    found = envelope.contributions()
    of_sites, means = Spectrum.of(found), found.averaged(len(envelope.chunk.cells))
    return of_sites, of_sites if means is found else Spectrum.of(means)
