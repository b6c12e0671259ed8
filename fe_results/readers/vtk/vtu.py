"""VTK's unstructured grids: .vtu files, and the .pvtu files that list their pieces."""

import re
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from catalogs.errors import BereminError
from fe_results.readers.common.damage import reading
from fe_results.readers.common.xml_files import beside, parse_xml
from fe_results.readers.grids.grid import Array, Cells, Grid, join
from fe_results.readers.grids.source import as_source
from fe_results.readers.meshio.faults import VTK_CELL_NAMES, VtuArrays
from fe_results.source import Source

_APPENDED = re.compile(rb"<AppendedData([^>]*)>\s*_")


def read(path: Path) -> list[Source]:
    """One step."""
    return [as_source(read_grid(path), path.name)]


def read_grid(path: Path, is_piece: bool = False) -> Grid:
    """The pieces of a file, joined."""
    with reading(path):
        root, arrays = _open(path)
        if root.get("type") == "PUnstructuredGrid" and not is_piece:
            files = [beside(path, piece.attrib["Source"]) for piece in root.iter("Piece")]
            for file in files:
                file.stat()
            pieces = [read_grid(file, is_piece=True) for file in files]
        elif root.get("type") == "UnstructuredGrid":
            pieces = [_piece(path, piece, arrays) for piece in root.iter("Piece")]
            pieces[0].field_arrays = _arrays(path, root.find("*/FieldData"), arrays, None)
        else:
            raise BereminError(
                f"{path.name} holds a VTK {root.get('type', root.tag)}, not an unstructured grid.",
                "Save it as .vtu from ParaView.",
            )
        grid = join(pieces, path.name)
        grid.files = [path, *grid.files]
        return grid


def _open(path: Path) -> tuple[Element, VtuArrays]:
    """Appended data are not XML, and are cut off before the rest is parsed."""
    data = path.read_bytes()
    found = _APPENDED.search(data)
    if not found:
        root = parse_xml(data, path)
        return root, VtuArrays(root, memoryview(b""), raw=False)
    end = data.rfind(b"</AppendedData>")
    if end < 0:
        raise ValueError("it ends within its data")
    root = parse_xml(data[: found.start()] + b"</VTKFile>", path)
    return root, VtuArrays(root, memoryview(data)[found.end() : end], raw=b"raw" in found[1])


def _piece(path: Path, piece: Element, arrays: VtuArrays) -> Grid:
    nodes, count = (int(piece.attrib[name]) for name in ("NumberOfPoints", "NumberOfCells"))
    if not count:
        return Grid(np.empty((0, 3)), [], 0)
    points = _rows(path, piece.findall("Points/DataArray")[0], arrays, nodes)
    described = {array.get("Name"): array for array in piece.findall("Cells/DataArray")}
    types, ends = (_rows(path, described[n], arrays, count)[:, 0] for n in ("types", "offsets"))
    connectivity = arrays.values(described["connectivity"])
    ends = ends.astype(int)
    sizes = np.diff(ends, prepend=0)
    if sizes.min() < 0 or ends[-1] != len(connectivity):
        raise ValueError("its offsets do not match its connectivity")
    cells = []
    keys = types.astype(int) + 256 * sizes
    for key in np.unique(keys).tolist():
        size, code = divmod(key, 256)
        positions = np.flatnonzero(keys == key)
        if len(positions) == count:
            rows = connectivity.reshape(count, size)
        else:
            rows = connectivity[ends[positions, None] - size + np.arange(size)]
        cells.append(Cells(VTK_CELL_NAMES.get(code, f"VTK {code}"), rows.astype(int), positions))
    point_arrays = _arrays(path, piece.find("PointData"), arrays, nodes)
    return Grid(
        points, cells, count, point_arrays, _arrays(path, piece.find("CellData"), arrays, count)
    )


def _width(array: Element) -> int:
    width = int(array.get("NumberOfComponents") or 1)
    if not 0 < width < 100_000:
        raise ValueError(f"{array.get('Name')} claims {width} components")
    return width


def _rows(path: Path, array: Element, arrays: VtuArrays, count: int | None) -> np.ndarray:
    with reading(path):
        values = arrays.values(array)
        if count is not None and values.size != count * _width(array):
            raise ValueError(
                f"{array.get('Name', 'an array')} has {values.size} values for {count} rows"
            )
        return values.reshape(-1, _width(array))


def _arrays(
    path: Path, parent: Element | None, arrays: VtuArrays, count: int | None
) -> dict[str, Array]:
    return {
        array.attrib["Name"]: Array(
            tuple(array.get(f"ComponentName{i}", "") for i in range(_width(array))),
            partial(_rows, path, array, arrays, count),
            integer="Int" in array.attrib["type"],
        )
        for array in ([] if parent is None else parent.findall("DataArray"))
        if array.get("type") not in ("String", "Bit")
    }
