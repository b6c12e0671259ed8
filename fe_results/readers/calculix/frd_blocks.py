"""The blocks of a CalculiX .frd file, in text or binary: where they lie, and their rows."""

import mmap
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.readers.common import fixed_width
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.text_blocks import Span, forget_pages, mapped, read_span

# The number of nodes of each type of element, by its code.
NODE_COUNTS = {1: 8, 2: 6, 3: 4, 4: 20, 5: 15, 6: 10, 7: 3, 8: 6, 9: 4, 10: 8, 11: 2, 12: 3}
_HEADING = re.compile(rb"( {4}2C| {4}3C|  100C)([^\n]*)\n((?: -[45][^\n]*\n)*)")
_TEXT, _FLOATS, _DOUBLES = 1, 2, 3
_KEY_WIDTH, _NUMBER_WIDTH, _VALUE_WIDTH = 3, 10, 12
# In a result's heading, the kinds of analysis that are eigenmodes: of vibration, of buckling.
_MODES = (2, 4)


@dataclass(frozen=True)
class Block:
    """The rows of one block, and how they are stored."""

    span: Span
    storage: int
    components: tuple[str, ...] = ("X", "Y", "Z")


@dataclass
class Frame:
    """The blocks of results of one instant, by name."""

    time: float
    is_mode: bool
    blocks: dict[str, Block]


class FrdFile:
    """An index of a file: its `nodes`, its `elements`, and its `frames`."""

    def __init__(self, path: Path) -> None:
        self.stamp = Unchanged(path)
        frames: dict[bytes, Frame] = {}
        mesh: dict[bytes, Block] = {}
        with mapped(path) as data:
            at = 0
            while found := _HEADING.search(data, at):
                kind, heading, names = found.groups()
                block = self._block(data, found)
                at = block.span[1]
                if names:
                    is_mode = int(heading[50:52]) in _MODES
                    frame = frames.setdefault(
                        heading[:18], Frame(float(heading[6:18]), is_mode, {})
                    )
                    name = names[5:13].decode().strip()
                    frame.blocks[name] = block
                    # The imaginary part of a harmonic response.
                    frame.is_mode |= name in ("DISPI", "STRESSI", "FORCI")
                else:
                    mesh[kind.strip()] = block
                forget_pages(data)
            if not data[-20:].rstrip().endswith(b"9999"):
                raise ValueError("it has no end mark")
        self.nodes, self.elements = mesh[b"2C"], mesh[b"3C"]
        self.frames = list(frames.values())

    def _block(self, data: mmap.mmap, found: re.Match[bytes]) -> Block:
        kind, heading, names = found.groups()
        start, count, storage = found.end(), int(heading[18:30]), int(heading.split()[-1])
        listed = [line[5:13].decode().strip() for line in names.splitlines()[1:]]
        components = tuple(name for name in listed if name != "ALL") if names else ("X", "Y", "Z")
        if storage == _TEXT:
            usual_end = start + count * (data.find(b"\n", start) + 1 - start) - 1
            is_usual = count > 1000 and data[usual_end : usual_end + 4] == b"\n -3"
            end = (usual_end if is_usual else data.find(b"\n -3", start - 1)) + 1
        elif storage not in (_FLOATS, _DOUBLES):
            cause = f"{self.stamp.path.name} is a .frd file in the short format of old versions."
            raise BereminError(cause, "Write it again with CalculiX 2.0 or later.")
        elif kind.strip() == b"3C":
            end = start + 4 * _binary_elements(data, start, count)[1]
        else:
            end = start + count * _binary_row(storage, len(components)).itemsize
        if not start <= end <= len(data):
            raise ValueError("it ends within a block")
        return Block((start, end), storage, components)

    def rows(self, block: Block) -> tuple[Indices, Floats]:
        """The numbers of the nodes, and their values as (nodes, components)."""
        text, width = read_span(self.stamp, block.span), len(block.components)
        if block.storage != _TEXT:
            rows = np.frombuffer(text, dtype=_binary_row(block.storage, width))
            with np.errstate(invalid="ignore"):
                return rows["number"].astype(int), rows["values"].astype(float)
        try:
            return _regular_rows(text, width)
        except fixed_width.Irregular:
            return _careful_rows(text, width)

    def elements_by_type(self) -> dict[int, Indices]:
        """By code: a row for each element, with its number and then its nodes."""
        text = read_span(self.stamp, self.elements.span)
        if self.elements.storage != _TEXT:
            return _binary_elements(text, 0, len(text))[0]
        by_type: dict[int, list[bytes]] = {}
        for record in (b"\n" + text.replace(b"\r", b"").rstrip()).split(b"\n -1")[1:]:
            heading, _, listed = record.partition(b"\n -2")
            by_type.setdefault(int(heading[10:15]), []).append(
                heading[:10] + listed.replace(b"\n -2", b"")
            )
        return {
            code: _whole_numbers(b"".join(records)).reshape(len(records), 1 + NODE_COUNTS[code])
            for code, records in by_type.items()
        }


