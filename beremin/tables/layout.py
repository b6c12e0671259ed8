"""Which rows of a file are its title, its header, its units and its data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

from beremin.tables.column_units import is_unit
from beremin.tables.numbers import is_number
from beremin.tables.splitting import Line, words
from beremin.tables.summaries import footnotes, label_of, summary_rows
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing
from catalogs.journal import log, warn

_UNIT = re.compile(
    r"[(\[].*[)\]]|-|%|°?[CKF]|deg ?C"
    r"|[kMG]?(Pa|N|J)([ ./*·√]\S*)*|[µumc]?m[23²³]?|[kp]si|lbf|in|s|h",
    re.IGNORECASE,
)
# A measurement gone wrong, not a name: >2000, 1810*, n/a, a dash; but not 0.2% proof stress.
_SPOILT = re.compile(
    r"[<>~≈≤≥=±]\s*[-+.,]?\d.*|[-+.,]?\d(?!.*[^\W\d]{4}).*|#.*[!?A0]|n/?a|nan|null|none|[-–—?]+"
    r"|run-?out|unbroken|stopped|censored|suspended|invalid|missing|lost|void|non rompue?",
    re.IGNORECASE,
)
_TITLE_WORD = re.compile(
    r"(heat|cast|melt|lot|batch|series|plate|steel|grade|material|campaign|report|table|order"
    r"|project|coul[ée]e|s[ée]rie|acier|schmelze)\b.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Shape:
    """The usual width of a row of data, and the columns that mostly hold numbers."""

    separator: str
    width: int
    numeric: list[int]

    @classmethod
    def of(cls, rows: Sequence[Line], separator: str) -> "_Shape":
        with_numbers = [row for row in rows if any(map(is_number, row.cells))]
        tail = with_numbers[len(with_numbers) // 2 :] or rows[:1]
        width = Counter(len(row.cells) for row in tail).most_common(1)[0][0]
        numeric = []
        for column in range(width):
            cells = [cell for row in tail for cell in row.cells[column : column + 1] if cell]
            if 2 * sum(map(is_number, cells)) >= len(cells) > 0:
                numeric.append(column)
        return cls(separator, width, numeric)

    def measures(self, line: Line) -> list[str]:
        """A row's cells in the columns of numbers."""
        return [line.cells[column] if column < len(line.cells) else "" for column in self.numeric]

    def is_data(self, line: Line) -> bool:
        fits = self.separator != " " or len(line.cells) == self.width or is_number(line.cells[0])
        return fits and any(map(is_number, self.measures(line)))

    def is_units(self, line: Line) -> bool:
        units = set(self.measures(line)) - {""}
        judged = set(line.cells) - {""} if units == {"-"} else units
        return bool(judged - {"-"}) and all(
            cell == "-"
            or ((_UNIT.fullmatch(cell) or is_unit(cell)) and not _SPOILT.fullmatch(cell))
            for cell in judged
        )

    def names(self, line: Line) -> list[str] | None:
        """A row's cells, if they can name the columns."""
        if self.separator == " ":
            spaced = re.split(r"\s{2,}|\t", line.text.strip())
            return next((cells for cells in (line.cells, spaced) if len(cells) == self.width), None)
        named = self.measures(line)
        # A first column that numbers the rows often has no name.
        return (
            line.cells if all(named[1:] if named[1:] and self.numeric[0] == 0 else named) else None
        )

    def commented_names(self, line: Line) -> list[str] | None:
        """gnuplot and NumPy put the header in the last comment."""
        text = line.text.strip().lstrip("#").strip()
        cells = [line.cells[0].lstrip("# "), *line.cells[1:]]
        cells = words(text) if self.separator == " " else cells
        if len(cells) != self.width or any(map(is_number, cells)):
            return None
        return self.names(Line(line.number, cells, text=text))


@dataclass(frozen=True)
class Layout:
    """A table's `columns`, their `units` if a row gives those, and its rows of data."""

    columns: list[str]
    units: list[str]
    body: list[Line]


