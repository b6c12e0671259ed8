"""The plot that suits a table."""

from matplotlib.figure import Figure

from beremin.figures.canvas import Labels, save, styled, titled
from beremin.figures.histories import plot_bordet, plot_risk, plot_voids
from beremin.figures.master_curve import plot_master_curve
from beremin.figures.prediction import plot_prediction
from beremin.figures.sweep import plot_sweep
from beremin.figures.weibull_plot import plot_calibration
from beremin.units import Units
from catalogs.concepts.function import Function
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing

__all__ = ["can_plot", "plot_table", "save"]

# The columns by which each operator's table is known, be it read back from a file.
_PLOTS = (
    ({"SIGMA_WEIBULL", "PROBA_EXP", "M", "SIGMA_U"}, plot_calibration),
    ({"INST", "LIEU", "PROBA_WEIBULL"}, plot_risk),
    ({"INST", "ZONE", "TX_CROIS_CAVITES"}, plot_voids),
    ({"INST", "CHARGE", "PROBA_WEIBULL"}, plot_prediction),
    ({"INST", "GROUP_MA", "M", "SIGMA_WEIBULL"}, plot_sweep),
    ({"INST", "SIG_BORDET", "PROBA_BORDET"}, plot_bordet),
    ({"TEMP", "KJC_1T", "T0"}, plot_master_curve),
)
_TEXTS = {
    "LIEU", "ZONE", "ENTITE", "RESULTAT", "ROMPU", "OPTION", "CORR_PLAST", "PLASTICITE",
    "DOUTES", "CONTRAINTE", "TYPE_SEUIL", "GROUP_MA", "CENSURE", "RETENU", "VALIDE",
}  # fmt: skip


def can_plot(table: Table) -> bool:
    """Whether a table is one that an operator made."""
    texts = {name for row in table.rows for name, cell in row.items() if isinstance(cell, str)}
    return texts <= _TEXTS and any(columns <= set(table.columns) for columns, _ in _PLOTS)


def plot_table(
    table: Table, title: str | None = None, load: Function | None = None, units: Units | None = None
) -> Figure:
    """`load`, a function of INST, replaces time along the axis of a history."""
    if not (table.rows and can_plot(table)):
        raise BereminError(
            f"no plot suits a table with the columns {listing(table.columns)}.",
            "Give the table of a POST_ or RECA_ command. IMPR_FONCTION draws a function.",
        )
    plot = next(plot for columns, plot in _PLOTS if columns <= set(table.columns))
    if load and plot not in (plot_risk, plot_voids, plot_sweep, plot_bordet):
        raise BereminError(
            "CHARGE serves with the tables of POST_ELEM, POST_BEREMIN and POST_BORDET.",
            "Remove it.",
        )
    if plot is plot_master_curve and not table["T0"].size:
        raise BereminError("the table has lost its row with T0.", "Give the whole table.")
    with styled():
        labels = Labels(units or Units(), load and load.expect_parameter("INST"))
        return titled(plot(table, labels), title or table.title or table.name)
