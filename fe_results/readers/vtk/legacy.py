"""Legacy VTK files, in text or binary. Structured grids are left to meshio."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from fe_results.readers.grids.cells import cells_of
from fe_results.readers.grids.grid import Array, Grid
from fe_results.readers.grids.source import as_source
from fe_results.source import VTK_ORDER, Source

_TYPES = {
    "float": "f4",
    "double": "f8",
    "char": "i1",
    "signed_char": "i1",
    "unsigned_char": "u1",
    "short": "i2",
    "unsigned_short": "u2",
    "int": "i4",
    "unsigned_int": "u4",
    "long": "i8",
    "unsigned_long": "u8",
    "vtkidtype": "i4",
} | {f"vtktype{s}int{n}": f"{s or 'i'}{n // 8}" for s in ("", "u") for n in (8, 16, 32, 64)}
# The attributes whose heading is a name and a type, and their number of components.
_WIDTHS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
}
_LINE = re.compile(rb"\s*([^\n]*)\n?")


def read(path: Path) -> list[Source]:
    """One step."""
    file = _Cursor(path.read_bytes())
    if [word.upper() for word in file.words()] == ["DATASET", "UNSTRUCTURED_GRID"]:
        grid = _unstructured_grid(file)
    else:
        from fe_results.readers.meshio import faults, objects

        grid = objects.as_grid(faults.read(path, "vtk"), VTK_ORDER)
    grid.files = [path]
    return [as_source(grid, path.name)]


class _Cursor:
    """Reads a file's headings and arrays in turn."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        # After the version and a title, which may be empty.
        self._at = data.index(b"\n", data.index(b"\n") + 1)
        self.is_binary = [word.upper() for word in self.words()] == ["BINARY"]

    def words(self) -> list[str]:
        """The next line that is not blank; nothing at the end of the file."""
        found = _LINE.match(self._data, self._at)
        assert found is not None
        self._at = found.end()
        return found[1][:1000].decode(errors="replace").split()

    def accept(self, keyword: str) -> list[str]:
        """The next line if it starts with a keyword. Any other stays to be read."""
        at, words = self._at, self.words()
        if words and words[0].upper() == keyword:
            return words
        self._at = at
        return []

    def values(self, count: int, kind: str) -> np.ndarray:
        """The next numbers, flat."""
        if not 0 <= count <= len(self._data) - self._at:
            raise ValueError(f"a heading claims {count} values, more than are left")
        stored = np.dtype(">" + _TYPES[kind.lower()])
        if self.is_binary:
            values = np.frombuffer(self._data, stored, count, self._at)
            self._at += values.nbytes
            return values
        words = self._data[self._at :].split(maxsplit=count)
        if len(words) < count or (len(words) == count and not self._data[-1:].isspace()):
            raise ValueError("it ends within an array")
        self._at = len(self._data) - len(words[count]) if words[count:] else len(self._data)
        return np.array(words[:count], dtype=float if stored.kind == "f" else np.int64)

    def array(self, rows: int, width: int, kind: str) -> Array:
        """The next array, with the names of its components if they follow."""
        array = Array.of(self.values(rows * width, kind).reshape(rows, width))
        names = self.metadata(width)
        return replace(array, components=names) if len(names) == width and all(names) else array

    def skip_strings(self, count: int) -> None:
        """Texts are lines, or in binary follow their length, whose first two bits give its size."""
        for _ in range(min(count, len(self._data))):
            if self.is_binary:
                size = (8, 4, 2, 1)[self._data[self._at] >> 6]
                length = int.from_bytes(self._data[self._at : self._at + size]) % (
                    1 << 8 * size - 2
                )
                self._at += size + length
            else:
                self._at = self._data.index(b"\n", self._at) + 1

    def metadata(self, width: int) -> tuple[str, ...]:
        """Pass over what may follow an array, and give the names of its components."""
        if not self.accept("METADATA"):
            return ()
        names: list[str] = []
        while line := self._raw_line():
            if line == "COMPONENT_NAMES":
                names = [unquote(self._raw_line()) for _ in range(width)]
        return tuple(names)

    def _raw_line(self) -> str:
        end = self._data.find(b"\n", self._at) + 1 or len(self._data)
        line, self._at = self._data[self._at : end], end
        return line.decode(errors="replace").strip()


def _unstructured_grid(file: _Cursor) -> Grid:
    grid = Grid(np.empty((0, 3)), [], 0)
    arrays, rows = grid.field_arrays, 0
    ends = connectivity = np.empty(0, dtype=int)
    while words := file.words():
        keyword, *rest = words
        keyword = keyword.upper()
        if keyword == "POINTS":
            grid.points = file.array(int(rest[0]), 3, rest[1]).read()
        elif keyword == "CELLS":
            ends, connectivity = _connectivity(file, int(rest[0]), int(rest[1]))
        elif keyword == "CELL_TYPES":
            grid.cell_count = int(rest[0])
            grid.cells = cells_of(file.values(grid.cell_count, "int"), ends, connectivity)
        elif keyword in ("POINT_DATA", "CELL_DATA"):
            arrays, rows = (
                grid.point_arrays if keyword == "POINT_DATA" else grid.cell_arrays,
                int(rest[0]),
            )
        elif keyword == "FIELD":
            arrays |= _field_arrays(file, int(rest[1]))
        else:
            arrays |= _attribute(file, keyword, rest, rows)
    return grid


def _connectivity(file: _Cursor, count: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each cell's nodes end, and all the nodes. Before version 5, a count leads each."""
    if heading := file.accept("OFFSETS"):
        ends = file.array(count, 1, heading[1]).read()[1:, 0]
        return ends, file.array(size, 1, file.words()[1]).read()[:, 0]
    numbers = file.values(size, "int").astype(int)
    flat, at, starts = numbers.data, 0, []
    while at < size and flat[at] >= 0:
        starts.append(at)
        at += 1 + flat[at]
    if at != size or len(starts) != count:
        raise ValueError("its cells do not add up to their stated size")
    return np.cumsum(numbers[starts]), np.delete(numbers, starts)


def _field_arrays(file: _Cursor, count: int) -> dict[str, Array]:
    arrays = {}
    for _ in range(count):
        if file.accept("NULL_ARRAY"):
            continue
        name, width, rows, kind = file.words()
        if kind.lower().endswith("string"):
            file.skip_strings(int(width) * int(rows))
            file.metadata(int(width))
        else:
            arrays[unquote(name)] = file.array(int(rows), int(width), kind)
    return arrays


def _attribute(file: _Cursor, keyword: str, words: Sequence[str], rows: int) -> dict[str, Array]:
    """One array of values; nothing for colours."""
    if keyword in _WIDTHS:
        return {unquote(words[0]): file.array(rows, _WIDTHS[keyword], words[1])}
    if keyword == "SCALARS":
        file.accept("LOOKUP_TABLE")
        return {unquote(words[0]): file.array(rows, int(words[2]) if words[2:] else 1, words[1])}
    if keyword == "TEXTURE_COORDINATES":
        return {unquote(words[0]): file.array(rows, int(words[1]), words[2])}
    if keyword not in ("COLOR_SCALARS", "LOOKUP_TABLE"):
        raise ValueError(f"{keyword:.40} stands where a heading should")
    colours = 4 if keyword == "LOOKUP_TABLE" else rows
    file.values(colours * int(words[1]), "unsigned_char" if file.is_binary else "float")
    return {}
