"""Confidence intervals, by the bootstrap or by pivots."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import Uncertainty, tails_of
from catalogs.errors import BereminError
from catalogs.journal import log, record
from reca_weibull.arguments import Confidence, IntervalKind, Method
from reca_weibull.estimation.campaign import SimulatedCampaign
from reca_weibull.uncertainty import checks, pivots
from reca_weibull.uncertainty.conditional import best_sets, conditional_draws
from reca_weibull.uncertainty.resampling import Resampler

DEFAULT_DRAWS = 1000


@dataclass(frozen=True)
class Intervals:
    """The bounds of m and, as (2, temperatures), of σu, with their `source` in words.

    `uncertainty` is what the bands of predictions come from.
    """

    modulus: Floats
    cleavage_stresses: Floats
    source: str
    uncertainty: Uncertainty


def find_intervals(resampler: Resampler, confidence: Confidence, seed: int) -> Intervals:
    """The intervals of a calibration, and the draws for its bands."""
    campaign, estimator = resampler.campaign, resampler.estimator
    moduli, scales, source = _bounds(resampler, confidence, seed)
    log.info("%g %% intervals: %s", 100 * confidence.level, source)
    draws = conditional_draws(campaign, estimator, confidence.draws or DEFAULT_DRAWS, seed)
    extremes = best_sets(campaign, estimator, moduli) if estimator.held_modulus is None else None
    uncertainty = Uncertainty(confidence.level, draws, extremes)
    return Intervals(moduli, scales, source, uncertainty)


def _bounds(resampler: Resampler, confidence: Confidence, seed: int) -> tuple[Floats, Floats, str]:
    """The bounds of m as (2), those of σu as (2, temperatures), and their source in words.

    Campaigns are drawn from the fit (m̂, σ̂u) and calibrated again. Each (m*, σu*) gives the pair
    m̂²/m* and σ̂u·(σ̂u/σu*)^(m*/m̂), whose quantiles are the bounds. If σW is held meanwhile, these are
    the pivots of Thoman, Bain and Antle (1969), whose tables are used where they have the design.
    """
    campaign, estimator, fit = resampler.campaign, resampler.estimator, resampler.fit
    simulated = isinstance(campaign, SimulatedCampaign)
    pivotal = confidence.kind is IntervalKind.PIVOT if confidence.kind else not simulated
    if pivotal and simulated:
        record(checks.pivots_on_results())
        campaign = campaign.frozen(float(fit.modulus))
        resampler = Resampler(campaign, estimator, fit)
    count = confidence.draws or (pivots.simulation_size(campaign) if pivotal else DEFAULT_DRAWS)
    both_free = estimator.held_modulus is None and estimator.held_log_scales is None
    tabled = pivotal and both_free and estimator.method is not Method.REGRESSION
    if tabled and (published := pivots.published_pivots(campaign, confidence.level)):
        record(checks.enough_draws(count, confidence.level))
        raw = fit.modulus / estimator.unbiasing
        lengths, shifts = (np.array(published[pivot][::-1]) for pivot in "lt")
        scales = np.exp(fit.log_scales - shifts[:, None] / raw)
        return raw / lengths, scales, "the pivots of Thoman, Bain and Antle"
    draws = resampler.fits(count, seed)
    failed = count - len(draws.modulus)
    if count - failed < 2:
        cause = f"{failed} of the {count} draws could not be calibrated."
        raise BereminError(cause, checks.DRAWS_ADVICE)
    record(
        checks.few_draws_failed(count, failed),
        checks.enough_draws(count - failed, confidence.level),
    )
    # The pairs m̂²/m* and σ̂u·(σ̂u/σu*)^(m*/m̂).
    ratios = draws.modulus / fit.modulus
    log_scales = fit.log_scales + ratios[:, None] * (fit.log_scales - draws.log_scales)
    tails = tails_of(confidence.level)
    source = f"{'simulated pivots' if pivotal else 'bootstrap'}, {count} draws, {failed} failed"
    return (
        np.quantile(fit.modulus / ratios, tails),
        np.quantile(np.exp(log_scales.clip(-700, 700)), tails, axis=0),
        f"{source}, seed {seed}",
    )
