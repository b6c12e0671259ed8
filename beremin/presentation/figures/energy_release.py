"""The plot of CALC_G."""

import numpy as np
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels, column, legend, new_figure
from beremin.presentation.figures.histories import draw_along_front, draw_curves
from catalogs.concepts.table import Table


def plot_energy_release(table: Table, labels: Labels) -> Figure:
    """J against time or a load and, in 3D, along the front."""
    names = [name for name in ("G_MOY", "G_MAX") if name in table] or ["G"]
    has_front = "ABSC_CURV" in table and "G" in table and bool(table["ABSC_CURV"].size)
    figure, measure = new_figure(6.6 if has_front else 4.2), labels.units.energy_release
    panels = figure.subplots(1 + has_front, squeeze=False)[:, 0]
    wording = {"G_MOY": "mean along the front", "G_MAX": "largest", "G": ""}
    curves = {
        wording[name]: [{"INST": row["INST"], "G": row[name]} for row in table.rows if name in row]
        for name in names
    }
    entries = draw_curves(panels[0], curves, lambda rows: column(rows, "G"), labels.load)
    panels[0].set(xlabel=str(labels.units.load(labels.load)), ylabel=str(measure))
    legend(panels[0], [entry for entry in entries if entry[1]])
    if has_front:
        draw_along_front(panels[1], table, "G", measure, labels, 4)
    elif "KJ" in table and (table["G"] > 0).any():
        modulus = table["KJ"].max() ** 2 / table["G"].max()
        scales = (
            lambda j: np.sqrt(np.abs(j) * modulus) * np.sign(j),
            lambda k: k * np.abs(k) / modulus,
        )
        panels[0].set_ylim(bottom=0)
        panels[0].secondary_yaxis("right", functions=scales).set_ylabel(str(labels.units.intensity))
    return figure
