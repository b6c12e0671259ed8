"""Do the tests follow the fitted law?"""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, judged_probability
from catalogs.errors import listing
from post_elem_weibull.formulas import probability
from reca_weibull.estimation.campaign import AnyCampaign, Fit, SimulatedSeries
from reca_weibull.estimation.estimators import Estimator

FIT = Kind.FIT
_LOW_RISK = 0.05
_MOST_NAMED = 3


def anderson_darling(risks: Floats, broken: Mask) -> Floats:
    """A² = n∫(F - u)²/(u(1 - u))du, for each row of specimens.

    u = 1 - exp(-risk) is a specimen's fitted probability, and F the Kaplan-Meier estimate of the
    law of u. With stopped tests the integral ends at the last test; with none, at 1.
    """
    broken = np.broadcast_to(broken, risks.shape)
    order = np.lexsort((~broken, risks), axis=-1)
    risks = np.take_along_axis(risks, order, -1).clip(min=1e-300)
    broken = np.take_along_axis(broken, order, -1)
    count = risks.shape[-1]
    survival = np.cumprod(1 - broken / np.arange(count, 0, -1), axis=-1)[..., :-1]
    fitted = probability(risks)
    logs = np.log(fitted)
    # F is 0 before the first test, and constant between two, where the integral has a closed form.
    first = risks[..., 0] - fitted[..., 0]
    between = (1 - survival) ** 2 * np.diff(logs) + survival**2 * np.diff(risks) - np.diff(fitted)
    last = np.where(broken.all(axis=-1), fitted[..., -1] - 1 - logs[..., -1], 0)
    return count * (first + between.sum(axis=-1) + last)


def law_fits(
    campaign: AnyCampaign, estimator: Estimator, fit: Fit, p_value: float, basis: str
) -> Finding:
    """The finding for a p-value. `basis` says which simulations it comes from."""
    specimens = campaign.specimens_at(float(fit.modulus))
    fitted = probability(specimens.risks(fit.modulus, fit.log_scales))
    early, count = np.count_nonzero(specimens.broken & (fitted < _LOW_RISK)), len(fitted)
    sign = ""
    if early >= max(3, 2 * _LOW_RISK * count):
        sign = (
            f" {early} of the {count} specimens broke below its 5 % risk, so it understates "
            "low risks: its predictions are unsafe."
        )
    held = (
        "Leave m free, since the tests contradict the value held. "
        if estimator.held_modulus
        else ""
    )
    held += "Leave σu free. " if estimator.held_log_scales is not None else ""
    return judged_probability(
        FIT,
        p_value,
        passed=f"the tests are compatible with the fitted law (Anderson-Darling, {basis}).",
        doubtful=f"the law does not fit the tests (P_AJUSTEMENT = {p_value:.2g}).{sign} The least "
        f"likely specimens are: {_least_likely(campaign, fitted)}. {held}Check those values, and "
        "whether the tests mix materials, temperatures or modes of failure.",
    )


def _least_likely(campaign: AnyCampaign, fitted: Floats) -> str:
    """The specimens in the far tails. An unbroken one can only be too strong."""
    tails = np.where(campaign.observed.broken, np.minimum(fitted, 1 - fitted), 1 - fitted)
    first, *others = np.argsort(tails, kind="stable")[:_MOST_NAMED].tolist()
    named = [first, *(test for test in others if tails[test] * len(tails) < 1)]
    return listing(_name(campaign, test) for test in named)


def _name(campaign: AnyCampaign, test: int) -> str:
    entry = next(index for index, tests in enumerate(campaign.entries) if test < tests.stop)
    series, index = campaign.series[entry], test - campaign.entries[entry].start
    state = "" if series.outcomes.broken[index] else " (unbroken)"
    if not isinstance(series, SimulatedSeries):
        return f"{np.exp(series.outcomes.reached[index]):.8g}{state}"
    if np.isnan(series.loads[index]):
        return f"instant {series.instants[index]:.8g} of {series.label}{state}"
    return f"the load {series.loads[index]:.8g} of {series.label}{state}"
