"""A walk through the records of an .rst file, before a library that trusts them reads it.

A record is its number of 4-byte words, its flags, the words, and their number again.
"""

from pathlib import Path

from catalogs.errors import BereminError
from fe_results.readers.common.text_blocks import forget_pages, mapped

_END = -1
# The bytes of the version, which are written backwards, and the word with the file's length.
_VERSION, _LENGTH = slice(44, 48), 114
_DEFLATED = 0x20 << 24
_RECORDS_BETWEEN_RELEASES = 100_000


def check_records(path: Path) -> None:
    """Refuse a file that is cut short, or that has a record which the library cannot decode."""
    with mapped(path) as data, memoryview(data)[: len(data) // 4 * 4].cast("i") as words:
        at = count = 0
        while at < len(words) and (size := words[at]) != _END:
            end = at + size + 2
            if size < 0 or end >= len(words) or words[end] != size:
                break
            if words[at + 1] & _DEFLATED:
                raise BereminError(
                    f"{path.name} has records compressed with zlib, which cannot be decoded.",
                    "Solve again with /FCOMP,RST,0, or with the default /FCOMP,RST,SPARSE.",
                )
            at, count = end + 1, count + 1
            if not count % _RECORDS_BETWEEN_RELEASES:
                forget_pages(data)
        is_whole = count and at < len(words) and words[at] == _END
        # Old versions leave gaps between their records, but they compress none.
        if count > 1 and data[_VERSION][::-1] < b"17.0":
            is_whole = words[_LENGTH] < len(words)
    if not is_whole:
        raise ValueError(f"its records break off after {4 * at} bytes")
