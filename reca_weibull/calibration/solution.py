"""The answer for the real campaign: to the tolerance asked, with its log and its findings."""

import numpy as np

from catalogs.errors import BereminError, listing
from catalogs.journal import log, record
from reca_weibull.arguments import Convergence, Method
from reca_weibull.checks import design
from reca_weibull.estimation.campaign import AnyCampaign, Fit, SimulatedCampaign
from reca_weibull.estimation.estimators import Estimator
from reca_weibull.estimation.search import FINE_SCAN, Search, residual
from reca_weibull.uncertainty.conditional import likelihood_profile

# Rounding in σW^m blurs a solution by about this much.
_FINEST_TOLERANCE = 1e-10


def fit_at(campaign: AnyCampaign, estimator: Estimator, modulus: float) -> Fit:
    """The σu that go with one m."""
    m = np.array(modulus)
    return Fit(m, estimator.log_scales(campaign.specimens_at(modulus), m))


def solve(campaign: AnyCampaign, estimator: Estimator, convergence: Convergence) -> Fit:
    """m and σu."""
    if estimator.held_modulus is not None:
        return fit_at(campaign, estimator, estimator.held_modulus)
    with np.errstate(divide="ignore", invalid="ignore"):
        if isinstance(campaign, SimulatedCampaign):
            return _solve_simulated(campaign, estimator, convergence)
        specimens = campaign.specimens_at(1)
        modulus = float(estimator.modulus(specimens))
    if not 0 < modulus < np.inf:
        raise BereminError(
            f"{estimator.method} gives no positive m for these values.",
            "Check the held σu against them, or leave it free.",
        )
    profile = likelihood_profile(campaign, estimator)
    record(design.modulus_is_determined(profile.moduli, profile.likelihoods))
    return fit_at(campaign, estimator, modulus)


def _solve_simulated(
    campaign: SimulatedCampaign, estimator: Estimator, convergence: Convergence
) -> Fit:
    observed = campaign.observed.with_leading_axis()
    search = Search(campaign, estimator, observed, FINE_SCAN)
    likelihoods = search.likelihoods[:, 0]
    record(design.modulus_is_determined(np.exp(search.grid), likelihoods))
    rough = float(search.solve()[0])
    between = "between m = {:g} and {:g}".format(*campaign.range)
    if estimator.method is Method.LOAD_LIKELIHOOD:
        if likelihoods.argmax() in (0, FINE_SCAN - 1):
            raise BereminError(
                f"the likelihood has no maximum {between}: these tests do not determine m.",
                "Add tests on a second geometry of different constraint, or hold m.",
            )
    elif np.isnan(rough):
        raise BereminError(
            f"m = estimate(σW(m)) has no fixed point {between}. The iterations go: "
            f"{_plain_iterations(campaign, estimator)}.",
            design.FIXED_POINT_ADVICE
            + (" Check the held σu too." if estimator.held_log_scales is not None else ""),
        )
    else:
        found = search.fixed_points[~np.isnan(search.fixed_points)]
        record(design.single_fixed_point(found, rough, campaign.start))
    return _refine(search, rough, convergence)


def _refine(search: Search, rough: float, convergence: Convergence) -> Fit:
    """From the start to the tabulated solution, then Newton's steps on the exact σW."""
    campaign, estimator = search.campaign, search.estimator
    h = 1e-5
    ahead, behind = (search.residual(np.log([rough]) + shift)[0] for shift in (h, -h))
    slope = (ahead - behind) / (2 * h)
    lines = []
    fit, modulus = fit_at(campaign, estimator, campaign.start), rough
    for iteration in range(1, convergence.most_iterations + 1):
        previous, fit = fit, fit_at(campaign, estimator, modulus)
        changes = [np.log(fit.modulus / previous.modulus), *(fit.log_scales - previous.log_scales)]
        change = np.abs(np.expm1(changes)).max()
        scales = listing(np.exp(fit.log_scales).tolist())
        lines.append(
            f"iteration {iteration}: m = {modulus:.10g}, σu = {scales}, change {change:.1e}"
        )
        log.info("%s", lines[-1])
        if change < max(convergence.tolerance, _FINEST_TOLERANCE):
            return fit
        error = residual(estimator, lambda m: campaign.specimens_at(float(m)), np.log(fit.modulus))
        modulus *= float(np.exp(np.clip(-error / slope, -0.01, 0.01)))
    raise BereminError(
        f"m and σu have not converged after ITER_GLOB_MAXI = {convergence.most_iterations}, "
        f"from m = {campaign.start:g}: {'; '.join(lines[-5:])}.",
        f"Raise ITER_GLOB_MAXI or INCO_GLOB_RELA. {design.FIXED_POINT_ADVICE}",
    )


def _plain_iterations(campaign: SimulatedCampaign, estimator: Estimator) -> str:
    moduli = [campaign.start]
    while len(moduli) < 8 and campaign.range[0] < moduli[-1] < campaign.range[1]:
        moduli.append(float(estimator.modulus(campaign.specimens_at(moduli[-1]))))
    return "m = " + ", ".join(f"{modulus:.4g}" for modulus in moduli)
