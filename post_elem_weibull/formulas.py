"""Beremin's model as functions on arrays (Beremin, 1983; Code_Aster's manual R7.02.06).

    σW = (Σ s^m V/V0)^(1/m)        Pf = 1 - exp(-(σW/σu)^m)

s is the stress that opens cracks at a site of volume V, m the Weibull modulus, V0 the reference
volume and σu the cleavage stress. (σW/σu)^m is called the risk. The integral Σ s^m V/V0 is handled
as its logarithm, which m = 200 in pascals cannot overflow.

A tensor is an array (components, sites): XX, YY, ZZ, XY and, unless it is plane, XZ, YZ.
"""

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from fe_results.tensors import along, largest_principal, largest_principal_with_direction


def opening_stress(stress: Floats, strain: Floats | None = None) -> Floats:
    """s at each site: the largest principal stress σI, or 0 in compression.

    With the Green-Lagrange `strain` E, it is σI·exp(-n·E·n/2), n being the direction of σI.
    """
    if strain is None:
        return np.maximum(largest_principal(stress), 0)
    principal, direction = largest_principal_with_direction(stress)
    return np.maximum(principal, 0) * np.exp(-along(strain, direction) / 2)


def powers(ratios: Floats, modulus: float) -> Floats:
    """Σ ratio^m over the principal stresses, from ratios as (principal stresses, sites)."""
    with np.errstate(over="ignore"):
        first, *others = ratios**modulus
        return sum(others, first)


def site_risks(opening: Floats, volumes: Floats, modulus: float, cleavage_stress: float) -> Floats:
    """(s/σu)^m·V/V0 at each site, from s as (principal stresses, sites) and `volumes` V/V0."""
    with np.errstate(over="ignore", invalid="ignore"):
        return powers(opening / cleavage_stress, modulus) * volumes


def log_sum(logs: Floats, factors: Floats) -> Floats:
    """ln Σ factor·exp(log) along the last axis: -inf for no term, NaN for a negative sum."""
    peak = logs.max(axis=-1, initial=-np.inf, keepdims=True)
    peak[np.isinf(peak)] = 0
    with np.errstate(divide="ignore", invalid="ignore"):
        return peak[..., 0] + np.log((factors * np.exp(logs - peak)).sum(axis=-1))


def weibull_stress(log_integral: ArrayLike, modulus: ArrayLike) -> Floats:
    """σW, from `log_integral` = ln Σ s^m V/V0."""
    return np.exp(np.divide(log_integral, modulus))


def integral(log_integral: ArrayLike) -> Floats:
    """σW^m = Σ s^m V/V0, from its logarithm. It may overflow to infinity."""
    with np.errstate(over="ignore"):
        return np.exp(log_integral)


def risk(log_integral: ArrayLike, modulus: float, cleavage_stress: float) -> Floats:
    """(σW/σu)^m, from `log_integral` = ln σW^m."""
    return integral(np.subtract(log_integral, modulus * np.log(cleavage_stress)))


def log_risk(weibull_stress: Floats, modulus: ArrayLike, cleavage_stress: ArrayLike) -> Floats:
    """ln (σW/σu)^m, which is -inf where σW is 0."""
    with np.errstate(divide="ignore"):
        return np.multiply(modulus, np.log(np.divide(weibull_stress, cleavage_stress)))


def probability(risk: ArrayLike) -> Floats:
    """Pf = 1 - exp(-risk), with all its digits when it is small."""
    return -np.expm1(np.negative(risk))


def risk_at(probability: ArrayLike) -> Floats:
    """The risk that goes with a probability of failure: -ln(1 - Pf)."""
    return -np.log1p(np.negative(probability))
