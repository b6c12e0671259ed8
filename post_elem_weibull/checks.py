"""The checks of a Weibull computation. One that finds nothing to say gives None."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, doubt, judged_gap, not_made
from catalogs.concepts.function import Function
from catalogs.concepts.material import ASTER_PLASTIC_THRESHOLD, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.threshold import ThresholdKind
from catalogs.errors import listing, per_cent
from fe_results.fields.temperature import TemperatureRange
from fe_results.result import OwnLoad, Result
from fe_results.source import Modelling, Step
from fe_results.zones import Zone
from post_elem_weibull import validity
from post_elem_weibull.materials import Laws

MESH = Kind.MESH
MESH_LIMIT = 0.05
RISK_TOO_HIGH = "and the risk with it"
_PROLONGED_SHARE, _SUM_LIMIT = 0.1, 0.02

# Beyond these, a ratio is more likely a change of unit than physics.
_STRESS_OVER_CLEAVAGE_STRESS = (1 / 200, 50.0)
_MESH_OVER_REFERENCE_LENGTH = (5.0, 3e5)


def whole_revolution(result: Result) -> Finding | None:
    """The doubt on an axisymmetric model that was given no COEF_MULT."""
    is_per_radian = result.model is Modelling.AXISYMMETRIC and not result.mesh.is_cloud
    if not is_per_radian:
        return None
    message = (
        f"{result.label} is AXIS, and with no COEF_MULT its volumes are per radian. "
        "Give 6.2832 for the whole revolution, times 2 per symmetry plane."
    )
    return doubt(Kind.VOLUMES_PER_RADIAN, message, result.label)


def specimen_serves(result: Result, instants: ArrayLike, least_tip_load: float) -> list[Finding]:
    """The checks of a simulated specimen, at the instants whose risk is wanted.

    `least_tip_load` is the J/σyρ from which its tip serves the law.
    """
    own, instants = result.own_load, np.atleast_1d(np.asarray(instants, dtype=float))
    if own is None or not instants.size:
        return []
    findings, loads = [], own.curve.where_defined(instants)
    least = own.least_load(least_tip_load)
    if (low := np.sort(loads[loads < least])).size:
        message = (
            f"the tip of {result.label} is too blunt under {own.curve.name} = {least:.3g}, and "
            "understates the risk by a quarter or more at "
            f"{listing([float(f'{one:.3g}') for one in low], 6)}. For such loads, simulate it "
            "with a lower CHARGE_MAX, or a smaller RAYON."
        )
        findings.append(doubt(Kind.BLUNT_TIP, message, result.label))
    if np.isfinite(own.last_strain):
        step = int(np.abs(result.times - instants.max()).argmin())
        findings.append(_prolonged_curve(result.label, own, step))
    return findings


def _prolonged_curve(label: str, own: OwnLoad, step: int) -> Finding:
    """How much of the risk lies at strains that the flow curve was not given for."""
    share = own.prolonged_share(step)
    message = (
        f"at a load of {own.curve.ordinates[step]:.4g}, {per_cent(share)} of the risk of {label} "
        "(with m = 20) lies where its flow curve was prolonged, beyond EPSP = "
        f"{own.last_strain:.3g}."
    )
    verdict = Verdict.NOT_MADE if share > _PROLONGED_SHARE else Verdict.PASSED
    reading = f"{per_cent(share)} of the risk"
    return Finding(Kind.PROLONGED_CURVE, verdict, message, label, share, reading, severity=share)


def materials_everywhere(laws: Laws, zone: Zone) -> Finding | None:
    """Every cell of a zone was given a material."""
    count = laws.cells_without_material(zone)
    message = f"{count} cells of {zone.name} have no material, and add nothing to its risk."
    return doubt(Kind.NO_MATERIAL, message, zone.name) if count else None


def stress_unit(result: Result, law: WeibullLaw, peak: float) -> Finding | None:
    """σu is in the unit of the stresses. `peak` is the largest s̃, which a threshold may reduce."""
    cleavage_stress, threshold = law.cleavage_stress, law.stress_threshold
    if peak and threshold and threshold.kind is ThresholdKind.REDUCING:
        stress = threshold.stress
        if isinstance(stress, Function) and not stress.is_tabulated:
            return None
        peak += max(stress.ordinates) if isinstance(stress, Function) else stress
    low, high = _STRESS_OVER_CLEAVAGE_STRESS
    if not peak or low < peak / cleavage_stress < high:
        return None
    message = (
        f"{result.label}: the largest stress is {peak:.4g} and σu is {cleavage_stress:.4g}: "
        "are they in the same unit (Pa, MPa)?"
    )
    return doubt(Kind.UNIT_OF_STRESS, message, result.label)


def length_unit(result: Result, reference_volume: float) -> Finding | None:
    """V0 is in the unit of the mesh."""
    low, high = _MESH_OVER_REFERENCE_LENGTH
    length = np.cbrt(reference_volume)
    size = result.own_load.size if result.own_load else result.mesh.extent
    if low < size / length < high:
        return None
    message = (
        f"{result.label}: the mesh is {size:.4g} across and VOLU_REFE (V0) is a "
        f"cube of side {length:.4g}: are they in the same unit (m, mm)?"
    )
    return doubt(Kind.UNIT_OF_LENGTH, message, result.label)


def plastic_threshold_used(law: WeibullLaw, options: EnvelopeOptions) -> Finding | None:
    """SEUIL_EPSP_CUMU needs a rule that looks at the plastic strain."""
    rule = options.plasticity
    is_asked = law.plastic_threshold not in (None, ASTER_PLASTIC_THRESHOLD)
    if not is_asked or rule in (Plasticity.ACTIVE, Plasticity.CUMULATED):
        return None
    message = f"the material's SEUIL_EPSP_CUMU plays no part in PLASTICITE: {rule}."
    return doubt(Kind.UNUSED_KEYWORD, message)


def law_in_use(
    result: Result,
    law: WeibullLaw,
    options: EnvelopeOptions,
    peak: float,
    met: TemperatureRange,
    prolonged_share: float = 0.0,
) -> Iterator[Finding | None]:
    """All the checks of a law whose m and σu give a risk.

    `peak` is the largest stress, and `met` the temperatures of the loaded sites.
    """
    yield validity.same_temperature(law, met, result.label)
    yield validity.within_its_temperatures(law, met, result.label, prolonged_share)
    yield stress_unit(result, law, peak)
    yield length_unit(result, law.reference_volume)
    yield plastic_threshold_used(law, options)
    yield validity.same_options(law, options)
    yield validity.law_was_tested(law)
    yield from validity.doubts_of_calibration(law)


def mesh_resolves_stress(
    result: Result, subject: str, excess: float | None, effect: str = RISK_TOO_HIGH
) -> Finding:
    """σW does not rest on peaks within cells.

    `excess` is the fraction by which it passes its value on the cells' means: None where a cell is
    one site, NaN where σW is 0. `effect` says what too high a σW does to the answer.
    """
    if excess is None:
        return not_made(MESH, "a cell has one site, so its inner variation is not known.", subject)
    if not np.isfinite(excess):
        return not_made(MESH, f"σW is 0 for {subject}.", subject, matters=False)
    sign = f"σW of {subject} is {per_cent(excess)} above its value on the cells' means"
    cure = (
        f"σW is then likely too high, {effect}. Refine the mesh where the risk sits; give a crack "
        "a blunt tip, and compute it in large strain."
    )
    if result.own_load:
        cure = (
            "The risk then sits in the cells at the root, where a flow curve that keeps rising "
            "steeply past a strain of 0.5 makes the highest stresses. Check the curve there: a "
            "straight line is too hard. If it is right, raise FINESSE to 2 or more."
        )
    return judged_gap(
        MESH,
        excess,
        MESH_LIMIT,
        subject,
        passed=f"the mesh resolves the stress: {sign}.",
        doubtful=f"the mesh does not resolve the stress: {sign}. {cure}",
    )


def sum_is_fine(subject: str, error: float) -> Finding:
    """Bordet's sum takes the mean stress of each step, which understates a stress that varies."""
    sign = f"finer steps would raise σW of {subject} by about {per_cent(error)}"
    doubtful = (
        f"the steps are too coarse for Bordet's sum: {sign}, so the risk is too low. Archive more "
        "steps while the zone yields."
    )
    return judged_gap(Kind.SUM_OVER_STEPS, float(error), _SUM_LIMIT, subject, f"{sign}.", doubtful)


