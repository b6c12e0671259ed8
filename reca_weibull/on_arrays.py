"""Estimates for a caller who has plain arrays. They make none of the commands' checks of fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import checked
from catalogs.errors import BereminError
from catalogs.journal import announce
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.checks import is_homogeneous
from global_approach.master_curve.screening import ScreenedEstimate, screened_estimate


class WeibullFit(NamedTuple):
    """The law P = 1 - exp(-(x/scale)^modulus)."""

    modulus: float
    scale: float


def fit_weibull(
    failures: ArrayLike, stops: ArrayLike = (), modulus: float | None = None
) -> WeibullFit:
    """The maximum-likelihood law of some values at failure, with its `modulus` held if given.

    `stops` are the values at which other tests were stopped unbroken.

    Parameters
    ----------
    failures, stops : positive values, in any one unit, which is then that of the scale.
    modulus : m in P = 1 - exp(-(x/scale)^m), or None to estimate it.

    >>> fit = fit_weibull([1810, 1950, 2040, 2120, 2230], stops=[2250])
    >>> round(fit.modulus, 2), round(fit.scale)
    (13.74, 2156)
    """
    from reca_weibull.estimation.estimators import Estimator, Specimens

    broken = checked("failures", failures, positive=True).ravel()
    values = np.append(broken, checked("stops", stops, positive=True))
    if modulus is not None:
        checked("modulus", modulus, positive=True)
    if len(np.unique(broken)) < (2 if modulus is None else 1):
        raise BereminError("m needs two different failures, and a scale one.", "Add tests.")
    is_broken = np.arange(len(values)) < len(broken)
    specimens = Specimens(np.log(values), is_broken, [slice(0, len(values))])
    estimator = Estimator(held_modulus=modulus)
    found = estimator.modulus(specimens)
    return WeibullFit(float(found), float(np.exp(estimator.log_scales(specimens, found)[0])))


def reference_temperature(
    temperatures: ArrayLike, toughness: ArrayLike, thickness: ArrayLike, censored: ArrayLike = False
) -> ScreenedEstimate:
    """Return the Master Curve's T0 in °C, and its screening for an inhomogeneous steel.

    Use `retained`, which is RECA_T0's T0_RETENU. It is `t0` if the steel `is_homogeneous`; if not,
    `t0` is too low, and a `BereminWarning` says so. Crack depth and tearing are not checked.

    Parameters
    ----------
    temperatures : (tests,) or one for all, in °C.
    toughness : (tests,) KJc, in MPa√m. One that is past its limit is to be given as that limit.
    thickness : (tests,) or one for all, in mm.
    censored : (tests,) or one for all: whether the test ended with no valid cleavage.

    >>> estimate = reference_temperature(-60, [78, 91, 99, 104, 112, 125], thickness=25.4)
    >>> round(estimate.retained, 1), round(estimate.deviation, 1), estimate.is_valid
    (-58.4, 8.4, True)
    """
    values = checked("toughness", toughness).ravel()

    def by_test(name: str, given: ArrayLike, positive: bool = False) -> np.ndarray:
        shape = values.shape if np.ndim(given) else None
        return np.broadcast_to(checked(name, given, shape, positive), values.shape)

    cleaved = by_test("censored", censored) == 0
    if not cleaved.any() or values.min() <= master_curve.LEAST_TOUGHNESS:
        cause = "T0 needs an uncensored test, and every KJc above 20 MPa√m."
        raise BereminError(cause, "Check the values and their unit.")
    adjusted = master_curve.at_reference_thickness(values, by_test("thickness", thickness, True))
    estimate = screened_estimate(by_test("temperatures", temperatures), adjusted, cleaved)
    announce([is_homogeneous(estimate, estimate.screening)], callers=1)
    return estimate
