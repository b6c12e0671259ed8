"""Code_Aster's standard Gauss rules, for values whose localisation was lost.

Each is given on the corners of Code_Aster's reference cell, in MED's order.
"""

import numpy as np

from fe_results.geometry import quadrature
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.readers.med.localisation import localise

_CORNERS = {
    "TRIA": ELEMENTS["TRIA3"].nodes,
    "QUAD": ELEMENTS["QUAD4"].nodes,
    "TETRA": np.array([(0, 1, 0), (0, 0, 0), (0, 0, 1), (1, 0, 0)]),
    "PYRAM": np.array([(1, 0, 0), (0, -1, 0), (-1, 0, 0), (0, 1, 0), (0, 0, 1)]),
    "PENTA": np.array([(x, y, z) for x in (-1, 1) for y, z in ((1, 0), (0, 0), (0, 1))]),
    "HEXA": ELEMENTS["HEXA8"].nodes[:, [1, 0, 2]],
}
_MID_SIDES = Rule.of([(0.5, 0.5), (0, 0.5), (0.5, 0)], 1 / 6)
_LOW, _HIGH = (10 - 15**0.5) / 40, (2.5 + 15**0.5) / 10
_RULES = {
    "TRIA": [
        quadrature.TRIANGLE_3,
        quadrature.TRIANGLE_6.taken([0, 1, 2, 5, 3, 4]),
        quadrature.TRIANGLE_7,
    ],
    # The points go round the cell, as its nodes do.
    "QUAD": [
        box(gauss(2), 2).taken([0, 1, 3, 2]),
        box(gauss(3), 2).taken([0, 2, 8, 6, 1, 5, 7, 3, 4]),
    ],
    "TETRA": [quadrature.TETRAHEDRON_4.on_axes(2, 1, 0), quadrature.TETRAHEDRON_5.on_axes(2, 1, 0)],
    "PYRAM": [
        Rule.of(
            [(0.5, 0, _LOW), (0, 0.5, _LOW), (-0.5, 0, _LOW), (0, -0.5, _LOW), (0, 0, _HIGH)],
            2 / 15,
        )
    ],
    "PENTA": [
        (_MID_SIDES * gauss(2)).on_axes(2, 0, 1),
        (quadrature.TRIANGLE_7 * gauss(3)).on_axes(2, 0, 1),
    ],
    "HEXA": [box(gauss(count), 3).on_axes(2, 1, 0) for count in (2, 3)],
}


def standard_rule(element: Element, count: int) -> Rule | None:
    """The rule with that many points, if Code_Aster has a usual one."""
    rule = next((rule for rule in _RULES[element.shape] if len(rule) == count), None)
    return rule and localise("of Code_Aster", element, _CORNERS[element.shape], rule)
