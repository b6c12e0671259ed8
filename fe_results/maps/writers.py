"""A mesh with values per cell, or a cloud with values per point, as VTU, a PVD series or XDMF."""

import io
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import h5py
import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.driver.model import Arrays
from fe_results.geometry.cloud import Cloud
from fe_results.geometry.mesh import CellBlock, Mesh
from fe_results.readers.common import hdf5
from fe_results.readers.common.text_blocks import mapped
from fe_results.readers.grids.cells import VTK_ELEMENTS
from fe_results.readers.meshio import faults as meshio_faults
from fe_results.source import Step

Steps = Iterable[tuple[Step, Arrays]]

_KINDS = {element.name: kind for kind, element in VTK_ELEMENTS.items()}


def _vtk_cells(mesh: Mesh, block: CellBlock) -> tuple[str, Indices]:
    """A block in VTK's order, with its mirrored cells turned so that their volume is positive."""
    kind, element = _KINDS[block.element.name], block.element
    nodes = VTK_ELEMENTS[kind].nodes
    mirror = nodes[:, [1, 0, *range(2, element.dimension)]]
    gradients = element.gradients(element.nodes.mean(axis=0, keepdims=True))[:, :, 0]
    jacobians = np.einsum("icn,kn->cik", mesh.points[:, block.connectivity], gradients)
    direct, mirrored = (block.connectivity[:, element.order_of(n)] for n in (nodes, mirror))
    return kind, np.where((np.linalg.det(jacobians) < 0)[:, None], mirrored, direct).astype(
        np.int64
    )


class _Writer:
    def __init__(self, mesh: Mesh) -> None:
        self.points: Floats = np.pad(mesh.points.T, ((0, 0), (0, 3 - len(mesh.points))))
        self.numbers = np.concatenate([block.numbers for block in mesh.blocks]).astype(np.int64)
        if not isinstance(mesh, Cloud):
            self.cells = [_vtk_cells(mesh, block) for block in mesh.blocks]
        elif len(mesh.points):
            self.cells = [("vertex", np.arange(mesh.node_count)[:, None])]
            self.numbers = self.numbers[mesh.cell_of_point]
        else:
            raise BereminError(
                f"the points of {mesh.name} have no coordinates, so there is no map to draw.",
                "Export them too: COOR in arrays, or COOR_X, COOR_Y and COOR_Z in a table.",
            )

    def vtu(self, path: Path, arrays: Arrays) -> None:
        every = {**arrays, "MAILLE": self.numbers}
        starts = np.cumsum([len(nodes) for _, nodes in self.cells])[:-1]
        by_block = {name: np.split(values, starts) for name, values in every.items()}
        meshio_faults.write_vtu(path, self.points, self.cells, by_block)


def _write_vtu(path: Path, mesh: Mesh, steps: Steps) -> None:
    ((_, arrays),) = steps
    _Writer(mesh).vtu(path, arrays)


def _write_pvd(path: Path, mesh: Mesh, steps: Steps) -> None:
    writer, root = _Writer(mesh), Element("VTKFile", type="Collection", version="0.1")
    collection = SubElement(root, "Collection")
    path.with_suffix("").mkdir()
    for position, (step, arrays) in enumerate(steps):
        piece = f"{path.stem}/{path.stem}_{position}.vtu"
        writer.vtu(path.parent / piece, arrays)
        SubElement(collection, "DataSet", timestep=repr(step.time), part="0", file=piece)
    _save(root, path)


class _PatientFile(io.FileIO):
    """Keeps a failure to write for later. Told of it, HDF5 could not close, and would crash."""

    _failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while len(rest) and not self._failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self._failure = self._failure or error
            return size or 0

    def raise_failure(self) -> None:
        if self._failure:
            raise self._failure


