"""VTK's unstructured grids: .vtu files, and the .pvtu files that list their pieces."""

import re
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from catalogs.errors import BereminError
from fe_results.readers.common.damage import reading
from fe_results.readers.common.xml_files import beside, parse_xml
from fe_results.readers.grids.cells import cells_of
from fe_results.readers.grids.grid import Array, Cells, Grid, join
from fe_results.readers.grids.source import as_source
from fe_results.readers.vtk.arrays import XmlArrays
from fe_results.source import Source

_SHORT_TEXT = 4096
_APPENDED = re.compile(rb"<AppendedData([^>]*)>\s*_")


def read(path: Path) -> list[Source]:
    """One step."""
    return [as_source(read_grid(path), path.name)]


def read_grid(path: Path, is_piece: bool = False) -> Grid:
    """The pieces of a file, joined."""
    with reading(path):
        root, arrays = _open(path)
        if root.get("type") == "PUnstructuredGrid" and not is_piece:
            pieces = [read_grid(file, is_piece=True) for file in pieces_of(path)]
            pieces[0].field_arrays |= _arrays(path, root.find("*/FieldData"), arrays, None)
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


def pieces_of(path: Path) -> list[Path]:
    """The files that a .pvtu lists. dolfinx 0.7 lists each once for each function."""
    with reading(path):
        listed = (beside(path, one.attrib["Source"]) for one in _open(path)[0].iter("Piece"))
        files = list(dict.fromkeys(listed))
        for file in files:
            file.stat()
        return files


def _open(path: Path) -> tuple[Element, XmlArrays]:
    """Appended data are not XML, and long texts are slow to parse: both are cut out first."""
    data = path.read_bytes()
    view, at = memoryview(data), 0
    kept: list[bytes | memoryview] = []
    inline: list[memoryview] = []
    while (start := data.find(b"<", at)) >= 0:
        if found := _APPENDED.match(data, start):
            end = data.rfind(b"</AppendedData>")
            if end < 0:
                raise ValueError("it ends within its data")
            root = parse_xml(b"".join([*kept, view[at:start], b"</VTKFile>"]), path)
            return root, XmlArrays(root, view[found.end() : end], b"raw" in found[1], inline)
        close = data.find(b">", start)
        end = data.find(b"<", close) if close >= 0 else -1
        if end < 0:
            break
        if (
            data.startswith(b"<DataArray", start)
            and end - close > _SHORT_TEXT
            and data[close - 1] != ord("/")
        ):
            kept += [view[at:close], memoryview(b' cut="%d">' % len(inline))]
            inline.append(view[close + 1 : end])
        else:
            kept.append(view[at:end])
        at = end
    root = parse_xml(b"".join([*kept, view[at:]]), path)
    return root, XmlArrays(root, view[:0], False, inline)


class _LastGeometry:
    """The steps of a series repeat their mesh byte for byte, so it is decoded once."""

    def __init__(self) -> None:
        self._known: tuple[object, tuple[np.ndarray, list[Cells]]] | None = None

    def of(self, path: Path, piece: Element, arrays: XmlArrays) -> tuple[np.ndarray, list[Cells]]:
        nodes, count = (int(piece.attrib[name]) for name in ("NumberOfPoints", "NumberOfCells"))
        described = {array.get("Name"): array for array in piece.findall("Cells/DataArray")}
        parts = [
            piece.findall("Points/DataArray")[0],
            *(described[n] for n in ("types", "offsets", "connectivity")),
        ]
        stored = [
            (one.get("type"), one.get("format"), _width(one), bytes(arrays.stored(one)))
            for one in parts
        ]
        key, known = (nodes, count, arrays.settings, stored), self._known
        if known is None or known[0] != key:
            types, ends = (_rows(path, array, arrays, count)[:, 0] for array in parts[1:3])
            cells = cells_of(types, ends, arrays.values(parts[3]))
            self._known = known = key, (_rows(path, parts[0], arrays, nodes), cells)
        return known[1]


_GEOMETRY = _LastGeometry()


def _piece(path: Path, piece: Element, arrays: XmlArrays) -> Grid:
    count = int(piece.attrib["NumberOfCells"])
    if not count:
        return Grid(np.empty((0, 3)), [], 0)
    points, cells = _GEOMETRY.of(path, piece, arrays)
    point_arrays = _arrays(path, piece.find("PointData"), arrays, len(points))
    return Grid(
        points, cells, count, point_arrays, _arrays(path, piece.find("CellData"), arrays, count)
    )


def _width(array: Element) -> int:
    width = int(array.get("NumberOfComponents") or 1)
    if not 0 < width < 100_000:
        raise ValueError(f"{array.get('Name')} claims {width} components")
    return width


def _rows(path: Path, array: Element, arrays: XmlArrays, count: int | None) -> np.ndarray:
    with reading(path):
        values = arrays.values(array)
        if count is not None and values.size != count * _width(array):
            raise ValueError(
                f"{array.get('Name', 'an array')} has {values.size} values for {count} rows"
            )
        return values.reshape(-1, _width(array))


def _arrays(
    path: Path, parent: Element | None, arrays: XmlArrays, count: int | None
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
