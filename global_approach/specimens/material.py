"""A steel with isotropic hardening."""

from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Extension, Function
from catalogs.errors import BereminError
from catalogs.journal import log, warn
from global_approach.elasticity import plane_strain_modulus

# The root of a blunt tip passes a plastic strain of 1, and CalculiX takes 200 points at most.
_LAST_STRAIN, _MOST_POINTS = 10.0, 150
# E/σy runs from about 50, in the strongest alloys, to about 5000, in annealed pure metals.
_STIFFNESS_RATIOS = (20, 10_000)


@dataclass(frozen=True, eq=False)
class Steel:
    """E and ν, and the true `stresses` at some plastic `strains`, the first of which is 0.

    Beyond `last_given_strain`, the curve is our prolongation of the user's.
    """

    young: float
    poisson: float
    strains: Floats
    stresses: Floats
    last_given_strain: float = np.inf

    def __post_init__(self) -> None:
        low, high = _STIFFNESS_RATIOS
        if not low * self.yield_stress < self.young < high * self.yield_stress:
            raise BereminError(
                f"the yield stress is {self.yield_stress:g} and E is {self.young:g}. No metal has "
                "that ratio, so they are in different units.",
                "Give both in one unit, such as MPa.",
            )

    @property
    def yield_stress(self) -> float:
        """σy."""
        return float(self.stresses[0])

    @property
    def yield_strain(self) -> float:
        """σy/E."""
        return self.yield_stress / self.young

    @property
    def plane_modulus(self) -> float:
        """E' = E/(1 - ν²)."""
        return plane_strain_modulus(self.young, self.poisson)


def power_law(young: float, poisson: float, yield_stress: float, exponent: float) -> Steel:
    """Past σy, the whole strain is ε = σy/E·(σ/σy)^N, and its plastic part ε - σ/E.

    Parameters
    ----------
    young, yield_stress : E and σy, in one unit.
    poisson : ν.
    exponent : N, above 1.
    """
    ratios = np.geomspace(1, _LAST_STRAIN * young / yield_stress, 60)
    stresses = yield_stress * ratios ** (1 / exponent)
    return Steel(young, poisson, (yield_stress * ratios - stresses) / young, stresses)


def tabulated(young: float, poisson: float, curve: Function) -> Steel:
    """From the true stress as a function of the plastic strain.

    Parameters
    ----------
    young : E, in the unit of the curve.
    poisson : ν.
    curve : a function of EPSP that starts at the yield stress, and never falls.
    """
    own = curve.abscissas if curve.is_tabulated else np.geomspace(1e-4, _LAST_STRAIN, 60)
    strains = np.array([0, *(one for one in own if one > 0)])
    if own[0] > 0 and curve.left is Extension.EXCLUDED:
        cause = f"the curve starts at EPSP = {own[0]:g}, so it has no yield stress."
        raise BereminError(cause, "Start it at 0: EPSP is the plastic strain, not the whole one.")
    if curve.right is not Extension.EXCLUDED:
        strains = np.union1d(strains, [_LAST_STRAIN])
    elif strains[-1] < 1:
        raise BereminError(
            f"the curve ends at EPSP = {strains[-1]:g}, and a notch's root is strained far more.",
            "Prolong it to 1 at least, or give it PROL_DROITE: LINEAIRE or CONSTANT.",
        )
    else:
        log.info("beyond EPSP = %g, the flow stress is taken as constant", strains[-1])
    stresses = curve(strains)
    _check_strain_is_plastic(strains, stresses, young)
    if curve.is_tabulated and curve.right is Extension.LINEAR:
        beyond = strains > own[-1]
        stresses[beyond] = curve.ordinates[-1] + _last_slope(curve) * (strains[beyond] - own[-1])
    if (falls := np.flatnonzero(np.diff(stresses) < 0)).size:
        raise BereminError(
            f"the curve falls after EPSP = {strains[falls[0]]:g}, and the strain would then gather "
            "in single cells.",
            "Give the true stress, not the nominal one, with no noise and no upper yield point. "
            "DEFI_ACIER makes that of a testing machine's curve.",
        )
    if stresses[0] <= 0:
        cause = f"the stress is {stresses[0]:g} at EPSP = 0."
        raise BereminError(
            cause, "Start the curve at the yield stress: EPSP is the plastic strain."
        )
    last = own[-1] if curve.is_tabulated else np.inf
    _check_strain_is_a_fraction(strains, stresses, last)
    if len(strains) > _MOST_POINTS:
        log.info("the %d points of the curve are thinned to %d", len(strains), _MOST_POINTS)
    return thinned(Steel(young, poisson, strains, stresses, last))


