"""The plot of a prediction: the whole curve of the risk, with its band and the tests."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    GREY,
    INK,
    MARKERS,
    Entries,
    Labels,
    colour,
    column,
    legend,
    new_figure,
    probability_axis,
    weibull_ordinate,
)
from beremin.units import Measure
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.table import Table
from fe_results.instants import instants_at_steps
from reca_weibull.arguments import Origin
from reca_weibull.prediction.answers import probability_band
from reca_weibull.prediction.operator import Prediction, PredictionTable

_BAND = {"color": GREY, "alpha": 0.3, "linewidth": 0}


def plot_prediction(table: Table, labels: Labels) -> Figure:
    """Pf against the load; for scaling, the load against the origin's.

    A table that was read from a file has only its rows to show.
    """
    figure = new_figure(4.8)
    axes = figure.subplots()
    prediction = table.prediction if isinstance(table, PredictionTable) else None
    curve = prediction.request.curve if prediction else None
    name = "CHARGE" if table["CHARGE"].size else "INST"
    load = labels.units.load(curve) if curve or name == "INST" else Measure("Load")
    if any("CHARGE_ORIGINE" in row for row in table.rows):
        _draw_scaling(axes, table, name, load, prediction, labels)
        return figure
    probabilities = column(table.rows, "PROBA_WEIBULL")
    lowest = min(1e-6, max(float(probabilities[probabilities > 0].min(initial=1)) / 3, 1e-290))
    entries: Entries = []
    if prediction:
        steps = _fine_steps(prediction, lowest)
        if curve and not _is_monotonic(_abscissas(prediction, curve, steps)):
            # A load that goes back and forth would fold the curve over itself.
            curve, name, load = None, "INST", labels.units.load(None)
        entries += _draw_curve(axes, prediction, curve, steps)
        if curve and prediction.request.measured:
            entries.append(_draw_measured(axes, prediction.request.measured))
        else:
            entries += _draw_tests(axes, prediction, curve, labels)
    entries.append(_draw_rows(axes, table, name))
    probability_axis(axes, lowest)
    axes.set_xlabel(str(load))
    legend(axes, entries)
    return figure


def _fine_steps(prediction: Prediction, lowest: float) -> Floats:
    """Fractional steps that draw a smooth curve, from below the axis to above it."""
    target = prediction.target
    risks = np.geomspace(lowest / 1e3, 60, 120)
    found = np.concatenate([target.steps_at(np.log(risks)), prediction.answers.steps])
    found = found.clip(target.proof_step or 0, target.steps[-1])
    return np.union1d(found, np.linspace(found.min(), found.max(), 150))


def _abscissas(prediction: Prediction, curve: Function | None, steps: Floats) -> Floats:
    instants = instants_at_steps(prediction.target.result, steps)
    return curve.where_defined(instants) if curve else instants


def _is_monotonic(values: Floats) -> bool:
    changes = np.diff(values)
    return not ((changes > 0).any() and (changes < 0).any())


def _draw_curve(
    axes: Axes, prediction: Prediction, curve: Function | None, steps: Floats
) -> Entries:
    target, x = prediction.target, _abscissas(prediction, curve, steps)
    y = target.risk.probabilities(steps)
    unknown = np.isneginf(target.risk.log_risks(np.floor(steps))) & (target.proof_step is None)
    reason = "in the step that starts from σW = 0"
    if (own := target.result.own_load) and own.tip_load:
        first = target.histories[0]
        least = own.least_load(first.cleavage.least_tip_load(first.law.modulus))
        unknown = _abscissas(prediction, own.curve, steps) < least
        reason = "too low: the tip is too blunt here"
    (line,) = axes.plot(x, np.where(unknown, np.nan, y), color=INK, lw=1.6)
    entries: Entries = [(line, "prediction" if target.proof_step is None else "after the proof")]
    if prediction.level and target.uncertainty:
        low, high = probability_band(target, steps, target.uncertainty.for_plots())
        band = axes.fill_between(x, low, high)
        band.set(**_BAND)
        entries.append((band, f"{100 * prediction.level:g} % band"))
    if (y[unknown] > 1e-6).any():
        joined = unknown | np.roll(unknown, 1)
        (dotted,) = axes.plot(x[joined], y[joined], ":", color=INK, lw=1.4)
        entries.append((dotted, reason))
    return entries


def _draw_tests(
    axes: Axes, prediction: Prediction, curve: Function | None, labels: Labels
) -> Entries:
    """Each failure at its rank, and at the load at which this part runs the same risk."""
    target = prediction.target
    identification = target.histories[0].law.identification
    if not identification or len(target.histories) > 1 or target.proof_step is not None:
        return []
    entries: Entries = []
    series = dict.fromkeys((row.get("RESULTAT"), row.get("TEMP")) for row in identification.tests)
    for index, (geometry, temperature) in enumerate(series):
        rows = [
            r
            for r in identification.tests
            if (r.get("RESULTAT"), r.get("TEMP")) == (geometry, temperature)
        ]
        log_risks = weibull_ordinate(column(rows, "PROBA_THE"))
        x = _abscissas(prediction, curve, target.steps_at(log_risks))
        marker = MARKERS[index % len(MARKERS)]
        (points,) = axes.plot(
            x, column(rows, "PROBA_EXP"), marker, color=colour(index), mec="white", mew=0.6
        )
        name = f"tests on {geometry}" if geometry else "tests"
        if isinstance(temperature, int | float):
            name += f" at {labels.units.temperatures.show(temperature)}"
        same = geometry == target.result.label and temperature is None
        entries.append((points, name if same else f"{name}, moved to equal risk"))
    return entries


def _draw_measured(axes: Axes, loads: Sequence[float]) -> tuple[Artist, str]:
    """The part's own failures, that of rank i among n at i/(n + 1)."""
    ranks = np.arange(1, len(loads) + 1) / (len(loads) + 1)
    (points,) = axes.plot(np.sort(loads), ranks, "s", color=colour(1), mec="white", mew=0.6)
    return points, "measured on this part"


