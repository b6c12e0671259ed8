"""The root finder, against closed forms."""

import numpy as np
from numpy.testing import assert_allclose

from reca_weibull.estimation.roots import find_roots


def test_smooth_roots_take_a_third_of_the_steps_of_bisection():
    cubes, calls = np.array([1100, 1500, 1700, 5000]), []

    def function(x):
        calls.append(x)
        return x**3 - cubes

    roots = find_roots(function, np.full(4, 10.0), np.full(4, 12.0))
    assert_allclose(roots, [*np.cbrt(cubes[:3]), np.nan], rtol=1e-13)
    assert len(calls) < np.log2(2 / 1e-13) / 3
