"""One column of any table against another, with a curve for each zone, block and swept value."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Entries, colour, column, legend, new_figure
from beremin.presentation.headings import measure_of
from beremin.units import Units
from catalogs.concepts.stack import swept_columns
from catalogs.concepts.table import BLOCK_SETTINGS, Row, Table, show
from catalogs.errors import BereminError

# Rows of our own tables that differ in one of these belong to different curves.
_SERIES = ("ZONE", "GROUP_MA", "LOT", *BLOCK_SETTINGS)
_PARAMETERS = ("M", "SIGM_REFE", "SIGM_SEUIL", "VOLU_REFE", "TYPE_SEUIL")


def plot_columns(table: Table, x: str, y: str, units: Units) -> Figure:
    """The rows that have both values. Texts in `x`, such as file names, are set in a row."""
    rows = [row for row in table.rows if x in row and y in row]
    if not rows or any(isinstance(row[y], str) for row in rows):
        cause = f"no row has both {x} and {y}." if not rows else f"the column {y} holds texts."
        raise BereminError(cause, "Check PARA_X, PARA_Y and FILTRE.")
    swept = swept_columns(table)
    curves = _curves(rows, x, y, swept)
    figure = new_figure(4.4 + 0.04 * min(len(curves), 32))
    axes, is_text = figure.subplots(), any(isinstance(row[x], str) for row in rows)
    entries: Entries = []
    for index, (label, own) in enumerate(curves.items()):
        if x in swept and not is_text:
            own = sorted(own, key=lambda row: row[x])
        places: Any = [show(row[x]) for row in own] if is_text else column(own, x)
        is_curve = len({row[x] for row in own}) == len(own) and (
            is_text or "INST" in own[0] or abs(np.sign(np.diff(places)).sum()) == len(own) - 1
        )
        style = ("o" if len(own) < 200 or not is_curve else "") + "-" * bool(is_curve)
        (line,) = axes.plot(places, column(own, y), style, color=colour(index, len(curves)), ms=3.5)
        entries += [(line, label)] * bool(label)
        low, high = (column(own, y.removesuffix("_WEIBULL") + end) for end in ("_INF", "_SUP"))
        if is_curve and np.isfinite(low).any():
            axes.fill_between(places, low, high, color=line.get_color(), alpha=0.15, lw=0)
    positive = [float(row[y]) for row in rows if float(row[y]) > 0]
    if y.startswith("PROBA") and positive and max(positive) > 100 * min(positive):
        axes.set(
            yscale="log", ylim=(max(min(positive), 1e-9 * max(positive)) / 2, 2 * max(positive))
        )
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    axes.set(
        xlabel=x if x in swept else str(measure_of(x, units)), ylabel=str(measure_of(y, units))
    )
    legend(axes, entries)
    return figure


def _varies_within(rows: Sequence[Row], name: str, others: Sequence[str]) -> bool:
    """Whether a column tells apart rows that agree in some `others`."""
    alike = {tuple(row.get(other) for other in others) for row in rows}
    return len({(*(row.get(other) for other in others), row.get(name)) for row in rows}) > len(
        alike
    )


def _curves(rows: Sequence[Row], x: str, y: str, swept: Sequence[str]) -> dict[str, list[Row]]:
    """Against a swept parameter, each instant, load or probability asked for has its curve too."""
    own = ["LIEU"] * ("ZONE" not in rows[0]) + [*_PARAMETERS] * ("GROUP_MA" in rows[0])
    asked = (
        ["PROBA_WEIBULL", "CHARGE_ORIGINE", "CHARGE", "INST", "TEMP"] if x in (*swept, *own) else []
    )
    asked.sort(
        key=lambda name: len({row.get(name) for row in rows}) if name in rows[0] else len(rows)
    )
    names: list[str] = []
    for name in (*swept, *_SERIES, *own, *asked, *["INST"] * (x == "ABSC_CURV")):
        repeats = Counter(tuple(row.get(one) for one in (x, *names)) for row in rows)
        is_needed = max(repeats.values()) > 1 or (x not in swept and name not in asked)
        if (
            name not in (x, y)
            and is_needed
            and _varies_within(rows, name, [*names, *[x] * (x in swept)])
        ):
            names.append(name)
    curves: dict[str, list[Row]] = {}
    for row in rows:
        curves.setdefault(", ".join(f"{n} = {show(row.get(n), 6)}" for n in names), []).append(row)
    return curves
