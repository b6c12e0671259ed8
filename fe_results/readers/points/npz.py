"""NumPy's .npz files, a step at a time. Nothing in them is ever unpickled."""

import math
import mmap
import struct
import zipfile
from functools import cached_property
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from catalogs.errors import BereminError
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.points.arrays import Stored, as_source
from fe_results.source import Source

# A member's data follow this header, its name and an extra field, whose lengths end the header.
_LOCAL_HEADER = struct.Struct("<26xHH")


def read(path: Path) -> list[Source]:
    """The file's one result."""
    stamp, archive = Unchanged(path), zipfile.ZipFile(path)
    arrays = {}
    for entry in archive.infolist():
        if not entry.is_dir():
            member = _Member(stamp, archive, entry)
            name = entry.filename.removesuffix(".npy")
            arrays[name] = Stored(member.shape, member.dtype, member.whole, member.at_step)
    source = as_source(arrays, path.name)
    source.files = [path]
    return [source]


class _Member:
    """One array. A step is mapped if the file is not compressed, and else decompressed in turn."""

    def __init__(self, stamp: Unchanged, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> None:
        self._stamp, self._entry = stamp, entry
        self._stream: IO[bytes] = archive.open(entry)
        is_first_version = npy.read_magic(self._stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        self.shape, self._is_fortran, self.dtype = read_header(self._stream)
        self._start = self._stream.tell()
        if self.dtype.hasobject:
            raise BereminError(
                f"{entry.filename} of {stamp.path.name} holds Python objects, which are never "
                "unpickled: that could run any code.",
                "Save plain arrays of numbers, with the same points at every step.",
            )
        if self._start + math.prod(self.shape) * self.dtype.itemsize != entry.file_size:
            raise ValueError(f"{entry.filename} does not have the size that it claims")

    def whole(self) -> np.ndarray:
        values = self._read(0, math.prod(self.shape))
        return values.reshape(self.shape, order="F" if self._is_fortran else "C")

    def at_step(self, step: int) -> np.ndarray:
        if self._is_fortran:
            return self._kept[step]
        count = math.prod(self.shape[1:])
        is_plain = self._entry.compress_type == zipfile.ZIP_STORED
        return (self._mapped if is_plain else self._read)(step * count, count).reshape(
            self.shape[1:]
        )

    @cached_property
    def _kept(self) -> np.ndarray:
        """In Fortran's order a step is spread over the whole array."""
        return self.whole()

    def _read(self, first: int, count: int) -> np.ndarray:
        with self._stamp.reading():
            self._stream.seek(self._start + first * self.dtype.itemsize)
            return np.frombuffer(self._stream.read(count * self.dtype.itemsize), self.dtype, count)

    def _mapped(self, first: int, count: int) -> np.ndarray:
        with self._stamp.reading(), self._stamp.path.open("rb") as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            at = self._entry.header_offset
            at += _LOCAL_HEADER.size + sum(_LOCAL_HEADER.unpack_from(data, at)) + self._start
            return np.frombuffer(data, self.dtype, count, at + first * self.dtype.itemsize)
