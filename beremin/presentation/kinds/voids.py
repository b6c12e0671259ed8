"""The table of POST_ELEM RICE_TRACEY."""

from beremin.presentation.figures.histories import plot_voids
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import at_load, largest, zone_of
from beremin.units import Units, significant
from catalogs.concepts.table import BLOCK_SETTINGS
from fe_results.maps.layers import MappedTable


def _voids(table: MappedTable, units: Units) -> str:
    row, instant = largest(table, "TX_CROIS_CAVITES"), units.load(None)
    critical = table["INST_AMORCAGE"].tolist() if "INST_AMORCAGE" in table else []
    return (
        f"Voids grow to R/R0 = {significant(float(row['TX_CROIS_CAVITES']), 4)} in "
        f"{zone_of(table, row, 'ZONE')} at {at_load(instant, float(row['INST']))}"
        + (
            f", and reach the critical ratio at {at_load(instant, min(critical))}."
            if critical
            else "."
        )
    )


KIND = TableKind(
    Rank.OTHER,
    ("INST", "ZONE", "TX_CROIS_CAVITES"),
    plot_voids,
    _voids,
    texts=("ZONE", "LIEU", "ENTITE", *BLOCK_SETTINGS),
    is_history=True,
)
