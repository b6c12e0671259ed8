"""The elastic part of a measured record, which has noise, a toe and an offset."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask

_LEAST_POINTS, _LEVELS = 8, 40
# A stretch is straight if its slope changes by less than this from one half to the other, or by
# less than its noise explains.
_BEND, _DEVIATIONS = 0.015, 2.5


@dataclass(frozen=True)
class ElasticLine:
    """v = offset + compliance·P, fitted between two `forces`."""

    compliance: float
    offset: float
    forces: tuple[float, float]

    def counted_from_zero(self, forces: Floats, openings: Floats) -> Floats:
        """v from where the line meets P = 0. The toe, before the line starts, is put on it."""
        is_toe = np.maximum.accumulate(forces) < self.forces[0]
        return np.where(is_toe, self.compliance * forces, openings - self.offset)


def _first_rise(forces: Floats) -> Mask:
    """The points before the largest force, less those of any unloading."""
    is_loading = forces >= np.maximum.accumulate(forces) - 0.02 * forces.max()
    return is_loading & (np.arange(len(forces)) <= forces.argmax())


def is_computed(forces: Floats, openings: Floats) -> bool:
    """Whether a record starts as a solver's: v/P holds until P has doubled, and never falls."""
    kept = _first_rise(forces) & (forces > 1e-9 * forces.max())
    forces, ratios = forces[kept], openings[kept] / forces[kept]
    start = ratios[: np.argmax(forces > 1.99 * forces[0]) + 2]
    never_falls = (ratios >= 0.995 * np.maximum.accumulate(ratios)).all()
    return bool(never_falls and np.ptp(start) < 0.003 * abs(start[0]))


def line_between(forces: Floats, openings: Floats, low: float, high: float) -> ElasticLine | None:
    """The least-squares line through the points of the first rise between two forces."""
    kept = _first_rise(forces) & (forces >= low) & (forces <= high)
    if len(np.unique(forces[kept])) < 3:
        return None
    slope, offset = np.polyfit(forces[kept], openings[kept], 1)
    return ElasticLine(float(slope), float(offset), (low, high)) if slope > 0 else None


def widest_line(forces: Floats, openings: Floats) -> ElasticLine | None:
    """The line of the widest straight stretch that starts under 40 % of the largest force.

    There is none in a record with too few points, or with no straight fifth.
    """
    rising = np.flatnonzero(_first_rise(forces))
    rising = rising[:: max(len(rising) // 5000, 1)]
    x, y = forces[rising], openings[rising]
    levels = np.linspace(max(x.min(), 0), x.max(), _LEVELS + 1)
    for width in range(_LEVELS, _LEVELS // 5 - 1, -1):
        for low, high in zip(levels[: _LEVELS * 2 // 5], levels[width:], strict=False):
            inside = (x >= low) & (x <= high)
            if len(np.unique(x[inside])) >= _LEAST_POINTS and _is_straight(x[inside], y[inside]):
                return line_between(forces, openings, float(low), float(high))
    return None


def _is_straight(forces: Floats, openings: Floats) -> bool:
    """Whether the second and third powers of P add nothing, and the points stay near the line."""
    x = 2 * (forces - forces.min()) / np.ptp(forces) - 1
    terms = np.polynomial.legendre.legfit(x, openings, 3)
    # From the differences of neighbours, so that a bend is not taken for noise.
    residuals = openings - np.polynomial.legendre.legval(x, terms)
    noise = np.median(np.abs(np.diff(residuals))) / 0.954
    allowed = _BEND * terms[1] / 3 + _DEVIATIONS * noise * np.sqrt(7 / len(x))
    return bool(terms[1] > 0 and np.abs(terms[2:]).max() <= allowed)
