"""POST_WEIBULL: the load at a risk, the risk at a load, and scaling between geometries."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import or_
from typing import Any

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding
from catalogs.concepts.function import Function
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Fact, Row, SourceTable
from catalogs.journal import log, record, warn
from fe_results.driver.model import Model
from fe_results.instants import instants_at_steps, steps_at_instants
from fe_results.loads import LoadPoints, locate
from fe_results.maps.layers import CellMaps, Layer
from fe_results.result import Result
from fe_results.source import Step
from post_elem_weibull import checks as setup
from post_elem_weibull.formulas import integral, probability, risk_at
from post_elem_weibull.history import read_histories, regions_of
from post_elem_weibull.model import Region, WeibullModel
from post_elem_weibull.part import Part
from post_elem_weibull.risk import AfterProof
from post_elem_weibull.validity import one_temperature
from reca_weibull.arguments import Origin, PredictionRequest, Probabilities
from reca_weibull.checks import answers as answer_checks
from reca_weibull.checks import columns as check_columns
from reca_weibull.checks.held_modulus import HeldModulusCheck
from reca_weibull.checks.loads import reached_once
from reca_weibull.checks.steps import StepCheck
from reca_weibull.prediction.answers import Answers, loads_at_risks, risks_at_steps
from reca_weibull.risk_curve import RiskCurve

_COLUMNS = ("CHARGE_ORIGINE", "PROBA_WEIBULL", "SIGMA_WEIBULL", "INST", "CHARGE")


@dataclass(frozen=True, eq=False)
class Prediction:
    """A request, the model and the risk curve of its part, and its answers."""

    request: PredictionRequest
    model: WeibullModel
    target: RiskCurve
    answers: Answers

    @property
    def level(self) -> float | None:
        """The confidence level of its band, if it has one."""
        banded = any(name.endswith("_INF") for name in self.answers.columns)
        return self.target.uncertainty.level if banded and self.target.uncertainty else None

    @property
    def temperature(self) -> float | None:
        """The one at which it holds: that of the part, or else that of its law's tests."""
        histories = self.target.histories
        met = reduce(or_, (history.loaded_temperatures for history in histories))
        if met:
            return one_temperature(met)
        identified = {history.law.identified_at for history in histories}
        return identified.pop() if len(identified) == 1 else None

    def maps_at(self, step: Step) -> CellMaps:
        """Each cell's share of the risk."""
        regions, risk = self.model.regions, self.target.risk
        inside = np.any([region.cells for region in regions], axis=0)
        zone = np.flatnonzero(inside), [region.law for region in regions], risk
        model: Model[Any] = (
            self.model if risk.proof_step is None else AfterProof(self.model, [zone])
        )
        return CellMaps([step], [Layer(model, inside, self.request.part.multiplier)])


class PredictionTable(SourceTable):
    """The table of POST_WEIBULL, with the prediction behind it."""

    content = "prediction"
    live_parts = ("prediction",)

    def __init__(self, prediction: Prediction, checks: Sequence[Row], tearing: Row) -> None:
        columns = prediction.answers.columns
        rows = [
            {name: cells[i] for name, cells in columns.items()} | own
            for i, own in enumerate(checks)
        ]
        names = dict.fromkeys([*_COLUMNS, *columns, *checks[0], *tearing])
        super().__init__(list(names), rows + [tearing] * bool(tearing))
        self.prediction = prediction
        if prediction.temperature is not None:
            self.facts = {Fact.TEMPERATURE: prediction.temperature}
        if (thickness := prediction.request.part.thickness) is not None:
            self.facts = {**self.facts, Fact.THICKNESS: thickness}


