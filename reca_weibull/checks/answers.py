"""Whether a prediction could answer what it was asked."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from reca_weibull.risk_curve import RiskCurve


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
