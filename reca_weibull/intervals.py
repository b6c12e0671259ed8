"""Confidence intervals, by the bootstrap or by pivots."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.material import Uncertainty
from catalogs.errors import BereminError
from catalogs.journal import log, warn
from reca_weibull import pivots
from reca_weibull.campaign import Campaign, Fit, SimulatedCampaign
from reca_weibull.estimators import Estimator
from reca_weibull.resampling import resample


@dataclass(frozen=True)
class Confidence:
    """NIVEAU_CONF, INTERVALLE, NB_TIRAGE and GRAINE."""

    level: float
    kind: str | None = None
    draws: int | None = None
    seed: int = 0


@dataclass(frozen=True)
class Intervals:
    """The bounds of m and, as (2, temperatures), of σu; the pairs behind them; their source."""

    modulus: Floats
    cleavage_stresses: Floats
    uncertainty: Uncertainty
    source: str


def find_intervals(
    campaign: Campaign, estimator: Estimator, fit: Fit, confidence: Confidence
) -> Intervals:
    """Pivots are the bootstrap of a campaign whose σW is held: one simulation serves both."""
    simulated = isinstance(campaign, SimulatedCampaign)
    pivotal = (confidence.kind or ("BOOTSTRAP" if simulated else "PIVOT")) == "PIVOT"
    if pivotal and simulated:
        warn(
            "INTERVALLE: PIVOT holds σW fixed, though it moves with m, so the interval of σu is "
            "far too narrow for finite-element results. Use INTERVALLE: BOOTSTRAP."
        )
        campaign = campaign.frozen(float(fit.modulus))
    count = confidence.draws or (pivots.simulation_size(campaign) if pivotal else 1000)
    draws = resample(campaign, estimator, fit, count, confidence.seed)
    failed = count - len(draws.modulus)
    _check_draws(count, failed, confidence.level)

    # The pairs m̂²/m* and σ̂u·(σ̂u/σu*)^(m*/m̂).
    ratios = draws.modulus / fit.modulus
    log_scales = fit.log_scales + ratios[:, None] * (fit.log_scales - draws.log_scales)
    scales = np.exp(log_scales.clip(-700, 700))
    pairs = Uncertainty(confidence.level, simulated and not pivotal, fit.modulus / ratios, scales)
    bounds = np.quantile(pairs.moduli, pairs.tails), np.quantile(scales, pairs.tails, axis=0)
    source = f"{'simulated pivots' if pivotal else 'bootstrap'}, {count} draws, {failed} failed"
    source += f", seed {confidence.seed}"

    both_free = estimator.held_modulus is None and estimator.held_log_scales is None
    tabled = pivotal and both_free and estimator.method != "REGR_LINE"
    if tabled and (published := pivots.published_pivots(campaign, confidence.level)):
        raw = fit.modulus / estimator.unbiasing
        lengths, shifts = (np.array(published[pivot][::-1]) for pivot in "lt")
        bounds = raw / lengths, np.exp(fit.log_scales - shifts[:, None] / raw)
        source = "the pivots of Thoman, Bain and Antle"
    log.info("%g %% intervals: %s", 100 * confidence.level, source)
    return Intervals(*bounds, pairs, source)


def _check_draws(count: int, failed: int, level: float) -> None:
    cure = "With no fixed point, use METHODE: VRAI_CHARGE; with few failures, archive later steps."
    if count - failed < 2:
        raise BereminError(f"{failed} of the {count} draws could not be calibrated.", cure)
    if failed > 0.05 * count:
        warn(
            f"{failed} of the {count} draws failed to calibrate, so the intervals rest on the "
            f"others and may be too narrow. {cure}"
        )
    if (count - failed) * (1 - level) / 2 < 4.99:
        warn(f"{count - failed} draws are too few for a level of {level:g}: raise NB_TIRAGE.")