def _draw_rows(axes: Axes, table: Table, name: str) -> tuple[Artist, str]:
    rows = table.rows
    x, y = column(rows, name), column(rows, "PROBA_WEIBULL")
    axes.hlines(y, column(rows, f"{name}_INF"), column(rows, f"{name}_SUP"), color=INK, lw=0.8)
    axes.vlines(x, column(rows, "PROBA_INF"), column(rows, "PROBA_SUP"), color=INK, lw=0.8)
    (points,) = axes.plot(x, np.where(y > 0, y, np.nan), "o", color=INK, mfc="white", ms=5.5)
    return points, "rows of the table"


def _draw_scaling(
    axes: Axes,
    table: Table,
    name: str,
    load: Measure,
    prediction: Prediction | None,
    labels: Labels,
) -> None:
    rows = sorted(table.rows, key=lambda row: float(row.get("PROBA_WEIBULL", 0)))
    given, found, low, high = (
        column(rows, n) for n in ("CHARGE_ORIGINE", name, f"{name}_INF", f"{name}_SUP")
    )
    (line,) = axes.plot(given, found, "o-", color=colour(0))
    band = axes.fill_between(given, low, high)
    band.set(**_BAND)
    x_label, target, level = "Load on the origin", "the target", ""
    if prediction and isinstance(origin := prediction.request.question, Origin):
        x_label = f"{labels.units.load(origin.curve)} on {origin.part.result.label}"
        target = prediction.target.result.label
        level = f"{100 * prediction.level:g} % " if prediction.level else ""
    axes.set(xlabel=x_label, ylabel=f"{load} on {target}, at equal risk")
    if np.isfinite(low + high).any():
        legend(axes, [(line, "prediction"), (band, f"{level}band")])
