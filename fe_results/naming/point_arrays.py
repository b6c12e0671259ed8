"""Cell arrays that hold the values at each integration point of the cell, one after the other.

VTK, XDMF and meshio have no place for such values, so solvers written in Python give a row of
points × components for each cell. Nothing in the file says so: the quantity and the width tell.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing
from catalogs.journal import warn
from fe_results.geometry import quadrature
from fe_results.geometry.quadrature import Rule, box, gauss
from fe_results.naming.components import has_names
from fe_results.naming.plane_matrices import loaded_values
from fe_results.naming.quantities import TENSORS, Quantity, usual_quantity
from fe_results.source import PLANE_MATRIX, VTK_ORDER, Field, Location, Rows, Source

# By shape, the rules in their usual order. On squares and cubes the first axis runs fastest.
_RULES: dict[str, tuple[Rule, ...]] = {
    "QUAD": tuple(box(gauss(count), 2) for count in (1, 2, 3)),
    "HEXA": tuple(box(gauss(count), 3) for count in (1, 2, 3)),
    "TRIA": (
        quadrature.TRIANGLE_1,
        quadrature.TRIANGLE_3,
        quadrature.TRIANGLE_6,
        quadrature.TRIANGLE_7,
    ),
    "TETRA": (quadrature.TETRAHEDRON_1, quadrature.TETRAHEDRON_4, quadrature.TETRAHEDRON_5),
    "PENTA": (
        quadrature.TRIANGLE_1 * gauss(1),
        *(quadrature.TRIANGLE_3 * gauss(n) for n in (2, 3)),
    ),
}
_TENSOR_WIDTHS = {2: (9, 6, 4, 3), 3: (9, 6)}
_ORDER_DOUBT = (
    "the six components of {} at each point are taken as XX YY ZZ XY YZ XZ, which the file does "
    "not say. If they are in another order, give it with CHAMP's NOM_CMP."
)
# For each field that CHAMP names: the quantity, and NOM_CMP.
Named = Mapping[Field, tuple[Quantity, Sequence[str]]]


def with_point_arrays(source: Source, named: Named | None = None) -> Source:
    """The source, with such arrays as fields at Gauss points if they stand for a quantity."""
    roles = {field: (usual_quantity(field), ()) for field in source.fields} | dict(named or {})
    read = {
        field: _read(source, field, quantity, given)
        for field, (quantity, given) in roles.items()
        if quantity not in (None, Quantity.DISPLACEMENT)
        and field.location is Location.CELLS
        and not (field.defect or field.members or has_names(field))
    }
    if not any(read[field] is not field for field in read if roles[field][0] is Quantity.STRESS):
        # Beside a stress by cell, a T of four or nine columns may be a tensor.
        read = {
            f: r
            for f, r in read.items()
            if roles[f][0] is not Quantity.TEMPERATURE or f in (named or ())
        }
    return replace(source, fields=[read.get(field, field) for field in source.fields])


def _read(source: Source, field: Field, quantity: Quantity | None, given: Sequence[str]) -> Field:
    width, is_tensor = len(field.components), quantity in TENSORS
    shapes = field.shapes or [(width,)] * len(field.patches)
    sizes = _TENSOR_WIDTHS[source.mesh.dimension] if is_tensor else (1,)
    if all(_is_one_value(shape, is_tensor) and math.prod(shape) == width for shape in shapes):
        return field
    fitting = [size for size in sizes if _rules(source, field, shapes, size)]
    if given and (not is_tensor or len(given) == width):
        if fitting and is_tensor:
            warn(
                Kind.ONE_POINT_OF_SEVERAL,
                f"NOM_CMP takes one tensor from the {width} columns of {field.name}, which seem to "
                "hold each point of a cell in turn. To read all the points, list in NOM_CMP the "
                "components of one.",
            )
        return field
    if given:
        fitting = [size for size in fitting if size == len(given)]
    if fitting[1:]:
        fitting = _likeliest(source, field, fitting)
    if len(fitting) == 1:
        return _at_points(field, _rules(source, field, shapes, fitting[0]), fitting[0])
    return replace(field, shapes=shapes, defect=_refusal(source, field, shapes[0], is_tensor))


def _is_one_value(shape: tuple[int, ...], is_tensor: bool) -> bool:
    shape = tuple(size for size in shape if size > 1)
    return (
        shape in ((3, 3), (2, 2)) or (len(shape) < 2 and math.prod(shape) <= 9)
        if is_tensor
        else not shape
    )


def _rules(
    source: Source, field: Field, shapes: Sequence[tuple[int, ...]], size: int
) -> list[Rule]:
    """The rule of each patch if a point has `size` components; none unless every patch has one."""
    rules = []
    for patch, shape in zip(field.patches, shapes, strict=True):
        known = _RULES.get(source.mesh.blocks[patch.block].element.shape, ())
        states_points = len(shape) > 1 and shape not in ((3, 3), (2, 2))
        points = shape[0] if states_points else math.prod(shape) // size
        rules += [r for r in known if len(r) == points and points * size == math.prod(shape)]
    return rules if len(rules) == len(shapes) else []


def _likeliest(source: Source, field: Field, sizes: list[int]) -> list[int]:
    """36 columns may be 4 × 9 or 9 × 4. Nine are a symmetric matrix; in 2D, six end with zeros."""
    values = loaded_values(field, source)
    tolerance = 1e-5 * np.abs(values).max(initial=0)
    zeros: dict[int, Floats] = {9: values[[1, 2, 5]] - values[[3, 6, 7]]}
    if source.mesh.dimension == 2:
        zeros[6] = values[4:6]
    confirmed = [n for n in sizes if n in zeros and np.abs(zeros[n]).max(initial=0) <= tolerance]
    return confirmed[:1] or [size for size in sizes if size not in zeros]


def _at_points(field: Field, rules: Sequence[Rule], size: int) -> Field:
    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        points = range(max(map(len, rules)))
        flat = field.load(index, [point * size + column for column in columns for point in points])
        return [
            partial(_by_point, rows, len(columns), len(rule))
            for rows, rule in zip(flat, rules, strict=True)
        ]

    return replace(
        field,
        location=Location.GAUSS_POINTS,
        components=PLANE_MATRIX if field.shapes and field.shapes[0][1:] == (2, 2) else ("",) * size,
        load=load,
        patches=[
            replace(patch, rule=rule, order_is_unknown=len(rule) > 1)
            for patch, rule in zip(field.patches, rules, strict=True)
        ],
        order=field.order or VTK_ORDER,
        doubt=field.doubt if field.order else _ORDER_DOUBT.format(field.name),
    )


def _by_point(flat: Rows, columns: int, points: int, cells: slice) -> Floats:
    values = flat(cells)
    by_point = values.reshape(columns, -1, values.shape[1])[:, :points]
    return np.ascontiguousarray(by_point.transpose(0, 2, 1))


def _refusal(source: Source, field: Field, shape: tuple[int, ...], is_tensor: bool) -> BereminError:
    elements = [source.mesh.blocks[patch.block].element for patch in field.patches]
    counts = listing(
        f"{' or '.join(str(len(rule)) for rule in _RULES.get(one.shape, ())) or 1} in a {one.name}"
        for one in elements
    )
    layout = "points × components" if is_tensor else "a value for each point"
    return BereminError(
        f"{field.name} has {' × '.join(map(str, shape))} values in a cell, and nothing says where "
        "they lie.",
        f"Write one value for each cell, or {layout}, with a usual number of points: {counts}. "
        "Or give the points with their volumes, as POINTS.",
    )
