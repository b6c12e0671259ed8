"""The records of an Abaqus .fil file, in ASCII or binary, decoded many at a time."""

import mmap
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from catalogs.arrays import Indices
from fe_results.readers.common import fixed_width
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.text_blocks import Span, forget_pages, mapped, read_span

INCREMENT_START, INCREMENT_END = 2000, 2001

_WORDS, _BLOCK, _MARKER = 512, 4104, 4096
_BLOCK_LAYOUT = np.dtype([("head", "<i4"), ("words", "<f8", _WORDS), ("tail", "<i4")])
_LINE = 80
_RECORDS_TO_SEE_A_PATTERN = 96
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
        low = words.view("<i4")[::2].astype(np.int32, copy=False)
        self._starts = _record_starts(low)
        self.keys, self.sizes = low[self._starts + 1], low[self._starts] - 2

    def read(self, records: Indices, kinds: str) -> list[np.ndarray]:
        self._check_size(records, kinds)
        views = {"I": self._words.view("<i4")[::2], "D": self._words, "A": self._words.view("S8")}
        first = self._starts[records] + 2
        wanted = [(views[kind], at) for at, kind in enumerate(kinds) if kind != "-"]
        spacing = np.diff(first)
        if spacing.size and spacing[0] > 0 and (spacing == spacing[0]).all():
            return [view[first[0] + at : first[-1] + at + 1 : spacing[0]] for view, at in wanted]
        return [view[first + at] for view, at in wanted]


def _record_starts(low: np.ndarray) -> Indices:
    """The start of each record, from the low halves of the words.

    Each record gives the start of the next, which is slow to follow. But the same few records
    come for point after point, so once a pattern has shown, its repeats are checked all at once.
    """
    sizes, at, end = low.data, 0, len(low)
    parts: list[Indices] = []
    walked: list[int] = []
    while at < end:
        size = sizes[at]
        if not 2 <= size <= end - at:
            if low[at:].any():
                raise ValueError(f"a record claims {size} words, and {end - at} are left")
            break
        walked.append(at)
        at += size
        if len(walked) == _RECORDS_TO_SEE_A_PATTERN:
            repeats, at = _repeats(low, np.array([*walked, at]))
            parts += [np.array(walked), repeats]
            walked = []
    return np.concatenate([*parts, np.array(walked, dtype=int)])


