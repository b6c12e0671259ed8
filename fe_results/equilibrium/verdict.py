"""Whether equilibrium confirms a reading, contradicts it, or shows nothing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalogs.concepts.findings import Finding, Verdict, not_made
from catalogs.errors import BereminError
from fe_results.equilibrium.forces import sample_contacts
from fe_results.equilibrium.readings import Reading, Trial
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Location, Modelling

KIND = "equilibrium"
BALANCED, UNBALANCED = 1e-5, 1e-4


def check_equilibrium(result: Result) -> Finding:
    """The verdict on a result. With no model yet, a 2D mesh is tried as each."""
    if result.model or result.mesh.is_cloud:
        return _check(result.silent_copy(result.model))
    models = {Modelling.AXISYMMETRIC: "AXIS", Modelling.PLANE_STRAIN: "D_PLAN or C_PLAN"}
    found = {name: _check(result.silent_copy(model)) for model, name in models.items()}
    name = min(found, key=lambda name: _rank(found[name]))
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
        contacts = sample_contacts(result)
        if not contacts:
            return _not_shown("equilibrium is checked at inner nodes, and the mesh has none.")
        trial = Trial(result, contacts)
    except BereminError as error:
        return _not_shown(error.cause)
    own = trial.as_read()
    finding = _judge(own, list(trial.rivals()))
    reading = f"imbalance {own.median:.1g} at instant {trial.step.time:g} (balanced under 1e-05)"
    return replace(finding, value=own.median, reading=reading)


def _balances(reading: Reading) -> bool:
    return reading.median < BALANCED and reading.upper_decile < UNBALANCED


def _judge(own: Reading, rivals: Sequence[Reading]) -> Finding:
    balancing = [rival for rival in rivals if _balances(rival)]
    if _balances(own):
        if balancing or not rivals:
            return _not_shown(
                "the stress is in equilibrium, but is too simple to tell readings apart."
            )
        message = "confirmed: the stress is in equilibrium as it is read, and in no rival reading."
        return Finding(KIND, Verdict.PASSED, message)
    better = [
        rival
        for rival in balancing
        if own.median > UNBALANCED
        or (own.upper_decile > UNBALANCED and rival.upper_decile < BALANCED)
    ]
    if not better or _are_at_odds(better):
        return _not_shown(
            "no one reading of the stress is in equilibrium. That is normal with inertia, body "
            "forces, local axes, values by cell, or large strain with no displacement."
        )
    best = better[0]
    return Finding(
        KIND,
        Verdict.DOUBTFUL,
        "contradicted: the stress is not in equilibrium as it is read (an imbalance of "
        f"{own.upper_decile:.1g} at a tenth of the nodes), and it is {best.words} "
        f"({best.upper_decile:.1g}). Write in LIRE_RESU: {best.keywords}.",
    )


def _are_at_odds(rivals: Sequence[Reading]) -> bool:
    """Whether orders of the components that give different stresses balance alike.

    A column under its own weight does so as soon as its vertical stress is called anything else.
    """
    stresses = [rival.stress for rival in rivals if rival.stress is not None]
    return any(
        np.abs(other - stresses[0]).max() > 1e-2 * np.abs(other).max() for other in stresses[1:]
    )
