"""The p-values of the checks of fit and of transfer, from simulated campaigns of the same design.

The laws of both statistics depend on the design, and χ² would alarm too often on small samples.
"""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, not_made
from reca_weibull.checks.fit import FIT, anderson_darling, law_fits
from reca_weibull.checks.transfer import TRANSFER, entries_agree, likelihood_ratio
from reca_weibull.uncertainty.resampling import Resampler, calibrate_all

# Their own seed, so that no keyword of the intervals moves them.
_DRAWS, _SEED = 1000, 0
_FEWEST_DRAWS = 100
_MOST_DROPPED = 0.2
_TOO_FEW_FAILURES = "the entries have too few failures to be fitted apart."
_MOST_VALUES = 4_000_000
# From this many failures on, the laws of both statistics no longer depend on the size.
_LARGE_SAMPLE = 300


def fit_and_transfer(resampler: Resampler) -> tuple[Finding, Finding]:
    """The checks of the fit and of the transfer between entries, from one set of draws."""
    no_transfer = _why_no_transfer(resampler)
    count, distances, ratios = _simulate(resampler.thinned(_LARGE_SAMPLE), no_transfer is None)
    return _fit(resampler, count, distances), no_transfer or _transfer(resampler, count, ratios)


def _why_no_transfer(resampler: Resampler) -> Finding | None:
    campaign = resampler.campaign
    if len(campaign.entries) <= campaign.scale_parameters:
        needed = "three entries" if campaign.on_line else "two entries at one temperature"
        return not_made(TRANSFER, f"it takes {needed}, such as two geometries.", matters=False)
    most = max(one.outcomes.broken.sum() for one in campaign.series)
    if most < 2 and resampler.estimator.held_modulus is None:
        return not_made(TRANSFER, _TOO_FEW_FAILURES)
    return None


def _fit(resampler: Resampler, count: int, distances: Floats) -> Finding:
    campaign, estimator, fit = resampler.campaign, resampler.estimator, resampler.fit
    broken = campaign.observed.broken
    free_scales = campaign.scale_parameters if estimator.held_log_scales is None else 0
    if broken.sum() <= free_scales + (estimator.held_modulus is None):
        return not_made(FIT, "there are no more failures than free parameters.")
    risks = campaign.specimens_at(float(fit.modulus)).risks(fit.modulus, fit.log_scales)
    p_value = _p_value(anderson_darling(risks, broken), distances)
    finding = law_fits(campaign, estimator, fit, p_value, _basis(len(distances), count))
    return _if_enough_draws(finding, len(distances), count)


def _transfer(resampler: Resampler, count: int, ratios: Floats) -> Finding:
    campaign, estimator = resampler.campaign, resampler.estimator
    real = calibrate_all(campaign, estimator, campaign.observed.with_leading_axis())
    (ratio,) = likelihood_ratio(campaign, estimator, real)
    if not np.isfinite(ratio):
        return not_made(TRANSFER, _TOO_FEW_FAILURES)
    p_value, basis = _p_value(ratio, ratios), _basis(len(ratios), count)
    finding = entries_agree(campaign, resampler.fit, real, p_value, basis)
    return _if_enough_draws(finding, len(ratios), count)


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


def _if_enough_draws(finding: Finding, kept: int, count: int) -> Finding:
    """A check has not passed if over a fifth of its draws could not be fitted.

    A doubt stands on fewer: the real campaign could be fitted, and is unlike those that could.
    """
    needed = _FEWEST_DRAWS if finding.is_doubt else (1 - _MOST_DROPPED) * count
    if kept >= needed:
        return finding
    return not_made(
        Kind(finding.kind), f"only {kept} of {count} simulated campaigns could be fitted."
    )
