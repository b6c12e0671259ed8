"""A function that is computed, and has no points."""

import threading
from collections.abc import Callable
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.errors import BereminError

# Code_Aster's library is not safe in threads.
_ONE_AT_A_TIME = threading.RLock()


class Formula(Function):
    """A FORMULE of a Code_Aster job. It serves wherever values alone are needed.

    Formulas with the same `identity` are equal.
    """

    def __init__(self, parameter: str, compute: Callable[[float], float], identity: str) -> None:
        self._identity = identity
        self.parameter = parameter
        self._compute = compute

    def __call__(self, argument: ArrayLike) -> Floats:
        at = np.asarray(argument, dtype=float)
        distinct, positions = np.unique(at, return_inverse=True)
        with _ONE_AT_A_TIME:
            values = np.array([self._value(one) for one in distinct.tolist()])
        return values[positions].reshape(at.shape)

    def _value(self, at: float) -> float:
        try:
            value = float(self._compute(at))
            problem = "" if np.isfinite(value) else f"it gives {value}"
        # The user's own expression may raise anything.
        except Exception as error:
            problem = f"{error!s:.200}".strip()
            problem = problem or type(error).__name__
        if problem:
            cause = f"{self.name or 'the formula'} fails at {self.parameter} = {at:g}: {problem}."
            raise BereminError(cause, "Make it hold over all the values that the result meets.")
        return value

    @property
    def is_tabulated(self) -> bool:
        return False

    def _no_points(self) -> NoReturn:
        raise BereminError(
            f"{self.name or 'the function'} is not linear between points, as it must be here.",
            "Tabulate it first, with Code_Aster's CALC_FONC_INTERP.",
        )

    abscissas = ordinates = property(_no_points)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"<formula {self.name} of {self.parameter}>"
