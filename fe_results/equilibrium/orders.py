"""Other orders in which a solver may have meant its points or its components.

An order is a row that gives, for each value as it was read, the place that it belongs to.
"""

from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.geometry.quadrature import Rule
from fe_results.readers.grids.cells import VTK_ELEMENTS

_WITH_EVERY_NODE = {"QUAD": "QUAD9", "HEXA": "HEXA27"}
_MOST_IN_EVERY_ORDER = 7


def component_orders(count: int, movable: Sequence[int]) -> Indices:
    """Every order of `count` components in which the `movable` ones change places."""
    moved = list(permutations(movable))
    orders = np.tile(np.arange(count), (len(moved), 1))
    orders[:, movable] = moved
    return orders


def point_orders(element: Element, rule: Rule) -> Indices:
    """The cell turned or mirrored, its points numbered like its nodes, or two points exchanged.

    Few points are tried in every order.
    """
    usual = np.arange(len(rule))
    if len(rule) <= _MOST_IN_EVERY_ORDER:
        return np.array(list(permutations(usual)))
    turned = np.vstack([usual, _symmetries(element, rule.points)])
    full = ELEMENTS[_WITH_EVERY_NODE.get(element.shape, element.name)]
    outermost = np.abs(rule.points).max() if element.shape in _WITH_EVERY_NODE else 1
    orders = [turned]
    for numbered in (full, *(one for one in VTK_ELEMENTS.values() if one.name == full.name)):
        like_nodes = np.argsort(numbered.order_of(rule.points / (outermost or 1)), kind="stable")
        for renumbered in (like_nodes, np.argsort(like_nodes)):
            orders += [turned[:, renumbered], renumbered[turned]]
    for first, second in combinations(usual, 2):
        exchanged = usual.copy()
        exchanged[[first, second]] = second, first
        orders.append(exchanged[None])
    return np.unique(np.vstack(orders), axis=0)


def _symmetries(element: Element, points: Floats) -> Indices:
    """The orders that come of the affine maps of the cell on itself."""
    corners = element.nodes[: element.corner_count]
    basis = corners[[0, 1, 2, -1][: element.dimension + 1]]
    weights = np.pad(points, ((0, 0), (0, 1)), constant_values=1) @ np.linalg.inv(
        np.pad(basis, ((0, 0), (0, 1)), constant_values=1)
    )
    images = weights @ corners[list(permutations(range(len(corners)), len(basis)))]
    distances = np.abs(images[:, :, None] - points).sum(axis=3)
    orders = distances.argmin(axis=2)[distances.min(axis=2).max(axis=1) < 1e-6]
    return orders[(np.sort(orders) == np.arange(len(points))).all(axis=1)]


def changes(values: Floats, orders: Indices) -> Floats:
    """How much each order changes values (..., places) that it moves, over the largest value."""
    flat = values.reshape(-1, values.shape[-1])
    gaps = np.array([np.abs(flat - column[:, None]).max(axis=0) for column in flat.T])
    return gaps[np.arange(len(gaps)), orders].max(axis=1) / (np.abs(flat).max() or 1)


def forces_by_order(table: Floats, orders: Indices) -> Floats:
    """From the force of each value at each place, (..., values, places), that of each order."""
    places = np.eye(table.shape[-1])[orders].reshape(len(orders), -1)
    return table.reshape(*table.shape[:-2], -1) @ places.T
