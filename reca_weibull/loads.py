"""Between loads, instants and fractional steps of a result."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Function, first_crossing
from catalogs.errors import BereminError
from fe_results.result import Result


def instants_at_loads(
    curve: Function, result: Result, loads: Floats, places: Sequence[str]
) -> Floats:
    """The first instant at which the load curve reaches each load, rising or falling."""
    times = np.array(curve.expect_parameter("INST").abscissas)
    first, last = result.rising_times()[[0, -1]]
    extended = [first] * (curve.left != "EXCLU") + [last] * (curve.right != "EXCLU")
    times = np.union1d(times, extended)
    values = curve(times)
    sense = np.where(loads >= values[0], 1, -1)
    # A load copied from the curve's last point must not miss it by a rounding.
    targets = loads.clip(values.min(), values.max())
    for index in np.flatnonzero(np.abs(targets - loads) > 1e-9 * np.abs(values).max()).tolist():
        raise BereminError(
            f"the load {loads[index]:.10g} ({places[index]}) is beyond the curve "
            f"{curve.name or 'CHARGE'}, which runs from {values.min():.6g} to {values.max():.6g}.",
            "Run the simulation further, or check the load's unit and sign.",
        )
    return first_crossing(times, sense[:, None] * values, sense * targets)


def steps_at_instants(result: Result, instants: Floats, places: Sequence[str]) -> Floats:
    """Each instant as a fractional position among the result's steps."""
    times = result.rising_times()
    slack = 1e-9 * np.abs(times).max()
    outside = (instants < times[0] - slack) | (instants > times[-1] + slack)
    for index in np.flatnonzero(outside).tolist():
        raise BereminError(
            f"the instant {instants[index]:.10g} ({places[index]}) is outside {result.label}, "
            f"which runs from {times[0]:.10g} to {times[-1]:.10g}.",
            "Run the simulation further, or correct the value: nothing is extrapolated.",
        )
    steps = np.interp(instants, times, np.arange(len(times)))
    return np.where(np.abs(steps - np.rint(steps)) < 1e-9, np.rint(steps), steps)
