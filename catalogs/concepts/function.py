"""Piecewise-linear functions of one parameter, and their arithmetic."""

import html
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, without_mask
from catalogs.concepts.concept import Concept
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, counted, listing
from catalogs.floating_point import untrapped

# The parameter of a constant, in Code_Aster's words.
ANY_PARAMETER = "TOUTPARA"


class Extension(StrEnum):
    """How a function goes on beyond its points."""

    EXCLUDED = "EXCLU"
    CONSTANT = "CONSTANT"
    LINEAR = "LINEAIRE"


@dataclass(unsafe_hash=True, repr=False)
class Function(Concept):
    """A function of `parameter`, linear between points. Call it on a number or an array.

    `left` and `right` say how it goes on beyond them. Functions of one parameter add, subtract
    and multiply, with each other and with numbers, where all of them are defined. A product is
    exact at the points of its factors, and linear between those.
    """

    kind = "function"
    # So that a NumPy number times a function is a function, and no array.
    __array_ufunc__ = None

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

    @untrapped
    def __call__(self, argument: ArrayLike) -> Floats:
        at = np.asarray(without_mask(argument), dtype=float)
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
                    f"Add points to it, or extend it with {keyword} in the command that makes it.",
                )
            slope = (y[end] - y[inner]) / (x[end] - x[inner])
            values = np.where(beyond, y[end] + slope * (at - x[end]), values)
        return values

    def with_other_ordinates(self, ordinates: Floats, argument: float) -> Floats:
        """Its value at one `argument` for each row of `ordinates`, which is (rows, points)."""
        units = np.eye(len(self.abscissas)).tolist()
        ends = self.left, self.right
        return ordinates @ np.array(
            [Function(self.parameter, self.abscissas, tuple(one), *ends)(argument) for one in units]
        )

    def where_defined(self, argument: Floats) -> Floats:
        """Its values, with NaN where it would refuse to be extended."""
        before = (argument < self.abscissas[0]) & (self.left == Extension.EXCLUDED)
        after = (argument > self.abscissas[-1]) & (self.right == Extension.EXCLUDED)
        return self(np.where(before | after, np.nan, argument))

    def expect_parameter(self, parameter: str) -> "Function":
        """This function, if it is one of `parameter`."""
        if self.parameter not in (parameter, ANY_PARAMETER):
            raise BereminError(
                f"{self.name or 'this'} is a function of {self.parameter}, not of {parameter}.",
                f"Give a function whose NOM_PARA is {parameter}.",
            )
        return self

    @property
    def is_tabulated(self) -> bool:
        """Whether it has points."""
        return True

    @classmethod
    def constant(cls, value: float) -> "Function":
        """The same value, whatever the parameter."""
        return cls(ANY_PARAMETER, (0.0,), (float(value),), Extension.CONSTANT, Extension.CONSTANT)

    def __add__(self, other: "Function | float") -> "Function":
        return weighted_sum([(1, self), (1, _as_function(other))])

    def __sub__(self, other: "Function | float") -> "Function":
        return weighted_sum([(1, self), (-1, _as_function(other))])

    def __rsub__(self, other: float) -> "Function":
        return -self + other

    def __neg__(self) -> "Function":
        return self * -1

    def __mul__(self, other: "Function | float") -> "Function":
        factors = [self, _as_function(other)]
        return _combined(factors, lambda values: values[0] * values[1], is_linear=False)

    def __truediv__(self, other: float) -> "Function":
        return self * (1 / other)

    __radd__, __rmul__ = __add__, __mul__

    def __repr__(self) -> str:
        x, y, name = self.abscissas, self.ordinates, self.name or self.title
        heading = f"function {name}".strip()
        if self.parameter == ANY_PARAMETER:
            return f"<{heading}: the constant {y[0]:g}>"
        ranges = (
            f"{self.parameter} from {x[0]:g} to {x[-1]:g}, values from {min(y):g} to {max(y):g}"
        )
        return f"<{heading}: {counted(len(x), 'point')}, {ranges}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{table_of([self])._repr_html_()}"


