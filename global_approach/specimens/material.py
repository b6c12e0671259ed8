"""A steel with isotropic hardening."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Extension, Function
from catalogs.errors import BereminError
from catalogs.journal import log

# The root of a blunt tip passes a plastic strain of 1, and CalculiX takes 200 points at most.
_LAST_STRAIN, _MOST_POINTS = 10.0, 150
# E/σy runs from about 50, in the strongest alloys, to about 5000, in annealed pure metals.
_STIFFNESS_RATIOS = (20, 10_000)


@dataclass(frozen=True, eq=False)
class Steel:
    """E and ν, and the true `stresses` at some plastic `strains`, the first of which is 0."""

    young: float
    poisson: float
    strains: Floats
    stresses: Floats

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
    def plane_modulus(self) -> float:
        """E' = E/(1 - ν²)."""
        return self.young / (1 - self.poisson**2)


def power_law(young: float, poisson: float, yield_stress: float, exponent: float) -> Steel:
    """Past σy, the whole strain is ε = σy/E·(σ/σy)^N, and its plastic part ε - σ/E."""
    ratios = np.geomspace(1, _LAST_STRAIN * young / yield_stress, 60)
    stresses = yield_stress * ratios ** (1 / exponent)
    return Steel(young, poisson, (yield_stress * ratios - stresses) / young, stresses)


def tabulated(young: float, poisson: float, curve: Function) -> Steel:
    """From the true stress as a function of the plastic strain."""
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
    if (falls := np.flatnonzero(np.diff(stresses) < 0)).size:
        raise BereminError(
            f"the curve falls after EPSP = {strains[falls[0]]:g}, and the strain would then gather "
            "in single cells.",
            "Give the true stress, not the nominal one. Smooth a measured curve, and leave out an "
            "upper yield point.",
        )
    if stresses[0] <= 0:
        cause = f"the stress is {stresses[0]:g} at EPSP = 0."
        raise BereminError(
            cause, "Start the curve at the yield stress: EPSP is the plastic strain."
        )
    if len(strains) > _MOST_POINTS:
        log.info("the %d points of the curve are thinned to %d", len(strains), _MOST_POINTS)
        strains = np.append(0, np.geomspace(max(strains[1], 1e-4), strains[-1], _MOST_POINTS - 1))
    return Steel(young, poisson, strains, curve(strains))
