"""The Weibull plot of a calibration."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from beremin.figures.canvas import MARKERS, colour, column, legend, new_figure
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError
from post_elem_weibull.formulas import risk_at
from reca_weibull.band import log_risk_band
from reca_weibull.calibration_table import CalibrationTable

_PER_CENTS = np.array([0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 50, 63.2, 80, 90, 95, 99, 99.9])


def _ordinate(probability: Floats) -> Floats:
    return np.log(risk_at(probability))


def plot_calibration(table: Table, load: Function | None) -> Figure:
    """A colour per temperature and a marker per geometry. Stopped tests are arrows at the foot."""
    specimens = [row for row in table.rows if "SIGMA_WEIBULL" in row]
    laws = [row for row in table.rows if "M" in row and "SIGMA_U" in row]
    stresses, ranks = column(specimens, "SIGMA_WEIBULL"), table["PROBA_EXP"]
    if not (laws and ranks.size and (stresses > 0).all() and ((ranks > 0) & (ranks < 1)).all()):
        raise BereminError("the table lacks its specimens or its parameters.", "Give all its rows.")
    figure = new_figure(5.4)
    axes = figure.subplots()
    margin = (stresses.max() / stresses.min()) ** 0.12 * 1.002
    span = np.geomspace(stresses.min() / margin, stresses.max() * margin, 80)
    _draw_axes(axes, span, _ordinate(np.array([ranks.min() / 2.5, max(ranks.max(), 0.99)])))
    axes.set_xlabel("Weibull stress σW" if table["RESULTAT"].size else "Value")

    geometries = list(dict.fromkeys(str(row.get("RESULTAT", "")) for row in specimens))
    entries: list[tuple[Artist, str]] = []
    for group, law in enumerate(laws):
        modulus, scale = float(law["M"]), float(law["SIGMA_U"])
        (line,) = axes.plot(span, modulus * np.log(span / scale), color=colour(group), lw=1.5)
        at = f"T = {law['TEMP']:g}: " if "TEMP" in law else ""
        entries.append((line, f"{at}m = {modulus:.4g}, σu = {scale:.5g}"))
        own = [row for row in specimens if row.get("TEMP") == law.get("TEMP")]
        _draw_specimens(axes, own, geometries, colour(group))
        if isinstance(table, CalibrationTable):
            band = log_risk_band(table.calibration, group, span)
            if band is not None:
                axes.fill_between(span, band[0], band[1], color=colour(group), alpha=0.14, lw=0)

    grey = "#555555" if laws[1:] else colour(0)
    if isinstance(table, CalibrationTable) and table.uncertainty:
        level = table.uncertainty.level
        entries.append((Patch(color=grey, alpha=0.2, lw=0), f"{100 * level:g} % band"))
    entries += [
        (Line2D([], [], color=grey, marker=MARKERS[i % len(MARKERS)], ls="", mec="white"), name)
        for i, name in enumerate(geometries)
        if name
    ]
    if any("PROBA_EXP" not in row for row in specimens):
        entries.append((Line2D([], [], color=grey, marker=">", ls="", mfc="white"), "unbroken"))
    legend(axes, entries, "upper left")
    return figure


def _draw_axes(axes: Axes, span: Floats, limits: Floats) -> None:
    axes.set_xscale("log")
    narrow = span[-1] < 8 * span[0]
    axes.xaxis.set_major_locator(
        MaxNLocator(7, steps=[1, 2, 5, 10]) if narrow else LogLocator(subs=(1, 2, 5))
    )
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.6g}"))
    axes.set_yticks(_ordinate(_PER_CENTS / 100), [f"{value:g}" for value in _PER_CENTS])
    axes.set(xlim=(span[0], span[-1]), ylim=(limits[0], limits[1] + 0.25))
    axes.set_ylabel("Probability of failure (%)")


def _draw_specimens(axes: Axes, rows: list[Row], geometries: list[str], tint: str) -> None:
    for index, geometry in enumerate(geometries):
        own = [row for row in rows if str(row.get("RESULTAT", "")) == geometry]
        x, y = column(own, "SIGMA_WEIBULL"), _ordinate(column(own, "PROBA_EXP"))
        axes.plot(x, y, MARKERS[index % len(MARKERS)], color=tint, mec="white", mew=0.6, ms=6.5)
        stopped = x[np.isnan(y)]
        foot = np.full(len(stopped), 0.025)
        axes.plot(stopped, foot, ">", color=tint, mfc="white", transform=axes.get_xaxis_transform())
