"""Numbers with decimal commas, thousands separators and Fortran exponents."""

import re
from collections.abc import Sequence

from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from catalogs.journal import warn

_BLANKS = " \u00a0\u202f\u2009'’"


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    point = re.escape(decimal)
    whole = rf"[1-9]\d{{0,2}}(?P<mark>[{grouping}{_BLANKS}])\d{{3}}(?:(?P=mark)\d{{3}})*|\d+"
    body = rf"(?:(?:{whole})(?:{point}\d*)?|{point}\d+)"
    return re.compile(rf"[+-]?{body}(?:[eEdD][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_DROPPED = {
    ".": str.maketrans("dD", "ee", _BLANKS + ","),
    ",": str.maketrans("dD,", "ee.", _BLANKS + "."),
}


# By separator and by the mark in doubt: the decimal mark to presume, if any.
_USUAL_MARKS = {(",", ","): ".", (";", ","): ",", (";", "."): None}


def read_number(text: str, decimal: str) -> int | float | None:
    """A cell's value if `decimal` is the decimal mark, or None."""
    text = text.replace("\u2212", "-")
    if text in ("inf", "-inf"):
        return float(text)
    # Fortran drops the E of a three-digit exponent.
    text = re.sub(r"^([+-]?\d\.\d{4,})([+-]\d{3})$", r"\1e\2", text)
    if len(text) > 100 or not _PATTERNS[decimal].fullmatch(text):
        return None
    plain = text.translate(_DROPPED[decimal])
    return int(plain) if re.fullmatch(r"[+-]?\d{1,18}", plain) else float(plain)


def is_number(text: str) -> bool:
    """Whether a cell is a number under either convention."""
    return bool(text) and any(read_number(text, decimal) is not None for decimal in ".,")


def certain_marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks that some cells leave no doubt about."""
    marks = set()
    for text in cells:
        readable = [decimal for decimal in ".," if read_number(text, decimal) is not None]
        if len(readable) == 1:
            marks.add(readable[0])
    return marks


def decimal_mark(
    cells: Sequence[str], places: Sequence[str], elsewhere: set[str], separator: str
) -> str:
    """A column's decimal mark. `elsewhere` are the marks that the whole table is sure of.

    1.717 and 1,717 may each be near 2 or near 2000: only other cells, or the separator, tell.
    """
    own = certain_marks(cells)
    if len(own) == 1:
        return own.pop()
    if own:
        point, comma = (
            next(i for i, c in enumerate(cells) if certain_marks([c]) == {m}) for m in ".,"
        )
        raise BereminError(
            f"a column mixes decimal marks: {cells[point]} ({places[point]}) and "
            f"{cells[comma]} ({places[comma]}).",
            "Write them all the same way.",
        )
    doubtful = [i for i, c in enumerate(cells) if read_number(c, ".") != read_number(c, ",")]
    if not doubtful:
        return "."
    marks = {"," if "," in cells[index] else "." for index in doubtful}
    text, place = cells[doubtful[0]], places[doubtful[0]]
    either = f"{place}: {text} could be {read_number(text, '.')} or {read_number(text, ',')}"
    # Among whole numbers, 1.020 beside 980 is more likely a thousand than a decimal.
    among_whole = any(re.fullmatch(r"[+-]?\d{3}", cell) for cell in cells)
    if len(marks) == 1:
        (mark,) = marks
        if not among_whole and elsewhere == marks:
            return mark
        usual = _USUAL_MARKS.get((separator, mark), "." if mark == "." else None)
        chosen = next(iter(elsewhere)) if len(elsewhere) == 1 else usual
        if chosen and not (among_whole and chosen == mark):
            outcome = f"It is read as {read_number(text, chosen)}; if not, give DECIMALE."
            warn(Kind.DECIMAL_MARK, f"{either}. {outcome}", f"{text} ({place})")
            return chosen
    raise BereminError(
        f"{either}.", "Say which is the decimal mark with DECIMALE: POINT or VIRGULE."
    )
