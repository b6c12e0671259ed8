"""The p-values of the checks of fit and of transfer, from simulated campaigns of the same design.

The laws of both statistics depend on the design, and χ² would alarm too often on small samples.
"""

from collections.abc import Iterator

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding, not_made
from reca_weibull.checks.fit import FIT, anderson_darling, law_fits
from reca_weibull.checks.transfer import TRANSFER, entries_agree, likelihood_ratio
from reca_weibull.uncertainty.resampling import Resampler, calibrate_all

# Their own seed, so that no keyword of the intervals moves them.
_DRAWS, _SEED = 1000, 0
_FEWEST_DRAWS = 100
_MOST_VALUES = 4_000_000
# From this many failures on, the laws of both statistics no longer depend on the size.
_LARGE_SAMPLE = 300


def fit_and_transfer(resampler: Resampler) -> Iterator[Finding]:
    """The two findings of a calibration."""
    campaign, estimator, fit = resampler.campaign, resampler.estimator, resampler.fit
    has_transfer = len(campaign.entries) > len(campaign.groups)
    count, distances, ratios = _simulate(resampler.thinned(_LARGE_SAMPLE), has_transfer)
    observed = campaign.observed

    free = (estimator.held_modulus is None) + len(campaign.groups) * (
        estimator.held_log_scales is None
    )
    if observed.broken.sum() <= free:
        yield not_made(FIT, "there are no more failures than free parameters.")
    elif len(distances) < _FEWEST_DRAWS:
        yield _too_few(FIT, len(distances), count)
    else:
        risks = campaign.specimens_at(float(fit.modulus)).risks(fit.modulus, fit.log_scales)
        p_value = _p_value(anderson_darling(risks, observed.broken), distances)
        yield law_fits(campaign, estimator, fit, p_value, _basis(len(distances), count))

    if not has_transfer:
        reason = "it takes two entries at one temperature, such as two geometries."
        yield not_made(TRANSFER, reason, matters=False)
        return
    real = calibrate_all(campaign, estimator, observed.with_leading_axis())
    (ratio,) = likelihood_ratio(campaign, estimator, real)
    if not np.isfinite(ratio):
        yield not_made(TRANSFER, "the entries have too few failures to be fitted apart.")
    elif len(ratios) < _FEWEST_DRAWS:
        yield _too_few(TRANSFER, len(ratios), count)
    else:
        yield entries_agree(
            campaign, fit, real, _p_value(ratio, ratios), _basis(len(ratios), count)
        )


def _simulate(resampler: Resampler, has_transfer: bool) -> tuple[int, Floats, Floats]:
    """The number of draws, and the two statistics of those that could be calibrated."""
    campaign = resampler.campaign
    count = int(np.clip(_MOST_VALUES // len(campaign.observed.broken), 2 * _FEWEST_DRAWS, _DRAWS))
    distances: list[Floats] = []
    ratios: list[Floats] = [np.empty(0)]
    for batch in resampler.batches(count, _SEED):
        with np.errstate(all="ignore"):
            risks = batch.specimens.risks(batch.fit.modulus, batch.fit.log_scales)
            distances.append(anderson_darling(risks, batch.specimens.broken)[batch.sound])
        if has_transfer:
            ratios.append(likelihood_ratio(campaign, resampler.estimator, batch)[batch.sound])
    all_distances, all_ratios = np.concatenate(distances), np.concatenate(ratios)
    return count, all_distances[np.isfinite(all_distances)], all_ratios[np.isfinite(all_ratios)]


def _p_value(observed: Floats, simulated: Floats) -> float:
    """p = (1 + k)/(1 + n), where k of the n `simulated` statistics reach the `observed` one.

    The real campaign counts as one more draw, so that p is never 0.
    """
    as_large = np.count_nonzero(simulated >= observed - 1e-9 * (1 + abs(observed)))
    return float((1 + as_large) / (1 + len(simulated)))


def _basis(kept: int, count: int) -> str:
    dropped = f", of which {count - kept} could not be fitted" if kept < count else ""
    return f"{count} simulated campaigns{dropped}"


def _too_few(kind: str, kept: int, count: int) -> Finding:
    return not_made(kind, f"only {kept} of {count} simulated campaigns could be fitted.")
