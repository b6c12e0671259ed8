"""The plot of POST_BEREMIN: how the answer moves with each parameter."""

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels, column, legend, new_figure, probability_axis
from beremin.presentation.figures.histories import (
    draw_curves,
    lowest_probability,
    on_the_axis,
    plot_history,
)
from catalogs.concepts.table import Row, Table

_PARAMETERS = {
    "M": "m",
    "SIGM_REFE": "σu",
    "SIGM_SEUIL": "σth",
    "GROUP_MA": "zone",
    "VOLU_REFE": "V0",
    "TYPE_SEUIL": "threshold",
}


def plot_sweep(table: Table, labels: Labels) -> Figure:
    """A panel for each parameter that varies, with the others at their first value."""
    varying = [name for name in _PARAMETERS if len({row.get(name) for row in table.rows}) > 1]
    has_risk = all("PROBA_WEIBULL" in row for row in table.rows)
    if not varying and has_risk:
        return plot_history({"": table.rows}, labels, labels.units.weibull_stress)
    varying = varying or ["M"]
    figure, first = new_figure(1.2 + 2.6 * len(varying)), table.rows[0]
    panels = figure.subplots(len(varying), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, varying, strict=True):
        # Each zone has its own parameters.
        held = [other for other in varying if other != name]
        curves = _first_of_each_zone(table) if name == "GROUP_MA" else _curves(table, name, held)
        if has_risk:
            entries = draw_curves(
                axes, curves, lambda r: on_the_axis(column(r, "PROBA_WEIBULL")), labels.load
            )
            probability_axis(axes, lowest_probability(table["PROBA_WEIBULL"]), 0.9999)
        else:
            entries = draw_curves(axes, curves, lambda r: column(r, "SIGMA_WEIBULL"), labels.load)
            axes.set_ylabel(str(labels.units.weibull_stress))
        others = ", ".join(_label(first, other) for other in held if name != "GROUP_MA")
        title = f"With {others}" if others else ""
        axes.set_title(title, loc="left", fontsize=9)
        legend(axes, entries)
    panels[-1].set_xlabel(str(labels.units.load(labels.load)))
    return figure


def _label(row: Row, name: str) -> str:
    value = row.get(name, "none")
    return (
        f"{_PARAMETERS[name]} = {value:g}"
        if isinstance(value, float)
        else f"{_PARAMETERS[name]} {value}"
    )


def _curves(table: Table, name: str, held: list[str]) -> dict[str, list[Row]]:
    """One for each value of a parameter, with those that are `held` at their first."""
    curves: dict[str, list[Row]] = {}
    for row in table.rows:
        if all(row.get(other) == table.rows[0].get(other) for other in held):
            curves.setdefault(_label(row, name), []).append(row)
    return curves


def _first_of_each_zone(table: Table) -> dict[str, list[Row]]:
    curves: dict[str, list[Row]] = {}
    for row in table.rows:
        own = curves.setdefault(str(row.get("GROUP_MA")), [])
        if not own or all(row.get(name) == own[0].get(name) for name in _PARAMETERS):
            own.append(row)
    return curves
