"""The DataArray elements of VTK's XML files: text, base64 or raw, compressed or not."""

import binascii
import lzma
import zlib
from collections.abc import Callable
from itertools import accumulate, pairwise
from xml.etree.ElementTree import Element

import numpy as np

from catalogs.errors import BereminError
from fe_results.driver.threads import threaded_map

# Deflate packs at most about 1030 bytes into one, and LZMA several times as many.
_BEST_COMPRESSION = 10_000
_BLOCKS_PER_TASK = 16
_TYPES = {
    f"{kind}{bits}": f"{kind.lower()}{bits}" for kind in ("Int", "UInt") for bits in (8, 16, 32, 64)
}
_TYPES |= {"Float32": "float32", "Float64": "float64"}


def _inflate(data: bytes, size: int) -> bytes:
    return zlib.decompressobj().decompress(data, size + 1)


def _unpack_lzma(data: bytes, size: int) -> bytes:
    try:
        return lzma.LZMADecompressor().decompress(data, size + 1)
    except lzma.LZMAError as error:
        raise ValueError(error) from None


def _unpack_lz4(data: bytes, size: int) -> bytes:
    from lz4 import block

    try:
        return block.decompress(data, uncompressed_size=size)
    except block.LZ4BlockError as error:
        raise ValueError(error) from None


_UNPACKERS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": _inflate,
    "vtkLZMADataCompressor": _unpack_lzma,
    "vtkLZ4DataCompressor": _unpack_lz4,
}


class XmlArrays:
    """Decodes the arrays of one file, each when it is asked for.

    `appended` is what follows the underscore of AppendedData, and `inline` the long texts that
    were cut out of the XML, which arrays refer to by their attribute `cut`.
    """

    def __init__(
        self, root: Element, appended: memoryview, raw: bool, inline: list[memoryview]
    ) -> None:
        compressor = root.get("compressor")
        if compressor and compressor not in _UNPACKERS:
            cause = f"the compressor {compressor} is not read."
            raise BereminError(cause, "Write the file with zlib, LZ4 or LZMA.")
        self._unpack = _UNPACKERS.get(compressor or "")
        self._order = ">" if root.get("byte_order") == "BigEndian" else "<"
        self._count = self._dtype(root.get("header_type", "UInt32"))
        starts = sorted({int(a.attrib["offset"]) for a in root.iter() if "offset" in a.attrib})
        self._ends = dict(pairwise([*starts, len(appended)]))
        self._appended, self._raw, self._inline = appended, raw, inline
        self.settings = (compressor, self._order, self._count, raw)

    def stored(self, array: Element) -> memoryview:
        """An array's bytes, as they stand in the file."""
        if array.get("format") == "appended":
            start = int(array.attrib["offset"])
            return self._appended[start : self._ends[start]]
        if "cut" in array.attrib:
            return self._inline[int(array.attrib["cut"])]
        return memoryview(
            "".join([array.text or "", *(child.tail or "" for child in array)]).encode()
        )

    def values(self, array: Element) -> np.ndarray:
        """An array's values, flat."""
        kind, data = self._dtype(array.attrib["type"]), self.stored(array)
        if array.get("format", "ascii") == "ascii":
            # The digits of a text are all kept, whatever precision it states.
            return np.array(bytes(data).split(), dtype=float if kind.kind == "f" else np.int64)
        if not (self._raw and array.get("format") == "appended"):
            data = memoryview(_from_base64(bytes(data)))
        if self._unpack:
            return np.frombuffer(self._unpacked(data, self._unpack), dtype=kind)
        size, start = int(np.frombuffer(data, self._count, 1)[0]), self._count.itemsize
        if size > len(data) - start:
            raise ValueError(f"the array {array.get('Name')} is cut short")
        return np.frombuffer(data[start : start + size], dtype=kind)

    def _dtype(self, name: str) -> np.dtype:
        return np.dtype(self._order + np.dtype(_TYPES[name]).str[1:])

    def _unpacked(self, data: memoryview, unpack: Callable[[bytes, int], bytes]) -> bytes:
        """A header gives the number of blocks, their size, that of the last, and each packed."""
        count, size, last = (
            np.frombuffer(data, self._count, 3).tolist()
            if len(data) >= 3 * self._count.itemsize
            else (0, 0, 0)
        )
        packed = np.frombuffer(data, self._count, 3 + count)[3:].tolist() if count else []
        sizes = [size] * (count - 1) + [last or size] * bool(count)
        edges = list(accumulate(packed, initial=(3 + count) * self._count.itemsize))
        if count and (edges[-1] > len(data) or sum(sizes) > _BEST_COMPRESSION * len(data)):
            raise ValueError("a compressed array claims more than it holds")

        def unpack_run(first: int) -> bytes:
            blocks = range(first, min(first + _BLOCKS_PER_TASK, count))
            return b"".join(
                [unpack(bytes(data[edges[i] : edges[i + 1]]), sizes[i]) for i in blocks]
            )

        firsts = range(0, count, _BLOCKS_PER_TASK)
        with threaded_map(len(firsts)) as threaded:
            whole = b"".join(threaded(unpack_run, firsts))
        if len(whole) != sum(sizes):
            raise ValueError("a compressed array is not of the size that it states")
        return whole


def _from_base64(text: bytes) -> bytes:
    """A header may be encoded apart from its data, so that padding stands within the text."""
    parts, start = [], 0
    while (padding := text.find(b"=", start)) >= 0:
        end = padding + 1 + (text[padding + 1 : padding + 2] == b"=")
        parts.append(binascii.a2b_base64(memoryview(text)[start:end]))
        start = end
    return b"".join([*parts, binascii.a2b_base64(memoryview(text)[start:])])
