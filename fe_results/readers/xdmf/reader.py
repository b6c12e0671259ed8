"""XDMF 2 and 3: single grids and time series."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from catalogs.errors import BereminError
from fe_results.readers.common import hdf5
from fe_results.readers.common.damage import Unchanged, reading
from fe_results.readers.common.series import Member, join_steps
from fe_results.readers.common.xml_files import beside, parse_xml
from fe_results.readers.grids.grid import Array, Cells, Grid, join
from fe_results.readers.grids.source import as_source
from fe_results.readers.meshio import faults as meshio_faults
from fe_results.source import PLANE_MATRIX, XDMF_ORDER, Source

_MESHIO_DOUBT = (
    "{} is read in XDMF's Tensor6 order, XX XY XZ YY YZ ZZ, but meshio gives that label to any "
    "six columns. If they are in another order, give CHAMP's NOM_CMP."
)


def read(path: Path) -> list[Source]:
    """The file's steps. Time collections side by side, as FEniCS writes them, are merged."""
    file = _File(path)
    by_time: dict[float, list[Element]] = {}
    for collection in file.root.iter("Grid"):
        if collection.get("CollectionType", "").lower() == "temporal":
            times = list(file.times(collection))
            if len(set(times)) < len(times):
                raise ValueError("two of its steps have the same instant")
            for time, grid in zip(times, collection.findall("Grid"), strict=True):
                by_time.setdefault(time, []).append(grid)
    if not by_time:
        return [file.source(file.root.findall("Domain/Grid"))]
    members = [
        Member(
            f"{path.name} at instant {time:g}",
            partial(file.source, grids),
            (),
            time=time,
            holds=partial(_holds, grids),
        )
        for time, grids in sorted(by_time.items())
    ]
    return [join_steps(path.name, members)]


def _holds(grids: Sequence[Element], name: str) -> bool:
    """A tensor may be written a component at a time, under its name and a suffix."""
    return any(
        one.get("Name", "").startswith(name) for grid in grids for one in grid.iter("Attribute")
    )


