"""What every reader gives: a mesh, steps, and fields that are read on demand."""

from collections.abc import Callable, Container, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, StrEnum, auto
from functools import partial
from pathlib import Path
from threading import RLock

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.errors import BereminError
from fe_results.geometry.mesh import Mesh
from fe_results.geometry.quadrature import Rule

ASTER_ORDER = ("XX", "YY", "ZZ", "XY", "XZ", "YZ")
VTK_ORDER = ("XX", "YY", "ZZ", "XY", "YZ", "XZ")
PLANE_MATRIX = ("XX", "XY", "YX", "YY")
XDMF_ORDER = ("XX", "XY", "XZ", "YY", "YZ", "ZZ")

# A range of a patch's cells, or of the nodes -> (columns, rows, points). Called from any thread.
Rows = Callable[[slice], Floats]
# A step's index and the columns wanted -> the rows of each patch.
Loader = Callable[[int, Sequence[int]], Sequence[Rows]]


class Location(IntEnum):
    """Where a field's values lie, the most trusted first."""

    GAUSS_POINTS = 0
    CELLS = 1
    NODES_OF_CELLS = 2
    NODES = 3

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ").replace("gauss", "Gauss")


class Modelling(StrEnum):
    """What a mesh stands for. The values are those of MODELISATION."""

    SOLID = "3D"
    AXISYMMETRIC = "AXIS"
    PLANE_STRAIN = "D_PLAN"
    PLANE_STRESS = "C_PLAN"


@dataclass(frozen=True)
class Step:
    """An archived step: its position in its source, its number and its instant."""

    index: int
    number: int
    time: float


@dataclass(frozen=True, eq=False)
class Patch:
    """Cells of one block that carry a field: all of them if `cells` is None.

    `rule` places Gauss values. `point_order` says where its points are in the format's usual
    rule, counting from 1, if they were reordered. Where the format has no rule of its own, the
    `order_is_unknown` until then.
    """

    block: int
    cells: Indices | None = None
    rule: Rule | None = None
    point_order: Sequence[int] = ()
    order_is_unknown: bool = False

    def matches(self, other: "Patch") -> bool:
        """Whether both lay out their values alike."""
        if self.cells is None or other.cells is None:
            same_cells = self.cells is other.cells
        else:
            same_cells = np.array_equal(self.cells, other.cells)
        same_rule = self.rule.matches(other.rule) if self.rule and other.rule else True
        return self.block == other.block and same_cells and same_rule


@dataclass(eq=False)
class Field:
    """A field of a file. A component with no name is an empty text.

    `order` is the format's order for six unnamed components. `doubt` is a warning for whoever
    relies on that order, and `defect` the reason why the field cannot be used at all.
    `in_local_axes` tells of a step that has been loaded whether its tensors are in such axes.
    `members` are the scalar fields that it is made of, if it is, and `is_member` marks one of
    those. A matrix that `must_be_symmetric` has nothing else to show that it is rightly read.
    `shapes` holds the shape of one cell's values in each patch, where the file gives more than a
    row.
    """

    name: str
    location: Location
    components: tuple[str, ...]
    load: Loader
    patches: Sequence[Patch] = ()
    steps: Container[int] | None = None
    nodes: Mask | None = None
    alias: str = ""
    order: tuple[str, ...] | None = None
    doubt: str = ""
    defect: BereminError | None = None
    in_local_axes: Callable[[int], bool] = lambda index: False
    members: Sequence[str] = ()
    is_member: bool = False
    must_be_symmetric: bool = False
    shapes: Sequence[tuple[int, ...]] = ()

    def has_step(self, index: int) -> bool:
        """Whether the field is there at a step, as far as is known without reading it."""
        return self.steps is None or index in self.steps


@dataclass(frozen=True, eq=False)
class Curve:
    """Values that belong to no node or cell: a global variable, or the total force on a set.

    `read` gives (steps, components), with NaN at a step that has none. A curve that has its own
    `times` has a row for each of those instead.
    """

    components: tuple[str, ...]
    read: Callable[[], Floats]
    times: Floats | None = None


def total_of(field_name: str, group: str) -> str:
    """The name of the curve that holds a field's sum over a group of nodes."""
    return f"{field_name} of {group.upper()}"


class Forces(Enum):
    """What a solver's forces stand for in a 2D model."""

    PER_RADIAN_OR_THICKNESS = auto()
    WHOLE = auto()


@dataclass(eq=False)
class Source:
    """One result of a file. `model` is its MODELISATION, if the file tells.

    `files` are all those that it reads, and `timed` says whether they give the instants.
    It `has_gaps` if some points are absent at some steps. A reader keeps its place in a file,
    so threads take the `lock` to load a field.
    """

    label: str
    mesh: Mesh
    steps: Sequence[Step]
    fields: Sequence[Field]
    files: Sequence[Path] = field(default_factory=list)
    name: str = ""
    model: Modelling | None = None
    timed: bool = True
    curves: Mapping[str, Curve] = field(default_factory=dict)
    forces: Forces | None = None
    has_gaps: bool = False
    lock: AbstractContextManager[object] = field(default_factory=RLock)


def rows_of(values: np.ndarray, columns: Sequence[int]) -> Rows:
    """Serve an array held in memory as (rows, points, components)."""
    return lambda rows: np.array([values[rows, :, column] for column in columns], dtype=float)


def same_layout(first: Sequence[Patch], second: Sequence[Patch]) -> bool:
    """Whether two steps of a field lie on the same cells and points."""
    return len(first) == len(second) and all(map(Patch.matches, first, second))


def changed_layout(name: str, where: str) -> BereminError:
    """The refusal of a field that moves to other cells or points."""
    return BereminError(
        f"{name} does not lie on the same cells and points in {where} as in the other steps.",
        "A history needs one mesh: write the field on the same cells at every step.",
    )


def side_by_side(fields: Sequence[Field]) -> Field:
    """One field whose components are some scalar fields. A single field stays as it is."""
    first, *others = fields
    if not others:
        return first
    for one in fields:
        is_alike = one.location is first.location and same_layout(one.patches, first.patches)
        if one.defect or len(one.components) != 1 or not is_alike:
            raise BereminError(
                f"{one.name} is not a scalar at the same places as {first.name}.",
                "Name one field, or one scalar field for each component.",
            )

    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        by_patch = zip(*(fields[column].load(index, [0]) for column in columns), strict=True)
        return [partial(_stacked, parts) for parts in by_patch]

    names = tuple(one.name for one in fields)
    return replace(
        first,
        name=" ".join(names),
        alias="",
        components=names,
        load=load,
        members=names,
        is_member=False,
    )


def _stacked(parts: Sequence[Rows], rows: slice) -> Floats:
    return np.concatenate([part(rows) for part in parts])
