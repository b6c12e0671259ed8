"""SIGM_CORR: an opening stress that the user has computed, in another result."""

from dataclasses import replace

import numpy as np

from catalogs.errors import BereminError, listing
from fe_results.naming.quantities import Pick, Quantity, field_named, pick
from fe_results.result import Result


def with_users_stress(result: Result, other: Result) -> Result:
    """The result under a simple tension of X1 of the other's UT01_ELGA, paired by instant."""
    if not other.mesh.is_same_as(result.mesh):
        cause = f"{other.label} is not on the mesh of {result.label}."
        raise BereminError(cause, "Compute UT01_ELGA from that result.")
    field = field_named(other.source, "UT01_ELGA")
    (column,) = pick(other.source, Quantity.PLASTIC_STRAIN, field, ["X1"]).columns
    held = [step for step in other.source.steps if field.has_step(step.index)]
    times = np.array([step.time for step in held])
    paired = {}
    for step in result.steps:
        found = np.flatnonzero(np.abs(times - step.time) <= 1e-6 * abs(step.time))
        if len(found) != 1:
            raise BereminError(
                f"UT01_ELGA of {other.label} has {len(found)} steps at instant {step.time:.10g}. "
                f"It holds: {listing(times.tolist())}.",
                f"Give it once at each instant of {result.label}.",
            )
        paired[step.index] = held[found[0]].index
    in_step = replace(
        field, steps=paired, load=lambda index, columns: field.load(paired[index], columns)
    )
    others = [()] * (5 if result.mesh.dimension == 3 else 3)
    return result.with_fields({Quantity.STRESS: Pick(in_step, (column, *others))})
