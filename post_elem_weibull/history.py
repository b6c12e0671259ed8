"""σW at every step of a zone, for any m, from one reading of the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding
from catalogs.concepts.material import WeibullLaw
from catalogs.errors import BereminError
from catalogs.journal import record
from fe_results.fields.temperature import TemperatureRange
from fe_results.instants import between_steps
from fe_results.result import Result
from fe_results.zones import union, whole_zone
from post_elem_weibull import checks
from post_elem_weibull.cleavage.base import CleavageLaw
from post_elem_weibull.cleavage.sites import Sites, errors_of_the_sum
from post_elem_weibull.formulas import weibull_stress
from post_elem_weibull.materials import Laws
from post_elem_weibull.model import (
    Region,
    WeibullModel,
    negative_integral,
    prolonged_share,
    temperatures_of,
)
from post_elem_weibull.part import Part
from post_elem_weibull.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class StressHistory:
    """The Weibull stress of the cells of one law in a zone, from a spectrum at each step.

    `temperatures` are those of all its sites and steps, and `loaded_temperatures` those at which
    a stress could open cracks. `averaged_spectra` have the envelope averaged over each cell, and
    are left out where a cell is one site. `prolonged_share` is that of the last step's risk which
    was run beyond the temperatures of the law's calibration.
    """

    result: Result
    law: WeibullLaw
    spectra: Sequence[Spectrum]
    averaged_spectra: Sequence[Spectrum] | None
    multiplier: float
    temperatures: TemperatureRange
    loaded_temperatures: TemperatureRange
    if_negative: BereminError
    cleavage: type[CleavageLaw]
    prolonged_share: float
    errors_of_the_sum: Floats | None
    _last: dict[float, Floats] = field(default_factory=dict, init=False, repr=False)

    def tabulate(self, moduli: Floats) -> Floats:
        """σW = (COEF_MULT·Σ s̃^m V/V0)^(1/m), as (moduli, steps).

        It is NaN where points of negative weight make the sum negative.
        """
        # Few moduli at a time on a wide spectrum, so that the high ones skip its low bins.
        size = max(8, 20_000 // (1 + len(self.spectra[-1].bins)))
        batches = [moduli[start : start + size] for start in range(0, len(moduli), size)]
        logs = np.array([np.hstack([s.log_integral(m) for m in batches]) for s in self.spectra]).T
        return weibull_stress(
            logs + np.log(self.multiplier / self.law.reference_volume), moduli[:, None]
        )

    def at(self, modulus: float) -> Floats:
        """σW at each step. The array is shared, and not to be changed."""
        stresses = self._at(modulus)
        if np.isnan(stresses).any():
            raise self.if_negative
        return stresses

    def _at(self, modulus: float) -> Floats:
        """Checks and rows ask for the same m again and again, so the last one is kept."""
        if modulus not in self._last:
            self._last.clear()
            self._last[modulus] = self.tabulate(np.array([modulus]))[0]
        return self._last[modulus]

    @cached_property
    def _averaged(self) -> "StressHistory | None":
        spectra = self.averaged_spectra
        return None if spectra is None else replace(self, spectra=spectra)

    def excess_over_cell_means(self, modulus: float, step: float) -> float | None:
        """By what fraction σW exceeds its value with the envelope averaged over each cell.

        It is NaN at a fractional `step` where σW is 0.
        """
        if self._averaged is None:
            return None
        both = np.array([self.at(modulus), self._averaged._at(modulus)])
        own, averaged = between_steps(both, np.array(step))
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(own / averaged - 1)

    def check_of_the_sum(self, step: float, subject: str) -> list[Finding]:
        """Under a cumulative law: whether the steps up to a fractional `step` are fine enough."""
        errors = self.errors_of_the_sum
        return [] if errors is None else [checks.sum_is_fine(subject, errors[int(np.ceil(step))])]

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
        checks.materials_everywhere(laws, zone),
    )
    return zone.name, [Region(laws.laws[i], inside & (laws.by_cell == i)) for i in present]


def read_histories(model: WeibullModel, zone_name: str, multiplier: float) -> list[StressHistory]:
    """A history for each region of a model."""
    by_region = {region: model.start_region(region, needs_sums=False) for region in model.regions}
    every = [envelope for envelopes in by_region.values() for envelope in envelopes]
    spectra: dict[Region, tuple[list[Spectrum], list[Spectrum]]] = {r: ([], []) for r in by_region}
    for _, parts in model.run(every, _spectra_of):
        of_envelope = dict(zip(every, parts, strict=True))
        for region, (of_sites, of_cells) in spectra.items():
            pairs = [of_envelope[envelope] for envelope in by_region[region]]
            for index, own in enumerate((of_sites, of_cells)):
                earlier = own[-1:] if every[0].cleavage.is_cumulative else []
                own.append(Spectrum.merged([*earlier, *(pair[index] for pair in pairs)]))
    return [
        StressHistory(
            model.result,
            region.law,
            spectra[region][0],
            spectra[region][1] if any(one.per_cell > 1 for one in envelopes) else None,
            multiplier,
            temperatures_of(envelopes),
            temperatures_of(envelopes, loaded=True),
            negative_integral(zone_name, envelopes),
            type(envelopes[0].cleavage),
            prolonged_share(envelopes),
            errors_of_the_sum(envelopes),
        )
        for region, envelopes in by_region.items()
    ]


def _spectra_of(envelope: Sites) -> tuple[Spectrum, Spectrum]:
    """That of its sites, and that of its cells' means."""
    found = envelope.cleavage.contributions()
    of_sites, means = Spectrum.of(found), found.averaged(len(envelope.chunk.cells))
    return of_sites, of_sites if means is found else Spectrum.of(means)
