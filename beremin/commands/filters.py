"""FILTRE, and lists of measurements taken from a table."""

import operator
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any
from unicodedata import normalize

import numpy as np

from beremin.tables.flags import flag_columns
from beremin.tables.headings import warn_of_other_toughness
from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.measurements import Measurements
from catalogs.concepts.table import Cell, Table, show
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import collecting, log, warn

_ORDERINGS = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}
# A bound with no PRECISION still allows for values stored in single precision.
_ROUNDING = 1e-6
# By these, a stored table is one of ours that has rows of several kinds.
_SUMMARY_COLUMNS = {"SIGMA_U", "T0_RETENU", "G_MOY", "INST_AMORCAGE", "RISQUE_LINEIQUE"}


def filtered(keywords: Mapping[str, Any]) -> Table:
    """The block's TABLE, less the rows that fail one of its FILTRE blocks."""
    table: Table = keywords["TABLE"]
    for condition in keywords.get("FILTRE", ()):
        with condition.about("NOM_PARA"):
            table = table.select(_passing(table, condition))
    return table


def _passing(table: Table, condition: Keywords) -> list[int]:
    column = table.column(condition["NOM_PARA"])
    comparison = condition["CRIT_COMP"]
    filled = [index for index, row in enumerate(table.rows) if column in row]
    cells: Sequence[Any]
    if "VALE_K" in condition:
        wanted = condition["VALE_K"]
        cells = [show(table.rows[index][column]) for index in filled]
        equal = [cell == wanted for cell in cells]
        _warn_of_near_misses(table, filled, cells, wanted)
    else:
        cells = numbers = [number_at(table, index, column) for index in filled]
        extreme = (max if comparison == "MAXI" else min)(numbers, default=0.0)
        wanted = condition.get("VALE", condition.get("VALE_I", extreme))
        scale = abs(wanted) if condition["CRITERE"] == "RELATIF" else 1.0
        is_rounding = comparison in _ORDERINGS and "PRECISION" not in condition.given
        precision = _ROUNDING if is_rounding else condition["PRECISION"]
        slack = precision * scale if "VALE" in condition else 0.0
        equal = [number == wanted or abs(number - wanted) <= slack for number in numbers]
    if comparison in _ORDERINGS:
        passes = [
            comparison in ("LE", "GE") if same else _ORDERINGS[comparison](cell, wanted)
            for cell, same in zip(cells, equal, strict=True)
        ]
    else:
        passes = [same != (comparison == "NE") for same in equal]
    return [index for index, passed in zip(filled, passes, strict=True) if passed]


def _warn_of_near_misses(table: Table, rows: list[int], cells: Sequence[Cell], wanted: str) -> None:
    counts = Counter(map(str, cells))
    doubtful = {
        text
        for text, count in counts.items()
        if text != wanted and _is_near(text, wanted, stray=count == 1 < counts[wanted])
    }
    near = [f"{c} ({table.places[i]})" for i, c in zip(rows, cells, strict=True) if c in doubtful]
    if near:
        message = f"the filter on {wanted} does not match {listing(near)}: case and spelling count."
        warn(Kind.NEAR_MISS, message, listing(near))


def _is_near(text: str, wanted: str, stray: bool) -> bool:
    """Alike but for case, accents and punctuation, or in a `stray` text for a typing slip."""
    ours, theirs = (re.sub(r"[\W_]", "", normalize("NFKD", t).casefold()) for t in (text, wanted))
    # Other digits make another name, and a prefix the opposite: unbroken, non rompu.
    other = _numbers_in(text) != _numbers_in(wanted) or ours[2:].endswith(theirs)
    return not other and (
        ours == theirs or (stray and SequenceMatcher(None, ours, theirs).ratio() >= 0.8)
    )


def _numbers_in(text: str) -> list[str]:
    return re.findall(r"(?:^-)?\d+", normalize("NFKD", text))


def number_at(table: Table, index: int, column: str) -> float:
    """The number in a filled cell."""
    cell = table.rows[index][column]
    if isinstance(cell, str):
        raise BereminError(
            f"{table.places[index]}: {cell!r} in the column {column} is not a number.",
            "Correct the cell, remove the row, or leave it out with a FILTRE.",
        )
    return float(cell)


def numeric_columns(keywords: Keywords, *names: str) -> tuple[Floats, Sequence[str]]:
    """The columns that keywords `names` pick in the filtered TABLE, and their rows' places.

    A row is never lost in silence: one that an empty cell leaves out gets a warning.
    """
    table = filtered(keywords)
    columns = []
    for name in names:
        with keywords.about(name):
            columns.append(table.column(keywords[name]))
    values = np.array([table.numbers(column) for column in columns])
    if "FILTRE" not in keywords and np.isfinite(values).all():
        return values, table.places
    whole = [i for i, row in enumerate(table.rows) if all(column in row for column in columns)]
    others = (
        set(range(len(table))) - set(whole) - _rows_of_other_parts(keywords["TABLE"], table, whole)
    )
    left_out = [table.places[index] for index in sorted(others)]
    warn_of_empty_cells(keywords, columns, left_out)
    with keywords.about(names[0]):
        values = np.array([[number_at(table, i, column) for i in whole] for column in columns])
        places = [table.places[index] for index in whole]
        finite = np.isfinite(values).all(axis=0)
        if not finite.all():
            cause = f"{places[finite.argmin()]} is infinite."
            raise BereminError(cause, "Correct it, or filter it out.")
    return values, places


