"""Piecewise-linear functions of one parameter."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from catalogs.concepts.concept import Concept
from catalogs.errors import BereminError


class Extension(StrEnum):
    """How a function goes on beyond its points."""

    EXCLUDED = "EXCLU"
    CONSTANT = "CONSTANT"
    LINEAR = "LINEAIRE"


@dataclass(unsafe_hash=True)
class Function(Concept):
    """A function of `parameter`, linear between points. Call it on a number or an array.

    `left` and `right` say how it goes on beyond them.
    """

    kind = "function"

    parameter: str
    abscissas: tuple[float, ...]
    ordinates: tuple[float, ...]
    left: Extension = Extension.EXCLUDED
    right: Extension = Extension.EXCLUDED

    def __post_init__(self) -> None:
        x = self.abscissas
        if len(x) != len(self.ordinates):
            raise BereminError(
                f"there are {len(x)} abscissas and {len(self.ordinates)} ordinates.",
                "Give one ordinate for each abscissa.",
            )
        falls = np.flatnonzero(np.diff(x) <= 0)
        if falls.size:
            raise BereminError(
                f"the abscissas must rise, but {x[falls[0] + 1]:g} follows {x[falls[0]]:g}.",
                "Sort the points, and give each abscissa once.",
            )
        if len(x) < 2 and Extension.LINEAR in (self.left, self.right):
            raise BereminError("LINEAIRE needs two points.", "Add one, or use CONSTANT.")

    def __call__(self, argument: ArrayLike) -> Floats:
        at = np.asarray(argument, dtype=float)
        x, y = self.abscissas, self.ordinates
        values = np.interp(at, x, y)
        # An interpolated temperature may pass the last point by its rounding.
        slack = 1e-9 * max(abs(x[0]), abs(x[-1]))
        ends = (
            (self.left, at < x[0] - slack, 0, 1, "PROL_GAUCHE"),
            (self.right, at > x[-1] + slack, -1, -2, "PROL_DROITE"),
        )
        for extension, beyond, end, inner, keyword in ends:
            if extension == Extension.CONSTANT or not beyond.any():
                continue
            if extension == Extension.EXCLUDED:
                raise BereminError(
                    f"the function {self.name or 'given'} is needed at {self.parameter} = "
                    f"{at[beyond].flat[0]:.10g}, but it runs from {x[0]:g} to {x[-1]:g}.",
                    f"Add points to it, or extend it with DEFI_FONCTION's {keyword}.",
                )
            slope = (y[end] - y[inner]) / (x[end] - x[inner])
            values = np.where(beyond, y[end] + slope * (at - x[end]), values)
        return values

    def where_defined(self, argument: Floats) -> Floats:
        """Its values, with NaN where it would refuse to be extended."""
        before = (argument < self.abscissas[0]) & (self.left == Extension.EXCLUDED)
        after = (argument > self.abscissas[-1]) & (self.right == Extension.EXCLUDED)
        return self(np.where(before | after, np.nan, argument))

    def expect_parameter(self, parameter: str) -> "Function":
        """This function, if it is one of `parameter`."""
        if self.parameter != parameter:
            raise BereminError(
                f"{self.name or 'this'} is a function of {self.parameter}, not of {parameter}.",
                f"Give a function whose NOM_PARA is {parameter}.",
            )
        return self


def first_crossing(times: Floats, values: Floats, level: ArrayLike) -> Floats:
    """The first instant at which `values`, linear in time, rise to `level`.

    `values` has time on its last axis. The answer is NaN where they never do,
    and the first instant where they start at or above it.
    """
    level = np.asarray(level, dtype=float)[..., None]
    reached = values >= level
    values = np.broadcast_to(values, reached.shape)
    after = reached.argmax(axis=-1)[..., None]
    before = np.maximum(after - 1, 0)
    low, high = (np.take_along_axis(values, index, -1) for index in (before, after))
    fraction = (level - low) / np.where(after > 0, high - low, np.inf)
    instants = times[before] + fraction * (times[after] - times[before])
    return np.where(reached.any(axis=-1), instants[..., 0], np.nan)
