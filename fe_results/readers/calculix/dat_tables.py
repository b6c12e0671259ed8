"""The tables of a CalculiX .dat file: where they lie, and their rows."""

import io
import mmap
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from fe_results.readers.common import fixed_width
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.listings import Listing
from fe_results.readers.common.text_blocks import Span, forget_pages, mapped, read_span

STRESSES, PLASTIC_STRAIN = b"stresses", b"equivalent plastic strain"
DISPLACEMENTS, FORCES, TEMPERATURES, TOTAL_FORCE = (
    b"displacements",
    b"forces",
    b"temperatures",
    b"total force",
)
# For each kind of table: how many numbers label a row, and how many values follow.
_SHAPES = {
    STRESSES: (2, 6), PLASTIC_STRAIN: (2, 1), DISPLACEMENTS: (1, 3), FORCES: (1, 3),
    TEMPERATURES: (1, 1), TOTAL_FORCE: (0, 3),
}  # fmt: skip
_HEADING = re.compile(rb"\s*([a-z ]+?) ?(?:\(.*\))? ?for set (.*?) and time\s+(\S+)\s*")
_LOST_EXPONENT = re.compile(rb"(\d)([-+]\d{3})")
_NUMBER_WIDTH, _POINT_WIDTH, _VALUE_WIDTH = 10, 4, 14
_MODE = b"E I G E N V A L U E    N U M B E R"
_BUCKLING = b"B U C K L I N G   F A C T O R"
_HARMONIC = b"F O R   F R E Q U E N C Y"


@dataclass
class Increment:
    """The tables of one instant, by kind and by set. A mode is no part of the load history."""

    time: float
    is_mode: bool = False
    spans: dict[bytes, dict[bytes, Span]] = field(default_factory=dict)
    # Known once its stresses have been read.
    in_local_axes: bool = False


def local_axes(path: Path) -> BereminError:
    """The refusal of values that cannot be turned back to the global axes."""
    cure = "Add GLOBAL=YES to every *EL PRINT and *NODE PRINT."
    return BereminError(f"{path.name} has values in local axes.", cure)


class DatFile:
    """An index of a file's increments. If elements may be `removed`, tables may shrink."""

    def __init__(self, path: Path, removed: bool) -> None:
        self.stamp = Unchanged(path)
        self.increments: list[Increment] = []
        self._removed = removed
        self._is_harmonic = False
        if not path.stat().st_size:
            raise BereminError(f"{path.name} is empty.", "Add *EL PRINT with S, PEEQ to the deck.")
        with mapped(path) as data:
            if data[-1:] != b"\n":
                raise ValueError("it ends in the middle of a line")
            self._index(data)
        if not self.increments:
            raise BereminError(
                f"{path.name} has none of the output of CalculiX's *EL PRINT or *NODE PRINT.",
                "Add *EL PRINT with S, PEEQ to the deck. For Abaqus, name the .fil file.",
            )

    def _index(self, data: mmap.mmap) -> None:
        gap = b"\n\r\n" if data[-2:] == b"\r\n" else b"\n\n"
        end, cut_short = 0, False
        sizes: dict[tuple[bytes, ...], int] = {}
        while (found := data.find(b" and time ", end)) >= 0:
            line = data.rfind(b"\n", 0, found) + 1, data.find(b"\n", found)
            before, heading = data[end : line[0]], _HEADING.fullmatch(data[slice(*line)][:500])
            name = heading.group(1, 2) if heading else ()
            start = min(line[1] + len(gap), len(data))
            end = _end_of_table(data, start, gap, sizes.get(name, 0))
            if heading:
                cut_short = (
                    end - start < sizes.setdefault(name, end - start) and end == len(data) - 1
                )
                self._add(before, heading[1], heading[2], float(heading[3]), (start, end + 1))
            forget_pages(data)
        if cut_short and not self._removed:
            raise ValueError("its last table is shorter than at the first increment")

    def _add(self, before: bytes, kind: bytes, name: bytes, time: float, span: Span) -> None:
        """`before` is the text between the last table and this one."""
        last = self.increments[-1] if self.increments else None
        if last and _BUCKLING in before:
            # A buckling step first prints its reference load.
            last.is_mode = True
        opens_mode = _MODE in before or _HARMONIC in before
        if last is None or opens_mode or last.time != time or name in last.spans.get(kind, {}):
            # A harmonic response has a real and an imaginary part at each frequency.
            imaginary = self._is_harmonic and last is not None and last.time == time
            self._is_harmonic = _HARMONIC in before
            self.increments.append(Increment(time, is_mode=opens_mode or imaginary))
        self.increments[-1].spans.setdefault(kind, {})[name] = span

    def listing(self, kind: bytes, increment: Increment) -> Listing:
        """One quantity at one increment, over all the sets printed."""
        first, *others = (self.table(kind, increment, name) for name in increment.spans[kind])
        if not others:
            return first
        parts = zip(
            *((one.numbers, one.points, one.values) for one in (first, *others)), strict=True
        )
        return Listing(*map(np.concatenate, parts))

    def table(self, kind: bytes, increment: Increment, name: bytes) -> Listing:
        """One quantity at one increment, on one set."""
        labels, width = _SHAPES[kind]
        with self.stamp.reading():
            text = read_span(self.stamp, increment.spans[kind][name])
            try:
                return _regular_rows(text, labels, width)
            except fixed_width.Irregular:
                rows, marked = _careful_rows(text, labels + width, kind.decode())
            if not (np.abs(rows[:, :labels]) < 2**31).all():
                raise ValueError("an element or a node has no valid number")
        if marked and kind in (DISPLACEMENTS, FORCES):
            raise local_axes(self.stamp.path)
        increment.in_local_axes |= marked and kind == STRESSES
        numbers = rows[:, :labels].astype(int) if labels else np.zeros((len(rows), 1), dtype=int)
        return Listing(numbers[:, 0], numbers[:, -1], rows[:, labels:])


