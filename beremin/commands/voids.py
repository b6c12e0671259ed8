"""RECA_RICE_TRACEY, and the keywords of void growth in any command."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from beremin.commands.arguments import cells_of, load_of, load_points
from beremin.commands.filters import warn_of_untaken_rows
from beremin.commands.registry import command
from catalogs.commands.voids import GROWTH
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, warn
from post_elem_weibull.part import Part

if TYPE_CHECKING:
    from rice_tracey.critical import DuctileTests
    from rice_tracey.operator import GrowthBlock
    from rice_tracey.voids import GrowthOptions


@command
def RECA_RICE_TRACEY(keywords: Keywords) -> Table:
    from rice_tracey.critical import DuctileTests, critical_ratio

    entries = _campaign(keywords) if "ESSAI" in keywords else []
    for block in keywords.get("RESU", ()):
        failures = load_points(block, "LIST_CHAR_RUPT", "LIST_INST_RUPT")
        entries.append(DuctileTests(block["EVOL_NOLI"], cells_of(block), load_of(block), failures))
    warn_of_untaken_rows(keywords.get("RESU", []))
    options = _options(keywords)
    settings = {name: keywords[name] for name in GROWTH if name in keywords}
    return critical_ratio(entries, options, keywords["NIVEAU_CONF"], settings)


def _campaign(keywords: Keywords) -> list["DuctileTests"]:
    from beremin.campaigns import simulated_groups
    from rice_tracey.critical import DuctileTests

    groups = simulated_groups(keywords, least_tip_load=None)
    if stopped := [source for one in groups for source in one.loads(broken=False).measured.sources]:
        message = f"tests that were stopped, or had torn on, are left out: {listing(stopped, 6)}."
        warn(Kind.UNBROKEN_SPECIMEN, f"{message} Give the load at which each began to tear.")
    entries = [
        DuctileTests(one.results[0], CellSelection(), one.curves[0], one.loads(broken=True))
        for one in groups
        if any(test.is_broken for test in one.group.tests)
    ]
    if not entries:
        raise keywords.error("ESSAI", "no test broke.", "Give some that did.")
    return entries


def _options(written: dict[str, Any]) -> "GrowthOptions":
    from rice_tracey import formulas
    from rice_tracey.voids import GrowthOptions

    law, usual_alpha = formulas.LAWS[written["LOI"]]
    # The report lists it among the defaults.
    alpha = written.setdefault("ALPHA", usual_alpha)
    return GrowthOptions(
        alpha, written["OPTION"] == "SIGM_ELMOY", law, written.get("LONGUEUR_CARA")
    )


def _critical_row(table: Table) -> Row:
    """The last row of a RECA_RICE_TRACEY table, with values that its keywords would take."""
    rows = [row for row in table.rows if {"TX_CRITIQUE", "LOI", "OPTION", "ALPHA"} <= row.keys()]
    if len(rows) != 1:
        cause = f"the table {table.name or 'given'} has no one row with TX_CRITIQUE and its law."
        raise BereminError(cause, "Give the whole table of a RECA_RICE_TRACEY.")
    row = rows[0]
    if any(isinstance(row.get(name), str) for name in ("TX_CRITIQUE", "TX_INF", "TX_SUP")):
        raise BereminError("its critical ratio is not a number.", "Give the table as it was made.")
    return row | {
        name: one.type.convert(row[name], {}) for name, one in GROWTH.items() if name in row
    }


def growth_block(block: Keywords, command: Keywords) -> "GrowthBlock":
    """A RICE_TRACEY block. A table as TX_CRITIQUE brings the settings that are not written."""
    from rice_tracey.operator import GrowthBlock

    critical, bounds = block.get("TX_CRITIQUE"), []
    if isinstance(critical, Table):
        with block.about("TX_CRITIQUE"):
            row = _critical_row(critical)
        _take_settings(block, row)
        critical = float(row["TX_CRITIQUE"])
        bounds = [float(row[n]) for n in ("TX_INF", "TX_SUP") if {"TX_INF", "TX_SUP"} <= row.keys()]
    own = command["RESULTAT"].own_load
    load = load_of(block) or (own.curve if own else None)
    is_local = block["LOCAL"] == "OUI"
    return GrowthBlock(cells_of(block), _options(block), is_local, critical, bounds, load)


def _take_settings(block: Keywords, row: Mapping[str, Any]) -> None:
    for name in (one for one in GROWTH if one in row):
        if name not in block.given:
            block[name] = row[name]
        elif block[name] != row[name]:
            cause = f"{name} is {block[name]}, and the critical ratio was found with {row[name]}."
            if name in ("LOI", "ALPHA"):
                raise block.error(name, cause, "Remove it: a ratio holds for its own law only.")
            warn(Kind.OTHER_OPTIONS, f"{cause} Remove it, or identify the ratio again.")
    if block["LOCAL"] == "NON":
        cause = "the critical ratio is that of a maximum, and not of a zone's mean."
        raise block.error("LOCAL", cause, "Remove it.")


def instant_of_tearing(keywords: Keywords, part: Part) -> float | None:
    """When a part reaches the ratio of AMORCAGE, if it does."""
    from rice_tracey.operator import instants_at, largest_ratios

    with keywords.about("AMORCAGE"):
        row = _critical_row(keywords["AMORCAGE"])
        ratios = largest_ratios(part.result, part.cells, _options(row))
    instant = float(instants_at(part.result, ratios, [float(row["TX_CRITIQUE"])])[0])
    if np.isnan(instant):
        log.info("tearing does not start within the simulation: R/R0 reaches %.4g", ratios.max())
        return None
    return instant
