"""The plot of RECA_T0."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    GREY,
    INK,
    Entries,
    Labels,
    colour,
    column,
    legend,
    new_figure,
)
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.formulas import WINDOW


def plot_master_curve(table: Table, labels: Labels) -> Figure:
    """The median of T0_RETENU and its 5 and 95 % bounds, with the tests and their window."""
    if not table["T0"].size:
        raise BereminError("the table has lost its row with T0.", "Give the whole table.")
    outcomes = [row for row in table.rows if "T0" in row]
    figure = new_figure(4.8 if len(outcomes) == 1 else 3.6 * len(outcomes))
    panels = figure.subplots(len(outcomes), squeeze=False)[:, 0]
    for axes, outcome in zip(panels, outcomes, strict=True):
        lot = outcome.get("LOT")
        own = (index for index, row in enumerate(table.rows) if row.get("LOT") == lot)
        _draw_lot(axes, table.select(own), outcome)
        if lot is not None:
            axes.set_title(f"Lot {lot}", fontsize=10)
    return figure


def _draw_lot(axes: Axes, table: Table, outcome: Row) -> None:
    fitted = float(outcome["T0"])
    t0 = float(outcome.get("T0_RETENU", fitted))
    tested = table["TEMP"]
    low, high = min(fitted - WINDOW, *tested) - 10, max(t0 + WINDOW, *tested) + 10
    x = np.linspace(low, high, 200)
    window = axes.axvspan(fitted - WINDOW, fitted + WINDOW, color=GREY, alpha=0.12, lw=0)
    (median,) = axes.plot(x, master_curve.median(x - t0), color=INK, lw=1.6)
    for probability in (0.05, 0.95):
        (bound,) = axes.plot(x, master_curve.bound(x - t0, probability), "--", color=INK, lw=1)
    provisional = ", not valid" * (outcome.get("VALIDE") == "NON")
    entries: Entries = [
        (median, f"median, {'T0' if t0 == fitted else 'T0_RETENU'} = {t0:.1f} °C{provisional}"),
        (bound, "5 % and 95 % bounds"),
        (window, f"window: T0 ± {WINDOW:g} °C"),
    ]
    if t0 != fitted:
        (unscreened,) = axes.plot(x, master_curve.median(x - fitted), ":", color=GREY, lw=1.4)
        entries.append((unscreened, f"before the screening, T0 = {fitted:.1f} °C"))
    if "T0_INF" in outcome and "T0_SUP" in outcome:
        ends = (master_curve.median(x - float(outcome[name])) for name in ("T0_INF", "T0_SUP"))
        band = axes.fill_between(x, next(ends), next(ends), color=colour(0), alpha=0.2, lw=0)
        entries.append((band, "band of the median"))
    entries += _draw_tests(axes, [row for row in table.rows if "KJC_1T" in row])
    top = max(float(master_curve.bound(WINDOW, 0.95)), *table["KJC_1T"])
    axes.set(xlim=(low, high), ylim=(0, 1.08 * top), xlabel="Temperature (°C)")
    axes.set_ylabel("Toughness KJc at 25.4 mm (MPa√m)")
    legend(axes, entries)


def _draw_tests(axes: Axes, rows: list[Row]) -> Entries:
    entries: Entries = []
    for censored, counts, marker, ink, fill, name in (
        (None, None, "D", colour(0), colour(0), "predicted median"),
        ("NON", "OUI", "o", colour(0), colour(0), "tests"),
        ("OUI", "OUI", "^", colour(1), "white", "censored tests"),
        ("NON", "NON", "o", GREY, GREY, "outside the window"),
        ("OUI", "NON", "^", GREY, "white", "censored, outside the window"),
    ):
        own = [row for row in rows if (row.get("CENSURE"), row.get("RETENU")) == (censored, counts)]
        if own:
            x, y = column(own, "TEMP"), column(own, "KJC_1T")
            entries.append((axes.plot(x, y, marker, color=ink, mfc=fill, ms=5.5)[0], name))
    return entries
