"""Draw campaigns from a fitted law, and calibrate each as the real one was."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Mask
from catalogs.journal import progress
from reca_weibull.campaign import AnyCampaign, Fit, Outcomes, SimulatedCampaign
from reca_weibull.estimators import Estimator, Specimens
from reca_weibull.search import COARSE_SCAN, Search

_VALUES_PER_BATCH = 400_000


@dataclass(frozen=True)
class Refits:
    """Campaigns, a row each: their fits, and their specimens with σW at their own m.

    `sound` marks those whose calibration would not have been refused. `search` is the scan of m,
    if one was needed.
    """

    fit: Fit
    specimens: Specimens
    sound: Mask
    search: Search | None


def calibrate_all(campaign: AnyCampaign, estimator: Estimator, outcomes: Outcomes) -> Refits:
    """Calibrate each row of `outcomes`."""
    search = None
    with np.errstate(all="ignore"):
        if not isinstance(campaign, SimulatedCampaign):
            specimens = Specimens(outcomes.reached, outcomes.broken, campaign.groups)
            moduli = estimator.modulus(specimens)
        elif estimator.held_modulus is None:
            search = Search(campaign, estimator, outcomes, _scan_nodes(campaign, estimator))
            moduli = search.solve()
            specimens = search.specimens_at(moduli)
        else:
            stresses = np.concatenate(campaign.stresses_at(estimator.held_modulus))
            specimens = campaign.specimens(stresses[None], outcomes)
            moduli = estimator.modulus(specimens)
        log_scales = estimator.log_scales(specimens, moduli)
    failures = specimens.failures
    least = 2 if estimator.held_modulus is not None else len(campaign.groups) + 1
    enough = (failures.min(axis=-1) >= 1) & (failures.sum(axis=-1) >= least)
    sound = enough & (moduli > 0) & np.isfinite(moduli + log_scales.sum(axis=-1))
    return Refits(Fit(moduli, log_scales), specimens, sound, search)


def _scan_nodes(campaign: AnyCampaign, estimator: Estimator) -> int:
    if not isinstance(campaign, SimulatedCampaign):
        return 1
    return COARSE_SCAN * (1 if estimator.held_log_scales is None else 8)


def draw_and_calibrate(
    campaign: AnyCampaign, estimator: Estimator, fit: Fit, count: int, seed: int
) -> Iterator[Refits]:
    """`count` campaigns drawn from a law and calibrated, a batch at a time."""
    generator = np.random.default_rng(seed)
    per_draw = len(campaign.observed.broken) * _scan_nodes(campaign, estimator)
    batch = max(_VALUES_PER_BATCH // per_draw, 1)
    with progress("Drawing campaigns", count) as advance:
        for done in range(0, count, batch):
            outcomes = campaign.draw(fit, generator, min(batch, count - done))
            yield calibrate_all(campaign, estimator, outcomes)
            advance(len(outcomes.broken))


def sound_fits(batch: Refits) -> Fit:
    """The fits of the campaigns that have one."""
    return Fit(batch.fit.modulus[batch.sound], batch.fit.log_scales[batch.sound])


def joined(fits: Sequence[Fit]) -> Fit:
    """The fits of several batches, end to end."""
    moduli = np.concatenate([one.modulus for one in fits])
    return Fit(moduli, np.concatenate([one.log_scales for one in fits]))


def resample(campaign: AnyCampaign, estimator: Estimator, fit: Fit, count: int, seed: int) -> Fit:
    """The fits (m*, σu*) of those of `count` draws that have one."""
    return joined(list(map(sound_fits, draw_and_calibrate(campaign, estimator, fit, count, seed))))
