"""TEST_TABLE."""

from collections.abc import Iterator

from beremin import workspace
from beremin.commands.data import stored_table
from beremin.commands.filters import filtered, number_at
from beremin.commands.registry import command
from beremin.runs import Comparison, filter_in_words
from catalogs.concepts.table import Cell, Table, show
from catalogs.errors import counted, listing
from catalogs.grammar.keywords import Keywords

_MOST_CELLS_NAMED = 5


@command
def TEST_TABLE(keywords: Keywords) -> Comparison:
    table = filtered(keywords)
    with keywords.about("NOM_PARA"):
        columns = [table.column(name) for name in keywords.get("NOM_PARA", ())]
    subject = " ".join(filter(None, (keywords.get("TITRE"), table.name, *columns)))
    found: Cell | Table
    if "FICHIER" in keywords:
        filled = (i for i, row in enumerate(table.rows) if not columns or row.keys() & columns)
        found = table.select(filled, columns)
        outcomes = {"FICHIER": _against_file(keywords, found)}
    else:
        found = _value(keywords, table, columns)
        outcomes = dict(_against_values(keywords, found))
    where = ", where ".join(filter(None, (workspace.current().location, filter_in_words(keywords))))
    report = "\n".join(
        f"OK   {subject}{text}" if passed else f"NOOK {subject}{text}" + f" [{where}]" * bool(where)
        for passed, text in outcomes.values()
    )
    print(report)
    failed = tuple(name for name, (passed, _) in outcomes.items() if not passed)
    return Comparison(not failed, report, failed, found)


def _value(keywords: Keywords, table: Table, columns: list[str]) -> Cell:
    """The one cell that remains, or what TYPE_TEST makes of several."""
    column, *others = columns
    if others:
        raise keywords.error(
            "NOM_PARA", f"{len(columns)} values are given.", "Give one, or FICHIER."
        )
    filled = [index for index, row in enumerate(table.rows) if column in row]
    if not filled or (filled[1:] and "TYPE_TEST" not in keywords):
        raise keywords.error(
            "FILTRE",
            f"{len(filled)} rows with a value of {column} remain, and exactly one must.",
            f"Adjust FILTRE. The column holds: {listing(keywords['TABLE'][column].tolist())}.",
        )
    if not keywords.keys() & {"VALE_CALC", "VALE_CALC_I", "VALE_REFE", "TYPE_TEST"}:
        return table.rows[filled[0]][column]
    with keywords.about("NOM_PARA"):
        values = [number_at(table, index, column) for index in filled]
    totals = {"SOMM_ABS": sum(map(abs, values)), "MAX": max(values), "MIN": min(values)}
    return totals.get(keywords.get("TYPE_TEST", "SOMM"), sum(values))


def _error(keywords: Keywords, found: float, expected: float) -> tuple[float, str]:
    """An expected 0 is compared absolutely."""
    is_relative = keywords["CRITERE"] == "RELATIF" and expected != 0
    gap = (
        0.0 if found == expected else abs(found - expected) / (abs(expected) if is_relative else 1)
    )
    return gap, "relative" if is_relative else "absolute"


def _against_values(keywords: Keywords, found: Cell) -> Iterator[tuple[str, tuple[bool, str]]]:
    """For each keyword that gives a value: whether it is met, and that in words."""
    names = [n for n in ("VALE_CALC", "VALE_CALC_I", "VALE_CALC_K", "VALE_REFE") if n in keywords]
    shown = f" {keywords.get('TYPE_TEST', '')}".rstrip() + f" = {show(found, 12)}"
    if not names:
        yield (
            "VALE_CALC_K" if isinstance(found, str) else "VALE_CALC",
            (False, f"{shown}, not recorded"),
        )
    for name in names:
        expected = keywords[name]
        if name == "VALE_CALC_K":
            yield name, (show(found, 12).strip() == expected.strip(), f"{shown}, {name} {expected}")
            continue
        tolerance = keywords["PRECISION" if name == "VALE_REFE" else "TOLE_MACHINE"]
        if name == "VALE_CALC_I" and "TOLE_MACHINE" not in keywords.given:
            tolerance = 0
        error, kind = _error(keywords, float(found), expected)
        source = keywords.get("REFERENCE", name) if name == "VALE_REFE" else name
        words = f"{source} {expected:.12g}, {kind} error {error:.1e} (tolerance {tolerance:g})"
        yield name, (error <= tolerance, f"{shown}, {words}")


def _against_file(keywords: Keywords, table: Table) -> tuple[bool, str]:
    """Whether every cell matches the stored table. If not, the first cells that differ."""
    name, files = keywords["FICHIER"], workspace.current()
    if files.is_updating and not files.path(name).exists():
        return False, f": {name} is not recorded"
    stored = stored_table(keywords, {})
    # Without NOM_PARA the stored columns count, so that one which a later release adds does not.
    columns = table.columns if "NOM_PARA" in keywords else stored.columns
    rows = [row for row in stored.rows if row.keys() & columns]
    own = [row for row in table.rows if row.keys() & columns]
    if len(rows) != len(own) or not rows:
        return False, f" has {counted(len(own), 'row')} to compare, and {name} has {len(rows)}"

    def agree(found: Cell | None, expected: Cell | None) -> bool:
        if isinstance(found, int | float) and isinstance(expected, int | float):
            return _error(keywords, found, expected)[0] <= keywords["TOLE_MACHINE"]
        return show(found) == show(expected)

    differing = [
        f"row {number}, {column} = {show(ours.get(column), 12)} for {show(theirs.get(column), 12)}"
        for number, (ours, theirs) in enumerate(zip(own, rows, strict=True), start=1)
        for column in columns
        if not agree(ours.get(column), theirs.get(column))
    ]
    if not differing:
        return True, f": its {counted(len(rows), 'row')} match {name}"
    first = "; ".join(differing[:_MOST_CELLS_NAMED])
    return False, f" differs from {name} in {counted(len(differing), 'cell')}: {first}"
