"""A zone's risk along its history, for the fitted parameters and for other sets of them.

Risks are logarithms. A step is fractional: +inf if a risk is never reached, and -inf if it is
already passed at the first step.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets, Uncertainty
from catalogs.concepts.function import first_crossing
from fe_results.instants import between_steps
from post_elem_weibull.formulas import log_risk
from post_elem_weibull.history import StressHistory
from post_elem_weibull.proof import beyond_proof
from reca_weibull.curves import StressCurves
from reca_weibull.roots import find_roots


def stresses_for(history: StressHistory, sets: ParameterSets, fitted_modulus: float) -> Floats:
    """σW at each step for each set, as (sets, steps); one row if it is the same for all."""
    if not sets.moves_with_modulus or np.ptp(sets.moduli) == 0:
        return history.at(fitted_modulus)[None]
    return StressCurves([history], sets.moduli.min(), sets.moduli.max())(sets.moduli)


def _survived(log_risks_at: Callable[[Floats], Floats], proof_step: float | None) -> Floats:
    return np.array([-np.inf]) if proof_step is None else log_risks_at(np.array([proof_step]))


def _remaining(whole: Floats, survived: Floats, steps: Floats, proof_step: float | None) -> Floats:
    if proof_step is None:
        return whole
    return np.where(steps > proof_step, beyond_proof(whole, survived), -np.inf)


class RiskCurve:
    """The risk with the laws' own parameters. `stresses` holds σW at each step, law by law.

    With a `proof_step`, the part is known to have survived until then, and a risk is what it
    runs beyond that one.
    """

    def __init__(self, histories: Sequence[StressHistory], proof_step: float | None = None) -> None:
        self.result = histories[0].result
        self.histories = histories
        self.proof_step = proof_step
        self.stresses = [history.at(history.law.modulus) for history in histories]
        self.steps = np.arange(float(len(self.result.rising_times())))
        self._survived = _survived(self._whole_log_risks, proof_step)

    @property
    def uncertainty(self) -> Uncertainty | None:
        """The draws of the calibration, if the zone has one material at one temperature."""
        first, *others = self.histories
        varies = first.law.by_temperature and not first.temperatures.is_uniform
        return None if others or varies else first.law.uncertainty

    def leading_law(self, step: float) -> int:
        """The position of the law that carries most of the risk at a step."""
        return int(self._log_risks_by_law(np.clip([step], 0, self.steps[-1])).argmax())

    def _log_risks_by_law(self, steps: Floats) -> Floats:
        return np.array(
            [
                log_risk(between_steps(stresses, steps), one.law.modulus, one.law.cleavage_stress)
                for one, stresses in zip(self.histories, self.stresses, strict=True)
            ]
        )

    def _whole_log_risks(self, steps: Floats) -> Floats:
        return np.logaddexp.reduce(self._log_risks_by_law(steps))

    def log_risks(self, steps: Floats) -> Floats:
        """ln Σ (σW/σu)^m over the laws, at each step."""
        return _remaining(self._whole_log_risks(steps), self._survived, steps, self.proof_step)

    def stresses_at_steps(self, steps: Floats) -> Floats:
        """σW at each step; NaN in a zone of several materials."""
        first, *others = self.stresses
        return np.full(len(steps), np.nan) if others else between_steps(first, steps)

    def stresses_at_risks(self, log_risks: Floats) -> Floats:
        """σW = σu·risk^(1/m) for each risk; NaN in a zone of several materials."""
        if len(self.histories) > 1:
            return np.full(len(log_risks), np.nan)
        law = self.histories[0].law
        return law.cleavage_stress * np.exp(np.logaddexp(log_risks, self._survived) / law.modulus)

    def steps_at(self, log_risks: Floats) -> Floats:
        """Where each risk is first reached."""
        log_risks = np.logaddexp(log_risks, self._survived)
        at_steps = self._whole_log_risks(self.steps)
        reached = at_steps >= log_risks[:, None] - 1e-11
        after = reached.argmax(axis=1).astype(float)
        roots = find_roots(
            lambda s: self._whole_log_risks(s) - log_risks, (after - 1).clip(min=0), after
        )
        steps = np.where(reached.any(axis=1), np.where(np.isnan(roots), after, roots), np.inf)
        return np.where(at_steps[0] > log_risks + 1e-9, -np.inf, steps)

    def with_parameters(self, sets: ParameterSets) -> "RiskCurves":
        """The curve of each of some sets of parameters. The zone must have an `uncertainty`."""
        history = self.histories[0]
        law, scales = history.law, sets.cleavage_stresses[:, 0]
        if law.by_temperature:
            # σW was scaled by the fitted σu(T): each set's own replaces it.
            known, temperature = law.by_temperature.abscissas, history.temperatures.low
            position = np.interp([temperature], known, np.arange(len(known)))
            scales = between_steps(sets.cleavage_stresses, position)[:, 0]
            scales = scales * law.cleavage_stress / law.by_temperature(temperature)
        ratios = stresses_for(history, sets, law.modulus) / scales[:, None]
        return RiskCurves(sets.moduli, ratios, self.proof_step)


@dataclass(frozen=True, eq=False)
class RiskCurves:
    """A risk curve for each set of parameters: its m, and its σW/σu as (sets, steps)."""

    moduli: Floats
    ratios: Floats
    proof_step: float | None

    def log_risks(self, steps: Floats) -> Floats:
        """ln (σW/σu)^m, as (sets, steps)."""
        survived = _survived(self._whole_log_risks, self.proof_step)
        return _remaining(self._whole_log_risks(steps), survived, steps, self.proof_step)

    def _whole_log_risks(self, steps: Floats) -> Floats:
        return log_risk(between_steps(self.ratios, steps), self.moduli[:, None], 1.0)

    def steps_at(self, log_risks: Floats) -> Floats:
        """Where each set first reaches each risk, as (sets, risks)."""
        survived = _survived(self._whole_log_risks, self.proof_step)
        levels = np.exp(np.logaddexp(log_risks, survived) / self.moduli[:, None])
        positions = np.arange(float(self.ratios.shape[1]))
        steps = np.column_stack(
            [first_crossing(positions, self.ratios, level) for level in levels.T]
        )
        steps[np.isnan(steps)] = np.inf
        steps[self.ratios[:, :1] > levels * (1 + 1e-9)] = -np.inf
        return steps
