"""LIRE_TABLE: from a file's bytes to typed columns."""

import re
from collections.abc import Mapping, Sequence

from beremin.tables import numbers
from beremin.tables.column_units import units_as_facts
from beremin.tables.layout import find_table
from beremin.tables.plain import read_plain
from beremin.tables.splitting import Line, split
from beremin.tables.stored import read_stored
from catalogs.concepts.table import Cell, Table
from catalogs.errors import BereminError, listing
from catalogs.journal import log
from catalogs.text import decode

MOST_BYTES = 64 << 20
_DECIMALS = {"POINT": ".", "VIRGULE": ","}


def read_table(data: bytes, name: str, options: Mapping[str, str]) -> Table:
    """`options` may hold SEPARATEUR, DECIMALE and FEUILLE."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BereminError(f"{name} is an old or encrypted workbook.", "Save it as .xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        from beremin.tables.workbook import read_sheet

        _refuse_unused(options, name, "SEPARATEUR")
        table, _ = _typed(read_sheet(data, name, options.get("FEUILLE")), "sheet", name, options)
    else:
        _refuse_unused(options, name, "FEUILLE")
        text = decode(data, name)
        stored = read_stored(text, name)
        if stored is not None:
            _refuse_unused(options, name, "SEPARATEUR", "DECIMALE")
            return stored

        def read_carefully(part: str) -> tuple[Table, list[int], str]:
            lines, separator = split(part, name, options.get("SEPARATEUR"))
            return *_typed(lines, separator, name, options), separator

        table = read_plain(text, name, read_carefully) or read_carefully(text)[0]
    log.info("%s: %d rows of %s", name, len(table), listing(table.columns))
    return table


def _typed(
    lines: Sequence[Line], separator: str, name: str, options: Mapping[str, str]
) -> tuple[Table, list[int]]:
    """The table among some lines, and the numbers of those that are its rows."""
    layout = find_table(lines, name, separator)
    columns, body = layout.columns, layout.body
    places = [f"{name}, line {line.number}" for line in body]
    texts = {
        column: [line.cells[index] if index < len(line.cells) else "" for line in body]
        for index, column in enumerate(columns)
        if column
    }
    numeric = {column: cells for column, cells in texts.items() if _holds_numbers(cells)}
    marks = (
        set().union(*map(numbers.certain_marks, numeric.values()))
        if separator != "sheet"
        else set()
    )
    typed: dict[str, Sequence[Cell | None]] = {
        column: [cell.removeprefix("'") or None for cell in cells]
        for column, cells in texts.items()
    }
    for column, cells in numeric.items():
        mark = _DECIMALS.get(options.get("DECIMALE", ""))
        mark = mark or numbers.decimal_mark(cells, places, marks, separator)
        typed[column] = [_value(cell, mark, separator) for cell in cells]
    rows = (dict(zip(typed, cells, strict=True)) for cells in zip(*typed.values(), strict=True))
    table = Table(list(typed), rows, places=places)
    # Blanks leave no empty cell under a column of names, so the units end with the last column.
    gap = [""] * (len(columns) - len(layout.units)) * (separator == " ")
    table.facts = units_as_facts(dict(zip(columns, [*gap, *layout.units], strict=False)))
    return table, [line.number for line in body]


def _refuse_unused(options: Mapping[str, str], name: str, *keywords: str) -> None:
    for keyword in keywords:
        if keyword in options:
            raise BereminError(
                f"the format of {name} has no use for {keyword}.", f"Remove {keyword}."
            )


def _holds_numbers(cells: Sequence[str]) -> bool:
    """A stray text stays in such a column, to be refused if it is used. 007 is a name."""
    filled = [cell for cell in cells if cell not in ("", "-")]
    padded = any(re.fullmatch(r"0\d+", cell) for cell in filled)
    return not padded and 2 * sum(map(numbers.is_number, filled)) >= len(filled) > 0


def _value(cell: str, mark: str, separator: str) -> Cell | None:
    if cell in ("", "-"):
        return None
    stored_in_sheet = separator == "sheet" and "e" in cell
    number = numbers.read_number(cell, "." if stored_in_sheet and "," not in cell else mark)
    return cell.removeprefix("'") if number is None else number
