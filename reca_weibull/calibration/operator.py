"""RECA_WEIBULL."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.concepts.findings import Finding
from catalogs.errors import BereminError, listing
from catalogs.journal import collecting, log, record
from reca_weibull.arguments import CalibrationRequest
from reca_weibull.calibration.solution import solve
from reca_weibull.calibration.specimens import read_campaign
from reca_weibull.checks import design, entries, temperatures
from reca_weibull.checks.simulated import fit_and_transfer
from reca_weibull.estimation.campaign import AnyCampaign, Fit, SimulatedCampaign, SimulatedSeries
from reca_weibull.estimation.estimators import Estimator
from reca_weibull.uncertainty import pivots
from reca_weibull.uncertainty.intervals import Intervals, find_intervals
from reca_weibull.uncertainty.resampling import Resampler


@dataclass(frozen=True)
class Calibration:
    """A request, its tests, and what was made of them.

    `idle` are the tests stopped where σW is 0. `checks` are the findings that have a column, for
    each temperature.
    """

    request: CalibrationRequest
    campaign: AnyCampaign
    estimator: Estimator
    fit: Fit
    intervals: Intervals | None
    idle: Sequence[SimulatedSeries]
    checks: Sequence[Sequence[Finding]]


def calibrate(request: CalibrationRequest) -> Calibration:
    """Identify m and σu, check them, and find their intervals if they are asked for."""
    campaign, idle = read_campaign(request)
    estimator = estimator_for(campaign, request)
    if isinstance(campaign, SimulatedCampaign):
        record(*entries.before_fitting(campaign, request))
    record(
        temperatures.few_enough(campaign, request), temperatures.far_enough_apart(campaign, request)
    )
    if request.unbiased:
        with (request.place / "CORR_BIAIS").blamed():
            estimator = replace(estimator, unbiasing=_unbiasing(campaign, estimator, request))
        log.info("the unbiasing factor is %.4g", estimator.unbiasing)
    fit = solve(campaign, estimator, request.convergence)
    specimens = campaign.specimens_at(float(fit.modulus))
    record(
        design.enough_failures(specimens),
        design.regression_is_least_squares(specimens, estimator, float(fit.modulus)),
    )
    resampler = Resampler(campaign, estimator, fit)
    checks = _check(resampler)
    intervals = None
    if request.confidence:
        with (request.place / "NIVEAU_CONF").blamed():
            intervals = find_intervals(resampler, request.confidence, request.seed)
    return Calibration(request, campaign, estimator, fit, intervals, idle, checks)


def _check(resampler: Resampler) -> list[list[Finding]]:
    """Record the checks of fit, transfer, steps and mesh, and give those of each temperature."""
    campaign, modulus = resampler.campaign, float(resampler.fit.modulus)
    fit, transfer = fit_and_transfer(resampler)
    record(fit, transfer)
    if not isinstance(campaign, SimulatedCampaign):
        record(*entries.without_simulation())
    by_temperature = []
    for temperature in campaign.temperatures:
        sharing = [one for one in campaign.series if one.temperature == temperature]
        own = [
            finding
            for one in sharing
            if isinstance(one, SimulatedSeries)
            for finding in (*entries.steps_of(one, modulus), *entries.mesh_of(one, modulus))
        ]
        record(*own)
        by_temperature.append([fit, *([transfer] if sharing[1:] or campaign.on_line else []), *own])
    return by_temperature


def estimator_for(campaign: AnyCampaign, request: CalibrationRequest) -> Estimator:
    """The method, with the values that it holds."""
    modulus = request.modulus
    scales = [request.cleavage_stress] * len(campaign.groups) if request.cleavage_stress else None
    if isinstance(campaign, SimulatedCampaign):
        if not request.free_modulus:
            modulus = _common("M", [history.law.modulus for history in campaign.histories])
        if not request.free_scale:
            scales = [
                _common("σu", [_held_scale(one) for one in campaign.series if one.temperature == t])
                for t in campaign.temperatures
            ]
    if modulus and request.modulus_range:
        low, high = request.modulus_range
        if not low <= modulus <= high:
            cause = f"the held m = {modulus:g} lies outside {low:g} to {high:g}."
            raise (request.place / "PLAGE_M").error(cause, "Widen the range, or hold another m.")
    return Estimator(request.method, modulus, np.log(scales) if scales else None)


def _held_scale(series: SimulatedSeries) -> float:
    law, met = series.history.law, series.history.temperatures
    if law.by_temperature is None:
        return law.cleavage_stress
    if series.temperature is None and not met:
        raise BereminError("the held σu depends on temperature, and none is given.", "Add TEMPE.")
    return float(law.by_temperature(met.low if series.temperature is None else series.temperature))


def _common(name: str, values: list[float]) -> float:
    if len(set(values)) > 1:
        raise BereminError(
            f"{name} is held, but the entries' materials give {listing(sorted(set(values)))}.",
            "Give them the same value.",
        )
    return values[0]


def _unbiasing(campaign: AnyCampaign, estimator: Estimator, request: CalibrationRequest) -> float:
    published = pivots.published_unbiasing(campaign)
    if published:
        return published
    # With no stopped test, m̂/m has the same law whatever m and σu are.
    fit = Fit(np.array(20.0), np.zeros(len(campaign.groups)))
    if not campaign.observed.broken.all():
        log.info("a first fit, with no unbiasing, places the stopped tests")
        # Its findings are dropped: the final fit has its own.
        with collecting():
            fit = solve(campaign, estimator, request.convergence)
    return pivots.simulated_unbiasing(campaign.frozen(float(fit.modulus)), fit, request.seed)
