"""From a grid to a source of one step."""

import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from catalogs.arrays import Indices, Mask
from catalogs.errors import BereminError
from fe_results.geometry.mesh import CellBlock, Groups, Mesh
from fe_results.naming.split_names import families
from fe_results.readers.grids.cells import VTK_ELEMENTS, dimension_of, usual_cells
from fe_results.readers.grids.grid import Array, Grid
from fe_results.readers.opengeosys.gauss_values import gauss_fields
from fe_results.source import Field, Location, Patch, Rows, Source, Step, rows_of

_DUPLICATE_OR_HIDDEN = 1 | 32


class _ValueGroups(Groups):
    """Each value v of an integer array A is a group A_v. Arrays are decoded when asked for."""

    def __init__(self, arrays: Mapping[str, Array], members: Indices | slice) -> None:
        self._arrays = {
            name: array
            for name, array in arrays.items()
            if array.integer and len(array.components) == 1 and not name.startswith("vtk")
        }
        self._members = members

    def __getitem__(self, group: str) -> Indices:
        name, _, value = group.rpartition("_")
        if name not in self._arrays or not re.fullmatch(r"0|-?[1-9]\d{0,17}", value):
            raise KeyError(group)
        alike = self._arrays[name].read()[:, 0] == int(value)
        if not alike.any():
            raise KeyError(group)
        return np.flatnonzero(alike[self._members])

    def __iter__(self) -> Iterator[str]:
        for name, array in self._arrays.items():
            yield from (f"{name}_{value}" for value in np.unique(array.read()).tolist())

    def __len__(self) -> int:
        return sum(1 for _ in self)


def as_source(grid: Grid, label: str) -> Source:
    """Cells of one type make one block, and are numbered by their position in the file from 1."""
    blocks = _blocks(grid, label)
    positions = np.concatenate([block.numbers - 1 for block in blocks] or [np.empty(0, int)])
    sets = {
        name: np.flatnonzero(np.isin(positions, cells)) for name, cells in grid.cell_sets.items()
    }
    mesh = Mesh(
        label,
        grid.points.T,
        blocks,
        _either(sets, _ValueGroups(grid.cell_arrays, positions)),
        _either(grid.point_sets, _ValueGroups(grid.point_arrays, slice(None))),
    )
    patches = [Patch(index) for index in range(len(blocks))]
    fields = gauss_fields(grid, mesh)
    for location, arrays in (
        (Location.CELLS, grid.cell_arrays),
        (Location.NODES, grid.point_arrays),
    ):
        on_cells = location is Location.CELLS
        parts = [block.numbers - 1 for block in blocks] if on_cells else [None]
        count = grid.cell_count if on_cells else len(grid.points)
        for name, array in (_regrouped(arrays) | arrays).items():
            if not name.startswith("vtkGhost"):
                load = partial(_load, f"{name} of {label}", array, count, parts)
                field = Field(name, location, array.components, load, patches if on_cells else ())
                field.order, field.doubt = array.order, array.doubt
                if on_cells:
                    field.shapes = _shapes(array, grid, blocks)
                fields.append(field)
    time = _time(grid)
    return Source(
        label, mesh, [Step(0, 0, time or 0.0)], fields, grid.files, timed=time is not None
    )


def _shapes(array: Array, grid: Grid, blocks: Sequence[CellBlock]) -> list[tuple[int, ...]]:
    if not array.shapes:
        return []
    kinds = [next(c.kind for c in grid.cells if b.numbers[0] - 1 in c.positions) for b in blocks]
    return [array.shapes[kind] for kind in kinds]


def _either(first: Groups, second: Groups) -> Groups:
    return ChainMap(first, second)  # type: ignore[arg-type]


def _blocks(grid: Grid, label: str) -> list[CellBlock]:
    filled = [cells for cells in grid.cells if len(cells.positions)]
    dimension = max((dimension_of(cells.kind) for cells in filled), default=0)
    real = ~_ghosts(grid)
    by_kind: dict[str, list[tuple[np.ndarray, Indices]]] = {}
    for cells in filled:
        if dimension_of(cells.kind) < max(dimension, 2):
            continue
        kind, connectivity = usual_cells(cells.kind, cells.connectivity)
        if kind not in VTK_ELEMENTS:
            raise BereminError(
                f"{label} has cells of the type {kind}, whose points cannot be placed.",
                "Use linear or quadratic triangles, quadrangles, tetrahedra, pyramids, wedges "
                "or hexahedra.",
            )
        kept = real[cells.positions]
        part = (connectivity, cells.positions)
        by_kind.setdefault(kind, []).append(part if kept.all() else (part[0][kept], part[1][kept]))
    blocks = []
    for kind, parts in sorted(by_kind.items()):
        connectivity, positions = (
            map(np.concatenate, zip(*parts, strict=True)) if parts[1:] else parts[0]
        )
        if len(positions):
            blocks.append(
                CellBlock(VTK_ELEMENTS[kind], connectivity.astype(int, copy=False), positions + 1)
            )
    return blocks


def _ghosts(grid: Grid) -> Mask:
    ghosts = np.zeros(grid.cell_count, dtype=bool)
    for name, flags in (("vtkGhostType", _DUPLICATE_OR_HIDDEN), ("vtkGhostLevels", 255)):
        if name in grid.cell_arrays:
            ghosts |= grid.cell_arrays[name].read()[:, 0].astype(int) & flags != 0
    return ghosts


def _time(grid: Grid) -> float | None:
    for name in ("TimeValue", "TIME", "Time", "time"):
        if name in grid.field_arrays:
            return float(grid.field_arrays[name].read().flat[0])
    return None


def _regrouped(arrays: Mapping[str, Array]) -> dict[str, Array]:
    """The tensors and vectors that scalar arrays make up."""
    scalars = (name for name, array in arrays.items() if len(array.components) == 1)
    return {
        stem: Array(tuple(names), partial(_side_by_side, [arrays[n].read for n in names.values()]))
        for stem, names in families(scalars).items()
    }


def _side_by_side(readers: Sequence[Callable[[], np.ndarray]]) -> np.ndarray:
    return np.hstack([read() for read in readers])


def _load(
    label: str,
    array: Array,
    count: int,
    parts: Sequence[Indices | None],
    step: int,
    columns: Sequence[int],
) -> list[Rows]:
    values = array.read()
    if len(values) != count or values.dtype.kind not in "biuf":
        raise BereminError(
            f"{label} has {len(values)} rows of {values.dtype}, where {count} numbers are needed.",
            "Write it again, with a row for each cell or node.",
        )
    # The positions rise, so a block as long as the array is the whole of it.
    whole = [rows is None or len(rows) == count for rows in parts]
    return [
        rows_of((values if entire else values[rows])[:, None], columns)
        for rows, entire in zip(parts, whole, strict=True)
    ]
