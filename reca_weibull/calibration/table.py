"""The table of RECA_WEIBULL: a row per specimen, then a row per temperature."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Any

from catalogs.concepts.calibrated import Attachments, LawRecord, ParameterTable, parameter_rows
from catalogs.concepts.findings import Finding, kinds_of
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Fact, Row
from post_elem_weibull.formulas import probability
from post_elem_weibull.validity import one_temperature
from reca_weibull.calibration.operator import Calibration
from reca_weibull.checks import columns as check_columns
from reca_weibull.estimation.campaign import Series, SimulatedCampaign, SimulatedSeries
from reca_weibull.estimation.estimators import empirical_probabilities, log_likelihood
from reca_weibull.law.cells import law_cells, law_facts
from reca_weibull.uncertainty.other_moduli import other_moduli_of

_COLUMNS = (
    "RESULTAT", "INST", "CHARGE", "TEMP", "ROMPU", "SIGMA_WEIBULL", "PROBA_THE", "PROBA_EXP",
    "M", "SIGMA_U", "VOLU_REFE", "COV", "M_BRUT",
)  # fmt: skip
_LIKELIHOOD = "LOG_VRAI"
_INTERVAL_COLUMNS = ("M_INF", "M_SUP", "SIGMA_U_INF", "SIGMA_U_SUP")


class LawTable(ParameterTable):
    """A law's table: some rows of `specimens`, then a row for each temperature.

    `estimates` are the further cells of each such row.
    """

    def __init__(self, law: LawRecord, specimens: Sequence[Row], estimates: Sequence[Row]) -> None:
        cells = law_cells(law)
        intervals = _INTERVAL_COLUMNS if law.uncertainty else ()
        columns = [*_COLUMNS, *intervals, *cells[0], *check_columns.COLUMNS.values(), *estimates[0]]
        laws = (own | more for own, more in zip(cells, estimates, strict=True))
        super().__init__(list(dict.fromkeys(columns)), [*specimens, *laws])
        self.facts = law_facts(law) | {Fact.KIND: self.content}
        self.attachments = Attachments(law.temperatures, law.uncertainty, law.other_moduli)

    def take_findings(self, own: Sequence[Finding], inherited: Sequence[Finding]) -> None:
        """The doubts stand in the table too, so that a stored one keeps them."""
        super().take_findings(own, inherited)
        if self.doubts:
            later = [name for name in (_LIKELIHOOD,) if name in self.columns]
            self.columns.insert(len(self.columns) - len(later), check_columns.DOUBTS)
            for row in parameter_rows(self):
                row[check_columns.DOUBTS] = kinds_of(self.doubts)
                row |= {name: row.pop(name) for name in later if name in row}


class CalibrationTable(LawTable):
    """The table of a calibration on tests, with that calibration behind it."""

    content = "calibration"
    live_parts = ("calibration", "groups")
    # For a campaign, its tests and their simulations, in the order of the entries.
    groups: Sequence[Any] = ()

    def __init__(self, calibration: Calibration) -> None:
        law, estimates = _law_of(calibration), list(_estimates(calibration))
        super().__init__(law, _specimen_rows(calibration), estimates)
        self.calibration = calibration


def _law_of(calibration: Calibration) -> LawRecord:
    campaign, fit, intervals = calibration.campaign, calibration.fit, calibration.intervals
    request = calibration.request
    law = LawRecord(
        float(fit.modulus),
        campaign.temperatures,
        [_as_typed(logarithm) for logarithm in fit.log_scales.tolist()],
        uncertainty=intervals.uncertainty if intervals else None,
        on_line=campaign.on_line,
        method=request.method.value,
    )
    if not request.free_modulus:
        other_moduli = other_moduli_of(campaign, calibration.estimator, request.modulus_range)
        law = replace(law, held="M", other_moduli=other_moduli)
    elif not request.free_scale:
        law = replace(law, held="SIGM_REFE")
    if isinstance(campaign, SimulatedCampaign):
        law = with_settings(law, request.options, campaign)
    return law


def with_settings(
    law: LawRecord, options: EnvelopeOptions, campaign: SimulatedCampaign
) -> LawRecord:
    """The record with what it holds for, from each entry's TEMPE and history."""
    material = campaign.series[0].history.law
    thresholds = {one.temperature: one.history.law.stress_threshold for one in campaign.series}
    met = reduce(or_, (one.history.loaded_temperatures for one in campaign.series))
    first = material.stress_threshold
    constraints = (
        value
        for one in campaign.series
        if (own := one.history.result.own_load)
        for value in own.constraint(one.instants[one.outcomes.broken]).tolist()
    )
    return replace(
        law,
        reference_volume=material.reference_volume,
        options=options,
        plastic_threshold=material.plastic_threshold,
        stress_thresholds=[float(one.at(0)) for at in law.temperatures if (one := thresholds[at])],
        threshold_kind=first.kind if first else law.threshold_kind,
        met_temperature=one_temperature(met),
        weight=material.weight,
        least_constraint=min(filter(math.isfinite, constraints), default=None),
    )


def coefficient_of_variation(modulus: float) -> float:
    """A Weibull law's standard deviation over its mean, which depends on its modulus alone.

    COV = √(Γ(1 + 2/m)/Γ(1 + 1/m)² - 1)
    """
    log_ratio = math.lgamma(1 + 2 / modulus) - 2 * math.lgamma(1 + 1 / modulus)
    return math.sqrt(max(math.expm1(log_ratio), 0)) if log_ratio < 700 else math.inf


def _as_typed(logarithm: float) -> float:
    """Fourteen digits undo the rounding of exp(ln x), so that a value reads as it was typed."""
    return float(f"{math.exp(logarithm):.14g}")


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


def _estimates(calibration: Calibration) -> Iterator[Row]:
    """At each temperature: the scatter, the raw m, the intervals and the checks."""
    estimator, intervals = calibration.estimator, calibration.intervals
    modulus = float(calibration.fit.modulus)
    specimens, fit = calibration.campaign.specimens_at(modulus), calibration.fit
    likelihood = float(log_likelihood(specimens, fit.modulus, fit.log_scales))
    for group, checks in enumerate(calibration.checks):
        row: Row = {
            "COV": coefficient_of_variation(modulus),
            "M_BRUT": modulus / estimator.unbiasing,
        }
        if intervals and estimator.held_modulus is None:
            row["M_INF"], row["M_SUP"] = intervals.modulus
        if intervals and estimator.held_log_scales is None:
            row["SIGMA_U_INF"], row["SIGMA_U_SUP"] = intervals.cleavage_stresses[:, group]
        yield row | check_columns.as_cells(checks) | {_LIKELIHOOD: likelihood}
