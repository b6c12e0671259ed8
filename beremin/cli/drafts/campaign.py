"""The steel and the calibration of a study, from a laboratory's sheets."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from beremin.cli.drafts.lines import keyword_lines, read_as, taken
from beremin.commands.by_test import specimen_named
from beremin.tables.column_units import in_fixed_units, is_unit_for, unit_of
from beremin.tables.headings import CAMPAIGN_HEADINGS, TENSILE_HEADINGS, TRAVEL, candidates, stem
from catalogs.commands.specimens import CAMPAIGN_TESTS
from catalogs.concepts.table import Table

# From this many temperatures, ln σu is drafted as a line.
_MANY = 4


def tensile_roles(table: Table) -> dict[str, str]:
    """The columns of a table of strengths, or of a machine's curve. Any other table has none."""
    roles = {name: own[0] for name, own in candidates(table, TENSILE_HEADINGS).items()}
    if {"RP02", "RM"} <= roles.keys():
        return {name: roles[name] for name in ("TEMPE", "RP02", "RM", "E") if name in roles}
    travels = (column for column in table.columns if re.fullmatch(TRAVEL, stem(column)))
    elongation = roles.get("ALLONGEMENT") or next(travels, None)
    if elongation and "CONTRAINTE" in roles:
        return {"ALLONGEMENT": elongation, "CONTRAINTE": roles["CONTRAINTE"]}
    return {}


def steel_lines(tables: Mapping[str | None, Table], written: str) -> Iterator[str]:
    """DEFI_ACIER, from the sheets that have `tensile_roles`."""
    names = {sheet: f"TENSILE{rank if rank > 1 else ''}" for rank, sheet in enumerate(tables, 1)}
    yield from (read_as(name, written, sheet) for sheet, name in names.items())
    yield "- STEEL = DEFI_ACIER:"
    has_modulus = all("E" in tensile_roles(table) for table in tables.values())
    if not has_modulus:
        yield "    E: 210000.  # EDIT: Young's modulus, in MPa"
    yield "    COURBE:"
    for sheet, table in tables.items():
        roles = tensile_roles(table)
        lines = [
            f"{k}: {taken(c, name=names[sheet])}"
            for k, c in roles.items()
            if k != "E" or has_modulus
        ]
        if "TEMPE" not in roles:
            lines.insert(0, "TEMPE: 20  # EDIT: the temperature of this tensile test, in degrees C")
        yield from (f"      {' ' if rank else '-'} {line}" for rank, line in enumerate(lines))
    yield "- IMPR_GRAPHE: {ACIER: STEEL, FICHIER: steel.png}"


def calibration_lines(table: Table, roles: Mapping[str, str], flag: str | None) -> Iterator[str]:
    """RECA_WEIBULL on the tests of a table, and its plots. `roles` are those of RECA_T0."""
    more = {name: own[0] for name, own in candidates(table, CAMPAIGN_HEADINGS).items()}
    unused = {"CTOD"} if roles.keys() & {"KJC", "JC"} else set()
    roles = {n: more[n] for n in ("CTOD", "PORTEE") if n in more and n not in unused} | {**roles}
    if not ({"W", "B"} <= roles.keys() and roles.keys() & {"A0", "A0_SUR_W"}) or "LOT" in roles:
        yield "# A law needs W, B and A0 for each test, and one batch: see ESSAI in RECA_WEIBULL."
        return
    kinds = next(
        (c for c in table.columns if all(specimen_named(row.get(c, "")) for row in table.rows)), ""
    )
    yield "- LAW = RECA_WEIBULL:"
    yield "    ACIER: STEEL"
    yield "    VOLU_REFE: 1.25E-4  # The usual (0.05 mm)^3. sigma_u means nothing without it."
    yield "    LOI: BEREMIN  # Or BORDET, which carried better between crack depths in tests."
    if np.ptp(_depths(table, roles)) > 0.2:
        yield "    METHODE: VRAI_CHARGE  # Deep and shallow cracks together determine m."
    else:
        yield "    LIST_PARA: SIGM_REFE  # One kind of crack does not determine m, so it is held."
        yield "    M: 20"
    if len(np.unique(np.round(_numbers(table, roles, "TEMPE") / 5))) >= _MANY:
        yield "    DEPENDANCE: LOG_LINEAIRE  # Many temperatures: ln sigma_u is a line in them."
    yield "    NIVEAU_CONF: 0.9"
    yield "    ESSAI:  # Each specimen and temperature is simulated, which needs CalculiX."
    yield f"      EPROUVETTE: {taken(kinds) if kinds else 'CT  # EDIT: or SENB, or SENT'}"
    yield from keyword_lines(
        table, {k: c for k, c in roles.items() if k in CAMPAIGN_TESTS.keywords}
    )
    if flag:
        yield f"      CENSURE: {taken(flag)}"
    yield "- IMPR_TABLE: {TABLE: LAW}"
    if "CTOD" not in roles:
        yield "- IMPR_GRAPHE: {TABLE: LAW, COURBE_MAITRE: CURVE, FICHIER: transition.png}"


def _numbers(table: Table, roles: Mapping[str, str], keyword: str) -> np.ndarray:
    values, unit = table.numbers(roles[keyword]), unit_of(table, roles[keyword], keyword)
    return in_fixed_units(values, unit, keyword) if is_unit_for(unit, keyword) else values


def _depths(table: Table, roles: Mapping[str, str]) -> np.ndarray:
    if "A0_SUR_W" in roles:
        depths = table.numbers(roles["A0_SUR_W"])
    else:
        depths = _numbers(table, roles, "A0") / _numbers(table, roles, "W")
    return np.nan_to_num(depths, nan=0.5)
