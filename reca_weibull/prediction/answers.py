"""The two ways in which a prediction answers: a load for a risk, or a risk for a load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets, Uncertainty
from catalogs.concepts.function import Function
from catalogs.journal import record
from fe_results.instants import instants_at_steps
from fe_results.loads import loads_between
from reca_weibull.checks import answers as checks
from reca_weibull.risk_curve import RiskCurve

# Stands for infinity in a quantile, which cannot interpolate toward the real one.
_FAR = 1e100


@dataclass(frozen=True, eq=False)
class Answers:
    """The `columns` of a prediction, and each row's fractional step.

    `found` names the column that was sought. If the material has draws, its bounds are in
    `columns`, and `over_modulus` holds its values at both ends of m's interval, as (2, rows).
    """

    columns: dict[str, Floats]
    steps: Floats
    found: str
    over_modulus: Floats | None = None


def loads_at_risks(
    target: RiskCurve,
    curve: Function | None,
    subjects: Sequence[str],
    log_risks: Floats,
    log_risks_with: Callable[[ParameterSets], Floats] | None,
) -> Answers:
    """The load, or with no curve the instant, at which each risk is reached.

    `log_risks_with` gives the risks to reach with other parameters, if there is to be a band.
    """
    result, steps = target.result, target.steps_at(log_risks)
    found, load_at = ("CHARGE", curve) if curve else ("INST", np.asarray)
    columns = {
        "SIGMA_WEIBULL": target.stresses_at_risks(log_risks),
        "INST": instants_at_steps(result, steps),
    }
    columns[found] = load_at(columns["INST"])
    uncertainty = target.uncertainty
    if not (uncertainty and log_risks_with):
        record(
            *(checks.within_the_result(target, *row) for row in zip(subjects, steps, strict=True))
        )
        return Answers(columns, steps, found)

    def steps_with(sets: ParameterSets) -> Floats:
        return target.steps_with(sets, log_risks_with(sets))

    bounds = uncertainty.bounds_of(lambda sets: steps_with(sets).clip(-_FAR, _FAR))
    bounds = np.where(bounds < 0, -np.inf, np.where(bounds > target.steps[-1], np.inf, bounds))
    for subject, step, own in zip(subjects, steps, bounds.T, strict=True):
        record(
            checks.within_the_result(target, subject, step, own),
            checks.inside_its_band(subject, step, *own),
        )
    if curve:
        band = np.transpose([loads_between(curve, result, *own) for own in bounds.T])
    else:
        band = instants_at_steps(result, bounds)
    columns[f"{found}_INF"], columns[f"{found}_SUP"] = band
    if uncertainty.extremes is None:
        return Answers(columns, steps, found)
    instants = instants_at_steps(result, steps_with(uncertainty.extremes))
    return Answers(columns, steps, found, curve.where_defined(instants) if curve else instants)


def risks_at_steps(target: RiskCurve, subjects: Sequence[str], steps: Floats) -> Answers:
    """The probability of failure at each fractional step."""
    probabilities = target.risk.probabilities(steps)
    columns = {"PROBA_WEIBULL": probabilities, "SIGMA_WEIBULL": target.stresses_at_steps(steps)}
    uncertainty, over_modulus = target.uncertainty, None
    if uncertainty:
        columns["PROBA_INF"], columns["PROBA_SUP"] = band = probability_band(
            target, steps, uncertainty
        )
        record(
            *(
                checks.inside_its_band(*row)
                for row in zip(subjects, probabilities, *band, strict=True)
            )
        )
        if uncertainty.extremes:
            over_modulus = target.with_parameters(uncertainty.extremes).probabilities(steps)
    return Answers(columns, steps, "PROBA_WEIBULL", over_modulus)


def probability_band(target: RiskCurve, steps: Floats, uncertainty: Uncertainty) -> Floats:
    """The bounds of the probability at each step, as (2, steps)."""
    return uncertainty.bounds_of(lambda sets: target.with_parameters(sets).probabilities(steps))
