"""The pieces of YAML that the drafts of a laboratory's tables share."""

import json
from collections.abc import Iterator, Mapping

from beremin.tables.column_units import is_unit_for, unit_of
from beremin.tables.headings import TOUGHNESS_HEADINGS, candidates, has_remark, is_adjusted
from catalogs.concepts.table import Table
from catalogs.errors import listing


def quoted(text: object) -> str:
    """A text as YAML reads it back, whatever its characters."""
    return json.dumps(text, ensure_ascii=False)


def taken(column: str, filters: str = "", name: str = "TESTS") -> str:
    """A column of the table of some `name`."""
    return f"{{TABLE: {name}, NOM_PARA: {quoted(column)}{filters}}}"


def read_as(name: str, written: str, sheet: str | None) -> str:
    """The command that reads a table. `written` is its file's path, as it was typed."""
    chosen = f", FEUILLE: {quoted(sheet)}" if sheet else ""
    return f"- {name} = LIRE_TABLE: {{FICHIER: {quoted(written)}{chosen}}}"


def keyword_lines(table: Table, roles: Mapping[str, str]) -> Iterator[str]:
    """A line of ESSAI for each keyword, marked EDIT where its column is a guess."""
    possible = candidates(table, TOUGHNESS_HEADINGS)
    for keyword, column in roles.items():
        unit, doubt = unit_of(table, column, keyword), ""
        others = [one for one in possible.get(keyword, ()) if one != column]
        if unit and not is_unit_for(unit, keyword):
            doubt = f"the unit {unit} is not known, and is not converted"
        elif has_remark(column) and keyword not in ("NOM", "LOT", "A0_SUR_W"):
            doubt = f"check that {quoted(column)} is {keyword}"
        elif others := [one for one in others if not is_adjusted(one) and keyword != "NOM"]:
            doubt = f"or {listing(map(quoted, others))}"
        yield f"      {keyword}: {taken(column)}" + f"  # EDIT: {doubt}" * bool(doubt)