def _end_of_table(data: mmap.mmap, start: int, gap: bytes, usual_size: int) -> int:
    """The position of a table's last line end.

    A long table that ends where it did at the first increment need not be searched, as long as
    its last row is the same length as its first.
    """
    guess, length = start + usual_size, data.find(b"\n", start) + 1 - start
    is_usual = usual_size > 100_000 and data[guess : guess + len(gap)] == gap
    if is_usual and length > 0 and data[guess - length : guess - length + 1] == b"\n":
        return guess
    end = data.find(gap, start - 1)
    return len(data) - 1 if end < 0 else end


def _regular_rows(text: bytes, labels: int, width: int) -> Listing:
    """The rows as ccx lays them out, with nothing after the values but blanks."""
    lines = fixed_width.lines_of(text)
    first = _NUMBER_WIDTH + _POINT_WIDTH * (labels - 1)
    last = first + _VALUE_WIDTH * width
    if not labels or lines.shape[1] <= last:
        raise fixed_width.Irregular
    numbers, points = np.empty((2, len(lines)), dtype=int)
    values = np.empty((width, len(lines)))

    def decode(rows: slice) -> None:
        block = lines[rows]
        cells = block[:, first:last].reshape(len(block), width, _VALUE_WIDTH).transpose(1, 0, 2)
        blanks = (
            block[:, :2].view("<u2") == 0x2020,
            cells[..., 0] == ord(" "),
            block[:, last:-1] <= ord(" "),
        )
        if not all(part.all() for part in blanks):
            raise fixed_width.Irregular
        numbers[rows] = fixed_width.integers(block[:, 2:_NUMBER_WIDTH])
        points[rows] = fixed_width.integers(block[:, _NUMBER_WIDTH:first]) if labels > 1 else 0
        values[:, rows] = fixed_width.scientific(cells[..., 1:], decimals=6)

    fixed_width.in_blocks(len(lines), width, decode)
    return Listing(numbers, points, values.T)


def _careful_rows(text: bytes, columns: int, kind: str) -> tuple[Floats, bool]:
    """The rows whatever their layout, and whether some are marked as in local axes.

    Such a row ends with the name of its orientation, which may be a number, or with L.
    """
    if not text.strip():
        raise ValueError(f"its {kind} end at their heading")
    try:
        rows = np.loadtxt(io.BytesIO(text), ndmin=2, comments=None)
        if rows.shape[1] == columns:
            return rows, False
    except ValueError:
        pass
    words = [line.split() for line in text.splitlines()]
    if {len(row) for row in words} - {columns, columns + 1}:
        raise ValueError(f"its {kind} do not have {columns} columns")
    plain = _LOST_EXPONENT.sub(rb"\1E\2", b"\n".join(b" ".join(row[:columns]) for row in words))
    return np.loadtxt(io.BytesIO(plain), ndmin=2, comments=None), any(
        len(row) > columns for row in words
    )