class LogLinearFunction(Function):
    """A positive function whose logarithm is linear between its points, and beyond them."""

    def __call__(self, argument: ArrayLike) -> Floats:
        logs = tuple(np.log(self.ordinates).tolist())
        logarithm = Function(self.parameter, self.abscissas, logs, self.left, self.right)
        logarithm.name = self.name
        return np.exp(logarithm(argument))

    def with_other_ordinates(self, ordinates: Floats, argument: float) -> Floats:
        return np.exp(super().with_other_ordinates(np.log(ordinates), argument))


def _as_function(term: Function | float) -> Function:
    if not isinstance(term, Function | numbers.Real):
        raise TypeError(f"a function goes with a function or a number, not with {term!r:.40}")
    return term if isinstance(term, Function) else Function.constant(term)


def weighted_sum(terms: Sequence[tuple[float, Function]]) -> Function:
    """Σ coefficient × function, where all are defined."""
    coefficients, functions = zip(*terms, strict=True)
    return _combined(functions, lambda values: np.array(coefficients) @ values, is_linear=True)


def shared_parameter(functions: Sequence[Function]) -> str:
    """That of some functions, which must have one. A constant goes with any."""
    varying = [one for one in functions if one.parameter != ANY_PARAMETER]
    for one in varying:
        one.expect_parameter(varying[0].parameter)
    return varying[0].parameter if varying else ANY_PARAMETER


def _corners(functions: Sequence[Function]) -> Floats:
    """The abscissas of all the functions. A constant has none, unless all are."""
    varying = [one for one in functions if one.parameter != ANY_PARAMETER] or functions
    return np.unique(np.concatenate([one.abscissas for one in varying]))


def common_points(functions: Sequence[Function]) -> tuple[Floats, Floats]:
    """The abscissas of all the functions, where all are defined, and their values there."""
    parameter, x = shared_parameter(functions), _corners(functions)
    values = np.array([one.where_defined(x) for one in functions])
    defined = ~np.isnan(values).any(axis=0)
    if not defined.any():
        spans = listing(f"{one.abscissas[0]:g} to {one.abscissas[-1]:g}" for one in functions)
        cause = f"the functions share no value of {parameter}: they run from {spans}."
        raise BereminError(cause, "Extend them with PROL_GAUCHE and PROL_DROITE.")
    return x[defined], values[:, defined]


@untrapped
def _combined(
    functions: Sequence[Function], combine: Callable[[Floats], Floats], is_linear: bool
) -> Function:
    x, _ = common_points(functions)
    ends, span = [], np.ptp(x) or 1
    for kinds, beyond in (
        ([one.left for one in functions], x[0] - span),
        ([one.right for one in functions], x[-1] + span),
    ):
        sloping = kinds.count(Extension.LINEAR)
        if Extension.EXCLUDED in kinds or (sloping > 1 and not is_linear):
            ends.append(Extension.EXCLUDED)
            continue
        ends.append(Extension.LINEAR if sloping else Extension.CONSTANT)
        # One that levels off changes the slope at the end, which takes one more point to hold.
        if 0 < sloping < sum(one.parameter != ANY_PARAMETER for one in functions):
            x = np.union1d(x, [beyond])
    if len(x) == 1 and Extension.LINEAR in ends:
        x = np.union1d(x, [x[0] + (span if ends[1] is Extension.LINEAR else -span)])
    with np.errstate(over="ignore", invalid="ignore"):
        y = combine(np.array([one(x) for one in functions]))
    if not np.isfinite(y).all():
        raise BereminError("the combination is not finite.", "Check its coefficients.")
    return Function(shared_parameter(functions), tuple(x.tolist()), tuple(y.tolist()), *ends)


def table_of(functions: Sequence[Function]) -> Table:
    """A column for the parameter and one for each function, empty where it is not defined."""
    x = _corners(functions)
    columns = {shared_parameter(functions): x}
    for number, one in enumerate(functions, start=1):
        name = one.name or one.title or "VALE"
        columns[f"{name}_{number}" if name in columns else name] = one.where_defined(x)
    rows = (
        dict(zip(columns, row, strict=True)) for row in np.array([*columns.values()]).T.tolist()
    )
    return Table(list(columns), rows)


def first_crossing(times: Floats, values: Floats, level: ArrayLike) -> Floats:
    """The first instant at which `values`, linear in time, rise to `level`.

    `values` has time on its last axis. The answer is NaN where they never do,
    and the first instant where they start at or above it.

    Parameters
    ----------
    times : (steps,) rising instants.
    values : (..., steps).
    level : (...) or one value.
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
