"""The report's section on each table: its conclusion, its pictures and its rows."""

from collections.abc import Iterator

import numpy as np

from beremin.figures import plot_table
from beremin.figures.cleavage_stress import plot_cleavage_stress
from beremin.report.blocks import Block, Paragraph, Picture, Section, grid_of, grids_of
from beremin.report.conclusions import by_importance, conclusion, number, scale_of
from beremin.report.risk_maps import where_the_risk_sits
from beremin.study.runner import Run
from beremin.units import Quantity, Units, chance, significant
from catalogs.concepts.calibrated import parameter_rows
from catalogs.concepts.table import Table
from reca_weibull.calibration_table import CalibrationTable
from reca_weibull.prediction import PredictionTable

_MOST_PLOTS, _MOST_MAPS = 8, 3


def answer_sections(run: Run) -> list[Section]:
    """A section for each table. Only the most telling are drawn; the others are folded."""
    ranked = by_importance(run)
    # A calibration is what the answers rest on, so it is drawn however many they are.
    calibrations = [table for table in ranked if isinstance(table, CalibrationTable)]
    drawn = list(dict.fromkeys([*calibrations[:2], *ranked]))[:_MOST_PLOTS]
    sections, maps_left = [], _MOST_MAPS
    for table in ranked:
        blocks: list[Block] = [Paragraph(conclusion(table, run.units), "lead")]
        if table in drawn:
            figure = plot_table(table, units=run.units)
            blocks.append(Picture.of(figure, "svg", f"The plot of {table.name}"))
        if isinstance(table, CalibrationTable):
            blocks += _calibration(table, run.units, is_drawn=table in drawn)
        blocks += grids_of(table)
        if isinstance(table, PredictionTable):
            blocks += _over_modulus(table, run.units)
        if table in drawn and maps_left:
            maps = where_the_risk_sits(table, run.units)
            blocks += maps
            maps_left -= bool(maps)
        sections.append(Section(_title(table), blocks, folded=table not in drawn))
    read = (table for table in run.tables.values() if table not in ranked)
    return sections + [Section(f"{_title(t)} (as read)", grids_of(t), folded=True) for t in read]


def _title(table: Table) -> str:
    return ": ".join(filter(None, (table.name, table.title)))


def _calibration(table: CalibrationTable, units: Units, is_drawn: bool) -> Iterator[Block]:
    calibration, laws, scale = table.calibration, parameter_rows(table), scale_of(table, units)
    intervals, estimator = calibration.intervals, calibration.estimator
    rows = []
    for law in laws:
        shown = {str(units.temperatures): f"{law['TEMP']:g}"} if "TEMP" in law else {}
        for name, quantity, held in (
            ("M", Quantity("m"), estimator.held_modulus),
            ("SIGMA_U", scale, estimator.held_log_scales),
        ):
            shown[str(quantity)] = significant(float(law[name]), 5) + " (held)" * (held is not None)
            if intervals and held is None:
                label = f"{100 * intervals.uncertainty.level:g} % interval of {quantity.name}"
                shown[label] = quantity.show_range(
                    number(law, f"{name}_INF"), number(law, f"{name}_SUP"), 4
                )
        volume = number(law, "VOLU_REFE")
        rows.append(shown | ({str(units.volume): significant(volume, 4)} if volume else {}))
    yield grid_of(rows)
    facts = f"Method: {estimator.method}"
    if estimator.unbiasing != 1:
        facts += f", with the unbiasing factor {estimator.unbiasing:.4g}"
    if intervals:
        draws = len(intervals.uncertainty.draws.moduli)
        facts += f". Intervals: {intervals.source}. Bands: {draws} conditional draws."
    else:
        facts += ". No interval was asked for, so the answers that rest on it have no band."
    yield Paragraph(facts, "quiet")
    if len(laws) > 1 and is_drawn:
        yield Picture.of(
            plot_cleavage_stress(laws, scale, units), "svg", f"{scale.name} against temperature"
        )


def _over_modulus(table: PredictionTable, units: Units) -> Iterator[Block]:
    """How the answer moves over m's interval, with the σu that suits each m."""
    prediction = table.prediction
    answers, uncertainty = prediction.answers, prediction.target.uncertainty
    if not (prediction.level and uncertainty):
        yield Paragraph("There is no band: this answer takes m and σu as exact.", "quiet")
        return
    scope = "The band covers the scatter of the tests, and no error of the mesh or of the model."
    if answers.over_modulus is None or uncertainty.extremes is None:
        yield Paragraph(f"{scope} m was held, so the band leaves out any doubt on m.", "quiet")
        return
    yield Paragraph(scope, "quiet")
    load, is_risk = units.load(prediction.request.curve), answers.found == "PROBA_WEIBULL"

    def shown(name: str, value: float) -> str:
        if np.isnan(value):
            return "beyond the simulation"
        return chance(value) if name == "PROBA_WEIBULL" else significant(value)

    given, label = "PROBA_WEIBULL", "Probability"
    if is_risk:
        given, label = "CHARGE" if prediction.request.curve else "INST", str(load)
    elif "CHARGE_ORIGINE" in answers.columns:
        given, label = "CHARGE_ORIGINE", "Load on the origin"
    low, high = uncertainty.extremes.moduli
    fitted = prediction.target.histories[0].law.modulus
    columns = {
        f"m = {significant(low)}": answers.over_modulus[0],
        f"m = {significant(fitted)}, as fitted": answers.columns[answers.found],
        f"m = {significant(high)}": answers.over_modulus[1],
    }
    rows = [
        {label: shown(given, value)}
        | {m: shown(answers.found, found[row]) for m, found in columns.items()}
        for row, value in enumerate(answers.columns[given])
    ]
    subject = "The probability" if is_risk else str(load)
    yield grid_of(rows, caption=f"{subject} at both ends of m's interval, σu being refitted")
