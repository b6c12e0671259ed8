"""The monotone cubic through rising points, known as PCHIP (Fritsch and Butland, 1984).

SciPy has it, but importing `scipy.interpolate` would double the time of a small calibration.
"""

import numpy as np

from catalogs.arrays import Floats


def monotone_cubic(x: Floats, y: Floats, at: float) -> float:
    """Its value at one abscissa. `x` rises, and `y` never falls. The end pieces extrapolate."""
    if len(x) == 1:
        return float(y[0])
    widths = np.diff(x)
    secants = np.diff(y) / widths
    piece = int(np.clip(np.searchsorted(x, at) - 1, 0, len(widths) - 1))
    start, end = _slopes(widths, secants)[piece : piece + 2]
    # Hermite's cubic, as the straight line plus a term that is 0 at both ends.
    t, secant = (at - x[piece]) / widths[piece], secants[piece]
    bulge = (1 - t) * ((start - secant) * (1 - t) - (end - secant) * t)
    return float(y[piece] + widths[piece] * t * (secant + bulge))


def _slopes(widths: Floats, secants: Floats) -> Floats:
    """At each point: a weighted harmonic mean of the secants on its two sides."""
    if len(secants) == 1:
        return secants.repeat(2)
    before, after = widths[:-1] + 2 * widths[1:], 2 * widths[:-1] + widths[1:]
    with np.errstate(divide="ignore"):
        inner = (before + after) / (before / secants[:-1] + after / secants[1:])
    return np.array([_end_slope(widths, secants), *inner, _end_slope(widths[::-1], secants[::-1])])


def _end_slope(widths: Floats, secants: Floats) -> float:
    """That of the parabola through the first three points, unless it falls."""
    share = widths[0] / (widths[0] + widths[1])
    return max(secants[0] + share * (secants[0] - secants[1]), 0.0)
