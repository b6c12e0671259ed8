"""The plots of a steel's flow curves."""

import numpy as np
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    GREY,
    Entries,
    Labels,
    colour,
    column,
    legend,
    new_figure,
)
from catalogs.concepts.table import Table
from global_approach.steel.curves import SteelCurves

_AXES = {"xlabel": "Plastic strain", "ylabel": "True stress (MPa)"}


def plot_steel(steel: SteelCurves) -> Figure:
    """Each curve, dashed where it is extrapolated, over the points that it was made of."""
    figure, entries = new_figure(), Entries()
    axes = figure.subplots()
    end = min(max(0.3, *(1.5 * one.known_up_to for one in steel.curves)), 1)
    for index, curve in enumerate(steel.curves):
        ink, strains = colour(index, len(steel.curves)), np.linspace(0, end, 600)
        stresses = np.interp(strains, curve.steel.strains, curve.steel.stresses)
        if curve.points is not None:
            (dots,) = axes.plot(*curve.points, ".", color=GREY, ms=3, rasterized=True)
            entries.append((dots, f"measured at {curve.temperature:g} °C"))
        is_known = strains <= curve.known_up_to
        (line,) = axes.plot(strains[is_known], stresses[is_known], color=ink)
        axes.plot(strains[~is_known], stresses[~is_known], "--", color=ink)
        entries.append((line, f"{curve.temperature:g} °C"))
    if any(one.known_up_to < end for one in steel.curves):
        entries.append((axes.plot([], [], "--", color=GREY)[0], "extrapolated"))
    axes.set(**_AXES)
    legend(axes, entries)
    return figure


def plot_flow_table(table: Table, labels: Labels) -> Figure:
    """The rows of RECU_TABLE, a curve for each temperature."""
    figure, entries = new_figure(), Entries()
    axes, temperatures = figure.subplots(), sorted(set(table["TEMP"].tolist()))
    for index, temperature in enumerate(temperatures):
        rows = [row for row in table.rows if row["TEMP"] == temperature and "SIGM" in row]
        ink = colour(index, len(temperatures))
        (line,) = axes.plot(column(rows, "EPSP"), column(rows, "SIGM"), ".-", color=ink)
        entries.append((line, f"{temperature:g} °C"))
    axes.set(**_AXES)
    legend(axes, entries)
    return figure
