"""Estimates for a caller who has plain arrays. They make none of the commands' checks of fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import checked
from catalogs.errors import BereminError
from global_approach.master_curve import formulas as master_curve


class WeibullFit(NamedTuple):
    """The law P = 1 - exp(-(x/scale)^modulus)."""

    modulus: float
    scale: float


def fit_weibull(
    failures: ArrayLike, stops: ArrayLike = (), modulus: float | None = None
) -> WeibullFit:
    """The maximum-likelihood law of some values at failure, with its `modulus` held if given.

    `stops` are the values at which other tests were stopped unbroken.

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
) -> master_curve.Estimate:
    """The Master Curve's T0 in °C, from KJc in MPa√m and the thickness in mm.

    Each argument has a value a test, or one for all. A KJc past its limit is to be given as that
    limit, and `censored`.

    >>> estimate = reference_temperature(-60, [78, 91, 99, 104, 112, 125], thickness=25.4)
    >>> round(estimate.t0, 1), round(estimate.deviation, 1), estimate.is_valid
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
    return master_curve.estimate_t0(by_test("temperatures", temperatures), adjusted, cleaved)
