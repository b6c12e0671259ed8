"""A law of cleavage as a model for the driver: what it reads, and its sites."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from catalogs.arrays import Mask
from catalogs.concepts.material import ASTER_PLASTIC_THRESHOLD, ImposedTemperature, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.errors import BereminError, listing
from fe_results.driver.model import Accumulator, Model, SiteField
from fe_results.driver.sweep import split
from fe_results.fields.mixed_laws import idle_cells
from fe_results.fields.plasticity import plastic_strain_sampler
from fe_results.fields.sampling import FieldSampler, Sampler, strain_sampler
from fe_results.fields.temperature import (
    TemperatureRange,
    temperature_if_known,
    temperature_sampler,
)
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from post_elem_weibull.cleavage import LAWS
from post_elem_weibull.cleavage.sites import Sites
from post_elem_weibull.validity import refuse_other_law

_USE_MEANS = (
    "Use SIGM_ELMOY, with no SEUIL_EPSP_CUMU: it is a value of OPTION or, in POST_BEREMIN, of "
    "FILTRE_SIGM."
)


@dataclass(frozen=True, eq=False)
class Region:
    """Cells of one law."""

    law: WeibullLaw
    cells: Mask


class WeibullModel(Model[Sites]):
    """The envelopes of some regions. Unless `scaled`, with no σu(T) factor.

    `temperatures` are those of AFFE_VARC, in place of the result's own. With `notes_temperature`
    the temperature is read where it can be, even if no law depends on it.
    """

    fields = (SiteField("SIGM_MAXI"), SiteField("RISQUE", additive=True))

    def __init__(
        self,
        result: Result,
        regions: Sequence[Region],
        options: EnvelopeOptions,
        temperatures: Sequence[ImposedTemperature],
        scaled: bool = True,
        notes_temperature: bool = False,
    ) -> None:
        self.result = result
        self.regions = regions
        self.options = options
        self._scaled = scaled
        self._notes_temperature = notes_temperature or not scaled
        for region in regions if scaled else ():
            refuse_other_law(region.law, options)
        if options.cell_means or options.averages_stress:
            result.need_cells()
        self.samplers = {
            Quantity.STRESS: FieldSampler(result, Quantity.STRESS),
            **self._plasticity_samplers(),
            **({Quantity.STRAIN: strain_sampler(result)} if options.strain_correction else {}),
            **self._temperature_samplers(temperatures),
        }

    def start(self) -> list[Sites]:
        return [envelope for region in self.regions for envelope in self.start_region(region)]

    def start_region(self, region: Region, needs_sums: bool = True) -> list[Sites]:
        """The sites of one region, before the first step."""
        law = LAWS[self.options.law]
        return [
            Sites(law(self.result, chunk, region.law, self.options, self._scaled), needs_sums)
            for chunk in split(self.result, region.cells)
        ]

    def _plasticity_samplers(self) -> dict[Quantity, Sampler]:
        result, rule = self.result, self.options.plasticity
        samplers: dict[Quantity, Sampler] = {}
        if LAWS[self.options.law].is_cumulative:
            if any(
                r.law.plastic_threshold not in (None, ASTER_PLASTIC_THRESHOLD) for r in self.regions
            ):
                cause = (
                    f"the material's SEUIL_EPSP_CUMU has no meaning under LOI: {self.options.law}."
                )
                raise BereminError(cause, "Remove it. PONDERATION can weigh down small strains.")
            result.need_every_stress(f"LOI: {self.options.law}")
            cure = "This LOI needs it. For a brittle solid, use BEREMIN and PLASTICITE: SANS."
            return {Quantity.PLASTIC_STRAIN: plastic_strain_sampler(result, cure)}
        if rule is not Plasticity.ACTIVE:
            result.need_every_stress(f"PLASTICITE: {rule}")
        if any(region.law.weight for region in self.regions):
            cure = "The material's PONDERATION needs it."
            samplers[Quantity.PLASTIC_STRAIN] = plastic_strain_sampler(result, cure)
        if rule not in (Plasticity.ACTIVE, Plasticity.CUMULATED):
            return samplers
        indicator = result.find(Quantity.INDICATOR) if rule is Plasticity.ACTIVE else None
        if indicator:
            samplers[Quantity.INDICATOR] = FieldSampler(result, Quantity.INDICATOR)
        threshold = any(region.law.plastic_threshold is not None for region in self.regions)
        has_idle_cells = bool(indicator) and idle_cells(result).any()
        # A presumed indicator is trusted only while V1 behaves like p.
        needs_strain = not indicator or indicator.presumed or threshold or has_idle_cells
        if needs_strain and Quantity.PLASTIC_STRAIN not in samplers:
            cure = "PLASTICITE: VON_MISES or SANS needs none."
            samplers[Quantity.PLASTIC_STRAIN] = plastic_strain_sampler(
                result, cure, bool(indicator)
            )
        return samplers

    def _temperature_samplers(
        self, imposed: Sequence[ImposedTemperature]
    ) -> dict[Quantity, Sampler]:
        result, laws = self.result, [region.law for region in self.regions]
        if any(law.depends_on_temperature for law in laws) and (
            self._scaled or imposed or result.find(Quantity.TEMPERATURE)
        ):
            return {Quantity.TEMPERATURE: temperature_sampler(result, imposed)}
        # A calibration checks its tests' temperatures, and so does the use of its law.
        checked = self._notes_temperature or any(law.identified_at is not None for law in laws)
        if checked and (sampler := temperature_if_known(result, imposed)):
            return {Quantity.TEMPERATURE: sampler}
        if imposed:
            result.note("AFFE_VARC plays no part: no σu here depends on temperature")
        return {}


def temperatures_of(envelopes: Sequence[Sites], loaded: bool = False) -> TemperatureRange:
    """The temperatures that envelopes have met: anywhere, or only where they were `loaded`."""
    laws = (one.cleavage for one in envelopes)
    ranges = (one.loaded_temperatures if loaded else one.temperatures for one in laws)
    return reduce(or_, ranges, TemperatureRange())


def prolonged_share(states: Sequence[Sites]) -> float:
    """The share of the risk that was run beyond the temperatures of the law's calibration."""
    prolonged, whole = map(sum, zip(*(one.prolonged_risk() for one in states), strict=True))
    return prolonged / whole if 0 < whole < float("inf") else 0.0


def negative_integral(
    zone_name: str, states: Sequence[Accumulator], cure: str = _USE_MEANS
) -> BereminError:
    """The refusal of a zone in which negative weights prevail."""
    rules = {
        f"the {len(chunk.rule)}-point rule of {chunk.element.name}"
        for chunk in (state.chunk for state in states)
        if chunk.rule and (chunk.rule.weights < 0).any()
    }
    return BereminError(
        f"the Weibull integral over {zone_name} is negative, because {listing(sorted(rules))} "
        "has a negative weight.",
        cure,
    )
