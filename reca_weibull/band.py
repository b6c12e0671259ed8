"""The confidence band of a Weibull plot."""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import first_crossing
from reca_weibull.calibration import Calibration
from reca_weibull.risk_curve import between_steps, drawn_stresses


def log_risk_band(calibration: Calibration, group: int, stresses: Floats) -> Floats | None:
    """Bounds on ln(risk) at one temperature, as (2, stresses); NaN where no simulation reaches.

    A pair's σu goes with σW at its own m. So a stress of the plot is first turned into a state
    of each geometry, and the band takes in all of them.
    """
    if calibration.intervals is None:
        return None
    pairs, campaign = calibration.intervals.uncertainty, calibration.campaign
    modulus = float(calibration.fit.modulus)
    drawn = [] if pairs.moves_with_modulus else [stresses[None]]
    for series in campaign.series if pairs.moves_with_modulus else ():
        if series.history and series.temperature == campaign.temperatures[group]:
            fitted = series.history.at(modulus)
            steps = first_crossing(np.arange(float(len(fitted))), fitted, stresses)
            values = between_steps(
                drawn_stresses(series.history, pairs, modulus), np.nan_to_num(steps)
            )
            drawn.append(np.where(np.isnan(steps) | (stresses < fitted[0]), np.nan, values))
    scales = pairs.cleavage_stresses[:, [group]]
    lows, highs = zip(
        *(
            np.quantile(pairs.moduli[:, None] * np.log(s / scales), pairs.tails, axis=0)
            for s in drawn
        ),
        strict=True,
    )
    return np.array([np.fmin.reduce(lows), np.fmax.reduce(highs)])
