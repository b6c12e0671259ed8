"""The table of POST_ELEM RICE_TRACEY."""

import numpy as np

from beremin.presentation.figures.histories import plot_voids
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import at_load, largest, number, when, zone_of
from beremin.units import Measure, Units, significant
from catalogs.concepts.table import BLOCK_SETTINGS
from fe_results.geometry.mesh import COORDINATES
from rice_tracey.operator import GrowthTable


def _voids(table: GrowthTable, units: Units) -> str:
    row, block = largest(table, "TX_CROIS_CAVITES"), table.blocks[0]
    lengths = {one.options.length for one in table.blocks}
    length = block.options.length if len(lengths) == 1 else None
    over = (
        f", averaged over a length of {Measure('', units.length).show(length)}," if length else ""
    )
    return (
        f"Voids grow to R/R0 = {significant(float(row['TX_CROIS_CAVITES']), 4)}{over} in "
        f"{zone_of(table, row, 'ZONE')} at {when(table, row, units)}{_initiation(table, units)}."
    )


def _initiation(table: GrowthTable, units: Units) -> str:
    """The first one: its ratio, its load and its place."""
    started = [row for row in table.rows if "INST_AMORCAGE" in row]
    if not started:
        return ""
    first = min(started, key=lambda row: float(row["INST_AMORCAGE"]))
    instant, blocks = float(first["INST_AMORCAGE"]), [b for b in table.blocks if b.critical_ratio]
    ratios = {one.critical_ratio for one in blocks}
    ratio = f" of {significant(ratios.pop() or 0, 4)}" if len(ratios) == 1 else ""
    at = at_load(units.load(None), instant)
    if "CHARGE_AMORCAGE" in first:
        load = units.load(next(one.load for one in blocks if one.load))
        at = at_load(load, float(first["CHARGE_AMORCAGE"]))
        if first.keys() & {"CHARGE_INF", "CHARGE_SUP"}:
            band = load.show_range(number(first, "CHARGE_INF"), number(first, "CHARGE_SUP"))
            at += f" (band: {band})"
    later = (
        row
        for row in table.rows
        if row["ZONE"] == first["ZONE"] and float(row.get("INST", -np.inf)) >= instant
    )
    site = next(later, {})
    place = ", ".join(significant(float(site[name])) for name in COORDINATES if name in site)
    return f", and reach the critical ratio{ratio} at {at}" + f", near ({place})" * bool(place)


KIND = TableKind(
    Rank.OTHER,
    ("INST", "ZONE", "TX_CROIS_CAVITES"),
    plot_voids,
    _voids,
    texts=("ZONE", "LIEU", "ENTITE", *BLOCK_SETTINGS),
    is_history=True,
)
