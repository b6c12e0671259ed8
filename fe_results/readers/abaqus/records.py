"""The records of an Abaqus .fil file, in ASCII or binary, decoded many at a time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from catalogs.arrays import Indices
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.text_blocks import Span, mapped, read_span

INCREMENT_START, INCREMENT_END = 2000, 2001

_WORDS, _BLOCK, _MARKER = 512, 4104, 4096
_LINE = 80
# A line may end anywhere in the opening of a record 2000.
_ASCII_START = re.compile(rb"\*\s*I[\s\d]{3,8}I\s*4\s*2\s*0\s*0\s*0\s*D")


class Records(ABC):
    """Consecutive records: their `keys`, and the `sizes` of their attributes."""

    keys: Indices
    sizes: Indices

    @abstractmethod
    def read(self, records: Indices, kinds: str) -> list[np.ndarray]:
        """The first attributes of some records, an array each. A kind is I, D, A, or - to skip."""

    def by_size(self, *keys: int) -> Iterator[tuple[Indices, int]]:
        """The records with some keys, in groups of one size."""
        records = np.flatnonzero(np.isin(self.keys, keys))
        for size in np.unique(self.sizes[records]).tolist():
            yield records[self.sizes[records] == size], size

    def _check_size(self, records: Indices, kinds: str) -> None:
        short = records[self.sizes[records] < len(kinds)]
        if short.size:
            raise ValueError(f"a record {self.keys[short[0]]} is too short")


class _Binary(Records):
    """8-byte words. An integer is a word's low half: the high half may hold leftovers."""

    def __init__(self, words: np.ndarray) -> None:
        self._words = words
        low = np.ascontiguousarray(words.view("<i4")[::2], dtype=np.int32)
        self._starts = np.fromiter(_walk(low), dtype=int)
        self.keys, self.sizes = low[self._starts + 1], low[self._starts] - 2

    def read(self, records: Indices, kinds: str) -> list[np.ndarray]:
        self._check_size(records, kinds)
        views = {"I": self._words.view("<i4")[::2], "D": self._words, "A": self._words.view("S8")}
        first = self._starts[records] + 2
        return [views[kind][first + at] for at, kind in enumerate(kinds) if kind != "-"]


def _walk(low: np.ndarray) -> Iterator[int]:
    """The start of each record, from the low halves of the words."""
    sizes, at, end = low.data, 0, len(low)
    while at < end:
        size = sizes[at]
        if not 2 <= size <= end - at:
            if low[at:].any():
                raise ValueError(f"a record claims {size} words, and {end - at} are left")
            return
        yield at
        at += size


