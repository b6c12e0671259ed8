"""The unbiasing factor and the pivots of the maximum-likelihood estimates.

The figures are those of Thoman, Bain and Antle, as WEISTRABA's manual (FZKA 6155) gives them in
its tables B.1 to B.3, with its misprint b(40) = 0.960 mended.
"""

import csv
from functools import cache
from importlib.resources import files

import numpy as np

from catalogs.errors import BereminError
from catalogs.journal import log
from reca_weibull.estimation.campaign import AnyCampaign, Fit
from reca_weibull.estimation.estimators import Estimator
from reca_weibull.uncertainty.resampling import Resampler

_TAILS = {0.8: ("10", "90"), 0.9: ("05", "95"), 0.96: ("02", "98")}


@cache
def _published() -> dict[int, dict[str, float]]:
    lines = (files(__package__) / "thoman_bain_antle.csv").read_text("ascii").splitlines()
    return {
        int(row["N"]): {name: float(cell) for name, cell in row.items() if cell}
        for row in csv.DictReader(lines)
    }


def _published_row(campaign: AnyCampaign) -> dict[str, float]:
    """The tables hold for one temperature with no unbroken specimen."""
    broken = campaign.observed.broken
    return _published().get(len(broken), {}) if broken.all() and len(campaign.groups) == 1 else {}


def published_pivots(campaign: AnyCampaign, level: float) -> dict[str, tuple[float, float]] | None:
    """The quantiles ``l`` of m̂/m and ``t`` of m̂·ln(σ̂u/σu), if the tables have them."""
    row, tails = _published_row(campaign), _TAILS.get(round(level, 9))
    if not tails or "l05" not in row:
        return None
    return {pivot: (row[pivot + tails[0]], row[pivot + tails[1]]) for pivot in "lt"}


def published_unbiasing(campaign: AnyCampaign) -> float | None:
    """b, if the tables have it."""
    return _published_row(campaign).get("b")


def simulation_size(campaign: AnyCampaign) -> int:
    """Enough draws for three digits; fewer for large samples, whose pivots scatter less."""
    return int(np.clip(2_000_000 // len(campaign.observed.reached), 1000, 20_000))


def simulated_unbiasing(campaign: AnyCampaign, fit: Fit, seed: int) -> float:
    """b = 1/E[m̂/m] for a campaign of plain values. `fit` matters only if tests were stopped."""
    if campaign.observed.broken.sum() < campaign.scale_parameters + 2:
        raise BereminError(
            "with so few failures the mean of m̂ is infinite, and there is no unbiasing factor.",
            "Remove CORR_BIAIS, or add tests.",
        )
    draws = Resampler(campaign, Estimator(), fit).fits(simulation_size(campaign), seed)
    log.info("the unbiasing factor comes from %d simulated samples", len(draws.modulus))
    return float(fit.modulus / draws.modulus.mean())
