"""Integration rules on the reference cells of `fe_results.geometry.elements`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats


@dataclass(frozen=True, eq=False)
class Rule:
    """Points, a row each, and their weights."""

    points: Floats
    weights: Floats

    @classmethod
    def of(cls, points: ArrayLike, weights: ArrayLike) -> "Rule":
        """A rule from lists. One weight stands for all."""
        located = np.array(points, dtype=float)
        return cls(located, np.broadcast_to(np.array(weights, dtype=float), len(located)))

    def __len__(self) -> int:
        return len(self.weights)

    def __add__(self, other: "Rule") -> "Rule":
        return Rule(
            np.vstack([self.points, other.points]), np.hstack([self.weights, other.weights])
        )

    def __mul__(self, other: "Rule") -> "Rule":
        """The product rule, in which this rule's points run fastest."""
        mine, theirs = np.tile(self.points, (len(other), 1)), other.points.repeat(len(self), axis=0)
        return Rule(np.hstack([mine, theirs]), np.outer(other.weights, self.weights).ravel())

    def taken(self, order: Sequence[int]) -> "Rule":
        """The same points in another order."""
        return Rule(self.points[list(order)], self.weights[list(order)])

    def on_axes(self, *axes: int) -> "Rule":
        """The rule with its coordinates in another order."""
        return Rule(self.points[:, axes], self.weights)

    def matches(self, other: "Rule") -> bool:
        """Whether both have the same points in the same order."""
        return self is other or (
            len(self) == len(other) and np.allclose(self.points, other.points, atol=1e-6)
        )


def gauss(count: int, power: int = 0) -> Rule:
    """Gauss's rule on [-1, 1], rising, for the weight (1 - x)^power (Golub and Welsch)."""
    k = np.arange(1, count)
    s = 2 * k + power
    diagonal = np.hstack([-power / (power + 2), -(power**2) / (s * (s + 2))])
    beside = 2 * k * (k + power) / (s * np.sqrt(s**2 - 1))
    points, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    return Rule(points[:, None], 2 ** (power + 1) / (power + 1) * vectors[0] ** 2)


def box(line: Rule, dimension: int) -> Rule:
    """A line's rule on a square or a cube, with the first axis running fastest."""
    return line * line if dimension == 2 else line * line * line


def cone(base: Rule, count: int) -> Rule:
    """A rule on the cone over `base`, whose apex is at 1 on a further axis."""
    dimension = base.points.shape[1]
    product = base * gauss(count, dimension)
    height = (product.points[:, -1:] + 1) / 2
    points = np.hstack([product.points[:, :-1] * (1 - height), height])
    return Rule(points, product.weights / 2 ** (dimension + 1))


def orbit(dimension: int, a: float, weight: float) -> Rule:
    """On a simplex, the point (a, a...) and its images: one near each corner, in their order."""
    points = np.full((dimension + 1, dimension), a)
    points[1:] += np.eye(dimension) * (1 - (dimension + 1) * a)
    return Rule.of(points, weight)


def _edge_orbit(a: float, weight: float) -> Rule:
    b = 0.5 - a
    return Rule.of([(b, a, a), (a, b, a), (a, a, b), (a, b, b), (b, a, b), (b, b, a)], weight)


_ROOT_15 = 15**0.5

TRIANGLE_1 = Rule.of([(1 / 3, 1 / 3)], 1 / 2)
TRIANGLE_3 = orbit(2, 1 / 6, 1 / 6)
TRIANGLE_6 = orbit(2, 0.0915762135097707, 0.0549758718276609) + orbit(
    2, 0.4459484909159649, 0.1116907948390057
)
TRIANGLE_7 = (
    Rule.of([(1 / 3, 1 / 3)], 9 / 80)
    + orbit(2, (6 + _ROOT_15) / 21, (155 + _ROOT_15) / 2400)
    + orbit(2, (6 - _ROOT_15) / 21, (155 - _ROOT_15) / 2400)
)
TRIANGLE_25 = cone(Rule((gauss(5).points + 1) / 2, gauss(5).weights / 2), 5)

TETRAHEDRON_1 = Rule.of([(1 / 4, 1 / 4, 1 / 4)], 1 / 6)
TETRAHEDRON_4 = orbit(3, (5 - 5**0.5) / 20, 1 / 24)
TETRAHEDRON_5 = Rule.of([(1 / 4, 1 / 4, 1 / 4)], -2 / 15) + orbit(3, 1 / 6, 3 / 40)
TETRAHEDRON_14 = (
    orbit(3, 0.0927352503108912, 0.0122488405193937)
    + orbit(3, 0.3108859192633006, 0.0187813209530026)
    + _edge_orbit(0.0455037041256497, 0.0070910034628469)
)
