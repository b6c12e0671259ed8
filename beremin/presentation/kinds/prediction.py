"""The table of POST_WEIBULL."""

from collections.abc import Iterator

import numpy as np

from beremin.presentation.blocks import Block, Paragraph, grid_of
from beremin.presentation.figures.prediction import plot_prediction
from beremin.presentation.kinds.kind import MappedRisk, Rank, TableKind
from beremin.presentation.kinds.wording import (
    at_load,
    having_survived,
    largest,
    number,
    premises_of,
)
from beremin.units import Units, chance, significant
from reca_weibull.arguments import Origin, Probabilities
from reca_weibull.prediction.operator import PredictionTable


def _prediction(table: PredictionTable, units: Units) -> str:
    last, curve = table.rows[-1], table.prediction.request.curve
    if "PROBA_AMORCAGE" not in last:
        return _answer(table, units)
    start = float(last["CHARGE_AMORCAGE" if curve else "INST_AMORCAGE"])
    return (
        f"{_answer(table, units)} Tearing starts at {at_load(units.load(curve), start)}, and the "
        f"probability of cleavage before it is {chance(float(last['PROBA_AMORCAGE']))}."
    )


def _answer(table: PredictionTable, units: Units) -> str:
    prediction = table.prediction
    request, found = prediction.request, prediction.answers.found
    load, part = units.load(request.curve), request.part.result.label
    band = f"{100 * prediction.level:g} % band" if prediction.level else ""
    if request.proof:
        part = f"{having_survived(request.proof, units)}, {part}"
    answered = [row for row in table.rows if found in row]
    if not answered:
        return f"{part} reaches none of the risks asked for within its simulation."
    if isinstance(request.question, Origin):
        origin = request.question
        given, scaled = ([float(row[n]) for row in answered] for n in ("CHARGE_ORIGINE", found))
        theirs = units.load(origin.curve).show_range(min(given), max(given))
        return (
            f"{part} runs from {load.show_range(min(scaled), max(scaled))} the risks that "
            f"{origin.part.result.label} runs from {theirs}."
        )
    if isinstance(request.question, Probabilities):
        row = min(answered, key=lambda row: float(row["PROBA_WEIBULL"]))
        bounds = load.show_range(number(row, f"{found}_INF"), number(row, f"{found}_SUP"))
        return (
            f"{part} reaches a probability of cleavage of {chance(float(row['PROBA_WEIBULL']))} at "
            f"{at_load(load, float(row[found]))}{f' ({band}: {bounds})' if band else ''}."
        )
    row = largest(table, found)
    bounds = (
        f" ({band}: {chance(float(row['PROBA_INF']))} to {chance(float(row['PROBA_SUP']))})"
        if band
        else ""
    )
    at = at_load(load, float(row["CHARGE" if request.curve else "INST"]))
    return f"{part} has a probability of cleavage of {chance(float(row[found]))} at {at}{bounds}."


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


def _map(table: PredictionTable) -> MappedRisk | None:
    prediction = table.prediction
    answers = prediction.answers
    answered = np.flatnonzero(np.isfinite(answers.steps))
    if not answered.size:
        return None
    # As in the sentence: the highest of the risks found, or the lowest of those given.
    pick = np.argmax if answers.found == "PROBA_WEIBULL" else np.argmin
    row = answered[pick(answers.columns["PROBA_WEIBULL"][answered])]
    step = prediction.target.result.steps[int(np.ceil(answers.steps[row]))]
    return MappedRisk(prediction.maps_at(step), step, "the first step from the answer on")


KIND = TableKind(
    Rank.PREDICTION,
    ("INST", "CHARGE", "PROBA_WEIBULL"),
    plot_prediction,
    _prediction,
    premises=lambda table: premises_of(
        (one.law for one in table.prediction.target.histories), [table.prediction.model.options]
    ),
    remarks=_over_modulus,
    risk_map=_map,
)
