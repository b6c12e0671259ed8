"""A study of a laboratory's table, from its headings: RECA_T0, or else RECA_WEIBULL."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence

from beremin.tables.column_units import is_unit_for, unit_of
from beremin.tables.flags import flag_columns
from beremin.tables.headings import TOUGHNESS_HEADINGS, candidates, has_remark, is_adjusted, stem
from beremin.tables.measures import measured_columns
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError, listing

_TO_FILL = {
    "B0": "the ligament W - a, in mm",
    "SY": "the yield stress at the test's temperature, in MPa",
    "E": "Young's modulus, in MPa",
}


def roles_of(table: Table) -> dict[str, str]:
    """The column of each keyword that has one."""
    roles = {name: own[0] for name, own in candidates(table, TOUGHNESS_HEADINGS).items()}
    if "JC" in roles and is_adjusted(roles.get("KJC", "")):
        del roles["KJC"]
    unwanted = ["JC"] * ("KJC" in roles) + ["A0_SUR_W"] * ("A0" in roles and "W" in roles)
    has_crack = "W" in roles and roles.keys() & {"A0", "A0_SUR_W"}
    unwanted += ["B0"] if has_crack else ["W", "A0"]
    if "LOT" in roles:
        lots = [row.get(roles["LOT"]) for row in table.rows]
        unwanted += ["LOT"] * (not 1 < len(set(lots)) <= len(lots) / 2)
    return {keyword: column for keyword, column in roles.items() if keyword not in unwanted}


def is_toughness(table: Table) -> bool:
    """Whether a table has what RECA_T0 needs at the least: temperatures, and KJc or J."""
    roles = roles_of(table)
    return "TEMPE" in roles and bool(roles.keys() & {"KJC", "JC"})


def quoted(text: object) -> str:
    """A text as YAML reads it back, whatever its characters."""
    return json.dumps(text, ensure_ascii=False)


def _taken(column: str, filters: str = "") -> str:
    return f"{{TABLE: TESTS, NOM_PARA: {quoted(column)}{filters}}}"


def read_as(name: str, written: str, sheet: str | None) -> str:
    """The command that reads a table. `written` is its file's path, as it was typed."""
    chosen = f", FEUILLE: {quoted(sheet)}" if sheet else ""
    return f"- {name} = LIRE_TABLE: {{FICHIER: {quoted(written)}{chosen}}}"


def study_of_tests(tables: Mapping[str | None, Table], written: str) -> Iterator[str]:
    """The lines of the command file, from a file's tables by sheet."""
    sheet, *others = sorted(tables, key=lambda title: not is_toughness(tables[title]))
    table = tables[sheet]
    roles, flags = roles_of(table), flag_columns(table)
    yield f"# A command file to start from, for {table.name}. Check every line marked EDIT."
    yield read_as("TESTS", written, sheet)
    if others:
        mark = "EDIT: " * (is_toughness(tables[others[0]]) or not is_toughness(table))
        yield f"# {mark}Sheets left out (see --sheet): {listing(map(quoted, others), 60)}."
    for column in table.columns if "TEMPE" not in roles else ():
        if re.fullmatch(TOUGHNESS_HEADINGS["TEMPE"], stem(column)):
            yield f"# EDIT: {quoted(column)} holds no temperatures, so the tests are pooled."
    yield from (
        _master_curve(table, roles, [*flags])
        if is_toughness(table)
        else _weibull(table, roles, flags)
    )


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
        yield f"      {keyword}: {_taken(column)}" + f"  # EDIT: {doubt}" * bool(doubt)


def _master_curve(table: Table, every: Mapping[str, str], flags: Sequence[str]) -> Iterator[str]:
    adjusted = is_adjusted(every.get("KJC", ""))
    unused = {"BN"} | ({"B", "SY"} if adjusted else set())
    roles = {keyword: column for keyword, column in every.items() if keyword not in unused}
    if left_out := [c for c in table.columns if c not in (*roles.values(), *flags[:1])]:
        yield f"# Columns left out: {listing(map(quoted, left_out), 200)}."
    if "BN" in every:
        yield "# The Master Curve takes the gross thickness B, and not the net one."
    yield "- CURVE = RECA_T0:"
    yield "    ESSAI:  # Columns with no unit are taken in degrees C, MPa.m^0.5, kJ/m2, mm and MPa."
    yield from keyword_lines(table, roles)
    yield from (f"      CENSURE: {_taken(column)}" for column in flags[:1])
    if adjusted:
        yield "      B: 25.4  # EDIT: KJC is at 25.4 mm already. The limit needs the measured KJc"
    elif "B" not in roles:
        yield "      B: 25.4  # EDIT: no column gives the thickness, in mm, on which T0 depends"
    if "JC" in roles and "E" not in roles:
        yield f"      E: 210000.  # EDIT: {_TO_FILL['E']}"
    given = {*roles, *["B0"] * ("W" in roles), *["E"] * ("JC" in roles), *unused}
    yield from (
        f"      # {n}: ...  # EDIT: {what}" for n, what in _TO_FILL.items() if n not in given
    )
    yield "- IMPR_TABLE: {TABLE: CURVE}"


def _weibull(
    table: Table, roles: Mapping[str, str], flags: Mapping[str, Sequence[int]]
) -> Iterator[str]:
    others = {column for keyword, column in roles.items() if keyword not in ("KJC", "JC")}
    every = measured_columns(table)
    measures = [column for column in every if column not in others] or every
    if not measures:
        cause = f"no column of {table.name} holds measurements: it has {listing(table.columns)}."
        raise BereminError(cause, "Check that it is the right file.")
    doubt = f"  # EDIT: or another of {listing(measures)}" if measures[1:] else ""
    yield "- FIT = RECA_WEIBULL:"
    yield "    NIVEAU_CONF: 0.9"
    yield "    ECHANTILLON:  # For m and sigma_u themselves, simulate the specimen, and use RESU."
    temperatures = sorted(set(table[roles["TEMPE"]].tolist()), key=str) if "TEMPE" in roles else []
    for temperature in temperatures or [None]:
        filters = [] if temperature is None else [_equal(roles["TEMPE"], temperature)]
        own = [row for row in table.rows if row.get(roles.get("TEMPE", "")) == temperature]
        broken, stopped = _by_outcome(table, flags, own)
        yield f"      - VALE: {_taken(measures[-1], _filtre(filters + broken))}{doubt}"
        if stopped:
            yield f"        VALE_CENS: {_taken(measures[-1], _filtre(filters + stopped))}"
        if temperature is not None:
            yield f"        TEMPE: {temperature}"
    yield "- IMPR_TABLE: {TABLE: FIT}"


def _by_outcome(
    table: Table, flags: Mapping[str, Sequence[int]], rows: Sequence[Row]
) -> tuple[list[str], list[str]]:
    """The filters of the broken and of the unbroken among some rows, if a flag tells them apart."""
    for column, unbroken in flags.items():
        marks = {table.rows[row].get(column) for row in unbroken}
        if len(marks) == 1 and all(column in row for row in rows):
            (mark,) = marks
            is_met = any(row[column] == mark for row in rows)
            return [_equal(column, mark, ", CRIT_COMP: NE")], [_equal(column, mark)] * is_met
    return [], []


def _equal(column: str, value: object, more: str = "") -> str:
    keyword = "VALE_K" if isinstance(value, str) else "VALE"
    return f"{{NOM_PARA: {quoted(column)}, {keyword}: {quoted(value)}{more}}}"


def _filtre(conditions: Sequence[str]) -> str:
    return f", FILTRE: [{', '.join(conditions)}]" if conditions else ""
