"""CALC_J: J from the force P and the displacement v of a cracked specimen, after ASTM E1820.

    J = K²/E' + η·Ap/(Bn·b)        K = P·f(a/W)/√(B·Bn·W)        Ap = max(∫P dv - C·P²/2, 0)

W is the width, a the crack's length, b = W - a the ligament, B the thickness and Bn that between
side grooves. E' = E/(1 - ν²). C = v/P while the specimen is elastic, and Ap is the plastic work.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, judged_factor
from catalogs.concepts.function import Function, common_points
from catalogs.errors import BereminError, per_cent
from catalogs.journal import log, record, warn
from global_approach.elastic_line import ElasticLine, is_computed, line_between, widest_line
from global_approach.specimens.kinds.edge_crack import EdgeCrackedSpecimen

_COMPLIANCE_TOLERANCE, _LARGEST_COMPLIANCE_FACTOR = 0.05, 1.3


@dataclass(frozen=True)
class RecordRequest:
    """The keywords of CALC_J. `gauge` is MESURE, and `elastic_forces` PLAGE_ELAS."""

    specimen: EdgeCrackedSpecimen
    gauge: str
    plane_modulus: float
    force: Function
    displacement: Function
    eta: float | None
    elastic_forces: Sequence[float] | None


def j_curve(request: RecordRequest) -> Function:
    """J against time, at the instants of both functions."""
    specimen, modulus = request.specimen, request.plane_modulus
    gauge = specimen.gauge(request.gauge)
    times, (forces, openings) = common_points([request.force, request.displacement])
    peak = np.abs(forces).argmax()
    if not (forces[peak] and openings.any()):
        raise _no_load()
    # A reaction, or a punch that goes down, is negative.
    forces = forces * np.sign(forces[peak])
    openings = openings * (np.sign(openings[peak] - openings[0]) or np.sign(openings[peak]))
    if line := _measured_line(forces, openings, request.elastic_forces):
        log.info("the elastic line is fitted between the forces %.5g and %.5g", *line.forces)
        compliance, openings = line.compliance, line.counted_from_zero(forces, openings)
    else:
        compliance = _first_compliance(times, forces, openings)
    record(_slope_is_the_specimens(compliance / specimen.compliance(gauge, modulus)))
    record(*specimen.record_doubts())
    if request.eta is None:
        record(specimen.depth_doubt(gauge, "Check A0 and W, or give ETA for this crack."))
    eta = request.eta or gauge.eta
    log.info("a/W = %.4g, η = %.4g, C = %.6g", specimen.depth, eta, compliance)
    values = specimen.j_integral(forces, openings, compliance, eta, modulus)
    curve = Function("INST", tuple(times.tolist()), tuple(values.tolist()))
    curve.title = "J"
    return curve


def _no_load() -> BereminError:
    cause = "the force, or the displacement under the first force, is 0."
    return BereminError(cause, "Check their nodes and their components with IMPR_FONCTION.")


def _measured_line(
    forces: Floats, openings: Floats, given: Sequence[float] | None
) -> ElasticLine | None:
    """The elastic line of a measured record. A computed one has its own in its first step."""
    if given is None:
        return None if is_computed(forces, openings) else widest_line(forces, openings)
    low, high = sorted(map(abs, given))
    if line := line_between(forces, openings, low, high):
        return line
    raise BereminError(
        f"the record has no rising line of three points or more between the forces {low:g} and "
        f"{high:g}. Its largest force is {forces.max():.5g}.",
        "Give a range within the straight part, in the unit of FORCE.",
        ("PLAGE_ELAS",),
    )


def _first_compliance(times: Floats, forces: Floats, openings: Floats) -> float:
    """v/P at the first loaded step, with a warning if the second step's is another."""
    first = np.flatnonzero(forces > 1e-9 * forces.max())[:2]
    compliances = openings[first] / forces[first]
    if compliances[0] <= 0:
        raise _no_load()
    gap = abs(compliances[-1] / compliances[0] - 1)
    if gap > _COMPLIANCE_TOLERANCE:
        warn(
            Kind.ELASTIC_START,
            f"the compliance v/P changes by {per_cent(gap)} from instant {times[first[0]]:g} to "
            f"{times[first[1]]:g}, so the first loaded step may not be elastic, and J is then too "
            "low. Archive a step at a small load. For a measured record, give PLAGE_ELAS.",
        )
    return float(compliances[0])


def _slope_is_the_specimens(ratio: float) -> Finding:
    """`ratio` is the record's elastic v/P over the known compliance."""
    factor, limit = max(ratio, 1 / ratio), _LARGEST_COMPLIANCE_FACTOR
    sign = f"its compliance v/P is {ratio:.3g} times the known one"
    passed = f"the record's first slope is this specimen's: {sign}."
    crosshead = (
        "If DEPLACEMENT is the crosshead's travel, the machine's own compliance explains that, "
        "and J is right. Otherwise "
    )
    doubtful = (
        f"the record's first slope is not this specimen's, by a factor of {factor:.3g}: {sign}. "
        f"{crosshead * (ratio > 1)}FORCE and DEPLACEMENT must be those of the whole specimen, or J "
        "will be off too: check MESURE, the thickness, the 2 of a half model, OPERATION: SOMME on "
        "reactions, and the units."
    )
    return judged_factor(Kind.COMPLIANCE, factor, limit, "", passed, doubtful, digits=3)
