"""A study of a laboratory's table, from its headings: RECA_T0, or else RECA_WEIBULL."""

import re
from collections.abc import Iterator, Mapping, Sequence

from beremin.cli.drafts.campaign import calibration_lines, steel_lines, tensile_roles
from beremin.cli.drafts.lines import keyword_lines, quoted, read_as, taken
from beremin.tables.flags import flag_columns
from beremin.tables.headings import (
    CAMPAIGN_HEADINGS,
    TOUGHNESS_HEADINGS,
    candidates,
    is_adjusted,
    stem,
)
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


def _has_loads(table: Table) -> bool:
    return is_toughness(table) or {"TEMPE", "CTOD"} <= candidates(table, CAMPAIGN_HEADINGS).keys()


def study_of_tests(tables: Mapping[str | None, Table], written: str) -> Iterator[str]:
    """The lines of the command file, from a file's tables by sheet."""
    tensile = {title: one for title, one in tables.items() if tensile_roles(one)}
    sheet, *others = sorted(tables, key=lambda t: (not _has_loads(tables[t]), t in tensile))
    table, others = tables[sheet], [title for title in others if title not in tensile]
    roles, flags = roles_of(table), flag_columns(table)
    yield f"# A command file to start from, for {table.name}. Check every line marked EDIT."
    if sheet in tensile and not _has_loads(table):
        yield from steel_lines(tensile, written)
        return
    # Strengths that are repeated on each test's row serve RECA_T0 as SY.
    tensile.pop(sheet, None)
    yield read_as("TESTS", written, sheet)
    if others:
        mark = "EDIT: " * (is_toughness(tables[others[0]]) or not is_toughness(table))
        yield f"# {mark}Sheets left out (see --sheet): {listing(map(quoted, others), 60)}."
    if tensile and _has_loads(table):
        yield from steel_lines(tensile, written)
        if is_toughness(table):
            yield from _master_curve(table, roles, [*flags], has_steel=True)
        if not is_adjusted(roles.get("KJC", "")):
            yield from calibration_lines(table, roles, next(iter(flags), None))
        return
    for column in table.columns if "TEMPE" not in roles else ():
        if re.fullmatch(TOUGHNESS_HEADINGS["TEMPE"], stem(column)):
            yield f"# EDIT: {quoted(column)} holds no temperatures, so the tests are pooled."
    yield from (
        _master_curve(table, roles, [*flags])
        if is_toughness(table)
        else _weibull(table, roles, flags)
    )


def _master_curve(
    table: Table, every: Mapping[str, str], flags: Sequence[str], has_steel: bool = False
) -> Iterator[str]:
    adjusted = is_adjusted(every.get("KJC", ""))
    unused = {"BN"} | ({"B", "SY"} if adjusted else set())
    roles = {keyword: column for keyword, column in every.items() if keyword not in unused}
    if left_out := [c for c in table.columns if c not in (*roles.values(), *flags[:1])]:
        yield f"# Columns left out{' of T0' * has_steel}: {listing(map(quoted, left_out), 200)}."
    if "BN" in every:
        yield "# The Master Curve takes the gross thickness B, and not the net one."
    yield "- CURVE = RECA_T0:"
    if has_steel:
        yield "    ACIER: STEEL"
        unused |= {"SY", "E"}
    yield "    ESSAI:  # Columns with no unit are taken in degrees C, MPa.m^0.5, kJ/m2, mm and MPa."
    yield from keyword_lines(table, roles)
    yield from (f"      CENSURE: {taken(column)}" for column in flags[:1])
    if adjusted:
        yield "      B: 25.4  # EDIT: KJC is at 25.4 mm already. The limit needs the measured KJc"
    elif "B" not in roles:
        yield "      B: 25.4  # EDIT: no column gives the thickness, in mm, on which T0 depends"
    if "JC" in roles and "E" not in {*roles, *unused}:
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
        yield f"      - VALE: {taken(measures[-1], _filtre(filters + broken))}{doubt}"
        if stopped:
            yield f"        VALE_CENS: {taken(measures[-1], _filtre(filters + stopped))}"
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
