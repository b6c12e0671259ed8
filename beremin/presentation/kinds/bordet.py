"""The table of POST_BORDET."""

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels
from beremin.presentation.figures.histories import plot_history
from beremin.presentation.kinds.kind import Rank, TableKind, history_map
from beremin.presentation.kinds.wording import TYPED_IN, at_load, largest
from beremin.units import Measure, Units, chance
from catalogs.concepts.table import Table
from fe_results.maps.layers import MappedTable


def _bordet(table: MappedTable, units: Units) -> str:
    row = largest(table, "PROBA_BORDET")
    return (
        f"By Bordet's model, the probability of cleavage in {table.maps.result.label} reaches "
        f"{chance(float(row['PROBA_BORDET']))} at {at_load(units.load(None), float(row['INST']))}, "
        f"with σB = {units.weibull_stress.show(float(row['SIG_BORDET']), 4)}."
    )


def _plot(table: Table, labels: Labels) -> Figure:
    stress = Measure("Bordet stress σB", labels.units.stress)
    return plot_history({"": table.rows}, labels, stress, ("SIG_BORDET", "PROBA_BORDET"))


KIND = TableKind(
    Rank.RISK,
    ("INST", "SIG_BORDET", "PROBA_BORDET"),
    _plot,
    _bordet,
    is_history=True,
    premises=lambda table: [TYPED_IN],
    probability="PROBA_BORDET",
    risk_map=lambda table: history_map(table, "PROBA_BORDET"),
)
