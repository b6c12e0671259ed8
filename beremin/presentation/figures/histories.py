"""Plots along time or load: a stress with its probability of failure, and R/R0."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from beremin.presentation.figures.canvas import (
    Entries,
    Labels,
    callers_axes,
    colour,
    column,
    legend,
    new_figure,
    probability_axis,
)
from beremin.units import Measure
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.table import BLOCK_SETTINGS, Row, Table, show


def _by_zone(table: Table, zone: str) -> dict[str, list[Row]]:
    """A zone that several blocks name has a curve for each. The segments of a front have none."""
    curves: dict[str, list[Row]] = {}
    seen: Counter[object] = Counter()
    for row in table.rows:
        if "INST" in row and "ABSC_CURV" not in row:
            name = ", ".join(
                [
                    str(row.get(zone, "")),
                    *(f"{n}: {show(row[n])}" for n in BLOCK_SETTINGS if n in row),
                ]
            )
            key = (name, row.get("NUME_ORDRE"), row["INST"])
            seen[key] += 1
            repeat = f" ({seen[key]})" if seen[key] > 1 else ""
            curves.setdefault(name + repeat, []).append(row)
    return curves


def draw_curves(
    axes: Axes,
    curves: dict[str, list[Row]],
    values: Callable[[list[Row]], Floats],
    load: Function | None,
) -> Entries:
    """A line for each curve, against time or against a load."""
    entries: Entries = []
    for index, (name, rows) in enumerate(curves.items()):
        x = load(column(rows, "INST")) if load else column(rows, "INST")
        (line,) = axes.plot(x, values(rows), "o-", color=colour(index, len(curves)), ms=3.5, lw=1.5)
        entries.append((line, name))
    return entries


def plot_risk(table: Table, labels: Labels) -> Figure:
    """σW and Pf, zone by zone, and below them the risk along a front if the table has it."""
    curves, stress = _by_zone(table, "LIEU"), labels.units.weibull_stress
    if callers_axes.get() or "RISQUE_LINEIQUE" not in table or not table["RISQUE_LINEIQUE"].size:
        return plot_history(curves, labels, stress)
    figure = new_figure(8.6)
    above, below = np.ravel(np.array(figure.subfigures(2, height_ratios=(2, 1))))
    _draw_history(above, curves, labels, stress, ("SIGMA_WEIBULL", "PROBA_WEIBULL"))
    per_length = f"1/{labels.units.length}" if labels.units.length else ""
    draw_along_front(
        below.subplots(),
        table,
        "RISQUE_LINEIQUE",
        Measure("Risk per length", per_length),
        labels,
        1,
    )
    return figure


def draw_along_front(
    axes: Axes, table: Table, name: str, measure: Measure, labels: Labels, most: int
) -> None:
    """A column against the place along a front, at up to `most` instants, until its peak."""
    rows = [row for row in table.rows if {name, "ABSC_CURV"} <= row.keys()]
    peak = max(reversed(rows), key=lambda row: float(row[name]))["INST"]
    instants = sorted({float(row["INST"]) for row in rows if float(row["INST"]) <= float(peak)})
    shown = instants[:: -max(1, -(-len(instants) // most))]
    curves: dict[str, list[Row]] = {}
    for row in (row for row in rows if row["INST"] in shown):
        when = f"instant {labels.units.load(None).show(float(row['INST']))}"
        curves.setdefault(f"{row['LIEU']}, {when}" if "LIEU" in row else when, []).append(row)
    entries: Entries = []
    for index, (label, own) in enumerate(curves.items()):
        (line,) = axes.plot(
            column(own, "ABSC_CURV"), column(own, name), "o-", color=colour(index), ms=3.5
        )
        entries.append((line, label))
    axes.set(xlabel=str(Measure("Place along the front", labels.units.length)), ylabel=str(measure))
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    legend(axes, entries)


def plot_history(
    curves: dict[str, list[Row]],
    labels: Labels,
    stress: Measure,
    columns: tuple[str, str] = ("SIGMA_WEIBULL", "PROBA_WEIBULL"),
) -> Figure:
    """The column of a stress above, and that of a probability below."""
    figure = new_figure(5.8)
    _draw_history(figure, curves, labels, stress, columns)
    return figure


def _draw_history(
    figure: Figure | SubFigure,
    curves: dict[str, list[Row]],
    labels: Labels,
    stress: Measure,
    columns: tuple[str, str],
) -> None:
    load = labels.load
    above, below = figure.subplots(2, sharex=True, height_ratios=(2, 3))
    draw_curves(above, curves, lambda rows: column(rows, columns[0]), load)
    above.set_ylabel(str(stress))
    entries = draw_curves(below, curves, lambda rows: on_the_axis(column(rows, columns[1])), load)
    probabilities = column([row for rows in curves.values() for row in rows], columns[1])
    probability_axis(below, lowest_probability(probabilities), 0.9999)
    below.set_xlabel(str(labels.units.load(load)))
    legend(below, [entry for entry in entries if entry[1]])


def lowest_probability(probabilities: Floats) -> float:
    """Where an axis starts: at 1e-6, or lower if all the probabilities are small."""
    largest = float(np.nan_to_num(probabilities).max(initial=0))
    return min(1e-6, max(largest / 1e3, 1e-290)) if largest else 1e-6


def on_the_axis(probabilities: Floats) -> Floats:
    """A probability of 0 is not drawn, and one of 1 is drawn at the top."""
    return np.where(probabilities > 0, probabilities.clip(max=0.9995), np.nan)


def plot_voids(table: Table, labels: Labels) -> Figure:
    """R/R0, with a dotted line at each initiation."""
    figure, load = new_figure(4.2), labels.load
    axes = figure.subplots()
    curves = _by_zone(table, "ZONE")
    entries = draw_curves(axes, curves, lambda rows: column(rows, "TX_CROIS_CAVITES"), load)
    for row in table.rows:
        if "INST_AMORCAGE" in row:
            instant = float(row["INST_AMORCAGE"])
            line = axes.axvline(float(load(instant)) if load else instant, color="#555555", ls=":")
            entries.append((line, f"initiation in {row.get('ZONE', '')}"))
    if any(row.get("TX_CROIS_CAVITES") == np.inf for row in table.rows):
        axes.set_title("Infinite values are not drawn", loc="right", fontsize=9)
    axes.set(xlabel=str(labels.units.load(load)), ylabel="Void growth R/R0")
    legend(axes, entries)
    return figure
