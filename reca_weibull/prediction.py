"""POST_WEIBULL: the load at a probability, and scaling from one geometry to another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.table import Table
from catalogs.journal import log, record
from fe_results.instants import instants_at_steps
from post_elem_weibull import checks as setup
from post_elem_weibull.formulas import integral, probability, risk_at
from post_elem_weibull.history import read_histories, regions_of
from post_elem_weibull.model import Region, WeibullModel
from post_elem_weibull.part import Part
from reca_weibull.arguments import Moments, Origin, PredictionRequest
from reca_weibull.checks import answers
from reca_weibull.loads import locate
from reca_weibull.risk_curve import RiskCurve

_COLUMNS = ("CHARGE_ORIGINE", "PROBA_WEIBULL", "SIGMA_WEIBULL", "INST", "CHARGE")
# Stands for infinity in a quantile, which cannot interpolate toward the real one.
_FAR = 1e100


class PredictionTable(Table):
    """The table of POST_WEIBULL, with the confidence level of its band if it has one."""

    level: float | None = None


def predict(request: PredictionRequest) -> PredictionTable:
    """A row per probability, or per load of the origin."""
    question, curve, result = request.question, request.curve, request.part.result
    zone_name, regions = regions_of(request.part)
    options = _options(regions, request)
    target = _risk_curve(request.part, zone_name, regions, options)
    record(answers.band_is_possible(target))
    columns: dict[str, Floats] = {}
    if isinstance(question, Origin):
        log_risks, drawn = _risks_of_origin(question, options, target)
        columns["CHARGE_ORIGINE"] = question.loads.values
        columns["PROBA_WEIBULL"] = probability(integral(log_risks))
        subjects = [f"the risk of the load {load:g}" for load in question.loads.values]
    else:
        columns["PROBA_WEIBULL"] = np.array(question.values)
        log_risks = np.log(risk_at(question.values))
        drawn = log_risks[None] if target.uncertainty else None
        subjects = [f"the probability {value:.6g}" for value in question.values]
    steps = target.steps_at(log_risks)
    columns["SIGMA_WEIBULL"] = target.stresses_at(log_risks)
    columns["INST"] = instants_at_steps(result, steps)
    bounds = None
    with (request.part.place / "CHARGE").blamed():
        if curve:
            columns["CHARGE"] = curve(columns["INST"])
        if drawn is not None and target.uncertainty:
            reached = target.with_parameters(target.uncertainty.draws).steps_at(drawn)
            bounds = np.quantile(reached.clip(-_FAR, _FAR), target.uncertainty.tails, axis=0)
            bounds = np.where((bounds < 0) | (bounds > target.steps[-1]), np.inf, bounds)
            low, high = instants_at_steps(result, bounds)
            if curve:
                low, high = curve(low), curve(high)
                if curve.ordinates[-1] < curve.ordinates[0]:
                    low, high = high, low
            banded = "CHARGE" if curve else "INST"
            columns |= {f"{banded}_INF": low, f"{banded}_SUP": high}
    for index, subject in enumerate(subjects):
        own = None if bounds is None else bounds[:, index]
        record(answers.within_the_result(target, subject, steps[index], own))
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    table = PredictionTable(list(dict.fromkeys([*_COLUMNS, *columns])), rows)
    table.level = target.uncertainty.level if bounds is not None and target.uncertainty else None
    return table


def _options(regions: Sequence[Region], request: PredictionRequest) -> EnvelopeOptions:
    """Those that are written, over those that the material was identified with."""
    known = (region.law.identification for region in regions)
    identified = next((one.options for one in known if one and one.options), EnvelopeOptions())
    options = replace(identified, **request.written_options)
    if options.plasticity is not Plasticity.VON_MISES:
        options = replace(options, yield_stress=None)
    return options


def _risk_curve(
    part: Part, zone_name: str, regions: Sequence[Region], options: EnvelopeOptions
) -> RiskCurve:
    with part.place.blamed():
        model = WeibullModel(part.result, regions, options, part.materials.temperature)
        histories = read_histories(model, zone_name, part.multiplier)
    for history in histories:
        record(*setup.law_in_use(part.result, history.law, options, history.peak))
    return RiskCurve(histories)


def _risks_of_origin(
    origin: Origin, options: EnvelopeOptions, target: RiskCurve
) -> tuple[Floats, Floats | None]:
    """The logarithm of the origin's risk at each load, and the same for each draw."""
    result = origin.part.result
    steps, _, loads = locate(Moments(origin.loads, by_load=True), result, origin.curve)
    source = _risk_curve(origin.part, *regions_of(origin.part), options)
    record(answers.band_is_possible(source))
    log_risks = source.log_risks(steps)
    if np.isneginf(log_risks).any():
        load = loads[log_risks.argmin()]
        cause = f"σW is 0 at the load {load:.10g}: {result.label} has not yielded there."
        raise origin.loads.place.error(cause, "Check the load, or archive more steps.")
    if target.uncertainty and target.uncertainty is source.uncertainty:
        return log_risks, source.with_parameters(target.uncertainty.draws).log_risks(steps)
    if target.uncertainty or source.uncertainty:
        log.info("no band: the two geometries do not share one calibration")
    return log_risks, None