def thinned(steel: Steel) -> Steel:
    """The steel with no more points on its curve than CalculiX takes."""
    strains = steel.strains
    if len(strains) <= _MOST_POINTS:
        return steel
    kept = np.append(0, np.geomspace(max(strains[1], 1e-4), strains[-1], _MOST_POINTS - 1))
    return replace(steel, strains=kept, stresses=np.interp(kept, strains, steel.stresses))


def _last_slope(curve: Function) -> float:
    """The slope of the line fitted to the last fifth of the strains, if that holds five points.

    The last two points of a measured curve give the slope of its noise.
    """
    strains, stresses = np.array(curve.abscissas), np.array(curve.ordinates)
    count = int(np.count_nonzero(strains >= strains[-1] - np.ptp(strains) / 5))
    if count < 5:
        return float((stresses[-1] - stresses[-2]) / (strains[-1] - strains[-2]))
    return max(float(np.polyfit(strains[-count:], stresses[-count:], 1)[0]), 0.0)


def _check_strain_is_plastic(strains: Floats, stresses: Floats, young: float) -> None:
    """A curve of total strain starts with the elastic line, whose slope is of the order of E."""
    first, plastic = stresses[0], float(np.interp(0.01, strains, stresses))
    if not 0 < first < 0.6 * plastic:
        return
    levels = first + (plastic - first) * np.array([0, 0.2, 0.4])
    early, late = np.diff(np.interp(levels, np.maximum.accumulate(stresses), strains))
    # One segment from the yield stress is a coarse curve, unless it starts near no stress at all.
    if np.count_nonzero(stresses < levels[2]) < 3 and first > 0.3 * plastic:
        return
    slope = (levels[2] - levels[0]) / max(early + late, 1e-300)
    if young / 10 < slope < 2 * young and late < 2 * early:
        raise BereminError(
            f"the curve starts at {first:.4g}, far under the yield stress, and rises in a straight "
            f"line of slope {slope:.3g}: this is the total strain, and EPSP is the plastic one.",
            "Give the curve from the yield stress on, against ε - σ/E. DEFI_ACIER makes that of a "
            "testing machine's curve.",
        )


def _check_strain_is_a_fraction(strains: Floats, stresses: Floats, last: float) -> None:
    """A steel's nominal stress σ·exp(-p) rises after yield. Read in per cent, it would not."""

    def strength_ratio(unit: float) -> float:
        at = np.linspace(0.05, 0.5, 10)
        nominal = np.interp(at * unit, strains, stresses) * np.exp(-at)
        return float(nominal.max() / np.interp(0.002 * unit, strains, stresses))

    is_long = last > 2 * _LAST_STRAIN and np.count_nonzero(strains > 2) > 4
    is_soft = strength_ratio(1) < 1.01
    if 1 < last < np.inf and (is_long or (is_soft and strength_ratio(100) > 1.03)):
        warn(
            Kind.STRAIN_IN_PER_CENT,
            f"the flow curve runs to EPSP = {last:g}, and hardens as a steel does only if its "
            "strain is in per cent. Give it as a fraction, or put (%) "
            "in the heading of its column.",
        )
