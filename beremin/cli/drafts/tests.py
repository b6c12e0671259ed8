"""A study of a laboratory's table, from its headings: RECA_T0, or else RECA_WEIBULL."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from beremin.tables.flags import flag_columns
from beremin.tables.measures import measured_columns
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError, listing

# By keyword, its usual headings in lower case, less blanks and units. Letter case tells B from b.
_HEADINGS = {
    "NOM": r"spec(imen)?s?(id|no|name)?|id|name|nom|[ée]prouvette|probe(nnr|ta)?|muestra",
    "TEMPE": r"(test)?(t|temp|temp[ée]ratur[ea]?)(test|essai)?[ckf]?|pr[üu]ftemperatur",
    "KJC": r"kjc|kj|kic|kc|(fracture)?toughness|t[ée]nacit[ée]|bruchz[äa]higkeit|tenacidad",
    "JC": r"jc|j",
    "B": r"B|thickness|[ée]paisseur|dicke|espesor",
    "B0": r"b|b0|bo|ligament|ligamento",
    "W": r"w|width|largeur|breite|ancho",
    "A0": r"a|a0|ao|crack(length)?|fissure|rissl[äa]nge",
    "SY": r"sy|σys?|ys|re|rp0?2|yield(stress|strength)?|streckgrenze",
    "E": r"e|young(smodulus)?|emodul",
}
_TO_FILL = {
    "B0": "the ligament W - a, in mm",
    "SY": "the yield stress at the test's temperature, in MPa",
    "E": "Young's modulus, in MPa",
}


def _roles(table: Table) -> dict[str, str]:
    """The column of each keyword that has one."""
    roles: dict[str, str] = {}
    for column in table.columns:
        has_numbers = np.isfinite(table.numbers(column)).any()
        for keyword, pattern in _HEADINGS.items():
            if re.fullmatch(pattern, _heading(column)) and (has_numbers or keyword == "NOM"):
                roles.setdefault(keyword, column)
    unwanted = ["JC"] * ("KJC" in roles)
    unwanted += ["W", "A0"] * ("B0" in roles or not {"W", "A0"} <= roles.keys())
    return {keyword: column for keyword, column in roles.items() if keyword not in unwanted}


def _heading(column: str) -> str:
    heading = re.sub(r"[\W_]", "", re.split(r"[(\[/,°º]", column)[0])
    return heading if heading == "B" else heading.lower()


def quoted(text: object) -> str:
    """A text as YAML reads it back, whatever its characters."""
    return json.dumps(text, ensure_ascii=False)


def _taken(column: str, filters: str = "") -> str:
    return f"{{TABLE: TESTS, NOM_PARA: {quoted(column)}{filters}}}"


def study_of_tests(table: Table, written: str) -> Iterator[str]:
    """The lines of the command file. `written` is the table's path as it was typed."""
    roles, flags = _roles(table), flag_columns(table)
    is_toughness = "TEMPE" in roles and roles.keys() & {"KJC", "JC"}
    yield f"# A command file to start from, for {table.name}. Check every line marked EDIT."
    yield f"- TESTS = LIRE_TABLE: {{FICHIER: {quoted(written)}}}"
    for column in table.columns if "TEMPE" not in roles else ():
        if re.fullmatch(_HEADINGS["TEMPE"], _heading(column)):
            yield f"# EDIT: {quoted(column)} holds no numbers, so the temperatures are pooled."
    yield from _master_curve(roles, [*flags]) if is_toughness else _weibull(table, roles, flags)


def _master_curve(roles: Mapping[str, str], flags: Sequence[str]) -> Iterator[str]:
    yield "- CURVE = RECA_T0:"
    yield "    ESSAI:  # Columns with no unit are taken in degrees C, MPa.m^0.5, kJ/m2, mm and MPa."
    yield from (f"      {keyword}: {_taken(column)}" for keyword, column in roles.items())
    yield from (f"      CENSURE: {_taken(column)}" for column in flags[:1])
    if "B" not in roles:
        yield "      B: 25.4  # EDIT: no column gives the thickness, in mm, on which T0 depends"
    if "JC" in roles and "E" not in roles:
        yield f"      E: 210000.  # EDIT: {_TO_FILL['E']}"
    given = {*roles, *["B0"] * ("W" in roles), *["E"] * ("JC" in roles)}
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
