"""VTK's cell types, by meshio's names."""

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.journal import warn
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.readers.grids.grid import Cells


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


# By VTK's code: the types above, and those that are skipped or refused under their own names.
VTK_CELL_NAMES = {
    0: "empty", 1: "vertex", 2: "vertex", 3: "line", 4: "line", 5: "triangle", 6: "triangle strip",
    7: "polygon", 8: "pixel", 9: "quad", 10: "tetra", 11: "voxel", 12: "hexahedron", 13: "wedge",
    14: "pyramid", 21: "line3", 22: "triangle6", 23: "quad8", 24: "tetra10", 25: "hexahedron20",
    26: "wedge15", 27: "pyramid13", 28: "quad9", 29: "hexahedron27", 30: "quad6", 32: "wedge18",
    34: "triangle7", 35: "line4", 42: "polyhedron", 68: "VTK_LAGRANGE_CURVE",
    69: "VTK_LAGRANGE_TRIANGLE", 70: "VTK_LAGRANGE_QUADRILATERAL", 71: "VTK_LAGRANGE_TETRAHEDRON",
    72: "VTK_LAGRANGE_HEXAHEDRON", 73: "VTK_LAGRANGE_WEDGE", 74: "VTK_LAGRANGE_PYRAMID",
}  # fmt: skip


def dimension_of(kind: str) -> int:
    """That of a type of cell. One that is not known counts as a solid, and so is refused."""
    shape = kind.lower().removeprefix("vtk_lagrange_")
    if shape.startswith(("empty", "vertex", "line", "curve")):
        return int(shape.startswith(("line", "curve")))
    return 2 if shape.startswith(("triangle", "quad", "pixel", "polygon")) else 3


def cells_of(types: np.ndarray, ends: np.ndarray, connectivity: np.ndarray) -> list[Cells]:
    """From VTK's three arrays: each cell's code, where its nodes end, and all the nodes."""
    ends = ends.astype(int)
    sizes = np.diff(ends, prepend=0)
    if len(types) != len(ends) or sizes.min() < 0 or ends[-1] != len(connectivity):
        raise ValueError("its offsets do not match its cells and its connectivity")
    cells = []
    keys = types.astype(int) + 256 * sizes
    for key in np.unique(keys).tolist():
        size, code = divmod(key, 256)
        positions = np.flatnonzero(keys == key)
        if len(positions) == len(types):
            rows = connectivity.reshape(len(types), size)
        else:
            rows = connectivity[ends[positions, None] - size + np.arange(size)]
        cells.append(Cells(VTK_CELL_NAMES.get(code, f"VTK {code}"), rows.astype(int), positions))
    return cells


def usual_cells(kind: str, connectivity: np.ndarray) -> tuple[str, np.ndarray]:
    """Pixels, voxels and low-order Lagrange cells as the usual cells that they are."""
    usual, order = _RENAMED.get((kind, connectivity.shape[1]), (kind, None))
    element = VTK_ELEMENTS.get(usual)
    if element and connectivity.shape[1] > len(element.nodes):
        warn(
            Kind.SURPLUS_NODES,
            f"cells of the type {usual} list {connectivity.shape[1]} nodes. As in VTK, their first "
            f"{len(element.nodes)} are taken, so curved cells lose their shape. Write them under "
            "their true type.",
        )
        return usual, connectivity[:, : len(element.nodes)]
    return usual, connectivity if order is None else connectivity[:, order]
