"""The confidence band of a Weibull plot."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import first_crossing
from fe_results.instants import between_steps
from reca_weibull.calibration.operator import Calibration
from reca_weibull.estimation.campaign import SimulatedCampaign
from reca_weibull.risk_curve import stresses_for


def log_risk_band(calibration: Calibration, group: int, stresses: Floats) -> Floats | None:
    """Bounds on ln(risk) at one temperature, as (2, stresses); NaN where no simulation reaches.

    A draw's σu goes with σW at its own m. So a stress of the plot is first turned into a state
    of each geometry, and the band takes in all of them.
    """
    if calibration.intervals is None:
        return None
    uncertainty, campaign = calibration.intervals.uncertainty.for_plots(), calibration.campaign
    draws, modulus = uncertainty.draws, float(calibration.fit.modulus)
    drawn = [stresses[None]]
    if draws.moves_with_modulus and isinstance(campaign, SimulatedCampaign):
        drawn = []
        for series in campaign.series:
            if series.temperature == campaign.temperatures[group]:
                fitted = series.history.at(modulus)
                steps = first_crossing(np.arange(float(len(fitted))), fitted, stresses)
                values = between_steps(
                    stresses_for(series.history, draws, modulus), np.nan_to_num(steps)
                )
                drawn.append(np.where(np.isnan(steps) | (stresses < fitted[0]), np.nan, values))
    scales = draws.cleavage_stresses[:, [group]]
    log_risks = (draws.moduli[:, None] * np.log(values / scales) for values in drawn)
    bounds = np.array([np.quantile(values, uncertainty.tails, axis=0) for values in log_risks])
    return np.array([np.fmin.reduce(bounds[:, 0]), np.fmax.reduce(bounds[:, 1])])
