"""Whether a prediction could answer what it was asked."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, doubt
from fe_results.instants import instants_at_steps
from reca_weibull.risk_curve import RiskCurve

LEAST_CONSTRAINT = 60


def band_is_possible(curve: RiskCurve) -> Finding | None:
    """Draws can give a band in a zone of one material at one temperature."""
    if curve.uncertainty or not any(history.law.uncertainty for history in curve.histories):
        return None
    return doubt(
        Kind.NO_BAND, "no band is given: it needs a zone of one material at one temperature."
    )


def within_the_result(
    curve: RiskCurve, subject: str, step: float, bounds: Floats | None = None
) -> Finding | None:
    """The fractional `step` of an answer, and its `bounds`, lie within the result."""
    label = curve.result.label
    if step == np.inf:
        final = curve.risk.probabilities(curve.steps[-1:])[0]
        message = (
            f"{subject} is never reached: {label} ends at Pf = {final:.4g}. The cell is left "
            "empty; run the simulation further."
        )
        return doubt(Kind.NEVER_REACHED, message, subject)
    if step == -np.inf:
        message = (
            f"{subject} is already passed at the first step of {label}. The cell is left "
            "empty; archive earlier steps."
        )
        return doubt(Kind.ALREADY_PASSED, message, subject)
    if bounds is not None and not np.isfinite(bounds).all():
        message = f"the band of {subject} reaches beyond {label}, so that bound is left empty."
        return doubt(Kind.OPEN_BAND, message, subject)
    return None


def inside_its_band(subject: str, estimate: float, low: float, high: float) -> Finding | None:
    """An estimate lies between its bounds: all three are steps, or all three probabilities."""
    slack = 1e-6 * abs(estimate)
    if not np.isfinite(estimate) or low - slack <= estimate <= high + slack:
        return None
    message = (
        f"the answer for {subject} lies outside its own band: the calibration's method and the "
        "likelihood of the tests disagree. Trust the band, and use METHODE: VRAI_CHARGE."
    )
    return doubt(Kind.OUTSIDE_ITS_BAND, message, subject)


def keeps_constraint(curve: RiskCurve, subject: str, step: float) -> list[Finding]:
    """CONFINEMENT: b0·σy/J of a simulated deep crack, under a law that was calibrated.

    On measured data, Beremin's law is far too tough once that is under 60.
    """
    result, history = curve.result, curve.histories[curve.leading_law(step)]
    record = history.law.identification
    if not (record and result.own_load and result.own_load.ligament_load and np.isfinite(step)):
        return []
    value = float(result.own_load.constraint(instants_at_steps(result, np.array(step))))
    sign = f"b0·σy/J is {value:.3g} in {result.label} at {subject}"
    verdict, message, reading = Verdict.PASSED, f"{sign}.", f"{value:.3g}"
    if not history.cleavage.is_cumulative:
        limit = min(LEAST_CONSTRAINT, record.least_constraint or np.inf)
        reading += f" (doubtful under {limit:.3g})"
        if value < limit * (1 - 1e-9):
            verdict = Verdict.DOUBTFUL
            message = (
                f"the crack has lost its constraint, further than in the tests: {sign}. Under 60, "
                "Beremin's law has predicted measured toughness up to 9.7 times too high. "
                "Calibrate and predict with LOI: BORDET, or add tests that go as far."
            )
    return [Finding(Kind.CONSTRAINT, verdict, message, subject, value, reading, severity=1 / value)]
