"""The Weibull plot of a calibration."""

from itertools import count

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from beremin.presentation.figures.canvas import (
    MARKERS,
    Entries,
    Labels,
    colour,
    column,
    legend,
    new_figure,
    weibull_ordinate,
)
from beremin.presentation.figures.cleavage_stress import draw_line
from beremin.units import Measure
from catalogs.arrays import Floats
from catalogs.concepts.calibrated import parameter_rows
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError
from reca_weibull.calibration.band import log_risk_band
from reca_weibull.calibration.table import CalibrationTable
from reca_weibull.law.ranks import at_one_temperature

_PER_CENTS = np.array(
    [1e-4, 1e-3, 0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 50, 63.2, 80, 90, 95, 99, 99.9]
)


_CROWD = 500


def plot_calibration(table: Table, labels: Labels) -> Figure:
    """A colour for each geometry at each temperature. Stopped tests are arrows at the foot."""
    specimens = [row for row in table.rows if "SIGMA_WEIBULL" in row and row["SIGMA_WEIBULL"] != 0]
    laws = parameter_rows(table)
    stresses, ranks = column(specimens, "SIGMA_WEIBULL"), table["PROBA_EXP"]
    if not (laws and ranks.size and (stresses > 0).all() and ((ranks > 0) & (ranks < 1)).all()):
        raise BereminError("the table lacks its specimens or its parameters.", "Give all its rows.")
    simulated = any("RESULTAT" in row for row in specimens)
    measured = labels.units.weibull_stress if simulated else Measure(table.title or "Value")
    if laws[0].get("DEPENDANCE") == "LOG_LINEAIRE" and "PROBA_THE" in table:
        symbol = Measure("σu" if simulated else "scale")
        return _plot_line(table, specimens, measured, symbol, labels)
    figure = new_figure(5.0)
    axes = figure.subplots()
    span = _draw_axes(axes, stresses, ranks)
    axes.set_xlabel(str(measured))
    entries: Entries = []
    tints = map(colour, count())
    for law in laws:
        at = f" at {labels.units.temperatures.show(float(law['TEMP']))}" if "TEMP" in law else ""
        own = [row for row in specimens if row.get("TEMP") == law.get("TEMP")]
        geometries = {
            name: next(tints) for name in dict.fromkeys(row.get("RESULTAT") for row in own)
        }
        tint = (
            next(iter(geometries.values()))
            if geometries and (laws[1:] or len(geometries) == 1)
            else "#444444"
        )
        modulus, scale = float(law["M"]), float(law["SIGMA_U"])
        (line,) = axes.plot(span, modulus * np.log(span / scale), color=tint, lw=1.5)
        parameters = (
            f"m = {modulus:.3g}, {'σu' if simulated else 'scale'} = {measured.show(scale, 4)}"
        )
        entries.append((line, parameters + at))
        _draw_band(axes, table, law, span, tint)
        for index, (name, own_tint) in enumerate(geometries.items()):
            points = _draw_specimens(
                axes, [r for r in own if r.get("RESULTAT") == name], index, own_tint
            )
            entries += [(points, f"{name}{at}")] if name else []
    if isinstance(table, CalibrationTable) and (drawn := table.attachments.uncertainty):
        entries.append((Patch(color="#444444", alpha=0.2, lw=0), f"{100 * drawn.level:g} % band"))
    if any("PROBA_EXP" not in row for row in specimens):
        entries.append(
            (Line2D([], [], color="#444444", marker=">", ls="", mfc="white"), "unbroken")
        )
    legend(axes, entries)
    return figure


def _plot_line(
    table: Table, specimens: list[Row], measured: Measure, name: Measure, labels: Labels
) -> Figure:
    """The line of σu(T) above. Below, all the tests on one Weibull plot, each over its own σu."""
    figure, laws = new_figure(8.0), parameter_rows(table)
    above, below = figure.subplots(2, height_ratios=(2, 3))
    draw_line(above, laws, specimens, name)
    above.set(xlabel=str(labels.units.temperatures), ylabel=str(measured))
    scales, modulus = {law["TEMP"]: float(law["SIGMA_U"]) for law in laws}, float(laws[0]["M"])
    reduced = [
        row
        | {"SIGMA_WEIBULL": float(row["SIGMA_WEIBULL"]) / scales.get(row.get("TEMP", ""), np.nan)}
        for row in specimens
    ]
    rows = at_one_temperature(Table(table.columns, reduced))
    span = _draw_axes(below, column(rows, "SIGMA_WEIBULL"), column(rows, "PROBA_EXP"))
    (line,) = below.plot(span, modulus * np.log(span), color="#444444", lw=1.5)
    entries: Entries = [(line, f"m = {modulus:.3g}")]
    for index, geometry in enumerate(dict.fromkeys(row.get("RESULTAT") for row in rows)):
        own = [row for row in rows if row.get("RESULTAT") == geometry]
        entries.append(
            (_draw_specimens(below, own, index, colour(index)), f"{geometry or 'tests'}")
        )
    below.set_xlabel(f"{measured.name} over the {name.name} of its temperature")
    legend(below, entries)
    return figure


def _draw_band(axes: Axes, table: Table, law: Row, span: Floats, tint: str) -> None:
    if isinstance(table, CalibrationTable):
        group = table.calibration.campaign.temperatures.index(
            float(law["TEMP"]) if "TEMP" in law else None
        )
        band = log_risk_band(table.calibration, group, span)
        if band is not None:
            axes.fill_between(span, band[0], band[1], color=tint, alpha=0.14, lw=0)


def _draw_axes(axes: Axes, stresses: Floats, ranks: Floats) -> Floats:
    """Set up Weibull's scales round some points, and give stresses that span the abscissa."""
    least, most = np.nanmin(stresses), np.nanmax(stresses)
    margin = (most / least) ** 0.12 * 1.002
    span = np.geomspace(least / margin, most * margin, 80)
    limits = weibull_ordinate([np.nanmin(ranks) / 2.5, np.nanmax(ranks, initial=0.99)])
    axes.set_xscale("log")
    narrow = span[-1] < 8 * span[0]
    axes.xaxis.set_major_locator(
        MaxNLocator(7, steps=[1, 2, 5, 10]) if narrow else LogLocator(subs=(1, 2, 5))
    )
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.6g}"))
    axes.set_yticks(weibull_ordinate(_PER_CENTS / 100), [f"{value:g}" for value in _PER_CENTS])
    axes.set(xlim=(span[0], span[-1]), ylim=(limits[0], limits[1] + 0.25))
    axes.set_ylabel("Probability of failure (%)")
    return span


def _draw_specimens(axes: Axes, rows: list[Row], geometry: int, tint: str) -> Artist:
    x, y = column(rows, "SIGMA_WEIBULL"), weibull_ordinate(column(rows, "PROBA_EXP"))
    crowded = len(rows) > _CROWD
    marker = "." if crowded else MARKERS[geometry % len(MARKERS)]
    (points,) = axes.plot(
        x, y, marker, color=tint, mec="white", mew=0 if crowded else 0.6, ms=6.5, rasterized=crowded
    )
    stopped = np.unique(x[np.isnan(y)])
    foot = np.full(len(stopped), 0.025)
    axes.plot(stopped, foot, ">", color=tint, mfc="white", transform=axes.get_xaxis_transform())
    return points