def _repeats(low: np.ndarray, edges: Indices) -> tuple[Indices, int]:
    """The starts of the records that go on with the pattern between some `edges`, and their end."""
    sizes, at = np.diff(edges), int(edges[-1])
    recent = sizes[len(sizes) // 2 :].tolist()
    length = next((n for n in range(1, len(recent) // 2 + 1) if recent[n:] == recent[:-n]), 0)
    if not length:
        return edges[:0], at
    pattern = sizes[-length:]
    offsets, period = np.cumsum(pattern) - pattern, int(pattern.sum())
    periods = low[at : at + (len(low) - at) // period * period].reshape(-1, period)
    count, window = 0, 64
    while count < len(periods):
        alike = np.logical_and.reduce(
            [
                periods[count : count + window, o] == size
                for o, size in zip(offsets, pattern, strict=True)
            ]
        )
        if not alike.all():
            count += int(alike.argmin())
            break
        count, window = count + len(alike), 8 * window
    return (
        np.arange(at, at + count * period, period)[:, None] + offsets
    ).ravel(), at + count * period


class _Ascii(Records):
    """Items of three widths: I with its count of digits, D and 22 characters, A and 8."""

    def __init__(self, text: np.ndarray, cut: bool = False) -> None:
        """Of a text that was `cut` anywhere, only the first record is taken."""
        self._text = np.concatenate([text, np.full(32, ord(" "), dtype=np.uint8)])
        stars = np.flatnonzero(self._text == ord("*"))
        # A heading may hold a star too, but not one followed by two integers.
        opening = sliding_window_view(self._text, 4).view("<u4")[stars, 0]
        stars = stars[
            ((opening & 0xFFFFFF) == int.from_bytes(b"*I ", "little"))
            & ((opening >> 24) - ord("1") < 9)
        ]
        self._ends = np.append(stars[1:], len(text))
        stars = stars[:1] if cut else stars
        sizes, after = self._integers(stars + 1)
        self.keys, self._starts = self._integers(after)
        self.sizes = sizes - 2

    def _expect(self, at: Indices, kind: str) -> None:
        if (self._text[at] != ord(kind)).any():
            raise ValueError(f"an item is not of the type {kind} that its record needs")

    def _integer_widths(self, at: Indices) -> Indices:
        tens, units = (self._text[at + i].astype(int) - ord("0") for i in (1, 2))
        return 10 * tens.clip(min=0) + units

    def _short_integers(self, at: Indices) -> tuple[Indices, Indices]:
        """The quick way, for those of five digits at most: each lies within one 64-bit word."""
        words = sliding_window_view(self._text, 8).view("<u8")[at, 0]
        widths = (words >> np.uint64(16) & np.uint64(0xFF)) - np.uint64(ord("0"))
        if not (
            (words & np.uint64(0xFFFF) == int.from_bytes(b"I ", "little"))
            & (widths - np.uint64(1) < 5)
        ).all():
            raise fixed_width.Irregular
        digits = (words ^ np.uint64(0x3030303030303030)) >> np.uint64(24)
        digits <<= np.uint64(64) - np.uint64(8) * widths
        return fixed_width.eight_digits(digits).view(np.int64), at + 3 + widths.view(np.int64)

    def _integers(self, at: Indices) -> tuple[Indices, Indices]:
        with suppress(fixed_width.Irregular):
            return self._short_integers(at)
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
        with suppress(fixed_width.Irregular):
            return fixed_width.scientific(letters, decimals=15) if len(at) else np.empty(0)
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
        # For a part that starts within a line: how far into it.
        self._columns: dict[int, int] = {}
        with mapped(path) as data:
            self._binary = data[:4] == _MARKER.to_bytes(4, "little")
            starts = _binary_increments(data) if self._binary else self._text_increments(data)
        if self._binary:
            size = size // _BLOCK * _WORDS
        self.parts: list[Span] = list(zip([0, *starts], [*starts, size], strict=True))

    def _text_increments(self, data: mmap.mmap) -> list[int]:
        if not data[:200].lstrip().startswith(b"*I"):
            raise ValueError("it does not start with a record")
        for found in _ASCII_START.finditer(data):
            self._columns[found.start()] = found.start() - 1 - data.rfind(b"\n", 0, found.start())
            forget_pages(data)
        return list(self._columns)

    def opening(self, span: Span) -> Records:
        """The record that starts an increment, without the rest."""
        if self._binary:
            words = self._words((span[0], span[0] + _WORDS))
            return _Binary(words[: words.view("<i4")[0]])
        return _Ascii(self._text((span[0], min(span[0] + 10 * _LINE, span[1]))), cut=True)

    def has_size_of(self, span: Span, other: Span) -> bool:
        """Whether two parts are equally long, but for the digits of their increments' numbers."""
        slack = 0 if self._binary else _LINE + 2
        return abs(span[1] - span[0] - other[1] + other[0]) <= slack

    def _text(self, span: Span) -> np.ndarray:
        """Items run across lines, and an editor may have trimmed the blanks at their ends."""
        text = b" " * self._columns.get(span[0], 0) + read_span(self.stamp, span)
        with suppress(fixed_width.Irregular):
            lines = fixed_width.lines_of(text)
            if lines.shape[1] - text.endswith(b"\r\n") == _LINE + 1:
                return lines[:, :_LINE].ravel()
        return np.frombuffer(
            b"".join([line.ljust(_LINE) for line in text.splitlines()]), dtype=np.uint8
        )

    def _words(self, span: Span) -> np.ndarray:
        first, last = span[0] // _WORDS, -(-span[1] // _WORDS)
        words = np.empty((last - first, _WORDS))

        def read(rows: slice) -> None:
            start, stop, _ = rows.indices(len(words))
            stored = read_span(self.stamp, ((first + start) * _BLOCK, (first + stop) * _BLOCK))
            blocks = np.frombuffer(stored, dtype=_BLOCK_LAYOUT)
            if len(blocks) < stop - start:
                raise ValueError("it ends within an increment")
            if (blocks["head"] != _MARKER).any() or (blocks["tail"] != _MARKER).any():
                raise ValueError("a block has lost its markers")
            words[rows] = blocks["words"]

        fixed_width.in_blocks(len(words), _WORDS, read)
        return words.ravel()[span[0] - first * _WORDS : span[1] - first * _WORDS]

    def records(self, span: Span) -> Records:
        """One part, which must be closed by its end record."""
        records = _Binary(self._words(span)) if self._binary else _Ascii(self._text(span))
        if not len(records.keys) or records.keys[-1] != INCREMENT_END:
            raise ValueError("it ends within an increment, or within the model")
        if (records.keys[1:] == INCREMENT_START).any():
            raise ValueError("an increment starts before the last has ended")
        return records


def _binary_increments(data: mmap.mmap) -> list[int]:
    """An increment starts a block: with its size, its key, and a perturbation flag of 0 or 1."""
    if len(data) % _BLOCK:
        raise ValueError("it ends within a block")
    count, starts = len(data) // _BLOCK, []
    for first in range(0, count, 4096):
        shape = (min(4096, count - first), 10)
        heads = np.ndarray(shape, "<i4", data, first * _BLOCK + 4, (_BLOCK, 8)).copy()
        opens = (
            (heads[:, 1] == INCREMENT_START)
            & (heads[:, 0] > 9)
            & (heads[:, 0] < 40)
            & np.isin(heads[:, 9], (0, 1))
        )
        starts += ((first + np.flatnonzero(opens)) * _WORDS).tolist()
        forget_pages(data)
    return starts