def zone_is_loaded(zone_name: str, is_loaded: bool, laws: Iterable[WeibullLaw]) -> Finding | None:
    """Some site of a zone counts."""
    if is_loaded:
        return None
    if thresholds := [law.stress_threshold for law in laws if law.stress_threshold]:
        message = (
            f"the threshold SIGM_SEUIL, {thresholds[0]}, is above every stress that counts in "
            f"{zone_name}, so its σW and its risk are 0. Check its value and its unit, and that "
            "the zone yields."
        )
        return doubt(Kind.THRESHOLD, message, zone_name)
    message = (
        f"{zone_name} never yields under tension, so its σW and its risk are 0. Check the "
        "zone and the plastic strain; for a brittle solid, use PLASTICITE: SANS."
    )
    return doubt(Kind.NO_YIELDING, message, zone_name)


def risk_is_spread(result: Result, zone: Zone, by_cell: Floats, step: Step) -> Finding | None:
    """No cell carries over half of a zone's risk."""
    risks = by_cell[zone.cells]
    if not (len(risks) > 1 and np.isfinite(risks).all()):
        return None
    # Two equal cells carry a half each, give or take a rounding.
    if not risks.max() > 0.500001 * risks.sum() > 0:
        return None
    message = (
        f"one cell, {result.mesh.cell_name(zone.cells[risks.argmax()])}, carries "
        f"{risks.max() / risks.sum():.0%} of the risk of {zone.name} at instant "
        f"{step.time:g}: the mesh is too coarse there to trust. Refine it."
    )
    return doubt(Kind.ONE_CELL, message, zone.name)
