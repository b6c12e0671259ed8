"""VTKHDF files of unstructured grids, with their partitions and their time steps."""

from functools import partial
from pathlib import Path

import h5py
import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError
from fe_results.readers.common import hdf5
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.series import Member, join_steps
from fe_results.readers.grids.cells import cells_of
from fe_results.readers.grids.grid import Array, Grid, join
from fe_results.readers.grids.source import as_source
from fe_results.source import PLANE_MATRIX, Source

_COUNTS = ("NumberOfPoints", "NumberOfCells", "NumberOfConnectivityIds")


def read(path: Path) -> list[Source]:
    """The file's steps, or its only state."""
    stamp = Unchanged(path)
    with hdf5.open_file(path) as file:
        root = file["VTKHDF"]
        kind = hdf5.text(root.attrs.get("Type", b"UnstructuredGrid"))
        if kind != "UnstructuredGrid":
            cause = f"{path.name} holds a VTK {kind}, not an unstructured grid."
            raise BereminError(
                cause, "In ParaView, apply Merge Blocks or Clean to Grid, and save it again."
            )
        times = hdf5.read_array(root["Steps/Values"]).tolist() if "Steps" in root else []
    if not times:
        return [_source(stamp, None)]
    members = [
        Member(f"{path.name} at instant {time:g}", partial(_source, stamp, step), (), time=time)
        for step, time in enumerate(times)
    ]
    return [join_steps(path.name, members)]


def _source(stamp: Unchanged, step: int | None) -> Source:
    """Partitions and steps lie end to end in each dataset. Steps/ says where each step starts."""
    with stamp.reading(), hdf5.open_file(stamp.path) as file:
        root = file["VTKHDF"]

        def start_of(name: str, otherwise: int = 0) -> int:
            is_there = step is not None and name in root["Steps"]
            return int(np.ravel(root["Steps"][name][step])[0]) if is_there else otherwise

        counts = np.array([hdf5.read_array(root[name]) for name in _COUNTS], dtype=int)
        steps = 1 if step is None else len(root["Steps/Values"])
        first_part = start_of("PartOffsets")
        counts = counts[
            :, first_part : first_part + start_of("NumberOfParts", max(counts.shape[1] // steps, 1))
        ]
        geometry = np.array(
            [start_of(n) for n in ("PointOffsets", "CellOffsets", "ConnectivityIdOffsets")]
        )
        pieces = []
        for part, (own, before) in enumerate(
            zip(counts.T, (counts.cumsum(axis=1) - counts).T, strict=True)
        ):
            piece = _geometry(root, geometry + before, own, first_part + part)
            for axis, (group, arrays) in enumerate(
                (("PointData", piece.point_arrays), ("CellData", piece.cell_arrays))
            ):
                for name, dataset in root.get(group, {}).items():
                    start = start_of(f"{group}Offsets/{name}", geometry[axis]) + before[axis]
                    arrays[name] = _array(stamp, dataset, start, own[axis])
            pieces.append(piece)
        grid = join(pieces, stamp.path.name)
        for name, dataset in root.get("FieldData", {}).items() if step is None else ():
            if dataset.dtype.kind in "iuf":
                grid.field_arrays[name] = _array(stamp, dataset, 0, len(dataset))
        grid.files = [stamp.path]
        return as_source(grid, stamp.path.name)


def _geometry(root: h5py.Group, starts: Indices, counts: Indices, part: int) -> Grid:
    (point, cell, entry), (points, cells, entries) = starts.tolist(), counts.tolist()
    if not cells:
        return Grid(np.empty((0, 3)), [], 0)
    # Each partition has one offset more than it has cells.
    ends = hdf5.read_rows(root["Offsets"], cell + part + 1, cells)
    types, nodes = (
        hdf5.read_rows(root["Types"], cell, cells),
        hdf5.read_rows(root["Connectivity"], entry, entries),
    )
    return Grid(hdf5.read_rows(root["Points"], point, points), cells_of(types, ends, nodes), cells)


def _array(stamp: Unchanged, dataset: h5py.Dataset, start: int, count: int) -> Array:
    name, width = dataset.name, int(np.prod(dataset.shape[1:]))
    if not 0 < width < 100_000:
        raise ValueError(f"{name} claims {width} components")

    def read() -> np.ndarray:
        with stamp.reading(), hdf5.open_file(stamp.path) as file:
            return hdf5.read_rows(file[name], start, count).reshape(count, width)

    return Array(
        PLANE_MATRIX if dataset.shape[1:] == (2, 2) else ("",) * width,
        read,
        dataset.dtype.kind in "iu",
    )
