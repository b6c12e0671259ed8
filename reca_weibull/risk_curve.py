"""A zone's risk along its history, and the steps at which it reaches given values.

Risks are logarithms. A step is fractional: +inf if a risk is never reached, and -inf if it is
already passed at the first step.
"""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets, Uncertainty
from catalogs.concepts.function import first_crossing
from fe_results.instants import between_steps
from post_elem_weibull.history import StressHistory
from post_elem_weibull.risk import RiskHistory
from reca_weibull.estimation.curves import StressCurves
from reca_weibull.estimation.roots import find_roots


def stresses_for(history: StressHistory, sets: ParameterSets, fitted_modulus: float) -> Floats:
    """σW at each step for each set, as (sets, steps); one row if it is the same for all."""
    if not sets.moves_with_modulus or np.ptp(sets.moduli) == 0:
        return history.at(fitted_modulus)[None]
    return StressCurves([history], float(sets.moduli.min()), float(sets.moduli.max()))(sets.moduli)


def cleavage_stresses_for(history: StressHistory, sets: ParameterSets) -> Floats:
    """The σu of each set, to go with the σW of a history at one temperature."""
    law, curve = history.law, history.law.by_temperature
    if curve is None:
        return sets.cleavage_stresses[:, 0]
    # σW was scaled by the fitted σu(T): each set's own replaces it.
    temperature = history.temperatures.low
    own = curve.with_other_ordinates(sets.cleavage_stresses, temperature).clip(min=1e-300)
    return own * law.cleavage_stress / curve(temperature)


def steps_reaching(risk: RiskHistory, log_risks: Floats) -> Floats:
    """Where one set of parameters first reaches each risk, which is never before the proof."""
    at_steps = risk.log_risks(np.arange(float(risk.stresses.shape[-1])))
    reached = at_steps >= log_risks[:, None] - 1e-11
    after = reached.argmax(axis=1).astype(float)
    before = np.clip(after - 1, risk.proof_step or 0, None)
    whole = np.logaddexp(log_risks, risk.survived)
    roots = find_roots(lambda steps: risk.whole(steps) - whole, before, after)
    steps = np.where(reached.any(axis=1), np.where(np.isnan(roots), after, roots), np.inf)
    return np.where(at_steps[0] > log_risks + 1e-9, -np.inf, steps)


class RiskCurve:
    """The `risk` with the laws' own parameters. `stresses` holds σW at each step, law by law."""

    def __init__(self, histories: Sequence[StressHistory], proof_step: float | None = None) -> None:
        self.result = histories[0].result
        self.histories = histories
        self.proof_step = proof_step
        self.stresses = [history.at(history.law.modulus) for history in histories]
        self.steps = np.arange(float(len(self.result.rising_times())))
        self.risk = RiskHistory.of([one.law for one in histories], self.stresses, proof_step)

    @property
    def uncertainty(self) -> Uncertainty | None:
        """The draws of the calibration, if the zone has one material at one temperature."""
        first, *others = self.histories
        varies = first.law.by_temperature and not first.temperatures.is_uniform
        return None if others or varies else first.law.uncertainty

    def leading_law(self, step: float) -> int:
        """The position of the law that carries most of the risk at a step."""
        return int(self.risk.by_law(np.clip([step], 0, self.steps[-1])).argmax())

    def stresses_at_steps(self, steps: Floats) -> Floats:
        """σW at each step; NaN in a zone of several materials."""
        first, *others = self.stresses
        return np.full(len(steps), np.nan) if others else between_steps(first, steps)

    def stresses_at_risks(self, log_risks: Floats) -> Floats:
        """σW = σu·(R + R(t₀))^(1/m) for each risk R; NaN in a zone of several materials."""
        if len(self.histories) > 1:
            return np.full(len(log_risks), np.nan)
        law, whole = self.histories[0].law, np.logaddexp(log_risks, self.risk.survived)
        return law.cleavage_stress * np.exp(whole / law.modulus)

    def steps_at(self, log_risks: Floats) -> Floats:
        """Where each risk is first reached."""
        return steps_reaching(self.risk, log_risks)

    def with_parameters(self, sets: ParameterSets) -> RiskHistory:
        """The risk for each of some sets of parameters. The zone must have an `uncertainty`."""
        history = self.histories[0]
        stresses = stresses_for(history, sets, history.law.modulus)
        scales = cleavage_stresses_for(history, sets)
        return RiskHistory(
            stresses[:, None], sets.moduli[:, None], scales[:, None], self.proof_step
        )

    def steps_with(self, sets: ParameterSets, log_risks: Floats) -> Floats:
        """Where each set first reaches each risk, as (sets, risks)."""
        drawn = self.with_parameters(sets)
        ratios = drawn.stresses[:, 0] / drawn.cleavage_stresses
        levels = np.exp(np.logaddexp(log_risks, drawn.survived) / drawn.moduli)
        if self.proof_step is not None:
            # A tiny risk is lost in the rounding of R(t₀), which must still be passed.
            at_proof = between_steps(ratios, np.array([self.proof_step]))
            levels = np.maximum(levels, at_proof * (1 + 1e-14))
        steps = np.column_stack([first_crossing(self.steps, ratios, level) for level in levels.T])
        steps[np.isnan(steps)] = np.inf
        steps[ratios[:, :1] > levels * (1 + 1e-9)] = -np.inf
        return steps