def _binary_row(storage: int, width: int) -> np.dtype:
    return np.dtype(
        [("number", "<i4"), ("values", "<f4" if storage == _FLOATS else "<f8", (width,))]
    )


def _binary_elements(
    data: mmap.mmap | bytes, start: int, most: int
) -> tuple[dict[int, Indices], int]:
    """The elements by code, and how many integers they take.

    Each is its number, its code, a group, a material and its nodes.
    """
    longest = 4 * most * (4 + max(NODE_COUNTS.values()))
    text = data[start : start + max(longest, 0)]
    words = np.frombuffer(text, dtype="<i4", count=len(text) // 4).astype(np.int32)
    starts: dict[int, list[int]] = {}
    flat, at = words.data, 0
    for _ in range(most):
        if at == len(flat):
            break
        starts.setdefault(flat[at + 1], []).append(at)
        at += 4 + NODE_COUNTS[flat[at + 1]]
    rows = {
        code: words[np.array(own)[:, None] + [0, *range(4, 4 + NODE_COUNTS[code])]].astype(int)
        for code, own in starts.items()
    }
    return rows, at


def _whole_numbers(text: bytes) -> Indices:
    cells = np.frombuffer(text, dtype=np.uint8).reshape(-1, _NUMBER_WIDTH)
    if (cells[:, :2] == ord(" ")).all():
        with suppress(fixed_width.Irregular):
            return fixed_width.integers(cells[:, 2:])
    return np.frombuffer(text, dtype=f"S{_NUMBER_WIDTH}").astype(int)


def _regular_rows(text: bytes, width: int) -> tuple[Indices, Floats]:
    lines = fixed_width.lines_of(text)
    first = _KEY_WIDTH + _NUMBER_WIDTH
    last = first + _VALUE_WIDTH * width
    if not 1 <= lines.shape[1] - last <= 2:
        raise fixed_width.Irregular
    numbers, values = np.empty(len(lines), dtype=int), np.empty((width, len(lines)))

    def decode(rows: slice) -> None:
        block = lines[rows]
        if (block[:, :5] != np.frombuffer(b" -1  ", dtype=np.uint8)).any() or (
            block[:, last:-1] > ord(" ")
        ).any():
            raise fixed_width.Irregular
        cells = block[:, first:last].reshape(len(block), width, _VALUE_WIDTH).transpose(1, 0, 2)
        numbers[rows] = fixed_width.integers(block[:, first - 8 : first])
        values[:, rows] = fixed_width.scientific(cells, decimals=5)

    fixed_width.in_blocks(len(lines), width, decode)
    return numbers, values.T


def _careful_rows(text: bytes, width: int) -> tuple[Indices, Floats]:
    """Rows of " -1", a number of 10 characters and values; " -2" continues a row past six."""
    text = re.sub(rb"\n -2 {10}", b"", text.replace(b"\r", b""))
    row = np.dtype(
        [("key", "S3"), ("number", "S10"), ("values", f"S{_VALUE_WIDTH}", (width,)), ("end", "S1")]
    )
    rows = np.frombuffer(text, dtype=row)
    if (rows["key"] != b" -1").any() or (rows["end"] != b"\n").any():
        raise ValueError("its values are not in columns of 12 characters")
    return rows["number"].astype(int), rows["values"].astype(float)
