"""The plot of σu against temperature."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    INK,
    Entries,
    colour,
    column,
    legend,
    new_figure,
    styled,
)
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
        axes.plot(temperatures, scales, "o-" if len(rows) < 50 else "-", color=colour(0))
        axes.vlines(temperatures, low, high, color=colour(0), lw=1)
        axes.set(xlabel=str(units.temperatures), ylabel=str(name))
    return figure


def draw_line(axes: Axes, laws: Sequence[Row], tests: Sequence[Row], name: Measure) -> None:
    """The line of DEPENDANCE: LOG_LINEAIRE with its intervals, among the σW of the tests."""
    temperatures = column(laws, "TEMP")
    x = np.linspace(temperatures.min(), temperatures.max(), 100)
    fitted, low, high = (
        np.exp(np.interp(x, temperatures, np.log(column(laws, n))))
        for n in ("SIGMA_U", "SIGMA_U_INF", "SIGMA_U_SUP")
    )
    entries: Entries = [(axes.plot(x, fitted, color=INK, lw=1.5)[0], f"fitted {name.name}")]
    if np.isfinite(low).all():
        entries.append((axes.fill_between(x, low, high, color=INK, alpha=0.12, lw=0), "interval"))
    for broke, marker, fill, label in (
        (True, "o", None, "failures"),
        (False, "^", "white", "unbroken"),
    ):
        if own := [row for row in tests if ("PROBA_EXP" in row) == broke]:
            at, stresses = column(own, "TEMP"), column(own, "SIGMA_WEIBULL")
            (points,) = axes.plot(at, stresses, marker, color=colour(0), mfc=fill, ms=4.5)
            entries.append((points, label))
    legend(axes, entries)
