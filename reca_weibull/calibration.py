"""RECA_WEIBULL."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.material import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError, BereminWarning, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, warn
from post_elem_weibull.formulas import probability
from post_elem_weibull.history import StressHistory
from reca_weibull import pivots
from reca_weibull.campaign import Campaign, Fit, SimulatedCampaign
from reca_weibull.estimators import Estimator, empirical_probabilities, least_squares_modulus
from reca_weibull.intervals import Confidence, Intervals, find_intervals
from reca_weibull.solution import Convergence, solve
from reca_weibull.specimens import read_campaign

_SPECIMEN_COLUMNS = (
    "RESULTAT", "INST", "CHARGE", "TEMP", "ROMPU", "SIGMA_WEIBULL", "PROBA_THE", "PROBA_EXP",
)  # fmt: skip
# The published tables start here.
_FEW_FAILURES = 5


@dataclass(frozen=True)
class Calibration:
    """The origin of a RECA_WEIBULL table."""

    campaign: Campaign
    estimator: Estimator
    fit: Fit
    intervals: Intervals | None


def coefficient_of_variation(modulus: float) -> float:
    """√(Γ(1 + 2/m)/Γ(1 + 1/m)² - 1)."""
    log_ratio = math.lgamma(1 + 2 / modulus) - 2 * math.lgamma(1 + 1 / modulus)
    return math.sqrt(max(math.expm1(log_ratio), 0)) if log_ratio < 700 else math.inf


def calibrate(keywords: Keywords) -> Table:
    """A row per specimen, then a row per temperature."""
    campaign = read_campaign(keywords)
    estimator = _estimator(campaign, keywords)
    convergence = Convergence(keywords["INCO_GLOB_RELA"], keywords["ITER_GLOB_MAXI"])
    if keywords["CORR_BIAIS"] == "OUI":
        with keywords.about("CORR_BIAIS"):
            unbiasing = _unbiasing(campaign, estimator, convergence, keywords["GRAINE"])
        log.info("the unbiasing factor is %.4g", unbiasing)
        estimator = replace(estimator, unbiasing=unbiasing)
    fit = solve(campaign, estimator, convergence)
    _warn_of_fit(campaign, estimator, fit)
    intervals = None
    if "NIVEAU_CONF" in keywords:
        kind, draws = keywords.get("INTERVALLE"), keywords.get("NB_TIRAGE")
        confidence = Confidence(keywords["NIVEAU_CONF"], kind, draws, keywords["GRAINE"])
        with keywords.about("NIVEAU_CONF"):
            intervals = find_intervals(campaign, estimator, fit, confidence)
    calibration = Calibration(campaign, estimator, fit, intervals)
    settings = _settings(campaign, EnvelopeOptions.of(keywords))
    columns = [*_SPECIMEN_COLUMNS, "M", "SIGMA_U", "VOLU_REFE", "COV", "M_BRUT"]
    columns += ["M_INF", "M_SUP", "SIGMA_U_INF", "SIGMA_U_SUP"] if intervals else []
    rows = [*_specimen_rows(calibration), *(r | settings for r in _parameter_rows(calibration))]
    return Table(list(dict.fromkeys([*columns, *settings])), rows, calibration)


def _estimator(campaign: Campaign, keywords: Keywords) -> Estimator:
    free = keywords["LIST_PARA"]
    modulus = None if "M" in free else keywords.get("M")
    scales = None if "SIGM_REFE" in free else [keywords.get("SIGM_REFE", 1)] * len(campaign.groups)
    if isinstance(campaign, SimulatedCampaign):
        entries = list(zip(campaign.series, campaign.histories, strict=True))
        if "M" not in free:
            modulus = _common("M", [history.law.modulus for history in campaign.histories])
        if scales:
            scales = [
                _common("σu", [_held_scale(h, t) for one, h in entries if one.temperature == t])
                for t in campaign.temperatures
            ]
    return Estimator(keywords["METHODE"], modulus, np.log(scales) if scales else None)


def _held_scale(history: StressHistory, temperature: float | None) -> float:
    by_temperature = history.law.by_temperature
    if by_temperature is None:
        return history.law.cleavage_stress
    temperature = history.temperatures[0] if temperature is None else temperature
    if math.isinf(temperature):
        raise BereminError("the held σu depends on temperature, and none is given.", "Add TEMPE.")
    return float(by_temperature(temperature))


def _common(name: str, values: list[float]) -> float:
    if len(set(values)) > 1:
        raise BereminError(
            f"{name} is held, but the entries' materials give {listing(sorted(set(values)))}.",
            "Give them the same value.",
        )
    return values[0]


def _unbiasing(
    campaign: Campaign, estimator: Estimator, convergence: Convergence, seed: int
) -> float:
    published = pivots.published_unbiasing(campaign)
    if published:
        return published
    # With no stopped test, m̂/m has the same law whatever m and σu are.
    fit = Fit(np.array(20.0), np.zeros(len(campaign.groups)))
    if not campaign.observed.broken.all():
        log.info("a first fit, with no unbiasing, places the stopped tests")
        with warnings.catch_warnings(action="ignore", category=BereminWarning):
            fit = solve(campaign, estimator, convergence)
    return pivots.simulated_unbiasing(campaign.frozen(float(fit.modulus)), fit, seed)


def _warn_of_fit(campaign: Campaign, estimator: Estimator, fit: Fit) -> None:
    failures, modulus = campaign.observed.broken.sum(), float(fit.modulus)
    if failures < _FEW_FAILURES:
        warn(
            f"the sample size is small: with only {failures} failures the estimates are biased and "
            "very uncertain. Ask for intervals, and test more specimens."
        )
    if estimator.method == "REGR_LINE" and estimator.held_log_scales is not None:
        best = least_squares_modulus(campaign.sample_at(modulus), estimator.held_log_scales)
        if abs(modulus / best - 1) > 0.01:
            warn(
                f"with σu held, the published regression gives m = {modulus:.6g}, which depends on "
                f"the stress unit. The true least-squares minimum is m = {best:.6g}."
            )


def _settings(campaign: Campaign, options: EnvelopeOptions) -> Row:
    """What the parameters hold for. It stands in the table, so that a stored one keeps it."""
    if not isinstance(campaign, SimulatedCampaign):
        return {}
    law = campaign.histories[0].law
    settings: Row = {"VOLU_REFE": law.reference_volume, **options.departures()}
    if law.plastic_threshold is not None:
        settings["SEUIL_EPSP_CUMU"] = law.plastic_threshold
    return settings


def _specimen_rows(calibration: Calibration) -> list[Row]:
    campaign, fit = calibration.campaign, calibration.fit
    sample = campaign.sample_at(float(fit.modulus))
    risks: Floats = np.exp(
        (fit.modulus * (sample.logs - sample.spread(fit.log_scales))).clip(max=700)
    )
    columns = {
        "SIGMA_WEIBULL": np.array([float(f"{stress:.14g}") for stress in np.exp(sample.logs)]),
        "PROBA_THE": probability(risks),
        "PROBA_EXP": empirical_probabilities(sample),
        "ROMPU": np.where(sample.broken, "OUI", "NON"),
    }
    rows = [{name: values[i] for name, values in columns.items()} for i in range(len(risks))]
    for one, part in zip(campaign.series, campaign.slices, strict=True):
        for index, row in enumerate(rows[part]):
            row["TEMP"] = one.temperature
            if one.history and one.instants is not None and one.loads is not None:
                row["RESULTAT"] = one.history.result.label
                row["INST"], row["CHARGE"] = one.instants[index], one.loads[index]
    return sorted(rows, key=lambda r: (r["TEMP"] or 0, r["SIGMA_WEIBULL"], r["ROMPU"] == "NON"))


def _parameter_rows(calibration: Calibration) -> Iterator[Row]:
    estimator, intervals = calibration.estimator, calibration.intervals
    modulus = float(calibration.fit.modulus)
    for group, temperature in enumerate(calibration.campaign.temperatures):
        scale = math.exp(calibration.fit.log_scales[group])
        row: Row = {
            "TEMP": math.nan if temperature is None else temperature,
            "M": modulus,
            # Fourteen digits undo the rounding of exp(ln σu), so that a held σu reads as typed.
            "SIGMA_U": float(f"{scale:.14g}"),
            "COV": coefficient_of_variation(modulus),
            "M_BRUT": modulus / estimator.unbiasing,
        }
        if intervals and estimator.held_modulus is None:
            row["M_INF"], row["M_SUP"] = intervals.modulus
        if intervals and estimator.held_log_scales is None:
            row["SIGMA_U_INF"], row["SIGMA_U_SUP"] = intervals.cleavage_stresses[:, group]
        yield row
