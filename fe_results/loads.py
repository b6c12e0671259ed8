"""Between loads, instants and fractional steps of a result."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Extension, Function, first_crossing
from catalogs.concepts.measurements import Measurements
from fe_results.instants import instants_at_steps, steps_at_instants
from fe_results.result import Result


@dataclass(frozen=True)
class LoadPoints:
    """Points of a load history, given as instants or, if `by_load`, as loads."""

    measured: Measurements
    by_load: bool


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


def crossings(times: Floats, values: Floats, level: float) -> Floats:
    """Every instant at which `values`, linear between `times`, come to a level."""
    before, after = values[:-1] - level, values[1:] - level
    comes = (before != 0) & (before * after <= 0)
    fraction = before[comes] / (before - after)[comes]
    start = times[:1] if values[0] == level else times[:0]
    return np.concatenate([start, times[:-1][comes] + fraction * np.diff(times)[comes]])


def instants_after_proof(
    curve: Function, result: Result, loads: Measurements, proof: float
) -> Floats:
    """The first instant after the proof at which the curve rises through each load.

    A load that goes down from the curve's start is reached by falling.
    """
    times, values = curve_points(curve, result)
    start = values[0]
    times = np.union1d(times[times > proof], [proof])
    values = curve(times)
    slack = 1e-9 * np.abs(values).max()
    instants = []
    for load, source in zip(loads.values.tolist(), loads.sources, strict=True):
        beyond = (values - load) * (1 if load >= start else -1)
        beyond[np.abs(beyond) <= slack] = 0
        through = np.flatnonzero((beyond[:-1] <= 0) & (beyond[1:] >= 0) & (np.diff(beyond) > 0))
        if not through.size:
            raise loads.place.error(
                f"after the proof at instant {proof:g}, the curve {curve.name or 'CHARGE'} never "
                f"rises through the load {load:.10g} ({source}). From then on it runs from "
                f"{values.min():.6g} to {values.max():.6g}.",
                "Simulate the unloading and the loading in service, or correct the load.",
            )
        segment = slice(through[0], through[0] + 2)
        instants.append(np.interp(0, beyond[segment], times[segment]))
    return np.array(instants)


def loads_between(
    curve: Function, result: Result, early: float, late: float
) -> tuple[float, float]:
    """The lowest and the highest load between two fractional steps.

    A step beyond the result is infinite. The bound that the curve is heading for there is NaN.
    """
    if early == np.inf or late == -np.inf:
        return np.nan, np.nan
    corners, values = curve_points(curve, result)
    start, end = instants_at_steps(result, np.array([early, late]))
    start = max(result.times[0], corners[0]) if early == -np.inf else start
    end = min(result.times[-1], corners[-1]) if late == np.inf else end
    loads = curve(np.union1d(corners[(corners > start) & (corners < end)], [start, end]))
    low, high = float(loads.min()), float(loads.max())
    slopes = np.diff(loads)[np.diff(loads) != 0]
    slopes = slopes if slopes.size else values[-1:] - values[:1]
    if early == -np.inf:
        low, high = (np.nan, high) if slopes[0] >= 0 else (low, np.nan)
    if late == np.inf:
        low, high = (low, np.nan) if slopes[-1] >= 0 else (np.nan, high)
    return low, high


def locate(
    points: LoadPoints, result: Result, curve: Function | None, proof: float | None = None
) -> tuple[Floats, Floats, Floats]:
    """The fractional steps, instants and loads of some points. With no curve, NaN loads.

    With the instant of a `proof`, a load is sought after it.
    """
    measured = points.measured
    with measured.place.blamed():
        if curve and points.by_load:
            loads = measured.values
            if proof is not None:
                instants = instants_after_proof(curve, result, measured, proof)
            else:
                instants = instants_at_loads(curve, result, measured)
            sources = [f"the load {load:.10g}" for load in loads]
            return steps_at_instants(result, instants, sources), instants, loads
        instants = measured.values
        steps = steps_at_instants(result, instants, measured.sources)
        return steps, instants, curve(instants) if curve else np.full(len(instants), np.nan)