class _File:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.root = parse_xml(path.read_bytes(), path)
        grids = list(self.root.iter("Grid"))
        self._named = {grid.get("Name"): grid for grid in reversed(grids)}
        self._by_meshio = "TimeSeries_meshio" in self._named or list(self._named) == ["Grid"]
        stored = [i for i in self.root.iter("DataItem") if i.get("Format") in ("HDF", "Binary")]
        self.files = list(dict.fromkeys([path, *(self._location(item)[0] for item in stored)]))
        self._stamps = {file: Unchanged(file) for file in self.files if file.exists()}

    def times(self, collection: Element) -> Iterator[float]:
        listed = collection.find("Time[@TimeType='List']/DataItem")
        if listed is not None:
            yield from self._values(listed).ravel().tolist()
            return
        for grid in collection.findall("Grid"):
            time = grid.find(".//Time")
            if time is None:
                raise ValueError("a step has no Time")
            yield float(time.attrib["Value"])

    def source(self, grids: Sequence[Element]) -> Source:
        """Grids of one instant that share a mesh: each may bring some of the fields."""
        with reading(self.path):
            grid, *others = (self._grid(element) for element in grids)
            source = as_source(grid, self.path.name)
            for other in others:
                addition = as_source(other, self.path.name)
                names = {field.name for field in source.fields}
                if not addition.mesh.is_same_as(source.mesh) or any(
                    field.name in names for field in addition.fields
                ):
                    raise BereminError(
                        f"{self.path.name} holds several grids for one instant.",
                        "Write one mesh a file, or merge the blocks in ParaView.",
                    )
                source.fields = [*source.fields, *addition.fields]
            source.files = self.files
            return source

    def _grid(self, element: Element) -> Grid:
        if element.find("Grid") is not None:
            return join([self._grid(piece) for piece in element.findall("Grid")], self.path.name)
        geometry, topology = (self._part(element, tag) for tag in ("Geometry", "Topology"))
        kind = (geometry.get("GeometryType") or geometry.get("Type") or "XYZ").upper()
        if kind not in ("XY", "XYZ", "X_Y", "X_Y_Z"):
            raise BereminError(f"{self.path.name} is a structured grid.", "Save it as .vtu.")
        width = 1 if "_" in kind else len(kind)
        points = np.hstack([self._values(item).reshape(-1, width) for item in geometry])
        cells = _cells(topology, self._values(topology[0]).astype(int).ravel())
        grid = Grid(points, cells, sum(len(part.positions) for part in cells))
        for attribute in element.findall("Attribute"):
            center = attribute.get("Center", "Node")
            if center in ("Node", "Cell"):
                arrays = grid.point_arrays if center == "Node" else grid.cell_arrays
                count = len(points) if center == "Node" else grid.cell_count
                arrays[attribute.attrib["Name"]] = self._array(attribute, count, cells)
        sets = [s for s in element.findall("Set") if s.get("SetType", s.get("Type")) == "Cell"]
        grid.cell_sets = {s.attrib["Name"]: self._values(s[0]).ravel().astype(int) for s in sets}
        return grid

    def _part(self, grid: Element, tag: str) -> Element:
        """A grid's own topology or geometry, or that of the grid that it includes."""
        found = grid.find(tag)
        if found is not None and "Reference" not in found.attrib:
            return found
        pointers = [child.get("xpointer", "") for child in grid] + [
            f"{found.get('Reference')}{found.text}" if found is not None else ""
        ]
        named = re.findall(r"Grid\[@Name=['\"]([^'\"]*)", " ".join(pointers))
        holder = self._named[named[-1]] if named else self.root
        found = holder.find(f".//{tag}[DataItem]")
        if found is None:
            raise ValueError(f"a grid has no {tag}")
        return found

    def _array(self, attribute: Element, count: int, cells: Sequence[Cells]) -> Array:
        item, name = attribute[0], attribute.attrib["Name"]
        width = math.prod(map(int, item.attrib["Dimensions"].split())) // count
        if not 0 < width < 100_000:
            raise ValueError(f"{name} does not have a row for each cell or node")

        def read() -> np.ndarray:
            with reading(self.path):
                return self._values(item).reshape(count, width)

        symmetric = attribute.get("AttributeType", attribute.get("Type")) == "Tensor6"
        integer = "Int" in item.get("DataType", item.get("NumberType", ""))
        doubt = _MESHIO_DOUBT.format(name) if self._by_meshio else ""
        rows, *shape = map(int, item.attrib["Dimensions"].split())
        components = PLANE_MATRIX if shape == [2, 2] else ("",) * width
        shapes = {part.kind: tuple(shape) for part in cells} if rows == count and shape[1:] else {}
        return Array(components, read, integer, XDMF_ORDER if symmetric else None, doubt, shapes)

    def _location(self, item: Element) -> tuple[Path, str]:
        text = (item.text or "").strip()
        file, _, inside = text.rpartition(":") if item.get("Format") == "HDF" else (text, "", "")
        return beside(self.path, file), inside

    def _values(self, item: Element) -> np.ndarray:
        if item.get("ItemType", "Uniform") != "Uniform" or "Reference" in item.attrib:
            raise BereminError(
                f"{self.path.name} has a DataItem that is a slab, a function or a reference.",
                "Save it as .vtu or plain XDMF from ParaView.",
            )
        if item.get("Format", "XML") == "XML":
            return meshio_faults.xdmf_values(item, item.text or "")
        path, inside = self._location(item)
        with (self._stamps.get(path) or Unchanged(path)).reading():
            if item.get("Format") != "HDF":
                return meshio_faults.xdmf_values(item, str(path))
            with hdf5.open_file(path) as file:
                return hdf5.read_array(file[inside])


def _cells(topology: Element, numbers: np.ndarray) -> list[Cells]:
    name = (topology.get("TopologyType") or topology.attrib["Type"]).lower()
    base = int(topology.get("BaseOffset", 0))
    if name != "mixed":
        kind = meshio_faults.XDMF_CELL_NAMES.get(name, name)
        usual = meshio_faults.NODES_PER_CELL.get(kind, 1)
        # The file's own count comes first, so that cells that belie their type are not cut anew.
        _, *stated = map(int, topology[0].get("Dimensions", "0").split())
        rows = numbers.reshape(-1, stated[0] if stated and stated[0] > 1 else usual) - base
        return [Cells(kind, rows, np.arange(len(rows)))]
    starts: dict[tuple[str, int], list[tuple[int, int]]] = {}
    flat, at, position = numbers.data, 0, 0
    while at < len(flat):
        code = flat[at]
        kind = meshio_faults.XDMF_CELL_CODES.get(code, "polygon" if code == 3 else "")
        # Points, lines and polygons state their own number of nodes.
        size = flat[at + 1] if code <= 3 else meshio_faults.NODES_PER_CELL.get(kind, 0)
        if not kind or not 0 < size < len(flat) - at:
            raise ValueError(f"its mixed topology has a cell of the unknown type {code}")
        at += 1 + (code <= 3)
        starts.setdefault((kind, size), []).append((position, at))
        at, position = at + size, position + 1
    return [
        Cells(kind, numbers[np.array(found)[:, 1:] + np.arange(size)] - base, np.array(found)[:, 0])
        for (kind, size), found in starts.items()
    ]
