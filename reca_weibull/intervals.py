"""Confidence intervals, by the bootstrap or by pivots."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets, Uncertainty
from catalogs.errors import BereminError
from catalogs.journal import log, record
from reca_weibull import pivots
from reca_weibull.arguments import Confidence, IntervalKind, Method
from reca_weibull.campaign import AnyCampaign, Fit, SimulatedCampaign
from reca_weibull.checks import design
from reca_weibull.estimators import Estimator
from reca_weibull.resampling import resample


@dataclass(frozen=True)
class Intervals:
    """The bounds of m and, as (2, temperatures), of σu; the pairs behind them; their source."""

    modulus: Floats
    cleavage_stresses: Floats
    uncertainty: Uncertainty
    source: str


def find_intervals(
    campaign: AnyCampaign, estimator: Estimator, fit: Fit, confidence: Confidence, seed: int
) -> Intervals:
    """Pivots are the bootstrap of a campaign whose σW is held: one simulation serves both."""
    simulated = isinstance(campaign, SimulatedCampaign)
    pivotal = confidence.kind is IntervalKind.PIVOT if confidence.kind else not simulated
    if pivotal and simulated:
        record(design.pivots_on_results())
        campaign = campaign.frozen(float(fit.modulus))
    count = confidence.draws or (pivots.simulation_size(campaign) if pivotal else 1000)
    draws = resample(campaign, estimator, fit, count, seed)
    failed = count - len(draws.modulus)
    if count - failed < 2:
        cause = f"{failed} of the {count} draws could not be calibrated."
        raise BereminError(cause, design.DRAWS_ADVICE)
    record(
        design.few_draws_failed(count, failed),
        design.enough_draws(count - failed, confidence.level),
    )

    # The pairs m̂²/m* and σ̂u·(σ̂u/σu*)^(m*/m̂).
    ratios = draws.modulus / fit.modulus
    log_scales = fit.log_scales + ratios[:, None] * (fit.log_scales - draws.log_scales)
    scales = np.exp(log_scales.clip(-700, 700))
    pairs = Uncertainty(
        confidence.level, ParameterSets(fit.modulus / ratios, scales, simulated and not pivotal)
    )
    bounds = np.quantile(pairs.draws.moduli, pairs.tails), np.quantile(scales, pairs.tails, axis=0)
    source = f"{'simulated pivots' if pivotal else 'bootstrap'}, {count} draws, {failed} failed"
    source += f", seed {seed}"

    both_free = estimator.held_modulus is None and estimator.held_log_scales is None
    tabled = pivotal and both_free and estimator.method is not Method.REGRESSION
    if tabled and (published := pivots.published_pivots(campaign, confidence.level)):
        raw = fit.modulus / estimator.unbiasing
        lengths, shifts = (np.array(published[pivot][::-1]) for pivot in "lt")
        bounds = raw / lengths, np.exp(fit.log_scales - shifts[:, None] / raw)
        source = "the pivots of Thoman, Bain and Antle"
    log.info("%g %% intervals: %s", 100 * confidence.level, source)
    return Intervals(*bounds, pairs, source)
