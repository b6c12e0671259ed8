"""The formats of IMPR_TABLE. Files get every digit."""

import csv
import io
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping

from catalogs.concepts.table import Cell, Table, align
from catalogs.errors import BereminError
from catalogs.text import parse_number, printable
from reca_weibull.law.attachments import members_of

TABLEAU_MARK = "# beremin table"
# What a spreadsheet would run, or a reader would take for something else than a text.
_NEEDS_GUARD = re.compile(r"\s*[=+\-@#'\d.,]|\s|inf$")
_MARK = re.compile("#((DEBUT|FIN)_TABLE)")


def _exact(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell)


def _word(cell: Cell | None) -> str:
    """A cell of a blank-separated format. A text that is not a plain word is a JSON string."""
    if cell is None:
        return "-"
    if isinstance(cell, str) and (not re.fullmatch(r"[A-Za-z_][\w.*-]*", cell) or cell == "inf"):
        return _MARK.sub(r"\\u0023\1", json.dumps(cell, ensure_ascii=False))
    return _exact(cell)


def _grid(table: Table) -> list[list[str]]:
    rows = ([_word(row.get(name)) for name in table.columns] for row in table.rows)
    return [list(map(_word, table.columns)), *rows]


def _one_line(text: str) -> str:
    """A title. A reader that looks for the marks of a table must not find one in it."""
    return _MARK.sub(r"# \1", " ".join(printable(text).split()))


def _tableau(table: Table) -> str:
    heading = _one_line(f"{TABLEAU_MARK} {table.name}{': ' * bool(table.title)}{table.title}")
    return f"{heading}\n{align(_grid(table))}\n"


def _aster(table: Table) -> str:
    def kind(name: str) -> str:
        cells = [row[name] for row in table.rows if name in row]
        if any(isinstance(cell, str) for cell in cells):
            longest = max(len(str(cell)) for cell in cells)
            return f"K{next((size for size in (8, 16, 24, 32) if longest <= size), 80)}"
        return "I" if cells and all(isinstance(cell, int) for cell in cells) else "R"

    header, *rows = _grid(table)
    body = align([header, list(map(kind, table.columns)), *rows])
    return f"#DEBUT_TABLE\n#TITRE {_one_line(table.title or table.name)}\n{body}\n#FIN_TABLE\n"


def _csv(table: Table) -> str:
    def guarded(cell: Cell) -> str:
        return f"'{cell}" if isinstance(cell, str) and _NEEDS_GUARD.match(cell) else _exact(cell)

    text = io.StringIO()
    # Quotes keep a name with a semicolon in one cell, where that is the spreadsheet's separator.
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    rows = ([guarded(row.get(name, "")) for name in table.columns] for row in table.rows)
    for cells in (list(map(guarded, table.columns)), *rows):
        (quoted if re.search(r"[;\t|\r]", "".join(cells)) else plain).writerow(cells)
    return text.getvalue()


def as_json(tables: Mapping[str, Table], keep_draws: bool = False) -> str:
    """``{name: [row, ...]}``, with "inf" for an infinite value."""
    return json_object(json_members(tables, keep_draws))


def json_object(members: Iterable[str]) -> str:
    """The object that has some members."""
    return "{\n" + ",\n".join(members) + "\n}"


def json_members(tables: Mapping[str, Table], keep_draws: bool = False) -> list[str]:
    """``name: [row, ...]`` for each table."""

    def finite(cell: Cell) -> Cell:
        return repr(cell) if isinstance(cell, float) and math.isinf(cell) else cell

    def rows(table: Table) -> str:
        lines = (
            json.dumps(
                {n: finite(c) for n, c in row.items()}
                | (members_of(table, row) if keep_draws else {})
            )
            for row in table.rows
        )
        return ",".join(f"\n  {line}" for line in lines)

    return [f" {json.dumps(name)}: [{rows(table)}\n ]" for name, table in tables.items()]


def _gnuplot(table: Table) -> str:
    """A calibration gets WEISTRABA's four columns, with a data set per temperature."""
    if not {"SIGMA_WEIBULL", "PROBA_EXP"} <= set(table.columns):
        header, *rows = _grid(table)
        return "\n".join(["# " + " ".join(header), *(" ".join(row) for row in rows), ""])
    lines = [
        "# " + "  ".join(f"{n} = {row[n]}" for n in ("TEMP", "SIGMA_U", "M_BRUT", "M") if n in row)
        for row in table.rows
        if "M" in row
    ]
    lines.append("# LN(SIGW) LN(LN(1/(1-FI))) SIGW FI")
    failures = [row for row in table.rows if "PROBA_EXP" in row]
    for previous, row in zip(failures[:1] + failures, failures, strict=False):
        stress, rank = (parse_number(str(row.get(n))) or 0 for n in ("SIGMA_WEIBULL", "PROBA_EXP"))
        if not (stress > 0 and 0 < rank < 1):
            raise BereminError("a row has no positive σW and rank.", "Give RECA_WEIBULL's table.")
        if previous.get("TEMP") != row.get("TEMP"):
            lines += ["", ""]
        lines.append(f"{math.log(stress)!r} {math.log(-math.log1p(-rank))!r} {stress!r} {rank!r}")
    return "\n".join([*lines, ""])


WRITERS: dict[str, Callable[[Table], str]] = {
    "TABLEAU": _tableau,
    "CSV": _csv,
    "JSON": lambda table: as_json({table.name or "TABLE": table}, keep_draws=True) + "\n",
    "ASTER": _aster,
    "GNUPLOT": _gnuplot,
}
FORMAT_BY_SUFFIX = {".csv": "CSV", ".json": "JSON", ".resu": "ASTER", ".aster": "ASTER"} | (
    dict.fromkeys((".gp", ".gnuplot", ".plt"), "GNUPLOT")
)
