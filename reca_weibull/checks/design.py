"""Whether the tests, the method and the draws are enough for what is asked of them."""

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding, Verdict, doubt
from catalogs.errors import listing
from catalogs.journal import log
from reca_weibull.arguments import Method
from reca_weibull.estimation.estimators import Estimator, Specimens, least_squares_modulus

MODULUS = "determination of m"
FIXED_POINT_ADVICE = (
    "On cracked specimens the published iteration often has no answer or several: use "
    "METHODE: VRAI_CHARGE, and add tests on a second geometry of different constraint."
)
DRAWS_ADVICE = (
    "With no fixed point, use METHODE: VRAI_CHARGE; with few failures, archive later steps."
)
WIDEST_MODULUS_RATIO = 3
# Half the 90 % quantile of χ² with one degree of freedom.
LIKELIHOOD_DROP = 1.353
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
    verdict, message = (
        Verdict.PASSED,
        f"the 90 % likelihood interval of m is {low:.3g} to {high:.3g}.",
    )
    log.info("%s", message.rstrip("."))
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
    return doubt("several fixed points", message) if len(found) > 1 else None


def enough_failures(specimens: Specimens) -> Finding | None:
    """There are at least five failures."""
    failures = specimens.broken.sum()
    message = (
        f"the sample size is small: with only {failures} failures the estimates are biased and "
        "very uncertain. Ask for intervals, and test more specimens."
    )
    return doubt("small sample", message) if failures < _FEW_FAILURES else None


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
    return doubt("regression", message) if abs(modulus / best - 1) > 0.01 else None


def pivots_on_results() -> Finding:
    """Pivots were asked for where σW moves with m."""
    return doubt(
        "pivots",
        "INTERVALLE: PIVOT holds σW fixed, though it moves with m, so the interval of σu is "
        "far too narrow for finite-element results. Use INTERVALLE: BOOTSTRAP.",
    )


def few_draws_failed(count: int, failed: int) -> Finding | None:
    """At most 5 % of the draws could not be calibrated."""
    message = (
        f"{failed} of the {count} draws failed to calibrate, so the intervals rest on the "
        f"others and may be too narrow. {DRAWS_ADVICE}"
    )
    return doubt("failed draws", message) if failed > 0.05 * count else None


def enough_draws(count: int, level: float) -> Finding | None:
    """At least five draws lie beyond each bound."""
    in_each_tail = round(count * (1 - level) / 2, 9)
    message = f"{count} draws are too few for a level of {level:g}: raise NB_TIRAGE."
    return doubt("few draws", message) if in_each_tail < 5 else None
