"""The stresses and the weights that a law of cleavage gives at one step."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.threshold import Threshold, ThresholdKind
from post_elem_weibull.formulas import (
    past_threshold,
)

# Positions among the sites of a chunk, or a slice for all of them.
Selection = Indices | slice


@dataclass(frozen=True)
class Contributions:
    """The sites of a chunk at which s̃ > 0, with their `volumes`.

    `stresses` is s̃ as (principal stresses, sites), the largest first. Sites are counted cell
    by cell, with `per_cell` of them in each. A site adds s̃^m times its weight to the Weibull
    integral. That weight is its volume, times its `factors` if there are any. Where a stress is the
    mean over a step, `swings` say how far it lies from those of the step's ends.
    """

    sites: Selection
    stresses: Floats
    volumes: Floats
    per_cell: int
    factors: Floats | None = None
    swings: Floats | None = None

    @property
    def weights(self) -> Floats:
        """What multiplies s̃^m at each site."""
        return self.volumes if self.factors is None else self.volumes * self.factors

    @classmethod
    def where(
        cls, counts: Mask, stresses: Floats, volumes: Floats, per_cell: int
    ) -> "Contributions":
        """Those of all the sites of a chunk that `counts` marks."""
        sites = selected(counts)
        return cls(sites, taken(stresses, sites), volumes[sites], per_cell)

    def past(self, threshold: Threshold | None, sites_in_chunk: int) -> "Contributions":
        """These sites after a constant threshold σth, less those that it brings to 0.

        Both kinds of threshold keep the order of stresses, so one may be applied after the maximum
        in time. That lets a list of thresholds share one envelope.
        """
        if threshold is None:
            return self
        assert isinstance(threshold.stress, float)
        reduces = threshold.kind is ThresholdKind.REDUCING
        stresses = past_threshold(self.stresses, threshold.stress, reduces)
        kept = np.flatnonzero(stresses[0] > 0)
        sites = np.arange(sites_in_chunk)[self.sites][kept]
        return Contributions(sites, stresses[:, kept], self.volumes[kept], self.per_cell)

    def averaged(self, cells: int) -> "Contributions":
        """One site for each of the chunk's `cells`, for the check of the mesh.

        Its stress is Σ s̃·|V| / Σ |V| over the cell's sites that count, and its volume their Σ V.
        V stands for the weight.
        """
        if self.per_cell == 1:
            return self

        def by_cell(values: Floats) -> Floats:
            if not isinstance(self.sites, slice):
                return np.bincount(self.sites // self.per_cell, values, cells).astype(float)
            return values.reshape(cells, -1) @ np.ones(self.per_cell)

        # A negative weight must not take the mean outside the values.
        weights = np.abs(self.weights)
        totals = by_cell(weights)
        sums = np.array([by_cell(stresses * weights) for stresses in self.stresses])
        means = sums / np.where(totals > 0, totals, np.inf)
        return Contributions.where(means[0] > 0, means, by_cell(self.weights), 1)


def selected(chosen: Mask, all_from_share: float = 1.0) -> Selection:
    """The positions of the `chosen` sites, or all the sites if that share of them is chosen."""
    dense = np.count_nonzero(chosen) >= all_from_share * chosen.size
    return slice(None) if dense else np.flatnonzero(chosen)


def taken(values: Floats, sites: Selection) -> Floats:
    """Some sites of an array that is (components, cells, points), as (components, sites)."""
    flat = values.reshape(len(values), -1)
    return flat if isinstance(sites, slice) else flat.take(sites, axis=1)
