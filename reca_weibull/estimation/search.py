"""Find the m of a calibration on the tabulated σW(m), for one campaign or for many draws.

Plain iteration crawls or diverges on real cases, so the whole range of m is scanned instead.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from catalogs.arrays import VALUES_PER_BATCH, Floats
from reca_weibull.arguments import Method
from reca_weibull.estimation.campaign import Outcomes, SimulatedCampaign
from reca_weibull.estimation.estimators import Estimator, Specimens, log_likelihood
from reca_weibull.estimation.roots import find_roots

# With σu held, two fixed points can lie within 2 % of each other.
FINE_SCAN, COARSE_SCAN = 4000, 64

SpecimensAt = Callable[[Floats], Specimens]


def residual(estimator: Estimator, specimens_at: SpecimensAt, log_modulus: Floats) -> Floats:
    """What is 0 at the answer: the mismatch of the fixed point, or VRAI_CHARGE's dℓ/d ln m."""
    if estimator.method is not Method.LOAD_LIKELIHOOD:
        return estimator.mismatch(specimens_at(np.exp(log_modulus)), np.exp(log_modulus))

    def likelihood(shift: float) -> Floats:
        modulus = np.exp(log_modulus + shift)
        return log_likelihood(specimens_at(modulus), modulus, estimator.held_log_scales)

    # With σu held the peak is narrow, and needs a shorter step.
    h = 2e-3 if estimator.held_log_scales is None else 2e-4
    near, far = likelihood(h) - likelihood(-h), likelihood(2 * h) - likelihood(-2 * h)
    return (8 * near - far) / (12 * h)


class Search:
    """Scans `nodes` moduli for `outcomes`, which has a row per campaign."""

    def __init__(
        self, campaign: SimulatedCampaign, estimator: Estimator, outcomes: Outcomes, nodes: int
    ) -> None:
        self.campaign = campaign
        self.estimator = estimator
        self.outcomes = outcomes
        self.grid = np.log(np.geomspace(campaign.range[0], campaign.range[1], nodes))
        self.moduli = np.exp(self.grid)[:, None]

    def scan(self, function: Callable[[Specimens, Floats], Floats]) -> Floats:
        """A `function` of the specimens and of m at every node, as (nodes, campaigns)."""
        size = max(VALUES_PER_BATCH // self.outcomes.broken.size, 1)
        if size >= len(self.moduli):
            return function(self._at_every_node, self.moduli)
        batches = np.split(self.moduli, range(size, len(self.moduli), size))
        return np.vstack([function(self._at_nodes(moduli), moduli) for moduli in batches])

    def _at_nodes(self, moduli: Floats) -> Specimens:
        every = self.outcomes.with_leading_axis()
        return self.campaign.specimens(self.campaign.curves(moduli), every)

    @cached_property
    def _at_every_node(self) -> Specimens:
        return self._at_nodes(self.moduli)

    def specimens_at(self, moduli: Floats) -> Specimens:
        """Each campaign at its own m."""
        return self.campaign.specimens(self.campaign.curves(moduli), self.outcomes)

    @cached_property
    def likelihoods(self) -> Floats:
        """ℓ, as (nodes, campaigns)."""
        values = self.scan(partial(log_likelihood, held=self.estimator.held_log_scales))
        return np.where(np.isnan(values), -np.inf, values)

    @cached_property
    def fixed_points(self) -> Floats:
        """Roughly, the fixed point between each two nodes, or NaN: (nodes - 1, campaigns)."""
        values = self.scan(self.estimator.mismatch)
        before, after = values[:-1], values[1:]
        crosses = ((before > 0) != (after > 0)) & np.isfinite(before + after)
        fraction = np.where(crosses, before, np.nan) / np.where(crosses, before - after, 1)
        return np.exp(self.grid[:-1, None] + fraction * (self.grid[1] - self.grid[0]))

    def solve(self) -> Floats:
        """Each campaign's m: the fixed point nearest the start, or where ℓ peaks; NaN for none."""
        last = len(self.grid) - 1
        if self.estimator.method is Method.LOAD_LIKELIHOOD:
            best = self.likelihoods.argmax(axis=0)
            low, high = (best - 1).clip(min=0), (best + 1).clip(max=last)
            # A likelihood that still rises at an end of the scan has no maximum.
            fallback = np.where((best == 0) | (best == last), np.nan, self.grid[best])
        else:
            distances = np.nan_to_num(np.abs(self.fixed_points - self.campaign.start), nan=np.inf)
            low = distances.argmin(axis=0)
            high, fallback = low + 1, np.full(low.shape, np.nan)
        roots = find_roots(self.residual, self.grid[low], self.grid[high], tolerance=1e-8)
        return np.exp(np.where(np.isnan(roots), fallback, roots))

    def residual(self, log_moduli: Floats) -> Floats:
        """Each campaign's residual at its own ln m."""
        return residual(self.estimator, self.specimens_at, log_moduli)
