"""VTK's cell types, by meshio's names."""

import numpy as np

from fe_results.elements import ELEMENTS, Element


def _reordered(name: str, order: list[int]) -> Element:
    return ELEMENTS[name].with_nodes(ELEMENTS[name].nodes[np.array(order)])


VTK_ELEMENTS = {
    "triangle": ELEMENTS["TRIA3"],
    "triangle6": ELEMENTS["TRIA6"],
    "triangle7": ELEMENTS["TRIA7"],
    "quad": ELEMENTS["QUAD4"],
    "quad8": ELEMENTS["QUAD8"],
    "quad9": ELEMENTS["QUAD9"],
    "tetra": ELEMENTS["TETRA4"],
    "tetra10": ELEMENTS["TETRA10"],
    "pyramid": ELEMENTS["PYRAM5"],
    "pyramid13": ELEMENTS["PYRAM13"],
    "wedge": ELEMENTS["PENTA6"],
    "wedge15": ELEMENTS["PENTA15"],
    "wedge18": ELEMENTS["PENTA18"],
    "hexahedron": ELEMENTS["HEXA8"],
    "hexahedron20": ELEMENTS["HEXA20"],
    # The faces' centres go -x, +x, -y, +y, -z, +z.
    "hexahedron27": _reordered("HEXA27", [*range(20), 24, 22, 21, 23, 20, 25, 26]),
}

# Cells that are one of the above once their nodes are put in this order.
_RENAMED = {
    ("pixel", 4): ("quad", [0, 1, 3, 2]),
    ("voxel", 8): ("hexahedron", [0, 1, 3, 2, 4, 5, 7, 6]),
    ("VTK_LAGRANGE_TRIANGLE", 3): ("triangle", None),
    ("VTK_LAGRANGE_TRIANGLE", 6): ("triangle6", None),
    ("VTK_LAGRANGE_QUADRILATERAL", 4): ("quad", None),
    ("VTK_LAGRANGE_QUADRILATERAL", 9): ("quad9", None),
    ("VTK_LAGRANGE_TETRAHEDRON", 4): ("tetra", None),
    ("VTK_LAGRANGE_TETRAHEDRON", 10): ("tetra10", None),
    ("VTK_LAGRANGE_HEXAHEDRON", 8): ("hexahedron", None),
    ("VTK_LAGRANGE_WEDGE", 6): ("wedge", None),
}


def usual_cells(kind: str, connectivity: np.ndarray) -> tuple[str, np.ndarray]:
    """Pixels, voxels and low-order Lagrange cells as the usual cells that they are."""
    usual, order = _RENAMED.get((kind, connectivity.shape[1]), (kind, None))
    return usual, connectivity if order is None else connectivity[:, order]