def predict(request: PredictionRequest) -> PredictionTable:
    """A row for each probability, load or instant that is asked about."""
    part, question = request.part, request.question
    zone_name, regions = regions_of(part)
    options = _options(regions, request)
    proof_step = request.proof.step_in(part.result) if request.proof else None
    model, target = _read(part, zone_name, regions, options, proof_step)
    on_origin: dict[int, list[Finding]] = {}
    with (part.place / "CHARGE").blamed():
        if isinstance(question, Probabilities):
            subjects, answers = _at_probabilities(question, target, request.curve)
        elif isinstance(question, Origin):
            subjects, answers, on_origin = _at_risks_of_origin(
                question, target, request.curve, options
            )
        else:
            subjects, answers = _at_load_points(question, target, request)
    checks, held, is_given = [], HeldModulusCheck(model, target), isinstance(question, LoadPoints)
    load_at = None if is_given else partial(_load_in_words, part.result, request.curve)
    for row, (subject, step) in enumerate(zip(subjects, answers.steps.tolist(), strict=True)):
        findings = _steps_and_mesh(target, request.curve, subject, step, is_given)
        findings += [*held.at(step, subject, load_at), *on_origin.get(row, ())]
        findings += answer_checks.keeps_constraint(target, subject, step)
        record(*findings)
        checks.append(check_columns.as_cells(findings, check_columns.PREDICTION_COLUMNS))
    tearing = _before_tearing(request, target, dict(zip(subjects, answers.steps, strict=True)))
    return PredictionTable(Prediction(request, model, target, answers), checks, tearing)


def _before_tearing(request: PredictionRequest, target: RiskCurve, steps: dict[str, float]) -> Row:
    """The probability of cleavage before tearing starts, and a doubt on each answer beyond."""
    if request.tearing is None:
        return {}
    instant, curve = np.array([request.tearing]), request.curve
    step = steps_at_instants(target.result, instant, ["the start of tearing"])
    start = _load_in_words(target.result, curve, float(step[0]))
    for subject in (name for name, own in steps.items() if own > step[0]):
        warn(
            Kind.PAST_TEARING,
            f"{subject} lies past the start of tearing, at {start}. The crack then grows, which "
            "the simulation leaves out. Rely on PROBA_AMORCAGE, and assess the tearing itself.",
            subject,
        )
    return {
        "INST_AMORCAGE": request.tearing,
        **({"CHARGE_AMORCAGE": float(curve.where_defined(instant)[0])} if curve else {}),
        "PROBA_AMORCAGE": float(probability(integral(target.risk.log_risks(step)))[0]),
    }


def _load_in_words(result: Result, curve: Function | None, step: float) -> str:
    instant = instants_at_steps(result, np.array(step))
    value = float(curve.where_defined(instant) if curve else instant)
    noun = "a load of" if curve else "instant"
    return "outside the simulation" if np.isnan(value) else f"{noun} {value:.4g}"


def _options(regions: Sequence[Region], request: PredictionRequest) -> EnvelopeOptions:
    """Those that are written, over those that the material was identified with."""
    known = (region.law.identification for region in regions)
    identified = next((one.options for one in known if one and one.options), EnvelopeOptions())
    with request.part.place.blamed():
        return identified.with_keywords(request.written_options)


def _read(
    part: Part,
    zone_name: str,
    regions: Sequence[Region],
    options: EnvelopeOptions,
    proof_step: float | None = None,
) -> tuple[WeibullModel, RiskCurve]:
    with part.place.blamed():
        model = WeibullModel(
            part.result, regions, options, part.materials.temperatures, notes_temperature=True
        )
        histories = read_histories(model, zone_name, part.multiplier)
        for one in histories:
            record(
                *setup.law_in_use(
                    part.result,
                    one.law,
                    options,
                    one.peak,
                    one.loaded_temperatures,
                    one.prolonged_share,
                )
            )
    curve = RiskCurve(histories, proof_step)
    is_loaded = any(history.peak for history in histories)
    laws = [region.law for region in regions]
    record(setup.zone_is_loaded(zone_name, is_loaded, laws), answer_checks.band_is_possible(curve))
    return model, curve


