"""One step as VTK, XDMF and meshio see it: points, cells of any type, and named arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.source import PLANE_MATRIX, VTK_ORDER


@dataclass(frozen=True)
class Array:
    """A row per point or per cell, decoded when `read` is called. `order` is as in `Field`.

    `shapes` gives the shape of a cell's values by type of cell, where a row was made of them.
    """

    components: tuple[str, ...]
    read: Callable[[], np.ndarray]
    integer: bool = False
    order: tuple[str, ...] | None = VTK_ORDER
    doubt: str = ""
    shapes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, values: np.ndarray, order: tuple[str, ...] | None = VTK_ORDER) -> "Array":
        """From values in memory."""
        rows = values.reshape(len(values), -1) if values.size else values.reshape(0, 1)
        components = PLANE_MATRIX if values.shape[1:] == (2, 2) else ("",) * rows.shape[1]
        return cls(components, lambda: rows, rows.dtype.kind in "iu", order)


@dataclass(frozen=True)
class Cells:
    """Cells of one of meshio's types, and their positions among all of the grid's."""

    kind: str
    connectivity: np.ndarray
    positions: Indices


@dataclass
class Grid:
    """`points` is (nodes, axes), and `cell_count` counts the rows of a cell array."""

    points: Floats
    cells: Sequence[Cells]
    cell_count: int
    point_arrays: dict[str, Array] = field(default_factory=dict)
    cell_arrays: dict[str, Array] = field(default_factory=dict)
    field_arrays: dict[str, Array] = field(default_factory=dict)
    cell_sets: dict[str, Indices] = field(default_factory=dict)
    point_sets: dict[str, Indices] = field(default_factory=dict)
    files: Sequence[Path] = ()


def join(pieces: Sequence[Grid], label: str) -> Grid:
    """The pieces of a parallel result as one grid. Their ghost cells are still marked as such."""
    filled = [piece for piece in pieces if piece.cell_count] or pieces[:1]
    files = [file for piece in pieces for file in piece.files]
    if len(filled) == 1:
        return replace(filled[0], files=files)
    cells, nodes, count = [], 0, 0
    for piece in filled:
        cells += [Cells(c.kind, c.connectivity + nodes, c.positions + count) for c in piece.cells]
        nodes, count = nodes + len(piece.points), count + piece.cell_count
    for piece in filled:
        if "vtkGhostType" not in piece.cell_arrays:
            piece.cell_arrays["vtkGhostType"] = Array.of(np.zeros(piece.cell_count, dtype=np.uint8))
    field_arrays = filled[0].field_arrays | {
        name: array
        for name, array in _joined([piece.field_arrays for piece in filled], label).items()
        if name.endswith("_ip")
    }
    return Grid(
        np.vstack([piece.points for piece in filled]),
        cells,
        count,
        _joined([piece.point_arrays for piece in filled], label),
        _joined([piece.cell_arrays for piece in filled], label),
        field_arrays,
        files=files,
    )


def _joined(pieces: Sequence[dict[str, Array]], label: str) -> dict[str, Array]:
    def read(name: str) -> np.ndarray:
        if any(name not in p or p[name].components != every[name].components for p in pieces):
            raise BereminError(
                f"{name} is missing from a piece of {label}, or has other components there.",
                "Write the same arrays in every piece.",
            )
        return np.vstack([piece[name].read() for piece in pieces])

    every = {name: array for piece in pieces for name, array in piece.items()}
    return {name: replace(array, read=partial(read, name)) for name, array in every.items()}
