"""Whether the tests and the method are enough for what is asked of them."""

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, doubt
from catalogs.errors import listing
from catalogs.journal import log
from reca_weibull.arguments import Method
from reca_weibull.estimation.estimators import (
    LIKELIHOOD_DROP,
    Estimator,
    Specimens,
    least_squares_modulus,
)

MODULUS = Kind.DETERMINATION_OF_M
FIXED_POINT_ADVICE = (
    "On cracked specimens the published iteration often has no answer or several: use "
    "METHODE: VRAI_CHARGE, and add tests on a second geometry of different constraint."
)
WIDEST_MODULUS_RATIO = 3
# The published tables start here.
_FEW_FAILURES = 5


def likelihood_interval(moduli: Floats, likelihoods: Floats) -> tuple[float, float]:
    """The 90 % likelihood interval of m, from ℓ at rising `moduli`.

    It spans the m whose ℓ is within 1.353 of the largest: by Wilks's theorem, twice that drop
    follows χ² with one degree of freedom.
    """
    plausible = moduli[likelihoods >= likelihoods.max() - LIKELIHOOD_DROP]
    return float(plausible[0]), float(plausible[-1])


def modulus_is_determined(moduli: Floats, likelihoods: Floats) -> Finding:
    """The likelihood interval of m spans a factor of 3 at most."""
    low, high = likelihood_interval(moduli, likelihoods)
    verdict, message = Verdict.PASSED, "the likelihood of the tests determines m."
    log.info("the 90 %% likelihood interval of m is %.3g to %.3g", low, high)
    if high > WIDEST_MODULUS_RATIO * low:
        verdict = Verdict.DOUBTFUL
        message = (
            f"these tests do not determine m: any value from {low:.3g} to {high:.3g} fits them "
            "(90 % likelihood interval). More tests, or a second geometry of different "
            "constraint, would."
        )
    reading = f"a factor of {high / low:.2g} (doubtful above {WIDEST_MODULUS_RATIO})"
    return Finding(
        MODULUS, verdict, message, value=high / low, reading=reading, severity=high / low
    )


def single_fixed_point(found: Floats, taken: float, start: float) -> Finding | None:
    """m = estimate(σW(m)) has one solution."""
    message = (
        f"there are several fixed points, m = {listing(f'{m:.4g}' for m in found)}. "
        f"{taken:.4g} is taken, as the nearest to the start, {start:g}. {FIXED_POINT_ADVICE}"
    )
    return doubt(Kind.SEVERAL_FIXED_POINTS, message) if len(found) > 1 else None


def enough_failures(specimens: Specimens) -> Finding | None:
    """There are at least five failures."""
    failures = specimens.broken.sum()
    message = (
        f"the sample size is small: with only {failures} failures the estimates are biased and "
        "very uncertain. Ask for intervals, and test more specimens."
    )
    return doubt(Kind.SMALL_SAMPLE, message) if failures < _FEW_FAILURES else None


def regression_is_least_squares(
    specimens: Specimens, estimator: Estimator, modulus: float
) -> Finding | None:
    """With σu held, the published regression is within 1 % of the true minimum."""
    if estimator.method is not Method.REGRESSION or estimator.held_log_scales is None:
        return None
    best = least_squares_modulus(specimens, estimator.held_log_scales)
    message = (
        f"with σu held, the published regression gives m = {modulus:.6g}, which depends on "
        f"the stress unit. The true least-squares minimum is m = {best:.6g}."
    )
    return doubt(Kind.REGRESSION, message) if abs(modulus / best - 1) > 0.01 else None
