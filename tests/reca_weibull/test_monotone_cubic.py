"""The cubic of the step check, against SciPy's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import PchipInterpolator

from reca_weibull.checks.monotone_cubic import monotone_cubic


@pytest.mark.parametrize("count", [2, 3, 4, 9])
@pytest.mark.parametrize("seed", range(10))
def test_it_is_scipys_pchip(count, seed):
    random = np.random.default_rng(seed)
    x = random.lognormal(size=count).cumsum()
    y = (random.lognormal(sigma=2, size=count) * (random.random(count) > 0.2)).cumsum()
    places = np.append(x, np.linspace(x[0] - 0.1, x[-1] + 0.1, 50))
    found = [monotone_cubic(x, y, at) for at in places]
    assert_allclose(found, PchipInterpolator(x, y)(places), rtol=1e-11, atol=1e-11)
