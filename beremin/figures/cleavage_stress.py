"""The plot of σu against temperature."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from beremin.figures.canvas import colour, column, new_figure, styled
from beremin.units import Measure, Units
from catalogs.concepts.table import Row


def plot_cleavage_stress(rows: Sequence[Row], name: Measure, units: Units) -> Figure:
    """From rows with TEMP and SIGMA_U, and their intervals if they have any."""
    temperatures, scales, low, high = (
        column(rows, n) for n in ("TEMP", "SIGMA_U", "SIGMA_U_INF", "SIGMA_U_SUP")
    )
    with styled():
        figure = new_figure(3.2)
        axes = figure.subplots()
        axes.plot(temperatures, scales, "o-", color=colour(0))
        axes.vlines(temperatures, low, high, color=colour(0), lw=1)
        axes.set(xlabel=str(units.temperatures), ylabel=str(name))
    return figure
