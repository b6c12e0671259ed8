"""σW(m) tabulated once, so that scans and bootstrap draws never go back to the sites."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from post_elem_weibull.history import StressHistory

_SPACING = 0.1
_STENCIL = np.arange(6)
# Row i holds the coefficients of the polynomial that is 1 at node i of the stencil.
_LAGRANGE = np.linalg.inv(np.vander(_STENCIL - 2.5)).T


class StressCurves:
    """σW at the steps of some histories, side by side: ln σW is piecewise quintic in ln m."""

    def __init__(self, histories: Sequence[StressHistory], lowest: float, highest: float) -> None:
        count = int(np.log(highest / lowest) / _SPACING) + len(_STENCIL)
        self._first = np.log(lowest) - 2 * _SPACING
        moduli = np.exp(self._first + _SPACING * np.arange(count))
        stresses = np.hstack([history.tabulate(moduli) for history in histories])
        self._stressed = (stresses != 0).any(axis=0)
        self._logs = np.log(np.where(self._stressed, stresses, 1))

    def __call__(self, moduli: Floats) -> Floats:
        """σW, with one more axis than `moduli`, for the steps."""
        position = (np.log(moduli) - self._first) / _SPACING
        start = np.nan_to_num(position - 2).astype(int).clip(0, len(self._logs) - len(_STENCIL))
        weights = ((position - start - 2.5)[..., None] ** _STENCIL[::-1]) @ _LAGRANGE.T
        logs = sum(weights[..., [i]] * self._logs[start + i] for i in _STENCIL)
        return np.exp(logs) * self._stressed
