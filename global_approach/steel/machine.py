"""A flow curve from a testing machine's nominal stress s against its elongation e."""

import numpy as np
from scipy.ndimage import median_filter

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, per_cent
from catalogs.journal import log, warn
from global_approach.specimens.material import Steel
from global_approach.steel.curves import PROOF_STRAIN, STRAINS, FlowCurve

_FEWEST_POINTS = 12
# Above this d ln s/d ln e just before its highest point, a bar had not started to neck.
_STILL_RISING = 0.02


def from_machine(
    temperature: float, young: float, poisson: float, record: Floats, in_per_cent: bool
) -> FlowCurve:
    """σ = s(1 + e) against p = ln(1 + e) - σ/slope, up to necking; then σn·(ε/εn)^εn.

    Parameters
    ----------
    young : E, in MPa.
    record : (2, points) e, and s in MPa, in the order of the test.
    in_per_cent : whether the unit of e says so. If not, the elastic slope decides.
    """
    elongations, stresses = record
    if len(stresses) < _FEWEST_POINTS or stresses.max() <= 0 or np.ptp(elongations) == 0:
        cause = f"these {len(stresses)} points are not a tensile test's record."
        raise BereminError(cause, "Give the whole record, with tension positive, or RP02 and RM.")
    smooth = median_filter(stresses, 2 * min(len(stresses) // 150, 15) + 1, mode="nearest")
    top, strength = int(smooth.argmax()), float(smooth.max())
    slope, _ = _elastic_line(elongations, stresses, 0.1 * strength, 0.4 * strength)
    elongations = elongations / _unit(slope, young, elongations[top], in_per_cent)
    slope, slack, proof = _elastic_part(elongations, stresses, smooth, young)
    elongations = elongations - slack

    end, has_necked = _necking(elongations, stresses, top, strength)
    last = top if not has_necked else int(np.argmax(elongations >= end))
    strains = np.log1p(elongations[: last + 1].clip(min=0))
    true = stresses[: last + 1] * np.exp(strains)
    points = np.array([strains - true / slope, true])[:, strains - true / slope > PROOF_STRAIN]
    if points.shape[1] < 3:
        cause = "the curve has its highest point as soon as it yields, so it shows no hardening."
        raise BereminError(cause, "Give the record up to necking, or RP02 and RM.")
    final_strain, final_stress = float(np.log1p(end)), strength * (1 + end)
    exponent = final_strain if has_necked else _last_exponent(strains, true)
    known = final_strain - final_stress / slope
    plastic, flow = _smoothed(points[:, points[0] < known], proof, final_stress)
    beyond = np.append(known, STRAINS[1.03 * known < STRAINS])
    prolonged = final_stress * (1 + (beyond - known) / final_strain) ** exponent
    plastic, flow = np.append(plastic, beyond), np.append(flow, prolonged)
    _check_for_a_kink(points)
    gaps = points[1] / np.interp(points[0], plastic, flow) - 1
    origin = (
        f"a measured curve gives Rp0.2 = {flow[0]:.4g} and Rm = {strength:.4g} MPa. Its "
        f"{len(gaps)} plastic points lie {100 * np.sqrt(np.mean(gaps**2)):.2g} % from the flow "
        f"curve (root mean square), and {100 * np.abs(gaps).max():.2g} % at most"
    )
    steel = Steel(young, poisson, plastic, flow, np.inf if has_necked else known)
    return FlowCurve(temperature, steel, origin, known, points)


def _elastic_line(
    elongations: Floats, stresses: Floats, low: float, high: float
) -> tuple[float, float]:
    """The slope of the first loading between two stresses, and the elongation where it starts."""
    end = int(np.argmax(stresses > high))
    within = np.flatnonzero(stresses[:end] >= low)
    if len(within) < 3:
        within = np.arange(max(end, 2))
    # The noise is in the elongation.
    is_level = np.ptp(stresses[within]) == 0
    compliance, start = (0, 0) if is_level else np.polyfit(stresses[within], elongations[within], 1)
    if compliance <= 0:
        cause = f"the curve has no elastic part that rises between {low:.3g} and {high:.3g} MPa."
        raise BereminError(cause, "Give the record from the start of the test, or RP02 and RM.")
    return float(1 / compliance), float(start)


def _unit(slope: float, young: float, at_the_top: float, in_per_cent: bool) -> float:
    """100 if the elongation is in per cent, and else 1."""
    if in_per_cent:
        return 100
    if 0.5 < slope / young < 2 or not (0.5 < 100 * slope / young < 2 or at_the_top > 1):
        return 1
    log.info("the elongation is taken in per cent, as its elastic slope and its size show")
    return 100


def _elastic_part(
    elongations: Floats, stresses: Floats, smooth: Floats, young: float
) -> tuple[float, float, float]:
    """The elastic slope, the slack, and Rp0.2."""

    def within(low: float, high: float) -> tuple[float, float, float]:
        slope, slack = _elastic_line(elongations, stresses, low, high)
        if not young / 30 < slope < 2 * young:
            raise BereminError(
                f"the curve's elastic slope is {slope:.3g}, and E is {young:g}.",
                "Give the stress and E in MPa, and the elongation as a fraction or in per cent.",
            )
        past = elongations - slack - smooth / slope - PROOF_STRAIN
        # The last crossing before the top, since slack or a preload may cross that line too.
        first = np.flatnonzero(past[: smooth.argmax() + 1] < 0)[-1]
        if first >= smooth.argmax():
            cause = "the curve never yields: it stays within 0.2 % of its elastic line."
            raise BereminError(cause, "Give the record up to necking, and check its columns.")
        pair = slice(first, first + 2)
        return slope, slack, float(np.interp(0, past[pair], smooth[pair]))

    strength = smooth.max()
    slope, slack, proof = within(0.1 * strength, 0.4 * strength)
    if proof < 0.55 * strength:
        slope, slack, proof = within(0.15 * proof, 0.6 * proof)
    other = within(0.4 * proof, 0.7 * proof)[2]
    if slope < young / 2:
        warn(
            Kind.TENSILE_CURVE,
            f"the curve's elastic slope is {slope:.3g}, under half of E. Its elongation may be the "
            "crosshead's, which also stretches the plastic strain. Give the extensometer's.",
        )
    if abs(other / proof - 1) > 0.03:
        warn(
            Kind.TENSILE_CURVE,
            f"the curve has no straight elastic part: Rp0.2 is {proof:.4g} or {other:.4g} MPa, by "
            "where its slope is taken. Check it against the certificate, or give RP02 and RM.",
        )
    return slope, slack, proof


def _necking(
    elongations: Floats, stresses: Floats, top: int, strength: float
) -> tuple[float, bool]:
    """The elongation at Rm, and whether the bar necked there."""
    end = float(elongations[top])
    before = np.flatnonzero(elongations[: top + 1] > 0.85 * end)
    if len(before) > 2:
        rise = np.polyfit(elongations[before], stresses[before], 1)[0] * end / strength
        is_followed = (stresses[top:][elongations[top:] > 1.05 * end] > 0.9 * strength).any()
        if rise > _STILL_RISING and not is_followed:
            warn(
                Kind.TENSILE_CURVE,
                f"the curve ends or drops at an elongation of {per_cent(end)} while it still "
                "rises: the bar had not necked. It is prolonged with the exponent of its last "
                "fifth. Give a whole record, or RP02 and RM.",
            )
            return end, False
    # Noise moves the highest point along a level top, and not the top of a parabola.
    near = (np.abs(elongations - end) < 0.25 * end) & (stresses > 0.985 * strength)
    if np.count_nonzero(near) > 8:
        curvature, tilt, _ = np.polyfit(elongations[near] - end, stresses[near], 2)
        if curvature < 0:
            end = np.clip(end - tilt / curvature / 2, *np.sort(elongations[near])[[0, -1]])
    return float(end), True


def _last_exponent(strains: Floats, stresses: Floats) -> float:
    last = strains > 0.8 * strains[-1]
    return max(float(np.polyfit(np.log(strains[last]), np.log(stresses[last]), 1)[0]), 0.0)


def _smoothed(points: Floats, proof: float, highest: float) -> tuple[Floats, Floats]:
    """The means of runs of points. Each is cut to the lowest that follows, as an upper yield is."""
    ordered = points[:, points[0].argsort()]
    edges = np.linspace(PROOF_STRAIN**0.5, ordered[0].max(initial=0) ** 0.5, 40)[1:-1] ** 2
    runs = np.split(ordered, np.searchsorted(ordered[0], edges), axis=1)
    means = [[0, proof], [PROOF_STRAIN, proof], *(run.mean(axis=1) for run in runs if run.size)]
    strains, stresses = np.array(means).T
    return strains, np.minimum.accumulate(stresses.clip(max=highest)[::-1])[::-1]


def _check_for_a_kink(points: Floats) -> None:
    """The hardening rate halves at once where the crosshead takes over from the extensometer."""
    strains = points[0]
    for at in np.linspace(0.015, 0.8 * strains.max(), 40) if strains.max() > 0.03 else ():
        sides = [points[:, np.abs(strains - middle * at) < 0.1 * at] for middle in (0.9, 1.1)]
        if min(len(np.unique(side[0])) for side in sides) < 6:
            continue
        fits = [np.polyfit(x, y, 1, cov=True) for x, y in sides]
        (before, after), error = (one[0][0] for one in fits), sum(one[1][0, 0] for one in fits)
        if before > 1.8 * max(after, 0) and before - after > 6 * np.sqrt(error):
            warn(
                Kind.TENSILE_CURVE,
                f"the curve has a kink near a plastic strain of {per_cent(at)}, as where an "
                "extensometer is taken off. Check its plot, and give RP02 and RM if it is so.",
            )
            return
