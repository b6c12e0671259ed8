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
from catalogs.floating_point import untrapped
from fe_results.tensors import (
    along,
    largest_principal,
    largest_principal_with_direction,
    principal_values,
)


@untrapped
def opening_stress(stress: Floats, strain: Floats | None = None) -> Floats:
    """s at each site: the largest principal stress σI, or 0 in compression.

    With the Green-Lagrange `strain` E, it is σI·exp(-n·E·n/2), n being the direction of σI.

    Parameters
    ----------
    stress : (4 or 6, sites) the Cauchy stress.
    strain : (4 or 6, sites) E, for CORR_PLAST; or None.
    """
    return np.maximum(signed_opening_stress(stress, strain), 0)


@untrapped
def signed_opening_stress(stress: Floats, strain: Floats | None = None) -> Floats:
    """Return `opening_stress`, but negative in compression. It takes the same arrays."""
    if strain is None:
        return largest_principal(stress)
    principal, direction = largest_principal_with_direction(stress)
    return principal * np.exp(-along(strain, direction) / 2)


@untrapped
def independent_stresses(stress: Floats) -> Floats:
    """The three principal stresses as (3, sites), the largest first, each 0 in compression.

    By the principle of independent action (Barnett and others, 1967; Freudenthal, 1968), each
    opens cracks as if it acted alone.

    Parameters
    ----------
    stress : (4 or 6, sites) the Cauchy stress.
    """
    return np.maximum(principal_values(stress), 0)


@untrapped
def past_threshold(opening: Floats, threshold: ArrayLike, reduces: bool) -> Floats:
    """The opening stress s after a threshold σth, as in Code_Aster's POST_BEREMIN.

    If it `reduces`, that is max(s - σth, 0). Else it is s where s ≥ σth, and 0 below. `threshold`
    is one value, or has one for each site on the last axis of `opening`.

    Parameters
    ----------
    opening : (..., sites) s.
    threshold : σth, in the unit of s.
    reduces : True for TYPE_SEUIL: REDUIT, and False for RESTREINT.
    """
    if reduces:
        return np.maximum(np.subtract(opening, threshold), 0)
    return np.where(np.less(opening, threshold), 0, opening)


@untrapped
def powers(ratios: Floats, modulus: float) -> Floats:
    """Σ ratio^m over the principal stresses, from ratios as (principal stresses, sites).

    Parameters
    ----------
    ratios : (principal stresses, sites) each stress over a scale, at least 0.
    modulus : the Weibull modulus m.
    """
    with np.errstate(over="ignore", divide="ignore"):
        # As exp(m·ln ratio), which NumPy computes a quarter faster than the power.
        exponents = np.log(ratios)
        exponents *= modulus
        first, *others = np.exp(exponents, out=exponents)
        return sum(others, first)


@untrapped
def site_risks(opening: Floats, volumes: Floats, modulus: float, cleavage_stress: float) -> Floats:
    """(s/σu)^m·V/V0 at each site, from s as (principal stresses, sites) and `volumes` V/V0.

    Parameters
    ----------
    opening : (principal stresses, sites) s.
    volumes : (sites,) V/V0.
    modulus : the Weibull modulus m.
    cleavage_stress : σu, in the unit of the stresses.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        return powers(opening / cleavage_stress, modulus) * volumes


@untrapped
def bordet_increment(
    mean_stress: Floats,
    critical_stress: float,
    modulus: float,
    yield_ratio: ArrayLike,
    plastic_increment: Floats,
    depletion: ArrayLike = 0.0,
) -> Floats:
    """A step's term of σB^m at each site, for a unit V/V0 (Bordet and others, 2005).

        q · max(σ̄^m - σc^m, 0) · exp(-q·p̄/εp0) · Δp

    σ̄ is the step's `mean_stress` σI, at least 0, and q the `yield_ratio`: the yield stress over
    its reference value. `depletion` is p̄/εp0, or 0 if the carbides do not run out.

    Parameters
    ----------
    mean_stress : (sites,) σ̄.
    critical_stress : σc, in the same unit.
    modulus : the Weibull modulus m.
    yield_ratio, depletion : (sites,) or one value.
    plastic_increment : (sites,) Δp.
    """
    excess = np.maximum(mean_stress, critical_stress) ** modulus - critical_stress**modulus
    nucleation = np.multiply(yield_ratio, np.exp(-np.multiply(yield_ratio, depletion)))
    return nucleation * np.maximum(excess, 0) * plastic_increment


@untrapped
def log_sum(logs: Floats, factors: Floats) -> Floats:
    """ln Σ factor·exp(log) along the last axis: -inf for no term, NaN for a negative sum.

    Parameters
    ----------
    logs : (..., terms) the logarithm of each term.
    factors : (terms,) its factor, which may be negative.
    """
    peak = logs.max(axis=-1, initial=-np.inf, keepdims=True)
    peak[np.isinf(peak)] = 0
    with np.errstate(divide="ignore", invalid="ignore"):
        return peak[..., 0] + np.log((factors * np.exp(logs - peak)).sum(axis=-1))


@untrapped
def weibull_stress(log_integral: ArrayLike, modulus: ArrayLike) -> Floats:
    """σW, from `log_integral` = ln Σ s^m V/V0.

    Parameters
    ----------
    log_integral : ln Σ s^m V/V0, of any shape.
    modulus : the Weibull modulus m.
    """
    return np.exp(np.divide(log_integral, modulus))


@untrapped
def integral(log_integral: ArrayLike) -> Floats:
    """σW^m = Σ s^m V/V0, from its logarithm. It may overflow to infinity.

    Parameters
    ----------
    log_integral : ln Σ s^m V/V0, of any shape.
    """
    with np.errstate(over="ignore"):
        return np.exp(log_integral)


@untrapped
def risk(log_integral: ArrayLike, modulus: float, cleavage_stress: float) -> Floats:
    """The risk (σW/σu)^m = exp(ln σW^m - m·ln σu), in the shape of `log_integral` = ln σW^m.

    It is the expected number of critical microcracks, so risks of separate volumes add.

    Parameters
    ----------
    log_integral : ln Σ s^m V/V0, of any shape.
    modulus : the Weibull modulus m.
    cleavage_stress : σu, in the unit of the stresses.
    """
    return integral(np.subtract(log_integral, modulus * np.log(cleavage_stress)))


@untrapped
def log_risk(weibull_stress: Floats, modulus: ArrayLike, cleavage_stress: ArrayLike) -> Floats:
    """ln (σW/σu)^m, which is -inf where σW is 0.

    Parameters
    ----------
    weibull_stress : σW, of any shape.
    modulus : the Weibull modulus m.
    cleavage_stress : σu, in the unit of the stresses.
    """
    with np.errstate(divide="ignore"):
        return np.multiply(modulus, np.log(np.divide(weibull_stress, cleavage_stress)))


@untrapped
def probability(risk: ArrayLike) -> Floats:
    """Pf = 1 - exp(-risk), the chance of at least one critical microcrack (Beremin, 1983).

    It has the shape of `risk`, and keeps all its digits when it is small.

    Parameters
    ----------
    risk : (σW/σu)^m, at least 0.
    """
    return -np.expm1(np.negative(risk))


@untrapped
def risk_at(probability: ArrayLike) -> Floats:
    """The risk that goes with a probability of failure: -ln(1 - Pf).

    Parameters
    ----------
    probability : Pf, of any shape, from 0 to 1.
    """
    return -np.log1p(np.negative(probability))
