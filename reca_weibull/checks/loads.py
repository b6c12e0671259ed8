"""Whether a measured load says at which instant, and at what σW, a test ended."""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.function import Function
from catalogs.errors import listing
from fe_results.loads import crossings, curve_points
from fe_results.result import Result


def is_growing(stresses: Floats, steps: Floats) -> Mask:
    """Whether σW rises at each fractional step. It has risen from 0 to its first value."""
    rises = np.diff(stresses, prepend=0) > 1e-12 * stresses.max()
    return rises[np.ceil(steps - 1e-9).astype(int)]


def reached_once(
    result: Result, stresses: Floats, curve: Function, loads: Floats, since: float = -np.inf
) -> Finding | None:
    """The curve reaches each load only once while the risk grows, after the instant `since`."""
    times, (corners, values) = result.times, curve_points(curve, result)
    twice = []
    for load in loads.tolist():
        instants = crossings(corners, values, load)
        instants = instants[(instants > since) & (instants >= times[0]) & (instants <= times[-1])]
        growing = is_growing(stresses, np.interp(instants, times, np.arange(len(times))))
        if growing[1:].any():
            twice.append(load)
    if not twice:
        return None
    return doubt(
        Kind.AMBIGUOUS_LOAD,
        f"the curve {curve.name or 'CHARGE'} reaches these loads twice or more while the risk of "
        f"{result.label} grows: {listing(twice, 8)}. The first instant is taken, so σW is too low "
        "wherever a later one is meant. Use a load that keeps rising, such as a displacement, "
        "or give instants.",
        result.label,
    )


def failures_while_risk_grows(
    result: Result, stresses: Floats, steps: Floats, instants: Floats
) -> Finding | None:
    """The model lets a specimen break only while its σW rises."""
    level = instants[~is_growing(stresses, steps)]
    if not level.size:
        return None
    return doubt(
        Kind.FAILURE_AT_A_LEVEL_RISK,
        f"the risk of {result.label} is not growing at the instants {listing(level.tolist(), 8)}, "
        "so the model cannot explain a failure there. Check those values against the load "
        "history, and archive the steps round them.",
        result.label,
    )
