"""RECA_WEIBULL."""

from dataclasses import dataclass, replace

import numpy as np

from catalogs.errors import BereminError, listing
from catalogs.journal import collecting, log, record
from post_elem_weibull import checks as setup
from reca_weibull import pivots
from reca_weibull.arguments import CalibrationRequest
from reca_weibull.campaign import AnyCampaign, Fit, SimulatedCampaign, SimulatedSeries
from reca_weibull.checks import design
from reca_weibull.estimators import Estimator
from reca_weibull.intervals import Intervals, find_intervals
from reca_weibull.solution import solve
from reca_weibull.specimens import read_campaign


@dataclass(frozen=True)
class Calibration:
    """A request, its tests, and what was made of them."""

    request: CalibrationRequest
    campaign: AnyCampaign
    estimator: Estimator
    fit: Fit
    intervals: Intervals | None


def calibrate(request: CalibrationRequest) -> Calibration:
    """Identify m and σu, check them, and find their intervals if they are asked for."""
    campaign = read_campaign(request)
    estimator = _estimator(campaign, request)
    if isinstance(campaign, SimulatedCampaign):
        _check_entries(campaign, request)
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
    intervals = None
    if request.confidence:
        with (request.place / "NIVEAU_CONF").blamed():
            intervals = find_intervals(campaign, estimator, fit, request.confidence, request.seed)
    return Calibration(request, campaign, estimator, fit, intervals)


def _estimator(campaign: AnyCampaign, request: CalibrationRequest) -> Estimator:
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


def _check_entries(campaign: SimulatedCampaign, request: CalibrationRequest) -> None:
    for history in campaign.histories:
        result, law = history.result, history.law
        record(
            setup.length_unit(result, law.reference_volume),
            setup.plastic_threshold_used(law, request.options),
        )
        # A σu that is only a start is not used, and so cannot be in the wrong unit.
        if not request.free_scale:
            record(setup.stress_unit(result, law.cleavage_stress, history.peak))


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
