"""A pass of the envelope over some zones of a result, and the slips that it can show."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from catalogs.concepts.material import EnvelopeOptions, WeibullLaw
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.quantities import Quantity
from fe_results.result import Result
from fe_results.sampling import FieldSampler, Sampler, strain_sampler
from fe_results.source import Step
from fe_results.sweep import Frame, split, sweep
from fe_results.temperature import temperature_sampler
from fe_results.zones import Zone, union
from post_elem_weibull.envelope import Contributions, Envelope
from post_elem_weibull.materials import Laws

Outcome = TypeVar("Outcome")

# Beyond these, a ratio is more likely a change of unit than physics.
_STRESS_OVER_CLEAVAGE_STRESS = (1 / 200, 50.0)
_MESH_OVER_REFERENCE_LENGTH = (5.0, 3e5)


class Survey:
    """The envelopes of the cells of `zones` that have a law. Unless `scaled`, with no σu(T)."""

    def __init__(
        self,
        result: Result,
        laws: Laws,
        zones: Sequence[Zone],
        options: EnvelopeOptions,
        scaled: bool = True,
    ) -> None:
        self.result = result
        self.laws = laws
        self.zone_laws = [laws.within(zone) for zone in zones]
        present = sorted({index for found in self.zone_laws for index in found})
        self._present = [laws.laws[index] for index in present]
        self._options = options
        self._samplers = self._choose_samplers(scaled)
        inside = union(result.mesh, zones)
        self.envelopes = [
            Envelope(result, chunk, laws.laws[index], options, scaled)
            for index in present
            for chunk in split(result, inside & (laws.by_cell == index))
        ]

    def _choose_samplers(self, scaled: bool) -> dict[Quantity, Sampler]:
        result, rule = self.result, self._options.plasticity
        samplers: dict[Quantity, Sampler] = {Quantity.STRESS: FieldSampler(result, Quantity.STRESS)}
        threshold = any(law.plastic_threshold is not None for law in self._present)
        if rule in ("ACTIVE", "CUMULEE"):
            indicator = result.find(Quantity.INDICATOR) if rule == "ACTIVE" else None
            if indicator:
                samplers[Quantity.INDICATOR] = FieldSampler(result, Quantity.INDICATOR)
            # A presumed indicator is trusted only while V1 behaves like p.
            if not indicator or indicator.presumed or threshold:
                cure = "PLASTICITE: VON_MISES or SANS needs none."
                samplers[Quantity.PLASTIC_STRAIN] = FieldSampler(
                    result, Quantity.PLASTIC_STRAIN, cure
                )
        elif threshold:
            warn(f"the material's SEUIL_EPSP_CUMU plays no part in PLASTICITE: {rule}.")
        if self._options.strain_correction:
            samplers[Quantity.STRAIN] = strain_sampler(result)
        imposed = self.laws.temperature
        if any(law.by_temperature for law in self._present):
            if scaled or imposed is not None or result.find(Quantity.TEMPERATURE):
                samplers[Quantity.TEMPERATURE] = temperature_sampler(result, imposed)
        elif imposed is not None:
            result.note("AFFE_VARC plays no part: no σu here depends on temperature")
        return samplers

    def run(
        self, reduce: Callable[[Step, Envelope, Contributions], Outcome]
    ) -> Iterator[tuple[Step, list[Outcome]]]:
        """For each step, what `reduce` makes of each envelope's contributions."""

        def work(frame: Frame, envelope: Envelope) -> Outcome:
            return reduce(frame.step, envelope, envelope.advance(frame))

        return sweep(self.result, self._samplers, self.envelopes, work)

    def temperatures(self) -> tuple[float, float]:
        """The lowest and highest temperature met; infinite if none was read."""
        lows, highs = zip(*(envelope.temperatures for envelope in self.envelopes), strict=True)
        return min(lows), max(highs)

    def negative_sum(self, zone: Zone) -> BereminError:
        """The refusal of a zone in which negative weights prevail."""
        rules = {
            f"the {len(chunk.rule)}-point rule of {chunk.element.name}"
            for chunk in (envelope.chunk for envelope in self.envelopes)
            if chunk.rule and (chunk.rule.weights < 0).any()
        }
        return BereminError(
            f"the Weibull integral over {zone.name} is negative, because {listing(sorted(rules))} "
            "has a negative weight.",
            "Use OPTION: SIGM_ELMOY, with no SEUIL_EPSP_CUMU.",
        )


def warn_of_setup(result: Result, keywords: Keywords) -> None:
    """Warn of a missing COEF_MULT in AXIS."""
    if result.model == "AXIS" and "COEF_MULT" not in keywords.given:
        warn(
            f"{result.label} is AXIS, and with no COEF_MULT its volumes are per radian. "
            "Give 6.2832 for the whole revolution, times 2 per symmetry plane."
        )


def warn_of_other_options(law: WeibullLaw, options: EnvelopeOptions) -> None:
    """Warn when parameters serve with other options than they were identified with."""
    if law.identified_with not in (None, options):
        warn(
            f"the material was identified with {law.identified_with}, and is used here with "
            f"{options}. m and σu hold only for the options that they were identified with."
        )


def warn_of_units(result: Result, law: WeibullLaw, peak: float | None) -> None:
    """Warn when V0, or σu against the `peak` of the envelope, seems to be in another unit."""
    low, high = _STRESS_OVER_CLEAVAGE_STRESS
    if peak and not low < peak / law.cleavage_stress < high:
        result.caution(
            f"the largest stress is {peak:.4g} and σu is {law.cleavage_stress:.4g}: "
            "are they in the same unit (Pa, MPa)?"
        )
    low, high = _MESH_OVER_REFERENCE_LENGTH
    length = np.cbrt(law.reference_volume)
    if not low < result.mesh.extent / length < high:
        result.caution(
            f"the mesh is {result.mesh.extent:.4g} across and VOLU_REFE (V0) is a cube of side "
            f"{length:.4g}: are they in the same unit (m, mm)?"
        )
