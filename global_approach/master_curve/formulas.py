"""The Master Curve as functions on arrays (Wallin, 1991), after ASTM E1921.

At a temperature T, the toughness K of a specimen 25.4 mm thick fails with the probability

    P = 1 - exp(-((K - 20)/D)⁴)        D = 11 + 76.7·exp(0.019 (T - T0))

Temperatures are in °C, K in MPa√m, J in kJ/m², lengths in mm and stresses in MPa.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, Mask
from catalogs.errors import BereminError
from catalogs.floating_point import untrapped

LEAST_TOUGHNESS, LOWER_SHELF = 20.0, 30.0
WINDOW = 50.0
_SLOPE = 0.019
_REFERENCE_THICKNESS = 25.4
# The weights 1/6, 1/7 and 1/8 are counted in 168ths, so that six sixths make exactly 1.
_WHOLE_WEIGHT = 168


@untrapped
def toughness_of_j(j: ArrayLike, plane_modulus: ArrayLike) -> Floats:
    """KJc = √(Jc·E'/1000), with E' = E/(1 - ν²). The factor turns MPa√mm into MPa√m.

    Parameters
    ----------
    j : J, in kJ/m², of any shape.
    plane_modulus : E' = E/(1 - ν²), in MPa.
    """
    return np.sqrt(np.multiply(j, plane_modulus) / 1000)


@untrapped
def j_of_toughness(toughness: ArrayLike, plane_modulus: ArrayLike) -> Floats:
    """Jc = 1000·KJc²/E', in kJ/m²: the inverse of `toughness_of_j`.

    Parameters
    ----------
    toughness : KJc, in MPa√m.
    plane_modulus : E' = E/(1 - ν²), in MPa.
    """
    return np.divide(1000 * np.square(toughness), plane_modulus)


@untrapped
def median_j(above_t0: float, thickness: float, plane_modulus: float) -> float:
    """The median J of a specimen at T - T0: Kmed, taken back to its thickness, then to J.

    Parameters
    ----------
    above_t0 : T - T0, in °C.
    thickness : the specimen's B, in mm.
    plane_modulus : E' = E/(1 - ν²), in MPa.
    """
    size_effect = (_REFERENCE_THICKNESS / thickness) ** 0.25
    toughness = LEAST_TOUGHNESS + (median(above_t0) - LEAST_TOUGHNESS) * size_effect
    return float(j_of_toughness(toughness, plane_modulus))


@untrapped
def toughness_limit(ligament: Floats, yield_stress: Floats, plane_modulus: Floats) -> Floats:
    """The KJc past which a specimen loses its constraint: that of J = b0·σy/30.

    Parameters
    ----------
    ligament : (tests,) b0 = W - a0, in mm.
    yield_stress : (tests,) σy at the test's temperature, in MPa.
    plane_modulus : E' = E/(1 - ν²), in MPa.
    """
    return toughness_of_j(ligament * yield_stress / 30, plane_modulus)


@untrapped
def has_torn(growths: Floats, ligaments: Floats) -> Mask:
    """Return whether each crack grew too far before cleavage: by over 0.05·b0, or 1 mm.

    Parameters
    ----------
    growths, ligaments : (tests,) Δa and b0 = W - a0, in mm; NaN where not known.
    """
    return growths > np.fmin(0.05 * ligaments, 1.0) * (1 + 1e-9)


def after_tearing(toughness: Floats, torn: Mask, censored: Mask) -> Floats:
    """Return each KJc, with that of a `torn` test cut to the highest one that is not `censored`."""
    highest = toughness[~censored].max() if not censored.all() else np.inf
    return np.where(torn, np.minimum(toughness, highest), toughness)


@untrapped
def at_reference_thickness(toughness: Floats, thickness: ArrayLike) -> Floats:
    """K = 20 + (KJc - 20)·(B/25.4)^¼, for each test.

    By the weakest link, the risk grows as the length B of the crack's front, and as (K - 20)⁴.

    Parameters
    ----------
    toughness : (tests,) KJc, in MPa√m.
    thickness : (tests,) B, in mm.
    """
    size_effect = np.divide(thickness, _REFERENCE_THICKNESS) ** 0.25
    return LEAST_TOUGHNESS + (toughness - LEAST_TOUGHNESS) * size_effect


@untrapped
def scale(above_t0: ArrayLike) -> Floats:
    """The scale of the Weibull law of K - 20, at each T - T0: D = 11 + 76.7·exp(0.019 (T - T0)).

    Parameters
    ----------
    above_t0 : T - T0, in °C, of any shape.
    """
    return 11 + 76.7 * np.exp(np.multiply(_SLOPE, above_t0))


@untrapped
def risk(toughness: Floats, above_t0: Floats) -> Floats:
    """((K - 20)/D)⁴ for each test. It had a chance exp(-risk) to last until its K.

    Parameters
    ----------
    toughness : (tests,) K at 25.4 mm, in MPa√m.
    above_t0 : T - T0, in °C, of any shape.
    """
    return ((toughness - LEAST_TOUGHNESS) / scale(above_t0)) ** 4


@untrapped
def median(above_t0: ArrayLike) -> Floats:
    """Kmed = 30 + 70·exp(0.019 (T - T0)).

    Parameters
    ----------
    above_t0 : T - T0, in °C, of any shape.
    """
    return LOWER_SHELF + 70 * np.exp(np.multiply(_SLOPE, above_t0))


@untrapped
def bound(above_t0: ArrayLike, probability: float) -> Floats:
    """The K that fails with a probability P, at each T - T0: 20 + D·(-ln(1 - P))^¼.

    Parameters
    ----------
    above_t0 : T - T0, in °C, of any shape.
    probability : P, between 0 and 1.
    """
    return LEAST_TOUGHNESS + scale(above_t0) * (-np.log1p(-probability)) ** 0.25


@untrapped
def t0_of_median(toughness: Floats, temperature: float | Floats) -> Floats:
    """The T0 at which each K is the median at a temperature: T - ln((K - 30)/70)/0.019.

    It is NaN on the lower shelf, where K is 30 or less.

    Parameters
    ----------
    toughness : K at 25.4 mm, in MPa√m.
    temperature : T, in °C.
    """
    excess = np.where(toughness > LOWER_SHELF, toughness - LOWER_SHELF, np.nan)
    return temperature - np.log(excess / 70) / _SLOPE


@untrapped
def likeliest_t0(temperatures: Floats, toughness: Floats, cleaved: Mask) -> float:
    """The T0 that maximises -Σ [4δ·ln D + ((K - 20)/D)⁴], δ being 1 for a test that `cleaved`.

    Parameters
    ----------
    temperatures : (tests,) in °C.
    toughness : (tests,) K at 25.4 mm, in MPa√m.
    cleaved : (tests,) False for a censored test.
    """
    from scipy.optimize import brentq

    def terms(t0: float) -> tuple[Floats, Floats]:
        scales = scale(temperatures - t0)
        return scales, ((toughness - LEAST_TOUGHNESS) / scales) ** 4

    def log_likelihood(t0: float) -> float:
        scales, risks = terms(t0)
        return -float((4 * cleaved * np.log(scales) + risks).sum())

    def slope(t0: float) -> float:
        scales, risks = terms(t0)
        return float(((cleaved - risks) * (1 - 11 / scales)).sum())

    trials = np.linspace(temperatures.min() - 1000, temperatures.max() + 400, 281)
    best = int(np.argmax([log_likelihood(t0) for t0 in trials]))
    if not (0 < best < len(trials) - 1 and slope(trials[best - 1]) > 0 > slope(trials[best + 1])):
        raise BereminError(
            "no T0 fits these tests: they lie on the lower shelf, or far above any Master Curve.",
            "Check that the toughness is in MPa√m, or test at a higher temperature.",
        )
    return float(brentq(slope, trials[best - 1], trials[best + 1], xtol=1e-12))


@dataclass(frozen=True, eq=False)
class Estimate:
    """T0, the tests that `count`, and whether their selection went round in a cycle."""

    t0: float
    count: Mask
    has_cycled: bool
    weight: float
    deviation: float

    @property
    def is_valid(self) -> bool:
        """Whether the tests are enough, by the standard's weights."""
        return self.weight >= 1


@untrapped
def estimate_t0(temperatures: Floats, toughness: Floats, cleaved: Mask) -> Estimate:
    """T0 from the tests within 50 °C of it, which are selected again until they hold.

    Parameters
    ----------
    temperatures : (tests,) in °C.
    toughness : (tests,) K at 25.4 mm, in MPa√m.
    cleaved : (tests,) False for a censored test.
    """
    tried: dict[bytes, tuple[float, Mask]] = {}
    count = np.ones(len(temperatures), dtype=bool)
    while count.tobytes() not in tried:
        t0 = likeliest_t0(temperatures[count], toughness[count], cleaved[count])
        tried[count.tobytes()] = t0, count
        count = np.abs(temperatures - t0) <= WINDOW
        if not (count & cleaved).any():
            raise BereminError(
                f"the tests point to T0 = {t0:.0f} °C, and no uncensored test lies within "
                f"{WINDOW:g} °C of that, so there is no valid T0.",
                "Test nearer to that temperature, and check the units: °C, MPa√m and mm.",
            )
    cycle = list(tried.values())[list(tried).index(count.tobytes()) :]
    t0, count = max(cycle, key=lambda pair: pair[0])
    above_t0 = temperatures[count & cleaved] - t0
    divisors = np.select([above_t0 >= -14, above_t0 >= -35], [6, 7], 8)
    weight = int((_WHOLE_WEIGHT // divisors).sum()) / _WHOLE_WEIGHT
    return Estimate(t0, count, len(cycle) > 1, weight, standard_deviation(above_t0))


@untrapped
def sampling_deviation(above_t0: Floats) -> float:
    """β/√r, from the T - T0 of the r uncensored tests that count.

    β is 18 if their mean Kmed is 83 or more, 18.8 from 66, and else 20.1.

    Parameters
    ----------
    above_t0 : (r,) in °C.
    """
    typical = median(above_t0).mean()
    beta = 18.0 if typical >= 83 else 18.8 if typical >= 66 else 20.1
    return beta / len(above_t0) ** 0.5


@untrapped
def standard_deviation(above_t0: Floats) -> float:
    """That of T0: √(β²/r + 4²). The 4 °C stand for the uncertainty of the measurements.

    Parameters
    ----------
    above_t0 : (r,) T - T0 of the uncensored tests that count, in °C.
    """
    return float(np.hypot(sampling_deviation(above_t0), 4))
