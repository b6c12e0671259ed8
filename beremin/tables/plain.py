"""The quick way through a long table whose rows are all alike.

The careful reader reads its first and its last lines. If it finds nothing to say, and NumPy's
parser takes every line and agrees with it on those, then NumPy's values stand. Anything else
goes the careful way, from the start.
"""

import io
import re
from collections.abc import Callable

import numpy as np

from catalogs.concepts.table import ColumnTable, Places, Table
from catalogs.errors import BereminError
from catalogs.journal import collecting

_SAMPLE_LINES, _LEAST_LINES, _LAST_LINES = 100, 1000, 8
# A text -> its table, the numbers of the rows' lines, and the separator.
CarefulReader = Callable[[str], tuple[Table, list[int], str]]


def read_plain(text: str, name: str, read_carefully: CarefulReader) -> Table | None:
    """The table, or None if it is short or needs care."""
    text = text.rstrip()
    count = text.count("\n") + 1
    if count < _LEAST_LINES:
        return None
    head, tail = text[:50_000].split("\n")[:-1], text[-50_000:].split("\n")[1:]
    head, tail = head[:_SAMPLE_LINES], tail[-_SAMPLE_LINES:]
    try:
        with collecting() as findings:
            sample, lines, separator = read_carefully("\n".join([*head, *tail]))
    except BereminError:
        return None
    skipped = lines[0] - 1 if lines else len(head)
    is_unbroken = lines == list(range(skipped + 1, len(head) + len(tail) + 1))
    if findings or skipped > len(head) // 2 or not is_unbroken:
        return None
    body = text[sum(len(line) + 1 for line in head[:skipped]) :]
    arrays = _parsed(body, sample, separator)
    if arrays is None or any(len(values) != count - skipped for values in arrays.values()):
        return None
    ends = np.r_[: len(head) - skipped, -len(tail) : 0]
    if any(values[ends].tolist() != sample[n].tolist() for n, values in arrays.items()):
        return None
    if any(map(_may_end_in_a_summary, arrays.values())):
        return None
    table = ColumnTable(arrays, Places(f"{name}, line ", range(skipped + 1, count + 1)))
    table.facts = sample.facts
    return table


def _may_end_in_a_summary(values: np.ndarray) -> bool:
    """A summary of all the rows does not show in a sample. It has a label that no other has."""
    if values.dtype.kind != "U":
        return False
    words = [word for word in values[-_LAST_LINES:].tolist() if not re.search(r"\d", word)]
    return not np.isin(words, values[:-_LAST_LINES]).all()


def _parsed(body: str, sample: Table, separator: str) -> dict[str, np.ndarray] | None:
    """Each column has the type that it has in the sample. A whole number shows no decimal mark."""
    if any(mark in body for mark in "\"'#"):
        return None
    kinds = {"i": np.int64, "f": np.float64, "U": object}
    types = [(str(i), kinds[sample[name].dtype.kind]) for i, name in enumerate(sample.columns)]
    if separator != "," and "." not in body and all(kind is not object for _, kind in types):
        body = body.replace(",", ".")
    try:
        delimiter = separator.strip(" ") or None
        rows = np.loadtxt(io.StringIO(body), types, comments=None, delimiter=delimiter, ndmin=1)
    except (ValueError, OverflowError):
        return None
    arrays = {}
    for name, (field, kind) in zip(sample.columns, types, strict=True):
        values = np.char.strip(rows[field].astype(str)) if kind is object else rows[field]
        if not (values != "" if kind is object else np.isfinite(values)).all():
            return None
        arrays[name] = values
    return arrays
