"""Gauss points given in a writer's own reference cell, as MED's localisations are."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from fe_results.geometry.elements import ELEMENTS, Element, linear_form
from fe_results.geometry.mesh import CellBlock
from fe_results.geometry.quadrature import Rule

_CURE = "Write the field again with the element's true reference nodes, points and weights."


def _affine_map(element: Element, nodes: Floats) -> Floats | None:
    """The map that takes a writer's corners to the element's, if there is one."""
    count = element.corner_count
    theirs = _with_ones(nodes[:count])
    matrix = np.linalg.lstsq(theirs, element.nodes[:count], rcond=None)[0]
    return matrix if np.allclose(theirs @ matrix, element.nodes[:count], atol=1e-5) else None


def _with_ones(points: Floats) -> Floats:
    return np.hstack([points, np.ones((len(points), 1))])


def localise(name: str, element: Element, nodes: Floats, rule: Rule) -> Rule:
    """A rule given on a writer's reference `nodes`, on those of the element."""
    matrix = _affine_map(element, nodes)
    if matrix is None:
        raise BereminError(f"the localisation {name} is not on a {element.name}.", _CURE)
    weights = rule.weights * abs(np.linalg.det(matrix[:-1]))
    covered = weights.sum() / element.full_rule.weights.sum()
    if len(rule) > 1 and not abs(covered - 1) < 1e-3:
        raise BereminError(
            f"the weights of the localisation {name} add up to {covered:.4g} times the volume "
            "of its reference cell.",
            _CURE,
        )
    return Rule(_with_ones(rule.points) @ matrix, weights)


def fit_node_order(block: CellBlock, points: Floats, nodes: Floats) -> None:
    """Give a block the order of a localisation's mid-side `nodes`, if its cells bear that out.

    Some writers list them in Code_Aster's order, whichever order the cells are in.
    """
    standard = ELEMENTS[block.element.name]
    matrix = _affine_map(standard, nodes)
    if matrix is None:
        return
    order = standard.order_of(_with_ones(nodes) @ matrix)
    if len(set(order.tolist())) < len(order) or (order == np.arange(len(order))).all():
        return
    cells = points[:, block.connectivity[:1000]]

    def misfit(element: Element) -> float:
        straight = cells[:, :, : element.corner_count] @ linear_form(element).shapes(element.nodes)
        return float(np.abs(cells - straight).sum())

    block.element = min(block.element, standard.with_nodes(standard.nodes[order]), key=misfit)
