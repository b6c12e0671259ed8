"""Whether the temperatures of a campaign leave its scatter to m.

Each σu that is fitted absorbs some of the scatter of the tests, and m then comes out too high.
"""

from itertools import pairwise

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import listing
from reca_weibull.arguments import CalibrationRequest, Method
from reca_weibull.estimation.campaign import AnyCampaign

_LARGEST_BIAS = 1.2
# Temperatures within so many degrees of each other are readings of one nominal temperature.
_ONE_NOMINAL = 2.0 + 1e-9


def _temperatures_to_check(campaign: AnyCampaign, request: CalibrationRequest) -> list[float]:
    """None if σu is held, or is a line over more than one nominal temperature."""
    known = [at for at in campaign.temperatures if at is not None]
    is_sound_line = campaign.on_line and known[-1] - known[0] > _ONE_NOMINAL
    return known if request.free_scale and not is_sound_line else []


def few_enough(campaign: AnyCampaign, request: CalibrationRequest) -> Finding | None:
    """With N failures and G free σu, m is too high by about (N - 1)/(N - G): at most 1.2."""
    known = _temperatures_to_check(campaign, request)
    if not known or not request.free_modulus or request.unbiased:
        return None
    failures, scales = int(campaign.observed.broken.sum()), campaign.scale_parameters
    bias = (failures - 1) / (failures - scales)
    if bias <= _LARGEST_BIAS:
        return None
    with_likelihood = ", with METHODE: MAXI_VRAI" * (request.method is not Method.LIKELIHOOD)
    cures = [f"unbias m with CORR_BIAIS: OUI{with_likelihood}", "hold m with LIST_PARA: SIGM_REFE"]
    if known[-1] - known[0] <= _ONE_NOMINAL:
        cures = ["give these tests one TEMPE"]
    elif scales > 2:
        line = "make ln σu a line in the temperature with DEPENDANCE: LOG_LINEAIRE"
        cures.insert(0, line + with_likelihood * (request.method is Method.REGRESSION))
    return doubt(
        Kind.MANY_TEMPERATURES,
        f"{failures} failures are spread over {len(campaign.groups)} temperatures, whose σu absorb "
        f"some of their scatter. So m is too high, by a factor of about {bias:.2g}, and low risks "
        f"are understated. To cure it, {'; or '.join(cures)}.",
    )


def far_enough_apart(campaign: AnyCampaign, request: CalibrationRequest) -> Finding | None:
    """No two temperatures are within 2 degrees of each other."""
    pairs = pairwise(_temperatures_to_check(campaign, request))
    close = sorted({at for pair in pairs if pair[1] - pair[0] <= _ONE_NOMINAL for at in pair})
    if not close:
        return None
    effect = ", and m is too high" * (request.free_modulus and not request.unbiased)
    return doubt(
        Kind.CLOSE_TEMPERATURES,
        f"the temperatures {listing(close, 12)} each lie within 2 degrees of another, as readings "
        f"of one nominal temperature do. Their σu then follow the scatter of the tests{effect}. "
        "Give such tests their nominal temperature as one TEMPE.",
    )
