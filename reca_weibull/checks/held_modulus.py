"""Does a held m decide the answer?

No test of fit can tell, and a band leaves out the doubt on m. So each answer is computed again with
the other values that m may have. ECART_M is the largest factor by which its risk grows, at the same
instant.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets
from catalogs.concepts.findings import Finding, judged_factor, not_made
from post_elem_weibull.formulas import integral, probability
from post_elem_weibull.history import read_histories
from post_elem_weibull.model import WeibullModel
from post_elem_weibull.risk import RiskHistory
from post_elem_weibull.validity import HELD_MODULUS
from reca_weibull.risk_curve import (
    RiskCurve,
    cleavage_stresses_for,
    steps_reaching,
    stresses_for,
)

LARGEST_FACTOR = 3
# Where each other m takes its own reading of the result, only so many are tried.
_MOST_READ = 5


class HeldModulusCheck:
    """The check on one zone. `model` is the one whose pass gave its `curve`."""

    def __init__(self, model: WeibullModel, curve: RiskCurve) -> None:
        self._model, self._curve = model, curve
        self._is_incomplete = False
        # For each law that held m: its position, and the zone's risk with each other m.
        self._other_moduli: list[tuple[int, RiskHistory]] = []
        for position, history in enumerate(curve.histories):
            record = history.law.identification
            if record and record.other_moduli:
                self._other_moduli.append(
                    (position, self._with_other_moduli(position, record.other_moduli))
                )
            elif record and record.holds_modulus:
                self._is_incomplete = True

    def at(
        self, step: float, subject: str, load_at: Callable[[float], str] | None = None
    ) -> list[Finding]:
        """The findings at a fractional step. `load_at` words the answer, if that is a load."""
        if self._is_incomplete:
            reason = (
                "m was held, and this table does not keep the other values that it may have. "
                "Store the whole calibration as JSON, or run it in the same file."
            )
            return [not_made(HELD_MODULUS, reason, subject)]
        at = np.array([step])
        if not np.isfinite(step) or np.isneginf(own := self._curve.risk.log_risks(at)):
            return []
        return [self._judged(*other, at, own, subject, load_at) for other in self._other_moduli]

    def _judged(
        self,
        law: int,
        other_moduli: RiskHistory,
        step: Floats,
        own: Floats,
        subject: str,
        load_at: Callable[[float], str] | None,
    ) -> Finding:
        log_risks, moduli = (
            np.nan_to_num(other_moduli.log_risks(step)[:, 0], nan=-np.inf),
            other_moduli.moduli,
        )
        worst = int(log_risks.argmax())
        factor = max(float(integral(log_risks[worst] - own[0])), 1.0)
        outcome = f"the probability is {float(probability(integral(log_risks[worst]))):.2g} there"
        if load_at:
            outcome += (
                f", and the answer is {load_at(steps_reaching(other_moduli.of_set(worst), own)[0])}"
            )
        sign = (
            f"any m from {moduli[0, law]:.3g} to {moduli[-1, law]:.3g} is possible, and with "
            f"m = {moduli[worst, law]:.3g} the risk for {subject} is {factor:.2g} times as high: "
            f"{outcome}"
        )
        held = f"m = {self._curve.risk.moduli[law]:g}"
        passed = f"the held {held} does not decide the answer: {sign}."
        doubtful = (
            f"the held {held} decides the answer (ECART_M = {factor:.2g}): {sign}. Add tests at a "
            "second constraint and leave m free, or give a narrower PLAGE_M that you can defend."
        )
        return judged_factor(
            HELD_MODULUS, factor, LARGEST_FACTOR, subject, passed, doubtful, digits=2
        )

    def _with_other_moduli(self, law: int, sets: ParameterSets) -> RiskHistory:
        history, own = self._curve.histories[law], self._curve.risk
        if history.law.by_temperature and not history.temperatures.is_uniform:
            spread = np.linspace(0, len(sets.moduli) - 1, _MOST_READ).round().astype(int)
            sets = sets.taken(np.unique(spread).tolist())
            stresses, scales = self._read_again(law, sets), sets.cleavage_stresses[:, 0]
        else:
            stresses = stresses_for(history, sets, history.law.modulus)
            scales = cleavage_stresses_for(history, sets)
        parts = []
        for fitted, other in zip(
            (own.stresses, own.moduli, own.cleavage_stresses),
            (stresses, sets.moduli, scales),
            strict=True,
        ):
            parts.append(np.repeat(fitted[None], len(sets.moduli), axis=0))
            parts[-1][:, law] = other
        return RiskHistory(parts[0], parts[1], parts[2], own.proof_step)

    def _read_again(self, law: int, sets: ParameterSets) -> Floats:
        """σW as (sets, steps). Each other m has its own σu(T), and so its own envelope."""
        history, region = self._curve.histories[law], self._model.regions[law]
        curve = region.law.by_temperature
        assert curve is not None
        laws = (
            replace(
                region.law, cleavage_stress=own[0], by_temperature=replace(curve, ordinates=own)
            )
            for own in map(tuple, sets.cleavage_stresses.tolist())
        )
        model = copy(self._model)
        model.regions = [replace(region, law=one) for one in laws]
        histories = read_histories(model, history.result.label, history.multiplier)
        moduli = sets.moduli if sets.moves_with_modulus else [region.law.modulus] * len(histories)
        return np.array([one.at(float(m)) for one, m in zip(histories, moduli, strict=True)])
