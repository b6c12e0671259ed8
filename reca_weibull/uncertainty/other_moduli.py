"""The other values that a held m may have, each with the σu that the tests then give.

Such an m lies in the range that the user holds possible, and is not ruled out by the tests: its ℓ
is at most 1.353 under that of the held m. On one cracked geometry the tests rule out next to
nothing.
"""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.calibrated import ParameterSets
from reca_weibull.estimation.campaign import AnyCampaign, SimulatedCampaign
from reca_weibull.estimation.curves import StressCurves
from reca_weibull.estimation.estimators import LIKELIHOOD_DROP, Estimator, log_likelihood
from reca_weibull.uncertainty.batches import specimens_by_modulus

# The spacings in ln m at which the limits of those values are sought, and at which they are kept.
_FINE, _KEPT = 0.002, 0.03
_MOST_NODES = 3000


def possible_moduli(held: float, asked: Sequence[float] | None, spacing: float = _KEPT) -> Floats:
    """A geometric grid over PLAGE_M, by default from m/2 to 2m, that has the held m too."""
    low, high = asked or (held / 2, 2 * held)
    nodes = min(int(np.log(high / low) / spacing) + 2, _MOST_NODES)
    return np.union1d(np.geomspace(low, high, nodes), [held])


def other_moduli_of(
    campaign: AnyCampaign, estimator: Estimator, asked: Sequence[float] | None
) -> ParameterSets:
    """Those of a calibration that held m, by rising m."""
    held = estimator.held_modulus
    assert held is not None
    moduli = possible_moduli(held, asked, _FINE)
    curves = None
    if isinstance(campaign, SimulatedCampaign):
        curves = StressCurves(campaign.histories, moduli[0], moduli[-1])
    likelihoods, log_scales = [], []
    for batch, specimens in specimens_by_modulus(campaign, moduli, curves):
        with np.errstate(all="ignore"):
            likelihoods.append(log_likelihood(specimens, batch, None))
            log_scales.append(estimator.log_scales(specimens, batch))
    found, is_held = np.concatenate(likelihoods), moduli == held
    allowed = found >= found[is_held] - LIKELIHOOD_DROP
    padded = np.pad(allowed, 1)
    # The largest factor is most often at a limit, so each of those is kept.
    at_limit = ~(padded[:-2] & padded[2:])
    kept = allowed & (at_limit | is_held | (np.arange(len(moduli)) % round(_KEPT / _FINE) == 0))
    return ParameterSets(moduli[kept], np.exp(np.vstack(log_scales)[kept]), curves is not None)