def find_table(lines: Sequence[Line], name: str, separator: str) -> Layout:
    """The parts of a table. No row with a number is dropped in silence."""
    lines = _with_numbered_specimens(lines)
    rows = [line for line in lines if not line.comment]
    if not rows:
        raise BereminError(f"{name} holds no table.", "Check that it is the right file.")
    if start := _end_of_heading(rows, separator):
        log.info("%s: a heading of keys and values ends at line %d", name, rows[start - 1].number)
        rows = rows[start:]
    shape = _Shape.of(rows, separator)
    first = next((i for i, line in enumerate(rows) if shape.is_data(line)), 1)
    if shape.numeric and (after := _end_of_preamble(rows, first, shape)):
        skipped = listing(row.number for row in rows[first:after])
        warn(
            Kind.TITLE, f"{name}: a number stands in the title, which is left out: line {skipped}."
        )
        rows = rows[after:]
        first = next((i for i, line in enumerate(rows) if shape.is_data(line)), len(rows))
    above, body = rows[:first], rows[first:]
    while above and _is_data_without_number(above, shape):
        body.insert(0, above.pop())
    units: list[str] = []
    if len(above) > 1 and shape.is_units(above[-1]) and shape.names(above[-2]):
        units = above[-1].cells
        log.info("%s: line %d is a row of units", name, above.pop().number)

    comments = [line for line in lines if line.comment and body and line.number < body[0].number]
    header = shape.names(above[-1]) if above else None
    if header:
        above.pop()
    elif above and len(list(filter(None, above[-1].cells))) > 1 and separator != " ":
        raise _unnamed(name, above[-1], body)
    elif comments:
        header = shape.commented_names(comments[-1])
    if above:
        log.info("%s: a title ends at line %d", name, above[-1].number)
    if header is None:
        log.info("%s has no header: its columns are named COL1, COL2...", name)
    for line in lines:
        if line.comment and body and _may_be_a_row(line, body[0], shape):
            warn(
                Kind.COMMENT_ROW,
                f"{name}, line {line.number} starts with #, and is left out as a comment.",
                f"line {line.number}",
            )
    body = _without_summaries(body, name, separator)
    columns = _columns(header, shape.width, body, name)
    return Layout(columns, units, _checked(body, header, shape.width, name, separator))


def _with_numbered_specimens(lines: Sequence[Line]) -> Sequence[Line]:
    """Where # numbers the specimens, as in #1 or #A1, it starts no comment.

    So it is under a header whose first name is #, and where every row of numbers starts with it.
    """
    rows = [line for line in lines if any(map(is_number, line.cells[1:]))]
    if not rows or any(is_number(line.cells[0]) for line in lines):
        return lines
    # Among those, one with a blank after the sign has been commented out.
    ids = [row for row in rows if re.match(r"#\w", row.cells[0])]
    above = [line for line in lines if line.number < (ids or rows)[0].number and line not in rows]
    headers = [
        one for one in above[-2:] if one.cells[0] == "#" and len(one.cells) == len(rows[-1].cells)
    ]
    if not ((ids and headers) or all(line.comment for line in rows)):
        return lines
    numbered = {line.number for line in (*(ids or rows), *headers)}
    return [replace(line, comment=False) if line.number in numbered else line for line in lines]


def _may_be_a_row(comment: Line, first: Line, shape: _Shape) -> bool:
    """Above the table, most comments are titles, and only one shaped like a row is in doubt."""
    if comment.number > first.number:
        return bool(re.search(r"\d", comment.text))
    cells = [comment.cells[0].lstrip("# "), *comment.cells[1:]]
    measures = shape.measures(Line(comment.number, cells))
    return len(cells) == shape.width and bool(measures) and all(map(is_number, measures[-1:]))


def _without_summaries(body: list[Line], name: str, separator: str) -> list[Line]:
    if notes := footnotes(body, separator):
        log.info("%s: a footnote starts at line %d", name, notes[0].number)
        body = body[: -len(notes)]
    summaries = {
        line.number: label_of(line) or next(filter(None, line.cells)) for line in summary_rows(body)
    }
    if summaries:
        named = listing(f"line {number} ({label})" for number, label in summaries.items())
        warn(Kind.SUMMARY_ROW, f"{name}, {named}: taken for a summary, and left out.", name)
    return [line for line in body if line.number not in summaries]


def _is_name(cell: str) -> bool:
    return bool(cell) and not _SPOILT.fullmatch(cell)


def _end_of_heading(rows: Sequence[Line], separator: str) -> int:
    """Where the header stands under a machine's heading of keys and values; else 0.

    Such a heading is told from data by its keys: they stand where the table has numbers, or leave
    most of its columns of numbers empty.
    """
    worded = [i for i, row in enumerate(rows[:500]) if not any(map(is_number, row.cells))]
    for last in reversed(worded):
        body = rows[last + 1 : last + 200]
        if len(body) < 2 or last + 1 in worded:
            continue
        shape = _Shape.of(body, separator)
        start = last - (last - 1 in worded and shape.is_units(rows[last]))
        names, heading = shape.names(rows[start]), rows[:start]
        if not heading[1:] or not (
            names and shape.numeric[1:] and any(is_number(c) for r in heading for c in r.cells)
        ):
            continue
        counts = [sum(map(is_number, shape.measures(row))) for row in heading]
        has_keys = shape.numeric[0] == 0 and not any(is_number(row.cells[0]) for row in heading)
        is_sparse = 2 * max(counts) < len(shape.numeric)
        is_header = all(map(_is_name, shape.measures(Line(0, names))))
        # Under a header of its own, a sparse row is a test with missing values.
        is_table = not has_keys and any(map(shape.names, heading))
        if (
            is_header
            and (has_keys or is_sparse)
            and not is_table
            and rows[start].cells != rows[0].cells
        ):
            return start
    return 0


