"""Whether the draws are enough for the intervals that are asked of them."""

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt

DRAWS_ADVICE = (
    "With no fixed point, use METHODE: VRAI_CHARGE; with few failures, archive later steps."
)


def pivots_on_results() -> Finding:
    """Pivots were asked for where σW moves with m."""
    return doubt(
        Kind.PIVOTS,
        "INTERVALLE: PIVOT holds σW fixed, though it moves with m, so the interval of σu is "
        "far too narrow for finite-element results. Use INTERVALLE: BOOTSTRAP.",
    )


def few_draws_failed(count: int, failed: int) -> Finding | None:
    """At most 5 % of the draws could not be calibrated."""
    message = (
        f"{failed} of the {count} draws failed to calibrate, so the intervals rest on the "
        f"others and may be too narrow. {DRAWS_ADVICE}"
    )
    return doubt(Kind.FAILED_DRAWS, message) if failed > 0.05 * count else None


def enough_draws(count: int, level: float) -> Finding | None:
    """At least five draws lie beyond each bound."""
    in_each_tail = round(count * (1 - level) / 2, 9)
    message = f"{count} draws are too few for a level of {level:g}: raise NB_TIRAGE."
    return doubt(Kind.FEW_DRAWS, message) if in_each_tail < 5 else None
