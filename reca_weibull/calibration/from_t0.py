"""σu from the Master Curve's T0, for those who have no tests.

At each temperature the curve gives a specimen's median J. Half the specimens have broken there, so

    σu = σW(J) / (ln 2)^(1/m)

with m held. Nothing rules out another m, so the other possible values are all of PLAGE_M.
"""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import LawRecord, ParameterSets
from catalogs.concepts.findings import not_made
from catalogs.concepts.table import Row
from catalogs.journal import record
from fe_results.instants import between_steps
from reca_weibull.arguments import CalibrationRequest
from reca_weibull.calibration.operator import estimator_for
from reca_weibull.calibration.specimens import read_entries, simulated_series
from reca_weibull.calibration.table import LawTable, coefficient_of_variation, with_settings
from reca_weibull.checks import columns as check_columns
from reca_weibull.checks import entries
from reca_weibull.checks.fit import FIT
from reca_weibull.estimation.campaign import SimulatedCampaign
from reca_weibull.uncertainty.other_moduli import possible_moduli

_MEDIAN_RISK = np.log(2)


class T0LawTable(LawTable):
    """A row for the median specimen of each temperature, then one for each σu."""

    content = "law_from_t0"

    def __init__(self, law: LawRecord, medians: Sequence[Row], estimates: Sequence[Row]) -> None:
        super().__init__(law, medians, estimates)
        self.columns = [name for name in self.columns if name not in ("ROMPU", "PROBA_EXP")]


def law_from_t0(request: CalibrationRequest) -> T0LawTable:
    """Every entry of the request has a T0 and a TEMPE, and m is held."""
    pairs = zip(request.simulated, read_entries(request), strict=True)
    every = [simulated_series(entry, history, request.method) for entry, history in pairs]
    campaign = SimulatedCampaign(every, every[0].history.law.modulus)
    if len(campaign.temperatures) < len(every):
        cure = "Keep one: a T0 gives one σu at each temperature."
        raise (request.place / "RESU").error("two entries have the same TEMPE.", cure)
    modulus = estimator_for(campaign, request).held_modulus
    assert modulus is not None
    record(*entries.before_fitting(campaign, request))
    record(not_made(FIT, "σu comes from T0, with no tests to hold the law against."))

    medians: list[Row] = []
    estimates: list[Row] = []
    for series in campaign.series:
        findings = [*entries.steps_of(series, modulus), *entries.mesh_of(series, modulus)]
        record(*findings)
        stress = between_steps(series.history.at(modulus), series.outcomes.reached)[0]
        medians.append({
            "RESULTAT": series.label, "INST": series.instants[0], "CHARGE": series.loads[0],
            "TEMP": series.temperature or 0.0, "SIGMA_WEIBULL": stress, "PROBA_THE": 0.5,
        })  # fmt: skip
        scatter = {"COV": coefficient_of_variation(modulus), "M_BRUT": modulus}
        estimates.append(scatter | check_columns.as_cells(findings))

    moduli = possible_moduli(modulus, request.modulus_range)
    law = LawRecord(
        modulus,
        campaign.temperatures,
        _cleavage_stresses(campaign, np.array([modulus]))[0].tolist(),
        held="M",
        method="COURBE_MAITRE",
        t0=max(entry.t0 or 0.0 for entry in request.simulated),
        other_moduli=ParameterSets(moduli, _cleavage_stresses(campaign, moduli), True),
    )
    return T0LawTable(with_settings(law, request.options, campaign), medians, estimates)


def _cleavage_stresses(campaign: SimulatedCampaign, moduli: Floats) -> Floats:
    """σu as (moduli, temperatures)."""
    medians = [
        between_steps(one.history.tabulate(moduli), one.outcomes.reached) for one in campaign.series
    ]
    return np.hstack(medians) / _MEDIAN_RISK ** (1 / moduli[:, None])
