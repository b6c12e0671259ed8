"""Many bracketed roots at once, by Chandrupatla's method.

SciPy's `find_root` is the same method with another stopping rule. It would move the released
bootstrap intervals in their ninth digit, and its import would double the time of a plain fit.
"""

from collections.abc import Callable

import numpy as np

from catalogs.arrays import Floats


def find_roots(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, tolerance: float = 1e-13
) -> Floats:
    """Where `function` is 0 between `low` and `high`; NaN where it keeps its sign."""
    with np.errstate(all="ignore"):
        a, b = (np.array(end, dtype=float) for end in np.broadcast_arrays(low, high))
        fa, fb = function(a), function(b)
        bracketed = np.sign(fa) * np.sign(fb) <= 0
        root = np.where(bracketed, np.where(np.abs(fa) < np.abs(fb), a, b), np.nan)
        pending = bracketed & (fa != 0) & (fb != 0)
        t = np.full(a.shape, 0.5)
        for _ in range(200):
            if not pending.any():
                break
            x = np.where(pending, a + t * (b - a), a)
            fx = function(x)
            same_side = np.sign(fx) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = x, fx
            root = np.where(pending, np.where(np.abs(fa) < np.abs(fb), a, b), root)
            least = tolerance / np.abs(b - a)
            pending &= (least < 0.5) & (fa != 0)
            # Inverse quadratic interpolation where it is safe, else bisection.
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            safe = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = np.clip(np.where(safe, quadratic, 0.5), least, 1 - least)
    return root
