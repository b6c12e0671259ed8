"""Between loads, instants and fractional steps of a result."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Extension, Function, first_crossing
from catalogs.concepts.measurements import Measurements
from fe_results.instants import steps_at_instants
from fe_results.result import Result
from reca_weibull.arguments import Moments


def curve_points(curve: Function, result: Result) -> tuple[Floats, Floats]:
    """The instants and loads of a curve's corners. One that is extended covers the result."""
    first, last = result.rising_times()[[0, -1]]
    ends = [
        end
        for end, extension in ((first, curve.left), (last, curve.right))
        if extension is not Extension.EXCLUDED
    ]
    times = np.union1d(curve.abscissas, ends)
    return times, curve(times)


def instants_at_loads(curve: Function, result: Result, loads: Measurements) -> Floats:
    """The first instant at which the load curve reaches each load, rising or falling."""
    times, values = curve_points(curve, result)
    sense = np.where(loads.values >= values[0], 1, -1)
    # A load copied from the curve's last point must not miss it by a rounding.
    targets = loads.values.clip(values.min(), values.max())
    beyond = np.abs(targets - loads.values) > 1e-9 * np.abs(values).max()
    if beyond.any():
        index = beyond.argmax()
        raise loads.place.error(
            f"the load {loads.values[index]:.10g} ({loads.sources[index]}) is beyond the curve "
            f"{curve.name or 'CHARGE'}, which runs from {values.min():.6g} to {values.max():.6g}.",
            "Run the simulation further, or check the load's unit and sign.",
        )
    return first_crossing(times, sense[:, None] * values, sense * targets)


def locate(
    moments: Moments, result: Result, curve: Function | None
) -> tuple[Floats, Floats, Floats]:
    """The fractional steps, instants and loads of some moments. With no curve, NaN loads."""
    measured = moments.measured
    with measured.place.blamed():
        if curve and moments.by_load:
            instants, loads = instants_at_loads(curve, result, measured), measured.values
            sources = [f"the load {load:.10g}" for load in loads]
            return steps_at_instants(result, instants, sources), instants, loads
        instants = measured.values
        steps = steps_at_instants(result, instants, measured.sources)
        return steps, instants, curve(instants) if curve else np.full(len(instants), np.nan)