def _at_probabilities(
    asked: Probabilities, target: RiskCurve, curve: Function | None
) -> tuple[list[str], Answers]:
    subjects = [f"the probability {value:.6g}" for value in asked.values]
    log_risks = np.log(risk_at(asked.values))
    answers = loads_at_risks(target, curve, subjects, log_risks, lambda sets: log_risks[None])
    answers.columns["PROBA_WEIBULL"] = np.array(asked.values)
    return subjects, answers


def _at_load_points(
    asked: LoadPoints, target: RiskCurve, request: PredictionRequest
) -> tuple[list[str], Answers]:
    curve, proof = request.curve, request.proof
    steps, instants, loads = locate(asked, target.result, curve, proof.instant if proof else None)
    if curve and asked.by_load:
        stresses = target.stresses[target.leading_law(np.inf)]
        for load, instant in zip(loads, instants, strict=True):
            since = instant - 1e-9 * abs(instant) if proof else -np.inf
            record(reached_once(target.result, stresses, curve, np.array([load]), since))
    noun = "the load" if asked.by_load else "the instant"
    subjects = [f"{noun} {value:g}" for value in asked.measured.values]
    answers = risks_at_steps(target, subjects, steps)
    answers.columns.update(INST=instants, CHARGE=loads)
    return subjects, answers


def _at_risks_of_origin(
    origin: Origin, target: RiskCurve, curve: Function | None, options: EnvelopeOptions
) -> tuple[list[str], Answers, dict[int, list[Finding]]]:
    """A row's risk is the origin's too, so the findings on a held m there come with each row."""
    result = origin.part.result
    steps, _, loads = locate(LoadPoints(origin.loads, by_load=True), result, origin.curve)
    model, source = _read(origin.part, *regions_of(origin.part), options)
    log_risks = source.risk.log_risks(steps)
    if np.isneginf(log_risks).any():
        load = loads[log_risks.argmin()]
        cause = f"σW is 0 at the load {load:.10g}: {result.label} has not yielded there."
        raise origin.loads.place.error(cause, "Check the load, or archive more steps.")
    record(reached_once(result, source.stresses[source.leading_law(np.inf)], origin.curve, loads))
    for load, step in zip(loads, steps.tolist(), strict=True):
        record(
            *_steps_and_mesh(
                source, origin.curve, f"the origin's load {load:g}", step, is_given=True
            )
        )

    def log_risks_with(sets: ParameterSets) -> Floats:
        return source.with_parameters(sets).log_risks(steps)

    shared = target.uncertainty is source.uncertainty
    if not shared:
        log.info("no band: the two geometries do not share one calibration")
    subjects = [f"the risk of the load {load:g}" for load in loads]
    answers = loads_at_risks(target, curve, subjects, log_risks, log_risks_with if shared else None)
    answers.columns.update(CHARGE_ORIGINE=loads, PROBA_WEIBULL=probability(integral(log_risks)))
    held = HeldModulusCheck(model, source)
    findings = {
        row: held.at(steps[row], f"the origin's load {load:g}") for row, load in enumerate(loads)
    }
    return subjects, answers, findings


def _steps_and_mesh(
    risk: RiskCurve, curve: Function | None, subject: str, step: float, is_given: bool
) -> list[Finding]:
    """The two checks at a step that `is_given` or was found, on the law that leads there."""
    law = risk.leading_law(step)
    history, check = risk.histories[law], StepCheck(risk.result, risk.stresses[law], curve)
    findings = [check.on_stress(step, subject) if is_given else check.on_load(step, subject)]
    if np.isfinite(step):
        excess = history.excess_over_cell_means(history.law.modulus, step)
        where = f"{risk.result.label} at {subject}"
        findings.append(setup.mesh_resolves_stress(risk.result, where, excess))
        findings += history.check_of_the_sum(step, where)
        record(
            *setup.specimen_serves(
                risk.result,
                instants_at_steps(risk.result, np.array(step)),
                history.cleavage.least_tip_load(history.law.modulus),
            )
        )
    return findings
