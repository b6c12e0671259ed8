"""Whether equilibrium confirms a reading, contradicts it, or shows nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, not_made
from catalogs.errors import BereminError, listing, per_cent
from fe_results.equilibrium.axis import with_radius_along
from fe_results.equilibrium.forces import sample_incidences
from fe_results.equilibrium.kinds import CellKind, kinds_of_cell, shares_of_risk
from fe_results.equilibrium.point_order import find_order_of_points
from fe_results.equilibrium.readings import BALANCED, UNBALANCED, Aspect, BalanceSample, Reading
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Location, Modelling

KIND = Kind.EQUILIBRIUM
# A kind of cell with a smaller share of the risk need not be confirmed for the result to be.
_MINOR_SHARE = 0.05
_UNBALANCED = (
    "the stress balances in no reading that was tried. That is normal with inertia, body forces, "
    "local axes, values by cell, estimated points, or large strain with no displacement."
)
_UNSETTLED = {
    Aspect.MODEL: "a plane and an axisymmetric model balance alike, as they do far from the axis.",
    Aspect.COMPONENTS: "the stress is in equilibrium, but is too simple to tell readings apart.",
    Aspect.POINTS: "the stress is in equilibrium, and is so with the points in another order too.",
}


def check_equilibrium(result: Result) -> Finding:
    """The verdict on a result. With no model yet, a 2D mesh is tried as each."""
    if result.model or result.mesh.is_cloud:
        return _check(result.silent_copy(result.model))
    about_x = Result(with_radius_along(result.source, 1))
    found = {
        "AXIS": _check(result.silent_copy(Modelling.AXISYMMETRIC)),
        "D_PLAN or C_PLAN": _check(result.silent_copy(Modelling.PLANE_STRAIN)),
        "AXIS, AXE: X": _check(about_x.silent_copy(Modelling.AXISYMMETRIC)),
    }
    name = min(found, key=lambda name: (_rank(found[name]), "AXE" in name, found[name].value or 0))
    if found[name].verdict is Verdict.NOT_MADE:
        return found[name]
    return replace(found[name], message=f"with MODELISATION: {name}, {found[name].message}")


def _rank(finding: Finding) -> int:
    """Which model's verdict to report for a 2D mesh that names none: the lowest rank.

    A contradiction that only asks for the other model comes last, since the file is not at fault.
    """
    if finding.is_doubt:
        return 3 if "MODELISATION" in finding.message else 1
    return 0 if finding.verdict is Verdict.PASSED else 2


def _not_shown(reason: str) -> Finding:
    return not_made(KIND, f"not shown: {reason}", matters=False)


def _check(result: Result) -> Finding:
    if result.mesh.is_cloud:
        return _not_shown("the check of equilibrium needs a mesh, and these are points alone.")
    try:
        stress = result.find(Quantity.STRESS)
        if stress is None or not result.steps:
            return _not_shown("there is no stress whose equilibrium could be checked.")
        if stress.field.location >= Location.NODES_OF_CELLS:
            return _not_shown("a stress at nodes is not the one that is in equilibrium.")
        find_order_of_points(result)
        kinds = kinds_of_cell(result)
        sampled = {kind: sample_incidences(result, kind.cells) for kind in kinds}
        trials = {
            kind: BalanceSample(result, incidences)
            for kind, incidences in sampled.items()
            if incidences
        }
        if not trials:
            return _not_shown("equilibrium is checked at inner nodes, and the mesh has none.")
        step = next(iter(trials.values())).step
        shares = dict(zip(kinds, shares_of_risk(result, kinds, step), strict=True))
    except BereminError as error:
        return _not_shown(error.cause)
    readings = {
        kind: (sample.as_read(), list(sample.alternatives(kind))) for kind, sample in trials.items()
    }
    own = readings[max(readings, key=shares.__getitem__)][0]
    reading = f"imbalance {own.median:.1g} at instant {step.time:g} (balanced under 1e-05)"
    contradictions = filter(None, (_contradiction(*pair) for pair in readings.values()))
    finding = next(contradictions, None) or _confirmation(readings, shares)
    return replace(finding, value=own.median, reading=reading)


def _confirmation(
    readings: Mapping[CellKind, tuple[Reading, Sequence[Reading]]], shares: Mapping[CellKind, float]
) -> Finding:
    """Each kind of cell answers for its own points. Any may settle the components and the model."""
    unsettled: dict[CellKind, set[Aspect | None]] = {
        kind: {alternative.aspect for alternative in alternatives if alternative.balances}
        if alternatives
        else {Aspect.COMPONENTS}
        for kind, (own, alternatives) in readings.items()
        if own.balances
    }
    everywhere = set.intersection(*unsettled.values()) if unsettled else set()

    def why_not(kind: CellKind) -> str:
        if kind not in readings:
            return (
                "collapsed cells are not checked."
                if kind.is_collapsed
                else "they have no inner node."
            )
        if kind not in unsettled:
            return _UNBALANCED
        if Aspect.COMPONENTS in everywhere:
            return _UNSETTLED[Aspect.COMPONENTS]
        return _UNSETTLED[Aspect.POINTS] if Aspect.POINTS in unsettled[kind] else ""

    reasons = {kind: why_not(kind) for kind in shares}
    confirmed = listing(kind for kind, reason in reasons.items() if not reason)
    if len(set(reasons.values())) == 1 and all(reasons.values()):
        return _not_shown(next(iter(reasons.values())))
    others = [
        f"for {kind}, with about {per_cent(round(shares[kind], 2))} of the risk: {reason}"
        for kind, reason in sorted(reasons.items(), key=lambda pair: -shares[pair[0]])
        if reason
    ]
    others += [f"for the model: {_UNSETTLED[Aspect.MODEL]}"] * (Aspect.MODEL in everywhere)
    rest = " ".join(f"Not shown {other}" for other in others)
    if sum(shares[kind] for kind, reason in reasons.items() if reason) > _MINOR_SHARE:
        settled = "" if all(reasons.values()) else f" The reading holds for {confirmed} alone."
        return _not_shown(f"the cells that carry the risk are not all covered. {rest}{settled}")
    alternative = (
        "with its points or components in no other order" if others else "in no alternative reading"
    )
    message = (
        f"confirmed for {confirmed}: the stress is in equilibrium as it is read, and {alternative}."
    )
    return Finding(KIND, Verdict.PASSED, f"{message} {rest}".strip())


def _contradiction(own: Reading, alternatives: Sequence[Reading]) -> Finding | None:
    better = [
        alternative
        for alternative in alternatives
        if alternative.balances
        and (
            own.median > UNBALANCED
            or (own.upper_decile > UNBALANCED and alternative.upper_decile < BALANCED)
        )
    ]
    if not better or _are_at_odds(better):
        return None
    best = better[0]
    return Finding(
        KIND,
        Verdict.DOUBTFUL,
        "contradicted: the stress is not in equilibrium as it is read (an imbalance of "
        f"{own.upper_decile:.1g} at a tenth of the nodes), and it is {best.words} "
        f"({best.upper_decile:.1g}). Write in LIRE_RESU: {best.keywords}.",
    )


def _are_at_odds(alternatives: Sequence[Reading]) -> bool:
    """Whether orders of the components that give different stresses balance alike.

    A column under its own weight does so as soon as its vertical stress is called anything else.
    """
    stresses = [
        alternative.stress for alternative in alternatives if alternative.stress is not None
    ]
    return any(
        np.abs(other - stresses[0]).max() > 1e-2 * np.abs(other).max() for other in stresses[1:]
    )
