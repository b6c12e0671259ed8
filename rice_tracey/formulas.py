"""The growth of voids, as functions on arrays (Rice and Tracey, 1969).

    Δ ln(R/R0) = α·sign(T)·exp(1.5|T|)·Δp

R/R0 is a void's radius over its first radius, T the triaxiality, and Δp the increment of the
cumulated plastic strain over a step. A stress is an array (components, sites): XX, YY, ZZ, XY
and, unless it is plane, XZ, YZ. The other arrays have a value a site.
"""

import numpy as np

from catalogs.arrays import Floats
from catalogs.floating_point import untrapped
from fe_results.tensors import mean_stress, von_mises

# Keeps ln(R/R0) finite where T is absurd. The ratio itself overflows long before.
_LARGEST_EXPONENT = 690.0


@untrapped
def triaxiality(stress: Floats) -> Floats:
    """T = (tr σ/3)/σeq, σeq being von Mises's stress. It is 0 where σeq is.

    Parameters
    ----------
    stress : (4 or 6, sites) the Cauchy stress.
    """
    equivalent = von_mises(stress)
    equivalent[equivalent == 0] = np.inf
    return mean_stress(stress) / equivalent


@untrapped
def growth(triaxiality: Floats, plastic_increment: Floats) -> Floats:
    """A step's Δ ln(R/R0)/α = sign(T)·exp(1.5|T|)·Δp (Rice and Tracey, 1969), with sign(0) = +1.

    T is the `triaxiality` at the step's end, and Δp the step's `plastic_increment`. All have a
    value a site.

    Parameters
    ----------
    triaxiality : (sites,) T.
    plastic_increment : (sites,) Δp.
    """
    rate = np.exp(np.minimum(1.5 * np.abs(triaxiality), _LARGEST_EXPONENT))
    # Adding 0 turns -0 into +0.
    return np.copysign(rate, triaxiality + 0.0) * plastic_increment


@untrapped
def huang_growth(triaxiality: Floats, plastic_increment: Floats) -> Floats:
    """Δ ln(R/R0)/α = min(T, 1)^¼·exp(1.5 T)·Δp where T > 0, and 0 elsewhere (Huang, 1991).

    Parameters
    ----------
    triaxiality : (sites,) T.
    plastic_increment : (sites,) Δp.
    """
    tension = np.maximum(triaxiality, 0)
    return np.minimum(tension, 1) ** 0.25 * growth(tension, plastic_increment)


@untrapped
def ratio(total_growth: Floats, alpha: float) -> Floats:
    """R/R0 = exp(α·total_growth), from the sum of `growth` over the steps so far.

    Parameters
    ----------
    total_growth : ln(R/R0)/α, of any shape.
    alpha : α, usually 0.283, or 0.427 in Huang's law.
    """
    with np.errstate(over="ignore"):
        return np.exp(alpha * total_growth)


# Each law, with its usual α.
LAWS = {"RICE_TRACEY": (growth, 0.283), "HUANG": (huang_growth, 0.427)}
