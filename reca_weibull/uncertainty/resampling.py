"""Draw campaigns from a fitted law, and calibrate each as the real one was."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import VALUES_PER_BATCH, Mask
from catalogs.journal import progress
from reca_weibull.estimation.campaign import AnyCampaign, Fit, Outcomes, SimulatedCampaign
from reca_weibull.estimation.estimators import Estimator, Specimens
from reca_weibull.estimation.search import COARSE_SCAN, Search

# From this many failures on, the estimates are normal to the precision of the draws.
_LARGE_SAMPLE = 4000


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
            specimens = campaign.specimens_with(outcomes.reached, outcomes.broken)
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
    least = 2 if estimator.held_modulus is not None else campaign.scale_parameters + 1
    with_failures = np.count_nonzero(failures, axis=-1)
    enough = (with_failures >= campaign.scale_parameters) & (failures.sum(axis=-1) >= least)
    sound = enough & (moduli > 0) & np.isfinite(moduli + log_scales.sum(axis=-1))
    return Refits(Fit(moduli, log_scales), specimens, sound, search)


def _scan_nodes(campaign: AnyCampaign, estimator: Estimator) -> int:
    if not isinstance(campaign, SimulatedCampaign):
        return 1
    return COARSE_SCAN * (1 if estimator.held_log_scales is None else 8)


class Resampler:
    """Draws campaigns of one design from one law, and calibrates them."""

    def __init__(self, campaign: AnyCampaign, estimator: Estimator, fit: Fit) -> None:
        self.campaign = campaign
        self.estimator = estimator
        self.fit = fit
        self._fits: dict[tuple[int, int], Fit] = {}

    def batches(self, count: int, seed: int) -> Iterator[Refits]:
        """`count` campaigns, a batch at a time."""
        campaign, generator = self.campaign, np.random.default_rng(seed)
        per_draw = len(campaign.observed.broken) * _scan_nodes(campaign, self.estimator)
        size = max(VALUES_PER_BATCH // per_draw, 1)
        moduli, log_scales = [], []
        with progress("Drawing campaigns", count) as advance:
            for done in range(0, count, size):
                outcomes = campaign.draw(self.fit, generator, min(size, count - done))
                batch = calibrate_all(campaign, self.estimator, outcomes)
                moduli.append(batch.fit.modulus[batch.sound])
                log_scales.append(batch.fit.log_scales[batch.sound])
                yield batch
                advance(len(outcomes.broken))
        self._fits[count, seed] = Fit(np.concatenate(moduli), np.concatenate(log_scales))

    def fits(self, count: int, seed: int) -> Fit:
        """The fits (m*, σu*) of those of `count` draws that have one. They are drawn only once."""
        smaller = self.thinned(_LARGE_SAMPLE)
        if smaller is not self:
            return self._narrowed(smaller.fits(count, seed), smaller.campaign)
        if (count, seed) not in self._fits:
            for _ in self.batches(count, seed):
                pass
        return self._fits[count, seed]

    def _narrowed(self, draws: Fit, smaller: AnyCampaign) -> Fit:
        """The fits of a smaller campaign, narrowed to the scatter of this one, as 1/√N."""
        factor = np.sqrt(smaller.observed.broken.sum() / self.campaign.observed.broken.sum())
        modulus, log_scales = self.fit.modulus, self.fit.log_scales
        return Fit(
            modulus * (draws.modulus / modulus) ** factor,
            log_scales + factor * (draws.log_scales - log_scales),
        )

    def thinned(self, least_failures: int) -> "Resampler":
        """The same for a smaller campaign of the same design, if this one is very large."""
        smaller = self.campaign.thinned(least_failures)
        return self if smaller is self.campaign else Resampler(smaller, self.estimator, self.fit)
