"""J from the force P and the displacement v of a cracked specimen, after ASTM E1820.

    J = K²/E' + η·Ap/(Bn·b)        K = P·f(a/W)/√(B·Bn·W)        Ap = max(∫P dv - C·P²/2, 0)

W is the width, a the crack's length, b = W - a the ligament, B the thickness and Bn that between
side grooves. E' = E/(1 - ν²). C = v/P while the specimen is elastic, and Ap is the plastic work.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding, judged_factor
from catalogs.concepts.function import Function, common_points
from catalogs.errors import BereminError, per_cent
from catalogs.journal import log, record, warn

_STANDARD_CRACKS = (0.45, 0.7)
_SHALLOWEST_AT_MOUTH = 0.05
_COMPLIANCE_TOLERANCE, _LARGEST_COMPLIANCE_FACTOR = 0.05, 1.3


class Geometry(Enum):
    """A specimen, and where its displacement is measured: on the load line, or at the mouth."""

    COMPACT = auto()
    BENDING = auto()
    BENDING_AT_MOUTH = auto()


@dataclass(frozen=True)
class Specimen:
    """W, a, B, Bn, the span S between the supports, and E'."""

    geometry: Geometry
    width: float
    crack: float
    thickness: float
    net_thickness: float
    span: float
    plane_modulus: float

    @property
    def shape_factor(self) -> float:
        """f(a/W), in the stress intensity K = P·f/√(B·Bn·W): Srawley's fits, as ASTM E1820 has
        them.
        """
        x = self.crack / self.width
        if self.geometry is Geometry.COMPACT:
            series = 0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4
            return (2 + x) * series / (1 - x) ** 1.5
        bracket = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
        return 3 * self.span / self.width * x**0.5 * bracket / (2 * (1 + 2 * x) * (1 - x) ** 1.5)

    @property
    def eta(self) -> float:
        """The plastic factor η.

        The mouth's opening does less work under a longer span, for the same moment and the same J.
        So its η, which is tabulated for S = 4W, grows as S/4W.
        """
        x = self.crack / self.width
        if self.geometry is Geometry.COMPACT:
            return 2 + 0.522 * (1 - x)
        if self.geometry is Geometry.BENDING:
            return 1.9
        return (3.667 - 2.199 * x + 0.437 * x**2) * self.span / (4 * self.width)

    @property
    def compliance(self) -> float:
        """The elastic v/P that such a specimen is known to have, by the fits of ASTM E1820.

        They give C·B·E' against x = a/W. With side grooves, B is B - (B - Bn)²/B.
        """
        x, polynomial = self.crack / self.width, np.polynomial.polynomial.polyval
        if self.geometry is Geometry.COMPACT:
            series = polynomial(x, (2.1630, 12.219, -20.065, -0.9925, 20.609, -9.9314))
            fit = ((1 + x) / (1 - x)) ** 2 * series
        elif self.geometry is Geometry.BENDING:
            series = polynomial(x, (1.193, -1.98, 4.478, -4.443, 1.739))
            fit = (self.span / (self.width - self.crack)) ** 2 * series
        else:
            series = polynomial(x, (0.76, -2.28, 3.87, -2.04)) + 0.66 / (1 - x) ** 2
            fit = 6 * self.span / self.width * x * series
        effective = self.thickness - (self.thickness - self.net_thickness) ** 2 / self.thickness
        return float(fit / (effective * self.plane_modulus))


def j_integral(
    specimen: Specimen, forces: Floats, displacements: Floats, compliance: float, eta: float
) -> Floats:
    """J = K²/E' + η·Ap/(Bn·b) at each point of a record, after ASTM E1820.

    `forces` and `displacements` have a value a point, and start from the unloaded state. The
    plastic work Ap = ∫P dv - C·P²/2 is integrated by trapezoids, and is never below 0.
    """
    section = specimen.thickness * specimen.net_thickness * specimen.width
    intensity = forces * specimen.shape_factor / np.sqrt(section)
    mean_forces = (forces + np.append(0, forces[:-1])) / 2
    work = np.cumsum(mean_forces * np.diff(displacements, prepend=0))
    plastic_work = np.maximum(work - compliance * forces**2 / 2, 0)
    ligament = specimen.net_thickness * (specimen.width - specimen.crack)
    return intensity**2 / specimen.plane_modulus + eta * plastic_work / ligament


def j_curve(
    specimen: Specimen, force: Function, displacement: Function, given_eta: float | None
) -> Function:
    """J against time, at the instants of both functions."""
    times, (forces, displacements) = common_points([force, displacement])
    loaded = np.flatnonzero(np.abs(forces) > 1e-9 * np.abs(forces).max())
    if not (loaded.size and displacements[loaded[0]]):
        cause = "the force, or the displacement under the first force, is 0."
        raise BereminError(cause, "Check their nodes and their components with IMPR_FONCTION.")
    # A reaction, or a punch that goes down, is negative.
    forces, displacements = (one * np.sign(one[loaded[0]]) for one in (forces, displacements))
    compliances = displacements[loaded[:2]] / forces[loaded[:2]]
    _check_elastic_start(compliances, times[loaded[:2]])
    record(_slope_is_the_specimens(compliances[0] / specimen.compliance))
    if given_eta is None:
        check_standard_shape(specimen, "Check A0 and W, or give ETA for this crack.")
    eta = given_eta or specimen.eta
    log.info("a/W = %.4g, η = %.4g, C = %.6g", specimen.crack / specimen.width, eta, compliances[0])
    values = j_integral(specimen, forces, displacements, compliances[0], eta)
    curve = Function("INST", tuple(times.tolist()), tuple(values.tolist()))
    curve.title = "J"
    return curve


def _check_elastic_start(compliances: Floats, times: Floats) -> None:
    gap = abs(compliances[-1] / compliances[0] - 1)
    if gap > _COMPLIANCE_TOLERANCE:
        warn(
            "elastic start",
            f"the compliance v/P changes by {per_cent(gap)} from instant {times[0]:g} to "
            f"{times[1]:g}, so the first loaded step may not be elastic, and J is then too low. "
            "Archive a step at a small load.",
        )


def check_standard_shape(specimen: Specimen, cure: str) -> None:
    """Warn of a crack for which the standard gives no η."""
    (low, high), ratio = _STANDARD_CRACKS, specimen.crack / specimen.width
    if specimen.geometry is Geometry.BENDING_AT_MOUTH:
        low = _SHALLOWEST_AT_MOUTH
    if not low - 1e-9 <= ratio <= high + 1e-9:
        warn(
            "crack length",
            f"a/W = {ratio:.3g} lies outside {low} to {high}, where the standard's η holds. "
            + cure,
        )


def _slope_is_the_specimens(ratio: float) -> Finding:
    """`ratio` is the record's first v/P over the known compliance."""
    factor, limit = max(ratio, 1 / ratio), _LARGEST_COMPLIANCE_FACTOR
    sign = f"its compliance v/P is {ratio:.3g} times the known one"
    passed = f"the record's first slope is this specimen's: {sign}."
    doubtful = (
        f"the record's first slope is not this specimen's, by a factor of {factor:.3g}: {sign}, "
        "so J is wrong too. FORCE and DEPLACEMENT must be those of the whole specimen: check "
        "the thickness, the 2 of a half model, OPERATION: SOMME on reactions, and the units."
    )
    return judged_factor("compliance", factor, limit, "", passed, doubtful, digits=3)