def _rows_of_other_parts(source: Table, table: Table, taken: Sequence[int]) -> set[int]:
    """In one of our own tables, the rows of another kind than those taken, such as its summary."""
    if not (source.content or {*source.columns} & _SUMMARY_COLUMNS):
        return set()
    known = set().union(*(table.rows[index] for index in taken))
    return {index for index, row in enumerate(table.rows) if row.keys() - known}


def warn_of_empty_cells(
    keywords: Keywords, columns: Sequence[str], left_out: Sequence[str] = ()
) -> None:
    """Of the rows `left_out` so far, and of those with a value that FILTRE cannot judge."""
    source: Table = keywords["TABLE"]
    tested = [source.column(condition["NOM_PARA"]) for condition in keywords.get("FILTRE", ())]
    unjudged = [
        place
        for row, place in zip(source.rows, source.places, strict=True)
        if columns[0] in row and any(column not in row for column in tested)
    ]
    if places := [*left_out, *unjudged]:
        message = f"left out of {' and '.join(columns)} for an empty cell: {listing(places)}."
        if unjudged:
            message += " FILTRE never fills a blank or merged cell from above: fill it in."
        warn(Kind.EMPTY_CELL, message, listing(places))


def warn_of_unbroken(keywords: Keywords, cure: str) -> None:
    """Of rows that are taken for failures, though a column says that they did not break."""
    table = filtered(keywords)
    measure = table.column(keywords["NOM_PARA"])
    for column, rows in flag_columns(table).items():
        if places := [table.places[row] for row in rows if measure in table.rows[row]]:
            warn(
                Kind.UNBROKEN_SPECIMEN,
                f"by the column {column}, {listing(places, 6)} seems to be an unbroken specimen, "
                f"but it is taken for a failure, as every value here is. {cure}",
                column,
            )


def measurements(keywords: Keywords, name: str) -> Measurements:
    """A list of measurements, typed or taken from a table. It is empty if it is not given."""
    written = keywords.get(name, [])
    if not isinstance(written, Keywords):
        sources = [f"value {i + 1}" for i in range(len(written))]
        return Measurements(np.array(written, dtype=float), sources, keywords.place / name)
    (values,), places = numeric_columns(written, "NOM_PARA")
    table: Table = written["TABLE"]
    log.info("%s: %d of the %d rows of %s", name, len(places), len(table), table.name or "a table")
    load = keywords.get("CHARGE")
    if "CHAR" in name and (isinstance(load, Table) or getattr(load, "title", "") == "J"):
        warn_of_other_toughness(table, table.column(written["NOM_PARA"]), "JC")
    if name.endswith("RUPT") or name == "VALE":
        stopped = name.replace("RUPT", "CENS").replace("VALE", "VALE_CENS")
        warn_of_unbroken(written, f"In a command file, give those to {stopped}, with a FILTRE.")
    if not places and not name.endswith("CENS"):
        cure = "Check FILTRE's values against the table: letter case counts."
        if not written.get("FILTRE"):
            cure = "Its column is empty: check that it is the right file and the right column."
        raise keywords.error(name, "no row of the table gives a value.", cure)
    return Measurements(values, places, keywords.place / name)


def warn_of_untaken_rows(entries: Sequence[Keywords]) -> None:
    """Where a FILTRE finds no stopped test: of the rows that no list of a calibration takes.

    A row that a condition on both of the entry's lists leaves out is meant to be left out.
    """
    lists = [(entry, name) for entry in entries for name in entry if _is_column(entry[name])]
    with collecting():
        taken = {(id(e[name]["TABLE"]), at) for e, name in lists for at in _with_value(e[name])}
        empty = [
            (e, name) for e, name in lists if name.endswith("CENS") and not _with_value(e[name])
        ]
        untaken: dict[str, list[str]] = {}
        for entry, name in empty:
            table, conditions = entry[name]["TABLE"], entry[name].get("FILTRE", ())
            others = [entry[n] for e, n in lists if e is entry and n != name]
            shared = [one for one in conditions if any(one in o.get("FILTRE", ()) for o in others)]
            rows = _with_value({**entry[name], "FILTRE": shared})
            untaken[name] = untaken.get(name, []) + [
                at for at in rows if (id(table), at) not in taken
            ]
    for name, places in untaken.items():
        if places:
            warn(
                Kind.EMPTY_LIST,
                f"no row of the table gives a value to {name}, and neither list takes "
                f"{listing(dict.fromkeys(places), 6)}. Check their FILTRE: a stopped test that "
                "is left out lowers σu.",
                name,
            )


def _is_column(value: object) -> bool:
    return isinstance(value, Keywords) and "NOM_PARA" in value


def _with_value(column: Mapping[str, Any]) -> list[str]:
    """The places of the rows that give a value to a list."""
    table = filtered(column)
    name = table.column(column["NOM_PARA"])
    return [place for row, place in zip(table.rows, table.places, strict=True) if name in row]
