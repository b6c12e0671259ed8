"""Do the entries of one temperature share one σu? With a line for σu(T): do all lie on it?"""

from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, judged_probability
from catalogs.errors import listing
from reca_weibull.checks.design import WIDEST_MODULUS_RATIO, likelihood_interval
from reca_weibull.estimation.campaign import AnyCampaign, Fit, SimulatedCampaign
from reca_weibull.estimation.estimators import (
    Estimator,
    likelihood_log_scales,
    likelihood_modulus,
    log_likelihood,
)
from reca_weibull.estimation.search import Search
from reca_weibull.uncertainty.resampling import Refits

TRANSFER = Kind.TRANSFER


def likelihood_ratio(campaign: AnyCampaign, estimator: Estimator, refits: Refits) -> Floats:
    """The statistic 2·(max ℓ with a σu for each entry - max ℓ with σu as it was fitted).

    It has a value for each campaign of `refits`. In both maxima m is fitted again, unless it is
    held.
    """
    held = estimator.held_log_scales
    with np.errstate(all="ignore"):
        if refits.search:
            apart = _likelihoods_apart(campaign, refits.search)
            return 2 * (_peak(apart) - _peak(refits.search.likelihoods))
        together, split = refits.specimens, refits.specimens.regrouped(campaign.entries)
        shared_modulus = own_modulus = refits.fit.modulus
        if estimator.held_modulus is None:
            shared_modulus, own_modulus = (
                likelihood_modulus(together, held),
                likelihood_modulus(split, None),
            )
        return 2 * (
            log_likelihood(split, own_modulus, None)
            - log_likelihood(together, shared_modulus, held)
        )


def _likelihoods_apart(campaign: AnyCampaign, search: Search) -> Floats:
    """ℓ with a σu for each entry, as (nodes, campaigns)."""
    values = search.scan(
        lambda tests, m: log_likelihood(tests.regrouped(campaign.entries), m, None)
    )
    return np.where(np.isnan(values), -np.inf, values)


def _peak(values: Floats) -> Floats:
    """The top of the parabola through the largest of some values and its neighbours."""
    best = values.argmax(axis=0)
    middle = best.clip(1, len(values) - 2)
    left, centre, right = np.take_along_axis(values, middle + np.array([[-1], [0], [1]]), axis=0)
    top = centre + (right - left) ** 2 / (8 * (2 * centre - left - right))
    return np.where((best == middle) & np.isfinite(top), top, values.max(axis=0))


def entries_agree(
    campaign: AnyCampaign, fit: Fit, real: Refits, p_value: float, basis: str
) -> Finding:
    """The finding for a p-value. `real` is the real campaign, calibrated as the draws were."""
    specimens = campaign.specimens_at(float(fit.modulus)).regrouped(campaign.entries)
    with np.errstate(divide="ignore"):
        scales = np.exp(likelihood_log_scales(specimens, fit.modulus)).tolist()
    own = listing(
        f"{f'{scale:.5g}' if np.isfinite(scale) else 'none (no failure)'} for {series.label}"
        + ("" if series.temperature is None else f" at {series.temperature:g}")
        for series, scale in zip(campaign.series, scales, strict=True)
    )
    name = "σu" if isinstance(campaign, SimulatedCampaign) else "scale"
    agree = f"lie on one line of ln {name}" if campaign.on_line else f"share one {name}"
    cure = (
        "or split the range of temperatures, or leave DEPENDANCE out"
        if campaign.on_line
        else "or calibrate on the one nearest to the part"
    )
    finding = judged_probability(
        TRANSFER,
        p_value,
        passed=f"the entries can {agree}: their own are {own} ({basis}).",
        doubtful=f"the entries do not {agree} (P_TRANSFERT = {p_value:.2g}): at m = "
        f"{float(fit.modulus):.4g} their own are {own}. The parameters do not transfer from one "
        f"to another, and understate the risk where the own {name} is lowest. Check each entry's "
        f"COEF_MULT, mesh and temperature, {cure}.",
    )
    if finding.is_doubt or real.search is None:
        return finding
    with np.errstate(all="ignore"):
        apart = _likelihoods_apart(campaign, real.search)[:, 0]
    low, high = likelihood_interval(real.search.moduli[:, 0], apart)
    if high <= WIDEST_MODULUS_RATIO * low:
        return finding
    message = (
        f"the tests cannot show whether the entries {agree}, so a pass shows nothing here. No "
        "entry determines m by itself, as is usual on cracked geometries, and a free m then "
        "absorbs any gap in σu between them."
    )
    return replace(finding, verdict=Verdict.NOT_MADE, message=message)
