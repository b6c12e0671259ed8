"""Means over a material length ℓ, with the weights V·(1 - (2r/ℓ)²)² within r < ℓ/2."""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.spatial import KDTree

from catalogs.arrays import Floats, Indices, Mask
from fe_results.driver.threads import threaded_map

# By dimension, the number of boxes across ℓ in which sites of like value are merged.
_BOXES = {2: 24, 3: 12}
# The pairs that a thread holds at one time.
_MOST_PAIRS = 1_000_000


def means_over(length: float, places: Floats, volumes: Floats, values: Floats) -> Floats:
    """Return the mean round each site, as (sites, steps), in single precision.

    Only the sites within ℓ/2 of one that has a value are visited.

    Parameters
    ----------
    length : ℓ, in the unit of `places`.
    places : (sites, axes) the undeformed coordinates.
    volumes : (sites,) V.
    values : (sites, steps) what is averaged.
    """
    means, has_value = np.zeros(values.shape, dtype=np.float32), np.asarray(values.any(axis=1))
    targets = _within(length / 2, places, has_value)
    if not targets.size:
        return means
    near = _within(length, places, has_value)
    centres, sums = _merged(length, places[near], np.abs(volumes[near]), values[near])
    tree = KDTree(centres, balanced_tree=False)
    sample = places[targets[:: 1 + len(targets) // 200]]
    pairs = tree.query_ball_point(sample, length / 2, return_length=True).mean() * len(targets)

    def fill(own: Indices) -> None:
        found = KDTree(places[own], balanced_tree=False).sparse_distance_matrix(
            tree, length / 2, output_type="ndarray"
        )
        weights = ((1 - (2 * found["v"] / length) ** 2) ** 2).astype(np.float32)
        totals = coo_matrix((weights, (found["i"], found["j"])), (len(own), tree.n)) @ sums
        means[own] = totals[:, 1:] / np.where(totals[:, :1] > 0, totals[:, :1], np.inf)

    batches = np.array_split(targets, min(2 + int(pairs // _MOST_PAIRS), len(targets)))
    with threaded_map(len(batches)) as threaded:
        list(threaded(fill, batches))
    return means


def _within(reach: float, places: Floats, chosen: Mask) -> Indices:
    """The sites that are chosen, or within `reach` of one that is."""
    found = chosen.copy()
    if chosen.any() and not chosen.all():
        tree = KDTree(places[chosen], balanced_tree=False)
        found[~chosen] = np.isfinite(tree.query(places[~chosen], distance_upper_bound=reach)[0])
    return np.flatnonzero(found)


def _merged(
    length: float, places: Floats, volumes: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """The centres of groups of close sites, and their ΣV and ΣV·value, as (groups, 1 + steps).

    Near a tip, the exact mean would take a large share of all the pairs of sites. Sites merge only
    if their last values are within a factor of 4, so that a sharp peak keeps its place.
    """
    boxes = np.floor(places * (_BOXES[places.shape[1]] / length))
    keys = [np.frexp(values[:, -1])[1] // 2, *boxes.T]
    order = np.lexsort(keys)
    is_new = np.any([np.diff(key[order], prepend=np.nan) != 0 for key in keys], axis=0)
    shares = volumes / volumes.max()
    merging = coo_matrix((shares[order], (is_new.cumsum() - 1, order))).tocsr()
    totals = (merging @ np.ones(len(volumes)))[:, None]
    centres = merging @ places / np.where(totals > 0, totals, 1)
    return centres, np.hstack([totals.astype(np.float32), merging.astype(np.float32) @ values])
