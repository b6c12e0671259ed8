"""Plausible m and σu given the tests as they came out, for the bands of predictions.

This is Lawless's conditional inference for the Weibull law, on the likelihood ℓ. m is drawn with
the weights exp(ℓ(m, σ̂u(m)))/m^K on a geometric grid, K being the number of temperatures. Then at
each temperature σu^m = Σ σW(m)^m/G, G being drawn from the gamma law of shape N_T.

If ln σu = a + b·T, then m and b are drawn together, with the weights exp(ℓ(m, â, b))/m. Then
exp(m·a) = Σ (σW·exp(-b·T))^m/G, G being drawn from the gamma law of shape N.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.calibrated import ParameterSets
from reca_weibull.estimation.campaign import AnyCampaign, SimulatedCampaign
from reca_weibull.estimation.estimators import (
    Estimator,
    Specimens,
    likelihood_log_scales,
    likelihood_modulus,
    log_likelihood,
)
from reca_weibull.estimation.line import LineLikelihood
from reca_weibull.estimation.search import FINE_SCAN
from reca_weibull.uncertainty.batches import specimens_by_modulus

# The grid of the slope b, in standard deviations from its likeliest value.
_SLOPE_NODES = np.linspace(-12, 12, 193)


@dataclass(frozen=True)
class Profile:
    """At each of some rising `moduli`: ℓ, and the ln σu that it goes with, by temperature."""

    moduli: Floats
    likelihoods: Floats
    log_scales: Floats


def likelihood_profile(campaign: AnyCampaign, estimator: Estimator) -> Profile:
    """ℓ over every plausible m, with σu at its best or held."""
    held, moduli = estimator.held_log_scales, _grid(campaign, estimator)
    likelihoods, log_scales = [], []
    for batch, specimens in specimens_by_modulus(campaign, moduli):
        likelihoods.append(log_likelihood(specimens, batch, held))
        log_scales.append(_best_log_scales(specimens, batch, held))
    found = np.concatenate(likelihoods)
    return Profile(moduli, np.where(np.isnan(found), -np.inf, found), np.vstack(log_scales))


def _grid(campaign: AnyCampaign, estimator: Estimator) -> Floats:
    if isinstance(campaign, SimulatedCampaign):
        return np.geomspace(*campaign.range, FINE_SCAN)
    # ln m is known to about 0.8/√N, so a large sample needs a narrow grid, and few nodes.
    specimens = campaign.specimens_at(1)
    reach = min(np.log(30), 8 / np.sqrt(specimens.broken.sum()))
    nodes = 401 if specimens.broken.size < 5000 else 61
    centre = likelihood_modulus(specimens, estimator.held_log_scales)
    return centre * np.exp(np.linspace(-reach, reach, nodes))


def _best_log_scales(specimens: Specimens, moduli: Floats, held: Floats | None) -> Floats:
    if held is None:
        return likelihood_log_scales(specimens, moduli)
    return np.tile(held, (*moduli.shape, 1))


def best_sets(campaign: AnyCampaign, estimator: Estimator, moduli: Floats) -> ParameterSets:
    """Each of some moduli with the σu that suits it best."""
    held = estimator.held_log_scales
    logs = [_best_log_scales(campaign.specimens_at(m), np.array(m), held) for m in moduli.tolist()]
    return ParameterSets(moduli, np.exp(logs), isinstance(campaign, SimulatedCampaign))


def conditional_draws(
    campaign: AnyCampaign, estimator: Estimator, count: int, seed: int
) -> ParameterSets:
    """`count` sets of m and σu. A parameter that is held is the same in all."""
    simulated = isinstance(campaign, SimulatedCampaign)
    if campaign.on_line:
        moduli, log_scales = _drawn_lines(campaign, estimator, count, seed)
        return ParameterSets(moduli, np.exp(log_scales.clip(-700, 700)), simulated)
    if estimator.held_modulus is None:
        profile = likelihood_profile(campaign, estimator)
        free_scales = len(campaign.groups) if estimator.held_log_scales is None else 0
        moduli = _drawn_moduli(profile.moduli, profile.likelihoods, free_scales, count)
        grid, at = np.log(profile.moduli), np.log(moduli)
        log_scales = np.column_stack([np.interp(at, grid, logs) for logs in profile.log_scales.T])
    else:
        moduli = np.full(count, estimator.held_modulus)
        log_scales = np.log(best_sets(campaign, estimator, moduli[:1]).cleavage_stresses)
    if estimator.held_log_scales is None:
        failures = np.array([campaign.observed.broken[group].sum() for group in campaign.groups])
        gammas = _drawn_gammas(failures, count, seed)
        log_scales = log_scales + np.log(failures / gammas) / moduli[:, None]
    return ParameterSets(moduli, np.exp(log_scales.clip(-700, 700)), simulated)


def _drawn_lines(
    campaign: AnyCampaign, estimator: Estimator, count: int, seed: int
) -> tuple[Floats, Floats]:
    """m as (draws), and ln σu on a line as (draws, temperatures).

    m is drawn with b integrated out, and then b from its weights at the nearest m of the grid.
    """
    nodes, likelihoods = _plausible_moduli(campaign, estimator)
    failures, temperatures = (
        campaign.specimens_at(nodes[0]).failures,
        np.array(campaign.temperatures),
    )
    sums = np.vstack([tests.log_sums(m) for m, tests in specimens_by_modulus(campaign, nodes)])
    line = LineLikelihood(temperatures, sums, failures, nodes)
    best = line.best_slope()
    deviation, peak = line.slope_deviation(best), line.at(best)
    weights = np.column_stack([np.exp(line.at(best + z * deviation) - peak) for z in _SLOPE_NODES])
    totals = weights.sum(axis=1)
    moduli = _drawn_moduli(nodes, likelihoods + np.log(totals * deviation), 1, count)

    def at_draws(at_nodes: Floats) -> Floats:
        return np.interp(np.log(moduli), np.log(nodes), at_nodes)

    # With each node's position added to its cumulated weights, one interpolation serves all.
    positions = np.arange(float(len(nodes)))
    cumulated = (weights.cumsum(axis=1) - weights / 2) / totals[:, None] + positions[:, None]
    quantiles = (np.random.default_rng([seed, 2]).random() + 2**0.5 * np.arange(count)) % 1
    scores = np.interp(
        at_draws(positions).round() + quantiles,
        cumulated.ravel(),
        np.tile(_SLOPE_NODES, len(nodes)),
    )
    slopes = at_draws(best) + scores * at_draws(deviation * nodes) / moduli
    drawn_sums = np.column_stack([at_draws(own / nodes) * moduli for own in sums.T])
    log_scales = LineLikelihood(temperatures, drawn_sums, failures, moduli).log_scales(slopes)
    gammas = _drawn_gammas(np.array([int(failures.sum())]), count, seed)
    return moduli, log_scales + np.log(failures.sum() / gammas) / moduli[:, None]


def _plausible_moduli(campaign: AnyCampaign, estimator: Estimator) -> tuple[Floats, Floats]:
    """The nodes of the profile that have any weight, with their ℓ; or the held m alone."""
    if estimator.held_modulus is not None:
        return np.array([estimator.held_modulus]), np.zeros(1)
    profile = likelihood_profile(campaign, estimator)
    kept = profile.likelihoods > profile.likelihoods.max() - 30
    return profile.moduli[kept], profile.likelihoods[kept]


def _drawn_gammas(shapes: Indices, count: int, seed: int) -> Floats:
    """Draws G of the gamma law of each of `shapes`, as (draws, shapes).

    The first column takes its quantiles in steps of the golden ratio. Beside the evenly spaced
    quantiles of m, they then cover the unit square more evenly than random ones would.
    """
    from scipy.special import gammaincinv

    generator = np.random.default_rng([seed, 1])
    golden = (5**0.5 - 1) / 2
    quantiles = (generator.random() + golden * np.arange(count)) % 1
    # Each further temperature takes them in an order of its own.
    columns = [quantiles, *(generator.permutation(quantiles) for _ in shapes[1:])]
    return gammaincinv(shapes, np.column_stack(columns).clip(min=1e-12))


def _drawn_moduli(nodes: Floats, likelihoods: Floats, free_scales: int, count: int) -> Floats:
    """`count` values of m, with the weights exp(ℓ)/m^K on a geometric grid of `nodes`.

    K is the number of `free_scales`: each σu that is integrated out leaves a factor 1/m. The values
    are evenly spaced quantiles, which scatter less than random ones.
    """
    if len(nodes) == 1:
        return np.full(count, nodes[0])
    grid = np.log(nodes)
    log_weights = likelihoods - free_scales * grid
    weights = np.exp(log_weights - log_weights.max())
    cumulated = np.cumsum(weights) - weights / 2
    return np.exp(np.interp((np.arange(count) + 0.5) / count, cumulated / weights.sum(), grid))
