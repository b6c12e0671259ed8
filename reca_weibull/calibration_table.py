"""The table of RECA_WEIBULL: a row per specimen, then a row per temperature."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from catalogs.concepts.calibrated import ParameterTable, parameter_rows
from catalogs.concepts.findings import Finding
from catalogs.concepts.table import Row
from post_elem_weibull.formulas import probability
from post_elem_weibull.validity import SAME_TEMPERATURE
from reca_weibull.calibration import Calibration
from reca_weibull.campaign import Series, SimulatedCampaign, SimulatedSeries
from reca_weibull.checks import columns as check_columns
from reca_weibull.estimators import empirical_probabilities

_COLUMNS = (
    "RESULTAT", "INST", "CHARGE", "TEMP", "ROMPU", "SIGMA_WEIBULL", "PROBA_THE", "PROBA_EXP",
    "M", "SIGMA_U", "VOLU_REFE", "COV", "M_BRUT",
)  # fmt: skip
_INTERVAL_COLUMNS = ("M_INF", "M_SUP", "SIGMA_U_INF", "SIGMA_U_SUP")


class CalibrationTable(ParameterTable):
    """The table, with the calibration behind it."""

    live_parts = ("calibration",)

    def __init__(self, calibration: Calibration) -> None:
        intervals, settings = calibration.intervals, _settings(calibration)
        columns = [*_COLUMNS, *(_INTERVAL_COLUMNS if intervals else ()), *settings]
        laws = [row | settings for row in _parameter_rows(calibration)]
        columns += [name for name in ("SIGM_SEUIL", "TYPE_SEUIL") if name in laws[0]]
        columns += check_columns.COLUMNS.values()
        super().__init__(list(dict.fromkeys(columns)), [*_specimen_rows(calibration), *laws])
        self.calibration = calibration
        self.uncertainty = intervals.uncertainty if intervals else None
        self.met_temperature = _met_temperature(calibration)

    def take_findings(self, own: Sequence[Finding], inherited: Sequence[Finding]) -> None:
        """The doubts stand in the table too, so that a stored one keeps them."""
        super().take_findings(own, inherited)
        if self.doubts:
            self.columns.append(check_columns.DOUBTS)
            for row in parameter_rows(self):
                row[check_columns.DOUBTS] = check_columns.doubts_cell(self.doubts)


def _met_temperature(calibration: Calibration) -> float | None:
    if not isinstance(calibration.campaign, SimulatedCampaign):
        return None
    met = reduce(or_, (history.loaded_temperatures for history in calibration.campaign.histories))
    return (met.low + met.high) / 2 if met and met.high - met.low <= SAME_TEMPERATURE else None


def coefficient_of_variation(modulus: float) -> float:
    """A Weibull law's standard deviation over its mean: √(Γ(1 + 2/m)/Γ(1 + 1/m)² - 1)."""
    log_ratio = math.lgamma(1 + 2 / modulus) - 2 * math.lgamma(1 + 1 / modulus)
    return math.sqrt(max(math.expm1(log_ratio), 0)) if log_ratio < 700 else math.inf


def _as_typed(logarithm: float) -> float:
    """Fourteen digits undo the rounding of exp(ln x), so that a value reads as it was typed."""
    return float(f"{math.exp(logarithm):.14g}")


def _settings(calibration: Calibration) -> Row:
    """What the parameters hold for. It stands in the table, so that a stored one keeps it."""
    if not isinstance(calibration.campaign, SimulatedCampaign):
        return {}
    law = calibration.campaign.histories[0].law
    settings: Row = {"VOLU_REFE": law.reference_volume, **calibration.request.options.departures()}
    if law.plastic_threshold is not None:
        settings["SEUIL_EPSP_CUMU"] = law.plastic_threshold
    return settings


def _specimen_rows(calibration: Calibration) -> list[Row]:
    campaign, fit = calibration.campaign, calibration.fit
    specimens = campaign.specimens_at(float(fit.modulus))
    columns = {
        "SIGMA_WEIBULL": [_as_typed(log) for log in specimens.logs.tolist()],
        "PROBA_THE": probability(specimens.risks(fit.modulus, fit.log_scales)).tolist(),
        "PROBA_EXP": empirical_probabilities(specimens).tolist(),
        "ROMPU": ["OUI" if broken else "NON" for broken in specimens.broken.tolist()],
    }
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    for one, tests in zip(campaign.series, campaign.entries, strict=True):
        _describe(rows[tests], one)
    for one in calibration.idle:
        stopped = [{"SIGMA_WEIBULL": 0.0, "PROBA_THE": 0.0, "ROMPU": "NON"} for _ in one.instants]
        _describe(stopped, one)
        rows += stopped
    return sorted(rows, key=lambda r: (r["TEMP"] or 0, r["SIGMA_WEIBULL"], r["ROMPU"] == "NON"))


def _describe(rows: Sequence[dict[str, Any]], series: Series) -> None:
    """Add to the rows of a series' tests what tells them apart."""
    for index, row in enumerate(rows):
        row["TEMP"] = series.temperature
        if isinstance(series, SimulatedSeries):
            row["RESULTAT"] = series.history.result.label
            row["INST"], row["CHARGE"] = series.instants[index], series.loads[index]


def _parameter_rows(calibration: Calibration) -> Iterator[Row]:
    estimator, intervals = calibration.estimator, calibration.intervals
    modulus = float(calibration.fit.modulus)
    for group, temperature in enumerate(calibration.campaign.temperatures):
        row: Row = {
            "TEMP": np.nan if temperature is None else temperature,
            "M": modulus,
            "SIGMA_U": _as_typed(calibration.fit.log_scales[group]),
            "COV": coefficient_of_variation(modulus),
            "M_BRUT": modulus / estimator.unbiasing,
        }
        if intervals and estimator.held_modulus is None:
            row["M_INF"], row["M_SUP"] = intervals.modulus
        if intervals and estimator.held_log_scales is None:
            row["SIGMA_U_INF"], row["SIGMA_U_SUP"] = intervals.cleavage_stresses[:, group]
        held = _threshold(calibration, temperature)
        yield row | held | check_columns.as_cells(calibration.checks[group])


def _threshold(calibration: Calibration, temperature: float | None) -> Row:
    """The threshold stress that was held at a temperature, if any."""
    series = next(one for one in calibration.campaign.series if one.temperature == temperature)
    threshold = series.history.law.stress_threshold if isinstance(series, SimulatedSeries) else None
    if threshold is None:
        return {}
    assert isinstance(threshold.stress, float)
    return {"SIGM_SEUIL": threshold.stress, "TYPE_SEUIL": threshold.kind.value}
