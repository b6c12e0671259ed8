"""The steps that a command picks."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.selection import StepSelection
from catalogs.errors import BereminError, listing
from fe_results.result import Result
from fe_results.source import Step


def picked_steps(result: Result, selection: StepSelection) -> list[Step]:
    """The steps named, in the result's order."""
    with selection.place.blamed():
        picked = {_one_step(result, selection, wanted) for wanted in selection.values}
    return [step for step in result.steps if step in picked or not picked]


def _one_step(result: Result, selection: StepSelection, wanted: float) -> Step:
    if selection.by_number:
        noun, held = "step", [float(step.number) for step in result.steps]
        slack = 0.0
    else:
        noun, held = "instant", result.times.tolist()
        slack = selection.tolerance * (abs(wanted) if selection.relative else 1)
    found = [s for s, value in zip(result.steps, held, strict=True) if abs(value - wanted) <= slack]
    if not found:
        nearest = min(held, key=lambda value: abs(value - wanted))
        raise BereminError(
            f"{result.label} has no {noun} {wanted:.10g}. It holds: {listing(held)}.",
            f"Pick one of those: the nearest is {nearest:.10g}.",
        )
    if len(found) > 1:
        raise BereminError(
            f"the {noun} {wanted:.10g} matches {len(found)} steps of {result.label}.",
            "Tighten PRECISION, or pick steps the other way: NUME_ORDRE or INST.",
        )
    return found[0]


def steps_at_instants(result: Result, instants: Floats, sources: Sequence[str]) -> Floats:
    """Each instant as a fractional step: 2.5 is half-way from the third step to the fourth."""
    times = result.rising_times()
    slack = 1e-9 * np.abs(times).max()
    outside = (instants < times[0] - slack) | (instants > times[-1] + slack)
    if outside.any():
        index = outside.argmax()
        raise BereminError(
            f"the instant {instants[index]:.10g} ({sources[index]}) is outside {result.label}, "
            f"which runs from {times[0]:.10g} to {times[-1]:.10g}.",
            "Run the simulation further, or correct the value: nothing is extrapolated.",
        )
    steps = np.interp(instants, times, np.arange(len(times)))
    return np.where(np.abs(steps - np.rint(steps)) < 1e-9, np.rint(steps), steps)


def instants_at_steps(result: Result, steps: Floats) -> Floats:
    """The instant of each fractional step; NaN for a step that is not finite."""
    instants = np.interp(steps, np.arange(len(result.steps)), result.times)
    return np.where(np.isfinite(steps), instants, np.nan)


def between_steps(values: Floats, steps: Floats) -> Floats:
    """Values that have the steps on their last axis, at fractional steps: linear in time."""
    before = np.floor(steps).astype(int)
    after = np.minimum(before + 1, values.shape[-1] - 1)
    return values[..., before] + (steps - before) * (values[..., after] - values[..., before])
