"""Plots along time or load: σW and Pf, R/R0, and predictions."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beremin.figures.canvas import colour, column, legend, new_figure
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.table import Row, Table
from reca_weibull.prediction import PredictionTable


def _by_zone(table: Table, zone: str) -> dict[str, list[Row]]:
    """A zone that several blocks name has a curve for each."""
    curves: dict[str, list[Row]] = {}
    seen: Counter[object] = Counter()
    for row in table.rows:
        if "INST" in row:
            key = (row.get(zone), row.get("NUME_ORDRE"), row["INST"])
            seen[key] += 1
            repeat = f" ({seen[key]})" if seen[key] > 1 else ""
            curves.setdefault(f"{row.get(zone, '')}{repeat}", []).append(row)
    return curves


def _draw(
    axes: Axes,
    curves: dict[str, list[Row]],
    values: Callable[[list[Row]], Floats],
    load: Function | None,
) -> list[tuple[Artist, str]]:
    entries: list[tuple[Artist, str]] = []
    for index, (name, rows) in enumerate(curves.items()):
        x = load(column(rows, "INST")) if load else column(rows, "INST")
        (line,) = axes.plot(x, values(rows), "o-", color=colour(index), ms=3.5, lw=1.5)
        entries.append((line, name))
    return entries


def _abscissa(load: Function | None) -> str:
    return f"Load {load.name}".strip() if load else "Instant"


def plot_risk(table: Table, load: Function | None) -> Figure:
    """σW above, Pf below."""
    figure, curves = new_figure(5.6), _by_zone(table, "LIEU")
    above, below = figure.subplots(2, sharex=True)
    _draw(above, curves, lambda rows: column(rows, "SIGMA_WEIBULL"), load)
    legend(below, _draw(below, curves, lambda rows: 100 * column(rows, "PROBA_WEIBULL"), load))
    above.set_ylabel("Weibull stress σW")
    below.set(xlabel=_abscissa(load), ylabel="Probability of failure (%)")
    return figure


def plot_voids(table: Table, load: Function | None) -> Figure:
    """R/R0, with a dotted line at each initiation."""
    figure = new_figure(4.2)
    axes = figure.subplots()
    curves = _by_zone(table, "ZONE")
    entries = _draw(axes, curves, lambda rows: column(rows, "TX_CROIS_CAVITES"), load)
    for row in table.rows:
        if "INST_AMORCAGE" in row:
            instant = float(row["INST_AMORCAGE"])
            line = axes.axvline(float(load(instant)) if load else instant, color="#555555", ls=":")
            entries.append((line, f"initiation in {row.get('ZONE', '')}"))
    if any(row.get("TX_CROIS_CAVITES") == np.inf for row in table.rows):
        axes.set_title("Infinite values are not drawn", loc="right", fontsize=9)
    axes.set(xlabel=_abscissa(load), ylabel="Void growth R/R0")
    legend(axes, entries)
    return figure


def plot_prediction(table: Table, load: Function | None) -> Figure:
    """Pf against the predicted load; for scaling, that load against the origin's."""
    figure = new_figure(4.2)
    axes = figure.subplots()
    rows = sorted(table.rows, key=lambda row: float(row.get("PROBA_WEIBULL", 0)))
    name = "CHARGE" if table["CHARGE"].size else "INST"
    label = "Load" if name == "CHARGE" else "Instant"
    predicted, low, high = (column(rows, name + end) for end in ("", "_INF", "_SUP"))
    if any("CHARGE_ORIGINE" in row for row in rows):
        origin = column(rows, "CHARGE_ORIGINE")
        (line,) = axes.plot(origin, predicted, "o-", color=colour(0))
        band = axes.fill_between(origin, low, high)
        axes.set(xlabel="Load on the origin", ylabel=f"{label} on the target, at equal risk")
    else:
        per_cents = 100 * column(rows, "PROBA_WEIBULL")
        (line,) = axes.plot(predicted, per_cents, "o-", color=colour(0))
        band = axes.fill_betweenx(per_cents, low, high)
        axes.hlines(per_cents, low, high, color=colour(0), lw=0.8)
        axes.set(xlabel=label, ylabel="Probability of failure (%)")
    band.set(color=colour(0), alpha=0.14, linewidth=0)
    if np.isfinite(low + high).any():
        known = table.level if isinstance(table, PredictionTable) else None
        level = f"{100 * known:g} % " if known else ""
        legend(axes, [(line, "prediction"), (band, f"{level}band")], "upper left")
    return figure
