"""The continuum elements of Abaqus and CalculiX, which share their names and most rules."""

import re

from catalogs.errors import BereminError
from fe_results.geometry import quadrature
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.source import Modelling

_SOLID = re.compile(r"(D?C3D|D?CAX|CPE|CPS|DC2D)(\d+)[RHIT]*")
# Trusses, beams, pipes, shells, membranes, springs, rigid, contact and connector elements.
_NOT_SOLID = re.compile(
    r"T[23]D|B[23]\d|PIPE|ELBOW|FRAME|S\d|SC\d|STRI|SAX|US3|M3D|MAX|MGAX|SFM|SPRING|DASHPOT|MASS"
    r"|ROTARYI|R[23]D|RB[23]D|RAX|RNODE|GAP|CONN|DCOUP|JOINT|ITT|IRS|ISL|D$"
)
_MODELS = {
    "C3D": Modelling.SOLID,
    "CAX": Modelling.AXISYMMETRIC,
    "CPE": Modelling.PLANE_STRAIN,
    "CPS": Modelling.PLANE_STRESS,
}
_PLANE = {"3": "TRIA3", "4": "QUAD4", "6": "TRIA6", "8": "QUAD8"}
_SPACE = {
    "4": "TETRA4",
    "6": "PENTA6",
    "8": "HEXA8",
    "10": "TETRA10",
    "15": "PENTA15",
    "20": "HEXA20",
}

# The number of points selects the rule. The first axis runs fastest, rising.
RULES: dict[str, list[Rule]] = {
    "TRIA": [quadrature.TRIANGLE_1, quadrature.TRIANGLE_3],
    "QUAD": [box(gauss(count), 2) for count in (1, 2, 3)],
    "TETRA": [quadrature.TETRAHEDRON_1, quadrature.TETRAHEDRON_4],
    "PENTA": [quadrature.TRIANGLE_1 * gauss(2), quadrature.TRIANGLE_3 * gauss(3)],
    "HEXA": [box(gauss(count), 3) for count in (1, 2, 3)],
}


def solid_type(name: str, label: str) -> tuple[Element, Modelling | None] | None:
    """An element type's cell and MODELISATION; None for one that is skipped.

    The types that start with D conduct heat. DC2D goes with either plane model.
    """
    found = _SOLID.fullmatch(name)
    shapes = _SPACE if "3D" in name else _PLANE
    if found and found[2] in shapes:
        return ELEMENTS[shapes[found[2]]], _MODELS.get(found[1].removeprefix("D"))
    if _NOT_SOLID.match(name):
        return None
    raise BereminError(
        f"{label} has elements of the type {name}, whose points cannot be placed.",
        "Use the linear or quadratic CAX, CPE, CPS or C3D elements, full or reduced.",
    )


def unknown_rule(label: str, element: Element, count: int) -> BereminError:
    """The refusal of a number of points that no rule has."""
    return BereminError(
        f"{label} has {count} points in a {element.name}, and they cannot be placed.",
        "Ask the solver for every integration point. If the file is cut short, copy it again.",
    )
