"""OpenGeoSys's values at integration points, which it keeps in a VTU file's field data."""

import json
from collections.abc import Sequence
from functools import partial

import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError
from fe_results.geometry import quadrature
from fe_results.geometry.elements import Element
from fe_results.geometry.mesh import Mesh
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.readers.grids.grid import Grid
from fe_results.source import VTK_ORDER, Field, Location, Patch, Rows, rows_of


def _falling(rule: Rule) -> Rule:
    return Rule(-rule.points, rule.weights)


_LINES = {1: gauss(1), 2: _falling(gauss(2)), 3: _falling(gauss(3)), 4: gauss(4)}
_TRIANGLE_4 = Rule.of([(1 / 3, 1 / 3)], -27 / 96) + Rule.of(
    [(0.2, 0.6), (0.2, 0.2), (0.6, 0.2)], 25 / 96
)
_TRIANGLE_7 = quadrature.TRIANGLE_7.taken([0, 2, 3, 1, 5, 6, 4])
_TETRAHEDRON_14 = quadrature.TETRAHEDRON_14.taken([5, 6, 7, 4, 1, 2, 3, 0, 13, 12, 8, 11, 9, 10])
_WEDGES = {
    1: quadrature.TRIANGLE_1 * _LINES[1],
    2: quadrature.TRIANGLE_3 * _LINES[2],
    3: _TRIANGLE_7 * _LINES[3],
    4: _TRIANGLE_7 * _LINES[4],
}
# By element or shape, and integration_order. Tests hold the orders 2 to 4 against its output.
# Its reference quadrangle is VTK's turned by a half, and it swaps the faces of a linear wedge.
RULES: dict[tuple[str, int], Rule] = {
    **{("QUAD", n): box(_falling(line), 2).on_axes(1, 0) for n, line in _LINES.items()},
    **{("HEXA", n): box(line, 3).on_axes(2, 1, 0) for n, line in _LINES.items()},
    **{("PENTA15", n): rule for n, rule in _WEDGES.items()},
    **{("PENTA6", n): Rule(r.points * (1, 1, -1), r.weights) for n, r in _WEDGES.items()},
    ("TRIA", 1): quadrature.TRIANGLE_1,
    ("TRIA", 2): quadrature.TRIANGLE_3,
    ("TRIA", 3): _TRIANGLE_4,
    ("TRIA", 4): _TRIANGLE_7,
    ("TETRA", 1): quadrature.TETRAHEDRON_1,
    ("TETRA", 2): quadrature.TETRAHEDRON_5,
    ("TETRA", 3): _TETRAHEDRON_14,
}


def _rule(element: Element, order: int) -> Rule | None:
    return RULES.get((element.name, order)) or RULES.get((element.shape, order))


def _orders(grid: Grid, mesh: Mesh) -> dict[str, int]:
    """Each array's integration_order.

    A project that lists its output variables loses the metadata. The number of rows then tells.
    """
    arrays = grid.field_arrays
    if "IntegrationPointMetaData" in arrays:
        text = arrays["IntegrationPointMetaData"].read().astype(np.uint8).tobytes()
        listed = json.loads(text)["integration_point_arrays"]
        return {e["name"]: e["integration_order"] for e in listed if e["name"] in arrays}
    names = [name for name in arrays if name.endswith("_ip") and "OGS_VERSION" in arrays]
    if not names:
        return {}
    rows = len(arrays[names[0]].read())
    fitting = (order for order in _LINES if _points_by_cell(grid, mesh, order).sum() == rows)
    return dict.fromkeys(names, next(fitting, 0))


def _points_by_cell(grid: Grid, mesh: Mesh, order: int) -> Indices:
    """In the file's order, ghost cells included."""
    sizes = {len(b.element.nodes): len(_rule(b.element, order) or ()) for b in mesh.blocks}
    counts = np.zeros(grid.cell_count, dtype=int)
    for cells in grid.cells:
        counts[cells.positions] = sizes.get(cells.connectivity.shape[1], 0)
    return counts


def gauss_fields(grid: Grid, mesh: Mesh) -> list[Field]:
    """The arrays of values at integration points."""
    fields = []
    for name, order in _orders(grid, mesh).items():
        rules = [_rule(block.element, order) for block in mesh.blocks]
        patches = [Patch(index, None, rule) for index, rule in enumerate(rules)]
        array = grid.field_arrays[name]
        load = partial(_load, name, grid, mesh, order)
        field = Field(name, Location.GAUSS_POINTS, array.components, load, patches, order=VTK_ORDER)
        if None in rules:
            element = mesh.blocks[rules.index(None)].element
            field.defect = BereminError(
                f"the points of {name} in {mesh.name} cannot be placed: this rule of OpenGeoSys "
                f"on a {element.name} is not known.",
                "Take cell or nodal values with CHAMP, such as sigma_avg and eps_p.eff.",
            )
        fields.append(field)
    return fields


def _load(
    name: str, grid: Grid, mesh: Mesh, order: int, step: int, columns: Sequence[int]
) -> list[Rows]:
    counts, array = _points_by_cell(grid, mesh, order), grid.field_arrays[name]
    values, starts = array.read(), np.cumsum(counts) - counts
    if len(values) != counts.sum():
        raise BereminError(
            f"{name} of {mesh.name} has {len(values)} rows, and its cells have {counts.sum()} "
            "integration points.",
            "Field data do not follow a mesh that is cut or filtered: use OpenGeoSys's own file.",
        )
    blocks = (block.numbers - 1 for block in mesh.blocks)
    return [rows_of(values[starts[c, None] + np.arange(counts[c[0]])], columns) for c in blocks]
