"""The table of RECU_TABLE."""

from beremin.presentation.figures.steel import plot_flow_table
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.units import Units
from catalogs.concepts.table import Table
from catalogs.errors import listing


def _strengths(table: Table, units: Units) -> str:
    each = (
        f"{row['RP02']:.4g} and {row['RM']:.4g} MPa at {row['TEMP']:g} °C"
        for row in table.rows
        if "RM" in row
    )
    return f"Rp0.2 and Rm are {listing(each)}."


KIND = TableKind(Rank.OTHER, ("TEMP", "EPSP", "SIGM"), plot_flow_table, _strengths)
