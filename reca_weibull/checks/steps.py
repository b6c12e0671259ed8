"""Are the archived steps close enough for σW to be linear between them?

The straight line is held against a monotone cubic (PCHIP) in the logarithms of σW and of the load.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, judged_gap, not_made
from catalogs.concepts.function import Function
from catalogs.errors import per_cent
from fe_results.instants import between_steps
from fe_results.loads import curve_points
from fe_results.result import Result
from reca_weibull.checks.monotone_cubic import monotone_cubic

STEPS = Kind.STEPS
STRESS_LIMIT, LOAD_LIMIT = 0.02, 0.05


@dataclass(frozen=True)
class _Knots:
    """Steps at which σW rises, and the load at every step, or what stands for it."""

    steps: Indices
    abscissas: Floats
    name: str


class StepCheck:
    """The check along one history, whose σW at each step is `stresses`."""

    def __init__(self, result: Result, stresses: Floats, curve: Function | None) -> None:
        self._result = result
        self._times = result.times
        self._stresses = stresses
        self._curve = curve
        highest_before = np.maximum.accumulate(np.concatenate([[0], stresses[:-1]]))
        self._rises = stresses > highest_before
        self._load_knots = self._knots_on_load()

    def on_stress(self, step: float, subject: str) -> Finding:
        """At a fractional step that is given, the doubt is on σW."""
        return self._check(step, subject, on_load=False)

    def on_load(self, step: float, subject: str) -> Finding:
        """At a fractional step found from its σW, the doubt is on the load."""
        return self._check(step, subject, on_load=True)

    def _check(self, step: float, subject: str, on_load: bool) -> Finding:
        if not np.isfinite(step):
            return not_made(STEPS, f"{subject} is outside {self._result.label}.", subject)
        start, end = int(np.floor(step)), int(np.ceil(step))
        early, late = self._times[[start, end]]
        between = f"between the instants {early:g} and {late:g} of {self._result.label}"
        if self._stresses[end] == 0:
            return not_made(STEPS, f"σW is 0 at {subject}.", subject, matters=False)
        if self._stresses[start] == 0:
            message = (
                f"{subject} falls in the step that starts from σW = 0, where nothing says how σW "
                f"grows: the answer may be far off, either way. Archive more steps {between}."
            )
            return Finding(STEPS, Verdict.DOUBTFUL, message, subject, severity=np.inf)
        knots, change = self._knots_round(end), 0.0
        if start < end and self._rises[end]:
            if not (len(knots.steps) > 1 and knots.steps[0] <= start and knots.steps[-1] >= end):
                reason = f"neither the load nor the instant is positive and rising at {subject}."
                return not_made(STEPS, reason, subject)
            change = self._change(knots, step, on_load)
        quantity = knots.name if on_load else "σW"
        sign = (
            f"{quantity} for {subject} moves by {per_cent(abs(change))} when a smooth curve "
            "replaces the straight line between steps"
        )
        return judged_gap(
            STEPS,
            abs(change),
            LOAD_LIMIT if on_load else STRESS_LIMIT,
            subject,
            passed=f"the steps are close enough: {sign}.",
            doubtful=f"the steps are too far apart: {sign}, so it is likely too "
            f"{'low' if change > 0 else 'high'}. Archive more steps {between}.",
        )

    def _knots_on_load(self) -> _Knots | None:
        """The steps at which σW rises, if the load is positive and rises through them."""
        if self._curve is None:
            return None
        times, values = curve_points(self._curve, self._result)
        loads = np.interp(self._times, times, values, left=np.nan, right=np.nan)
        steps = np.flatnonzero(self._rises & np.isfinite(loads))
        rising = (np.diff(loads[steps], prepend=0) > 0).all()
        return _Knots(steps, loads, "the load") if rising else None

    def _knots_round(self, end: int) -> _Knots:
        """Those for the step that ends at `end`."""
        if self._load_knots and self._load_knots.abscissas[end - 1] >= 0:
            return self._load_knots
        # Time spent unloaded says nothing of the curve's shape: keep to one unbroken rise.
        level = np.flatnonzero(~self._rises)
        first = level[level < end].max(initial=0)
        steps = np.arange(first, level[level >= end].min(initial=len(self._times)))
        usable = (self._stresses[steps] > 0) & (self._times[steps] > 0)
        return _Knots(steps[usable], self._times, "the instant")

    def _change(self, knots: _Knots, step: float, on_load: bool) -> float:
        """The relative change of the load, or of σW, when the cubic replaces the line."""
        at = np.array(step)
        stress = float(between_steps(self._stresses, at))
        abscissa = float(between_steps(knots.abscissas, at))
        if self._curve and knots is self._load_knots:
            abscissa = float(self._curve(between_steps(self._times, at)))
        log_loads, log_stresses = np.log(
            [knots.abscissas[knots.steps], self._stresses[knots.steps]]
        )
        if on_load:
            # Two σW that differ by a rounding may have one logarithm.
            distinct = np.diff(log_stresses, prepend=-np.inf) > 0
            smooth = monotone_cubic(log_stresses[distinct], log_loads[distinct], np.log(stress))
            return float(np.exp(smooth) / abscissa - 1)
        # On reloading, σW stays level until the load passes its earlier peak.
        earlier_peak = knots.abscissas[knots.steps[knots.steps <= step][-1]]
        smooth = monotone_cubic(log_loads, log_stresses, np.log(max(abscissa, earlier_peak)))
        return float(np.exp(smooth) / stress - 1)