class _Ascii(Records):
    """Items of three widths: I with its count of digits, D and 22 characters, A and 8."""

    def __init__(self, text: bytes) -> None:
        self._text = np.frombuffer(text + b" " * 32, dtype=np.uint8)
        stars = np.flatnonzero(self._text == ord("*"))
        # A heading may hold a star too, but not one followed by two integers.
        opens = (self._text[stars + 1] == ord("I")) & (self._text[stars + 2] == ord(" "))
        opens &= self._text[stars + 3] - np.uint8(ord("1")) < 9
        stars = stars[opens]
        sizes, after = self._integers(stars + 1)
        self.keys, self._starts = self._integers(after)
        self.sizes = sizes - 2
        self._ends = np.append(stars[1:], len(text))

    def _expect(self, at: Indices, kind: str) -> None:
        if (self._text[at] != ord(kind)).any():
            raise ValueError(f"an item is not of the type {kind} that its record needs")

    def _integer_widths(self, at: Indices) -> Indices:
        tens, units = (self._text[at + i].astype(int) - ord("0") for i in (1, 2))
        return 10 * tens.clip(min=0) + units

    def _integers(self, at: Indices) -> tuple[Indices, Indices]:
        self._expect(at, "I")
        widths = self._integer_widths(at)
        if ((widths < 1) | (widths > 18)).any():
            raise ValueError("an integer has no valid width")
        values = np.zeros(len(at), dtype=int)
        negative = self._text[at + 3] == ord("-")
        for place in range(widths.max(initial=0)):
            digits = self._text[at + 3 + place] - np.uint8(ord("0"))
            inside = (place < widths) & ~(negative & (place == 0))
            if (inside & (digits > 9)).any():
                raise ValueError("an integer holds a character that is not a digit")
            values = np.where(inside, 10 * values + digits, values)
        return np.where(negative, -values, values), at + 3 + widths

    def _reals(self, at: Indices) -> np.ndarray:
        self._expect(at, "D")
        letters = sliding_window_view(self._text, 22)[at + 1]
        letters[letters[:, 18] == ord("D"), 18] = ord("E")
        words = letters.view("S22")[:, 0]
        # Fortran drops the letter of a three-digit exponent.
        long = np.isin(letters[:, 18], tuple(b"+-"))
        if not long.any():
            return words.astype(float)
        return np.array([re.sub(rb"(\d)([-+])", rb"\1E\2", word) for word in words]).astype(float)

    def read(self, records: Indices, kinds: str) -> list[np.ndarray]:
        self._check_size(records, kinds)
        at, columns = self._starts[records], []
        for kind in kinds:
            if kind == "I":
                values, at = self._integers(at)
                columns.append(values)
            elif kind == "D":
                columns.append(self._reals(at))
                at = at + 23
            elif kind == "A":
                self._expect(at, "A")
                columns.append(sliding_window_view(self._text, 8)[at + 1].view("S8")[:, 0])
                at = at + 9
            else:
                found = self._text[at]
                widths = np.where(found == ord("D"), 23, 9)
                at = at + np.where(found == ord("I"), 3 + self._integer_widths(at), widths)
        if (at > self._ends[records]).any():
            raise ValueError("a record is cut short")
        return columns


class FilFile:
    """The model, then each increment, as `parts` that are decoded one at a time."""

    def __init__(self, path: Path) -> None:
        self.stamp = Unchanged(path)
        size = path.stat().st_size
        with mapped(path) as data:
            self._binary = data[:4] == _MARKER.to_bytes(4, "little")
            if not self._binary:
                if not data[:200].lstrip().startswith(b"*I"):
                    raise ValueError("it does not start with a record")
                # An increment's first record may start within a line, whose start is needed too.
                starts = [found.start() for found in _ASCII_START.finditer(data)]
                self._columns = {at: at - 1 - data.rfind(b"\n", 0, at) for at in starts}
        if self._binary:
            if size % _BLOCK:
                raise ValueError("it ends within a block")
            size = size // _BLOCK * _WORDS
            starts = self._binary_increments(size)
        self.parts: list[Span] = list(zip([0, *starts], [*starts, size], strict=True))

    def _binary_increments(self, size: int) -> list[int]:
        windows = range(0, size, 2048 * _WORDS)
        low = np.empty(size, dtype=np.int32)
        for start in windows:
            stop = min(start + windows.step, size)
            low[start:stop] = self._words((start, stop)).view("<i4")[::2]
        starts = np.fromiter(_walk(low), dtype=int)
        return starts[low[starts + 1] == INCREMENT_START].tolist()

    def _words(self, span: Span) -> np.ndarray:
        first, last = span[0] // _WORDS, -(-span[1] // _WORDS)
        block = np.dtype([("head", "<i4"), ("words", "<f8", _WORDS), ("tail", "<i4")])
        blocks = np.frombuffer(read_span(self.stamp, (first * _BLOCK, last * _BLOCK)), dtype=block)
        if (blocks["head"] != _MARKER).any() or (blocks["tail"] != _MARKER).any():
            raise ValueError("a block has lost its markers")
        return blocks["words"].ravel()[span[0] - first * _WORDS : span[1] - first * _WORDS]

    def records(self, span: Span) -> Records:
        """One part, which must be closed by its end record."""
        if self._binary:
            records: Records = _Binary(self._words(span))
        else:
            # Items run across lines, and an editor may have trimmed the blanks at their ends.
            text = b" " * self._columns.get(span[0], 0) + read_span(self.stamp, span)
            records = _Ascii(b"".join([line.ljust(_LINE) for line in text.splitlines()]))
        if not len(records.keys) or records.keys[-1] != INCREMENT_END:
            raise ValueError("it ends within an increment, or within the model")
        return records
