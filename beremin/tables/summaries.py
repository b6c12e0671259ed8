"""Rows under the specimens that are none: averages and their like, and footnotes.

A list of words knows a few languages. So a row is also held against the rows above it: one that is
set apart from them and holds their mean, say, is a summary whatever it is called.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from beremin.tables.numbers import is_number, read_number
from beremin.tables.splitting import Line
from catalogs.arrays import LARGEST_VALUE, Floats

_WORDS = (
    r"total|sum(me|a)?|somme|gesamt|mean|average|avg|ave|moy(enne)?|mittel(wert)?|mw|durchschnitt"
    r"|media|promedio|m[eé]dian[ea]?|st(d|andard)?[. ]*dev(iation)?|std|s\.?d|[ée]cart[- ]type"
    r"|standardabweichung|stabw|desviaci[oó]n( (est[aá]ndar|t[ií]pica))?|cov"
    r"|m[ií]n(i|imum|imo)?|m[aá]x(i|imum|imo)?|count|anzahl"
)
_SUMMARY = re.compile(rf"({_WORDS})\.?\s*:?", re.IGNORECASE)
_STARTS_LIKE_ONE = re.compile(rf"({_WORDS})\.?[\s:(]", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"[*†‡¹²³]|\(?[a-z\d]\)\s|(notes?|nota|remarque|anmerkung|nb)\b", re.IGNORECASE
)
_LAST_ROWS, _LEAST_ABOVE = 8, 3
# Each candidate takes a pass over the rows above it.
_MOST_TRIED = 200


def label_of(line: Line) -> str:
    """A row's first cell that is no number."""
    return next((cell for cell in line.cells if cell and not is_number(cell)), "")


# Each candidate reads the same cells again.
@lru_cache(maxsize=4096)
def _value(cell: str) -> float | None:
    readings = (read_number(cell, mark) for mark in ".,")
    return next((float(one) for one in readings if one is not None), None)


def _last_digit(cell: str) -> float:
    """What a unit in a number's last written digit is worth. A sheet's numbers end in e0."""
    found = re.fullmatch(r"[^.,eE]*(?:[.,](\d*))?(?:[eE]([+-]?\d{1,2}))?", cell)
    return 10.0 ** (int(found[2] or 0) - len(found[1] or "")) if found else 0.0


def _statistics(values: Floats) -> dict[str, float]:
    found = {
        "mean": values.mean(),
        "deviation": values.std(ddof=1),
        "deviation of all": values.std(),
        "sum": values.sum(),
        "median": np.median(values),
        "least": values.min(),
        "most": values.max(),
    }
    return {name: float(value) for name, value in found.items()}


def _statistic_of(line: Line, above: Sequence[Line]) -> str:
    """The statistic of the rows `above` that all the numbers of a row are, if there is one."""
    shared: list[str] | None = None
    for column, cell in enumerate(line.cells):
        if (value := _value(cell)) is None:
            continue
        cells = (_value(row.cells[column]) for row in above if column < len(row.cells))
        values = np.array([one for one in cells if one is not None])
        if len(values) < _LEAST_ABOVE or not np.abs(values).max() < LARGEST_VALUE:
            return ""
        # A temperature that all the rows have may be repeated beside any statistic.
        if np.ptp(values) or value not in (values[0], 0):
            slack = 0.51 * _last_digit(cell) + 1e-12 * abs(value)
            fitting = [n for n, own in _statistics(values).items() if abs(own - value) <= slack]
            shared = [name for name in fitting if shared is None or name in shared]
    return shared[0] if shared else ""


def summary_rows(body: Sequence[Line]) -> list[Line]:
    """The rows that sum up those above them, or those since the last summary."""
    found: list[Line] = []
    specimens: list[Line] = []
    labels: set[str] = set()
    start = tried = 0
    for position, line in enumerate(body):
        label, is_last = label_of(line), position >= len(body) - _LAST_ROWS
        follows = bool(found) and found[-1] is body[position - 1]
        is_named = bool(_SUMMARY.fullmatch(label))
        is_odd = label not in labels and not re.search(r"\d", label)
        is_summary = is_named and (is_last or follows) and any(map(is_number, line.cells))
        is_suspect = is_odd or _STARTS_LIKE_ONE.match(label) or (is_last and not label)
        if not is_summary and is_suspect and specimens and tried < _MOST_TRIED:
            tried += not is_last
            statistic = _statistic_of(line, specimens[start:]) or _statistic_of(line, specimens)
            if label or labels != {""} or follows:
                is_summary = bool(statistic)
            else:
                # With no label to go by, a mean shows by a gap above it, or by its further digits.
                is_summary = statistic == "mean" and (line.apart or _is_finer(line, specimens))
        if is_summary:
            found.append(line)
            continue
        start = len(specimens) if follows else start
        specimens.append(line)
        labels.add(label)
    return found


def _is_finer(line: Line, above: Sequence[Line]) -> bool:
    return any(
        is_number(cell)
        and all(_last_digit(cell) < _last_digit(c) for row in above for c in row.cells[i : i + 1])
        for i, cell in enumerate(line.cells)
    )


def footnotes(body: Sequence[Line], separator: str) -> list[Line]:
    """The last rows, if they are remarks. One that starts like a specimen's name is a specimen."""
    stems = {
        re.sub(r"\d+", "", label_of(line).split(" ")[0]) for line in body[:50] if _has_data(line)
    }
    found: list[Line] = []
    for line in reversed(body):
        text = " ".join(filter(None, line.cells))
        is_marked = bool(_FOOTNOTE.match(text)) and len(text.split()) > 1
        is_prose = (
            line.cells[0] == text and len(line.cells[0].split()) > 2 and len(body[0].cells) > 1
        )
        is_specimen = re.sub(r"\d+", "", text.split(" ")[0]) in stems
        has_values = _has_data(line) and (separator != " " or len(line.cells) == len(body[0].cells))
        if has_values or is_specimen or not (is_marked or is_prose):
            break
        found.insert(0, line)
    return found


def _has_data(line: Line) -> bool:
    return any(map(is_number, line.cells))