def _write_xdmf(path: Path, mesh: Mesh, steps: Steps) -> None:
    """meshio's series writer puts its HDF5 file in the working folder, so this one is direct."""
    writer, root = _Writer(mesh), Element("Xdmf", Version="3.0")
    series = SubElement(SubElement(root, "Domain"), "Grid", Name="steps", GridType="Collection")
    series.set("CollectionType", "Temporal")
    heavy = path.with_suffix(".h5")
    if ":" in heavy.name:
        raise BereminError("XDMF cannot refer to a file with a colon in its name.", "Rename it.")
    kind, topology = _xdmf_topology(writer.cells)
    with _PatientFile(heavy, "w+") as raw, h5py.File(raw, "w") as file:

        def refer(parent: Element, name: str, values: np.ndarray) -> None:
            if name not in file:
                file[name] = values
                raw.raise_failure()
            item = SubElement(parent, "DataItem", Format="HDF", Precision="8")
            item.set("DataType", "Int" if values.dtype.kind == "i" else "Float")
            item.set("Dimensions", " ".join(map(str, values.shape)))
            item.text = f"{heavy.name}:/{name}"

        for step, arrays in steps:
            grid = SubElement(series, "Grid", Name=f"step {step.number}", GridType="Uniform")
            SubElement(grid, "Time", Value=repr(step.time))
            count = str(len(writer.numbers))
            refer(
                SubElement(grid, "Topology", TopologyType=kind, NumberOfElements=count),
                "cells",
                topology,
            )
            refer(SubElement(grid, "Geometry", GeometryType="XYZ"), "points", writer.points)
            for name, values in {**arrays, "MAILLE": writer.numbers}.items():
                attribute = SubElement(
                    grid, "Attribute", Name=name, AttributeType="Scalar", Center="Cell"
                )
                refer(attribute, name if name == "MAILLE" else f"{step.index}/{name}", values)
    raw.raise_failure()
    _save(root, path)


def _xdmf_topology(cells: list[tuple[str, Indices]]) -> tuple[str, Indices]:
    # XDMF has no 7-node triangle: its centre node is left out.
    cells = [
        ("triangle6", nodes[:, :6]) if kind == "triangle7" else (kind, nodes)
        for kind, nodes in cells
    ]
    if cells[0][0] == "vertex":
        return "Polyvertex", cells[0][1]
    if len(cells) == 1:
        names = (
            name for name, kind in meshio_faults.XDMF_CELL_NAMES.items() if kind == cells[0][0]
        )
        return next(names).capitalize(), cells[0][1]
    codes = {kind: code for code, kind in meshio_faults.XDMF_CELL_CODES.items()}
    rows = [np.insert(nodes, 0, codes[kind], axis=1).ravel() for kind, nodes in cells]
    return "Mixed", np.concatenate(rows)


def _save(root: Element, path: Path) -> None:
    indent(root)
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


WRITERS: dict[str, Callable[[Path, Mesh, Steps], None]] = {
    ".vtu": _write_vtu,
    ".pvd": _write_pvd,
    ".xdmf": _write_xdmf,
    ".xmf": _write_xdmf,
}


def is_map(path: Path) -> bool:
    """Whether a file is one that these writers made: they alone write MAILLE beside ZONE."""
    with suppress(OSError, ValueError, KeyError):
        if path.suffix == ".h5":
            with hdf5.open_file(path) as file:
                groups = (one for one in file.values() if isinstance(one, h5py.Group))
                return "MAILLE" in file and any("ZONE" in group for group in groups)
        if path.suffix.lower() == ".pvd":
            pieces = pieces_of_map(path)
            return bool(pieces) and pieces[0].name.encode() in path.read_bytes()
        with mapped(path) as data:
            return all(data.find(f'Name="{name}"'.encode()) >= 0 for name in ("MAILLE", "ZONE"))
    return False


def pieces_of_map(path: Path) -> list[Path]:
    """The .vtu files that an earlier .pvd map of that name has left in its folder."""
    folder = path.with_suffix("")
    files = sorted(folder.iterdir()) if path.suffix.lower() == ".pvd" and folder.is_dir() else []
    name = re.compile(rf"{re.escape(path.stem)}_\d+\.vtu")
    return [file for file in files if name.fullmatch(file.name) and is_map(file)]
