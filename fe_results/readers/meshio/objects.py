"""`meshio.Mesh` objects, from Python."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from catalogs.arrays import snapshot
from catalogs.errors import BereminError
from fe_results.geometry.mesh import TaggedGroups
from fe_results.readers.common.damage import reading
from fe_results.readers.common.series import Member, join_steps
from fe_results.readers.grids.grid import Array, Cells, Grid
from fe_results.readers.grids.source import as_source
from fe_results.readers.meshio.med import with_med_fields
from fe_results.source import VTK_ORDER, Source

_LABEL = "MAILLAGE"


def read_meshes(meshes: Sequence[Any], result_name: str | None = None) -> Source:
    """A mesh a step; or the one that meshio made of a MED file, with all of its steps."""
    meshes = _snapshots(meshes)
    if len(meshes) == 1:
        return _source(meshes[0], result_name)
    members = [
        Member(f"mesh {index + 1}", partial(_source, mesh, result_name), (), one_step=False)
        for index, mesh in enumerate(meshes)
    ]
    return join_steps(_LABEL, members)


def _source(mesh: Any, result_name: str | None) -> Source:
    with reading(Path(_LABEL)):
        source = as_source(as_grid(mesh, VTK_ORDER), _LABEL)
        if any(mesh.field_data.get("med:nom", ())):
            return with_med_fields(source, mesh, result_name)
    if result_name:
        raise BereminError("these meshes hold no named result.", "Remove NOM_RESU.")
    return source


def as_grid(mesh: Any, order: tuple[str, ...] | None) -> Grid:
    """`order` is that of six components, if it is known."""
    starts = np.cumsum([0, *map(len, mesh.cells)])
    cells = [
        Cells(block.type, _connectivity(block), np.arange(start, start + len(block)))
        for block, start in zip(mesh.cells, starts, strict=False)
    ]
    grid = Grid(np.asarray(mesh.points, dtype=float), cells, int(starts[-1]))
    grid.point_arrays = {n: Array.of(np.asarray(v), order) for n, v in mesh.point_data.items()}
    grid.cell_arrays = {name: _cell_array(mesh, name, order) for name in mesh.cell_data}
    for name, values in mesh.field_data.items():
        if isinstance(values, np.ndarray | float | int):
            grid.field_arrays[name] = Array.of(np.atleast_1d(values))
    grid.point_sets = {
        name: np.asarray(nodes, dtype=int) for name, nodes in mesh.point_sets.items()
    }
    grid.cell_sets = {
        name: np.concatenate(
            [
                start + np.asarray([] if rows is None else rows, dtype=int)
                for start, rows in zip(starts, blocks, strict=False)
            ]
        )
        for name, blocks in mesh.cell_sets.items()
        if not name.startswith("gmsh:") and len(blocks)
    }
    # meshio hangs MED's families on the object.
    for tags, arrays, sets in (
        ("cell_tags", grid.cell_arrays, grid.cell_sets),
        ("point_tags", grid.point_arrays, grid.point_sets),
    ):
        if tags in arrays and hasattr(mesh, tags):
            sets.update(TaggedGroups.of_families(arrays[tags].read()[:, 0], getattr(mesh, tags)))
    return grid


def _connectivity(block: Any) -> np.ndarray:
    ragged = block.type.startswith("polyhedron")
    return np.empty((len(block), 0), dtype=int) if ragged else np.asarray(block.data)


def _cell_array(mesh: Any, name: str, order: tuple[str, ...] | None) -> Array:
    """Types of cell may differ in their number of points. The shorter rows are then padded."""
    blocks = [np.atleast_1d(block) for block in mesh.cell_data[name]]
    shapes = {block.shape[1:] for block in blocks if block.size} or {()}
    if len(shapes) == 1:
        (shape,) = shapes
        array = Array.of(np.concatenate([b.reshape(-1, *shape) for b in blocks]), order)
        if len(shape) < 2:
            return array
    else:
        width = max(map(math.prod, shapes))
        rows = [block.reshape(len(block), -1).astype(float) for block in blocks if block.size]
        padded = [
            np.pad(r, ((0, 0), (0, width - r.shape[1])), constant_values=np.nan) for r in rows
        ]
        array = Array.of(np.vstack(padded), order)
    pairs = zip(mesh.cells, blocks, strict=False)
    return replace(array, shapes={cells.type: block.shape[1:] for cells, block in pairs})


def _snapshots(meshes: Sequence[Any]) -> list[Any]:
    """The meshes, which the caller can no longer change. An array that they share stays shared."""
    taken: dict[int, np.ndarray] = {}

    def kept(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: kept(one) for name, one in value.items()}
        if isinstance(value, list):
            return [kept(one) for one in value]
        if isinstance(value, np.ndarray):
            if id(value) not in taken:
                taken[id(value)] = snapshot(value)
            return taken[id(value)]
        if hasattr(value, "cell_data") or hasattr(value, "tags"):
            value = copy(value)
            vars(value).update(kept(vars(value)))
        return value

    return kept(list(meshes))
