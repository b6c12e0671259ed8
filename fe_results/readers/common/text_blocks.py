"""Large text files, indexed once and read a block at a time."""

import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fe_results.readers.common.damage import Unchanged

Span = tuple[int, int]


@contextmanager
def mapped(path: Path) -> Iterator[mmap.mmap]:
    """A file's bytes, to search without holding them."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data


def forget_pages(data: mmap.mmap) -> None:
    """Give back the pages that a search has touched, so that memory does not follow the file."""
    if hasattr(mmap, "MADV_DONTNEED"):
        data.madvise(mmap.MADV_DONTNEED)


def read_span(stamp: Unchanged, span: Span) -> bytes:
    """Some of a file's bytes."""
    with stamp.path.open("rb") as file:
        file.seek(span[0])
        return file.read(span[1] - span[0])