def _end_of_preamble(rows: Sequence[Line], first: int, shape: _Shape) -> int:
    """Where the table starts if what looks like its first row is a title, as "Heat 4711" is."""
    if first and shape.width > 1 and all(shape.measures(rows[first - 1])):
        return 0
    for index in range(first + 1, min(first + 12, len(rows) // 2 + 1)):
        line = rows[index]
        all_words = shape.width > 1 and not any(map(is_number, line.cells))
        if (line.apart or all_words) and all(map(_is_name, shape.measures(line))):
            return index
    if first or len(rows) < 3 or not any(map(_is_name, rows[0].cells)):
        return 0
    set_off = rows[1].apart and not rows[2].apart
    return int(set_off or any(map(_is_name, shape.measures(rows[0]))) or _is_odd_label(rows))


def _is_odd_label(rows: Sequence[Line]) -> bool:
    """Whether the first row's words are those of a title, beside the names of the other rows."""
    first, *others = (" ".join(c for c in row.cells if not is_number(c)) for row in rows[:50])
    stems = {re.sub(r"\d+", "", label) for label in others}
    if re.sub(r"\d+", "", first) in stems:
        return False
    lacks_digit = not re.search(r"\d", first) and all(re.search(r"\d", label) for label in others)
    return lacks_digit or bool(_TITLE_WORD.fullmatch(first))


def _is_data_without_number(above: Sequence[Line], shape: _Shape) -> bool:
    """Whether the row just above the first number is a specimen too, and no header."""
    line, cells = above[-1], shape.measures(above[-1])
    if not shape.numeric or shape.is_units(line):
        return False
    # Beside the name of a measurement, a word such as "censored" names a column too.
    is_spoilt = any(map(_SPOILT.fullmatch, cells)) and not any(map(_is_name, cells))
    if is_spoilt and len(line.cells) == shape.width:
        return True
    if len(above) < 2 or line.apart:
        return False
    higher = above[-2]
    filled = [len(list(filter(None, row.cells))) for row in (higher, line)]
    alike = filled[0] >= filled[1] > 1 and len(higher.cells) == len(line.cells)
    return not any(cells) or (alike and all(shape.measures(higher)))


def _unnamed(name: str, header: Line, body: Sequence[Line]) -> BereminError:
    for line in body:
        if len(line.cells) != len(header.cells):
            return _ragged(name, line, len(header.cells))
    cause = f"{name}, line {header.number} does not name every column that holds numbers."
    return BereminError(cause, "Give each a name.")


def _columns(header: list[str] | None, width: int, body: Sequence[Line], name: str) -> list[str]:
    names = [" ".join(cell.removeprefix("'").split()) for cell in header or [""] * width]
    names += [""] * (width - len(names))
    for twice in [cell for cell, times in Counter(names).items() if cell and times > 1]:
        numbered = (one for number in count(1) if (one := f"{twice}_{number}") not in names)
        log.info("%s has several columns named %s: they get _1, _2...", name, twice)
        names = [next(numbered) if cell == twice else cell for cell in names]
    used = {column for line in body for column, cell in enumerate(line.cells) if cell}
    return [cell or (f"COL{i + 1}" if i in used else "") for i, cell in enumerate(names)]


def _ragged(name: str, line: Line, width: int) -> BereminError:
    return BereminError(
        f"{name}, line {line.number} has {len(line.cells)} cells where {width} are expected.",
        "A number or a text holds the separator, or a cell is missing: mend the line, "
        "or put quotes round the cell.",
    )


def _checked(
    body: Sequence[Line], header: list[str] | None, width: int, name: str, separator: str
) -> list[Line]:
    width = len(header) if header else width
    kept = []
    for line in body:
        where = f"line {line.number}"
        has_number = any(map(is_number, line.cells))

        if line.cells == header:
            warn(
                Kind.REPEATED_HEADER, f"{name}, {where} repeats the header, and is left out.", where
            )
        elif any(line.cells[width:]) or (separator == " " and len(line.cells) < width):
            raise _ragged(name, line, width)
        else:
            if has_number and len(line.cells) < width and separator != "sheet":
                warn(
                    Kind.SHORT_ROW,
                    f"{name}, {where} is short: its last cells are taken as empty.",
                    where,
                )
            kept.append(line)
    return kept
