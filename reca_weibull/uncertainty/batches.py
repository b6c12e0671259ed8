"""Work on many moduli or draws is done in batches, so that its memory stays bounded."""

from collections.abc import Iterator

from catalogs.arrays import VALUES_PER_BATCH, Floats
from reca_weibull.estimation.campaign import AnyCampaign, SimulatedCampaign
from reca_weibull.estimation.curves import StressCurves
from reca_weibull.estimation.estimators import Specimens


def specimens_by_modulus(
    campaign: AnyCampaign, moduli: Floats, curves: StressCurves | None = None
) -> Iterator[tuple[Floats, Specimens]]:
    """Each batch of `moduli`, with the tests as they came out and their σW at those moduli.

    `curves` stand for the campaign's own, where those do not cover the moduli.
    """
    observed = campaign.observed
    size = max(VALUES_PER_BATCH // observed.broken.size, 1)
    for start in range(0, len(moduli), size):
        batch = moduli[start : start + size]
        if isinstance(campaign, SimulatedCampaign):
            stresses = (curves or campaign.curves)(batch)
            yield batch, campaign.specimens(stresses, observed.with_leading_axis())
        else:
            yield batch, campaign.specimens_at(1)
