"""The checks of each entry of a calibration: its temperature, its steps and its mesh."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt, not_made
from catalogs.errors import listing
from fe_results.fields.temperature import TemperatureRange
from post_elem_weibull import checks, validity
from post_elem_weibull.validity import SAME_TEMPERATURE
from reca_weibull.arguments import CalibrationRequest
from reca_weibull.checks.steps import STEPS, StepCheck
from reca_weibull.estimation.campaign import SimulatedCampaign, SimulatedSeries


def before_fitting(
    campaign: SimulatedCampaign, request: CalibrationRequest
) -> Iterator[Finding | None]:
    """The checks of the materials and of the temperatures."""
    for series in campaign.series:
        history, law = series.history, series.history.law
        yield checks.length_unit(history.result, law.reference_volume)
        yield checks.plastic_threshold_used(law, request.options)
        yield _declared_temperature(series)
        # A parameter that is only a start plays no part in the answer.
        if not request.free_scale:
            yield checks.stress_unit(history.result, law, history.peak)
            yield validity.same_temperature(law, _temperatures(series), series.label)
        if not (request.free_scale and request.free_modulus):
            yield validity.same_options(law, request.options)
            yield from validity.doubts_of_calibration(law)
    for temperature in campaign.temperatures:
        yield _one_temperature([one for one in campaign.series if one.temperature == temperature])


def _temperatures(series: SimulatedSeries) -> TemperatureRange:
    if series.temperature is None:
        return series.history.loaded_temperatures
    return TemperatureRange(series.temperature, series.temperature)


def _declared_temperature(series: SimulatedSeries) -> Finding | None:
    met = series.history.loaded_temperatures
    if series.temperature is None or met.farthest_from(series.temperature) <= SAME_TEMPERATURE:
        return None
    message = (
        f"TEMPE is {series.temperature:g} for {series.label}, whose own temperature is {met}. "
        "Correct TEMPE or AFFE_VARC, and check that they are in one unit."
    )
    return doubt(Kind.CONTRADICTED_TEMPERATURE, message, series.label)


def _one_temperature(sharing: Sequence[SimulatedSeries]) -> Finding | None:
    known = [one for one in sharing if one.history.loaded_temperatures]
    met = reduce(or_, (one.history.loaded_temperatures for one in known), TemperatureRange())
    if met.high - met.low <= SAME_TEMPERATURE:
        return None
    tests = listing(f"{one.label} at {one.history.loaded_temperatures}" for one in known)
    return doubt(
        Kind.POOLED_TEMPERATURES,
        f"tests at different temperatures share one σu: {tests}. That widens their scatter, and "
        "understates the risk of the coldest. Give each entry its own TEMPE, and keep to "
        "isothermal tests.",
    )


def without_simulation() -> list[Finding]:
    """What stands for the checks of steps and mesh on plain values."""
    return [
        not_made(kind, "plain values come with no simulation.", matters=False)
        for kind in (STEPS, checks.MESH)
    ]


def steps_of(series: SimulatedSeries, modulus: float) -> list[Finding]:
    """The step check at each test's σW."""
    result, outcomes = series.history.result, series.outcomes
    check = StepCheck(result, series.history.at(modulus), series.curve)
    findings = [
        check.on_stress(step, f"the test of {series.label} at instant {instant:.4g}")
        for step, instant in zip(outcomes.reached.tolist(), series.instants, strict=True)
    ]
    # A test stopped as it begins to yield weighs next to nothing, whatever its exact σW.
    pairs = zip(findings, outcomes.broken, strict=True)
    return [finding for finding, broken in pairs if broken or finding.value is not None]


def mesh_of(series: SimulatedSeries, modulus: float) -> list[Finding]:
    """The checks of the mesh, and of Bordet's sum, at an entry's median failure, if it has one."""
    failures = series.outcomes.reached[series.outcomes.broken]
    if not failures.size:
        return []
    excess = series.history.excess_over_cell_means(modulus, float(np.median(failures)))
    return [
        checks.mesh_resolves_stress(
            series.history.result,
            f"{series.label} at its median failure",
            excess,
            effect="and σu with it, which understates the risk of any better meshed part",
        ),
        *series.history.check_of_the_sum(
            float(np.median(failures)), f"{series.label} at its median failure"
        ),
    ]
