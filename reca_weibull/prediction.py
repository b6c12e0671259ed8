"""POST_WEIBULL: the load at a probability, and scaling from one geometry to another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beremin.commands.filters import measurements
from catalogs.arrays import Floats
from catalogs.commands.common import OPTIONS
from catalogs.concepts.function import Function
from catalogs.concepts.material import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, warn
from fe_results.result import Result
from post_elem_weibull.formulas import probability, risk_at
from post_elem_weibull.history import whole_zone
from post_elem_weibull.materials import Laws
from reca_weibull.loads import instants_at_loads, steps_at_instants
from reca_weibull.risk_curve import RiskCurve

_COLUMNS = ("CHARGE_ORIGINE", "PROBA_WEIBULL", "SIGMA_WEIBULL", "INST", "CHARGE")


@dataclass(frozen=True)
class Prediction:
    """The origin of a POST_WEIBULL table: the confidence level of its band, if it has one."""

    level: float | None


def predict(keywords: Keywords) -> Table:
    """A row per probability, or per load of the origin."""
    result: Result = keywords["RESULTAT"]
    curve: Function | None = keywords.get("CHARGE")
    with keywords.about("CHARGE"):
        if curve:
            curve.expect_parameter("INST")
    options = _options(keywords)
    target = RiskCurve.read(keywords, options)
    if "ORIGINE" in keywords:
        rows, log_risks, drawn = _from_origin(keywords["ORIGINE"], options, target)
    else:
        rows = [{"PROBA_WEIBULL": value} for value in keywords["LIST_PROBA"]]
        log_risks = np.log(risk_at(keywords["LIST_PROBA"]))
        drawn = log_risks[None] if target.uncertainty else None

    steps = target.steps_at(log_risks)
    bounds = None if drawn is None else target.band_at(drawn)
    banded = "CHARGE" if curve else "INST"
    with keywords.about("CHARGE"):
        for index, row in enumerate(rows):
            row["SIGMA_WEIBULL"] = target.stress_at(log_risks[index])
            row["INST"] = _at_step(result, None, steps[index])
            row["CHARGE"] = _at_step(result, curve, steps[index]) if curve else np.nan
            if bounds is not None:
                low, high = (_at_step(result, curve, step) for step in bounds[:, index])
                if curve and curve.ordinates[-1] < curve.ordinates[0]:
                    low, high = high, low
                row |= {f"{banded}_INF": low, f"{banded}_SUP": high}
    _warn_of_gaps(target, rows, steps, bounds)
    band = [] if bounds is None else [f"{banded}_INF", f"{banded}_SUP"]
    level = target.uncertainty.level if band and target.uncertainty else None
    return Table([*_COLUMNS, *band], rows, Prediction(level))


def _options(keywords: Keywords) -> EnvelopeOptions:
    """Those that are written, over those that the material was identified with."""
    result = keywords["RESULTAT"]
    with keywords.about():
        laws = Laws.of(result, keywords)
        present = [laws.laws[index] for index in laws.within(whole_zone(result, keywords))]
    identified = next((law.identified_with for law in present if law.identified_with), None)
    inherited = identified.departures() if identified else {}
    written = {name: keywords[name] for name in OPTIONS if name in keywords.given}
    return EnvelopeOptions.of({**inherited, **written})


def _from_origin(
    origin: Keywords, options: EnvelopeOptions, target: RiskCurve
) -> tuple[list[Row], Floats, Floats | None]:
    """The rows, the logarithm of the origin's risk at each load, and the same for each draw."""
    result = origin["RESULTAT"]
    loads, places = measurements(origin, "LIST_CHAR_RUPT")
    with origin.about("LIST_CHAR_RUPT"):
        instants = instants_at_loads(origin["CHARGE"], result, loads, places)
        steps = steps_at_instants(result, instants, [f"the load {load:g}" for load in loads])
    source = RiskCurve.read(origin, options)
    log_risks = source.log_risks(steps)
    for load in loads[np.isneginf(log_risks)]:
        cause = f"σW is 0 at the load {load:.10g}: {result.label} has not yielded there."
        raise origin.error("LIST_CHAR_RUPT", cause, "Check the load, or archive more steps.")
    probabilities = probability(np.exp(log_risks.clip(max=700)))
    rows: list[Row] = [
        {"CHARGE_ORIGINE": load, "PROBA_WEIBULL": value}
        for load, value in zip(loads, probabilities, strict=True)
    ]
    if target.uncertainty and target.uncertainty is source.uncertainty:
        return rows, log_risks, source.drawn_log_risks(steps)
    if target.uncertainty or source.uncertainty:
        log.info("no band: the two geometries do not share one calibration")
    return rows, log_risks, None


def _at_step(result: Result, curve: Function | None, step: float) -> float:
    """The load at a fractional step, or with no curve its instant; NaN outside the result."""
    if not np.isfinite(step):
        return np.nan
    instant = np.interp(step, np.arange(len(result.steps)), result.times)
    return float(curve(instant) if curve else instant)


def _warn_of_gaps(
    target: RiskCurve, rows: Sequence[Row], steps: Floats, bounds: Floats | None
) -> None:
    label, last = target.result.label, len(target.result.steps) - 1.0
    final = float(probability(np.exp(target.log_risks(np.array([last])).clip(max=700)))[0])
    for index, row in enumerate(rows):
        subject = f"the probability {row['PROBA_WEIBULL']:.6g}"
        if "CHARGE_ORIGINE" in row:
            subject = f"the risk of the load {row['CHARGE_ORIGINE']:g}"
        if steps[index] == np.inf:
            warn(
                f"{subject} is never reached: {label} ends at Pf = {final:.4g}. The cell is left "
                "empty; run the simulation further."
            )
        elif steps[index] == -np.inf:
            warn(
                f"{subject} is already passed at the first step of {label}. The cell is left "
                "empty; archive earlier steps."
            )
        elif bounds is not None and not np.isfinite(bounds[:, index]).all():
            warn(f"the band of {subject} reaches beyond {label}, so that bound is left empty.")
