"""The rule of each finite element, from the points and weights that Code_Aster gives one cell."""

from typing import Any

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from catalogs.floating_point import traps_lifted
from fe_results.geometry.elements import Element
from fe_results.geometry.mesh import CellBlock
from fe_results.geometry.quadrature import Rule
from fe_results.readers.aster.mesh import JobMesh
from fe_results.readers.aster.values import CellValues

# By Code_Aster's number for a finite element, which holds for the whole job.
_RULES: dict[int, Rule] = {}


def rule_of(result: Any, mesh: JobMesh, block: int, local: Indices, finite_element: int) -> Rule:
    """That of the cells `local` of a block, which all have one finite element."""
    if finite_element not in _RULES:
        places = _places(result)
        *_, weight = columns = [
            places.components.index(n) for n in (*"XYZ"[: mesh.mesh.dimension], "W")
        ]
        cells = mesh.cells[block][local]
        # The largest cell is the least spoilt by rounding, and is not flat.
        best = int(np.abs(places.of(cells, [weight])[0]).min(axis=1).argmax())
        *positions, weights = places.of(cells[best : best + 1], columns)[:, 0]
        own: CellBlock = mesh.mesh.blocks[block]
        nodes = mesh.mesh.points[:, own.connectivity[local[best]]]
        _RULES[finite_element] = _on_reference_cell(
            own.element, nodes, np.array(positions), weights
        )
    return _RULES[finite_element]


def _places(result: Any) -> CellValues:
    from code_aster.Commands import CALC_CHAM_ELEM

    structural = result.getAllElementaryCharacteristics()
    with traps_lifted():
        more = {"CARA_ELEM": structural[0]} if structural else {}
        field = CALC_CHAM_ELEM(MODELE=result.getModels()[0], OPTION="COOR_ELGA", **more)
    return CellValues(field)


def _on_reference_cell(element: Element, nodes: Floats, positions: Floats, volumes: Floats) -> Rule:
    """Newton's method finds each point. Its weight is its volume over the Jacobian there."""
    points = np.tile(element.nodes.mean(axis=0), (len(volumes), 1))
    origin = nodes.mean(axis=1, keepdims=True)
    for _ in range(30):
        jacobians = ((nodes - origin) @ element.gradients(points)).transpose(2, 1, 0)
        gaps = (positions - origin - (nodes - origin) @ element.shapes(points)).T
        points = points + (np.linalg.pinv(jacobians) @ gaps[:, :, None])[:, :, 0]
    weights, whole = volumes / np.abs(np.linalg.det(jacobians)), element.full_rule.weights.sum()
    # In AXIS a volume holds the radius. The weights fill the reference cell.
    weights = min(
        weights, weights / positions[0], key=lambda one: abs(np.nan_to_num(one.sum()) - whole)
    )
    if len(weights) > 1 and not abs(weights.sum() / whole - 1) < 1e-3:
        raise BereminError(
            f"the Gauss points of the {element.name} cells cannot be placed.",
            "Write the result to a MED file, for LIRE_RESU.",
        )
    return Rule(points, weights)
