"""Reference elements, each declared by its nodes and the functions that it spans.

Nodes are in MED's order. VTK, Abaqus and CalculiX differ from it by a mirror image, which
changes no volume; a reader whose order differs by more gives the element its own `nodes`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.geometry import quadrature
from fe_results.geometry.quadrature import Rule, box, cone, gauss

Basis = Callable[..., list[Any]]


@dataclass(frozen=True, eq=False)
class Element:
    """A cell type. Its corners come first; `full_rule` integrates its volume exactly."""

    name: str
    shape: str
    corner_count: int
    nodes: Floats
    basis: Basis
    full_rule: Rule

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self.nodes.shape[1]

    def shapes(self, points: Floats) -> Floats:
        """The shape functions, as (nodes, points)."""
        return self._coefficients @ self._basis_at(points)

    def gradients(self, points: Floats) -> Floats:
        """Their derivatives, as (axes, nodes, points). A complex step makes them exact."""
        step = 1e-30
        return np.array(
            [self.shapes(points + 1j * step * axis).imag / step for axis in np.eye(self.dimension)]
        )

    def with_nodes(self, nodes: Floats) -> "Element":
        """The same element with its nodes in another order."""
        return replace(self, nodes=nodes)

    def order_of(self, nodes: Floats) -> Indices:
        """Which of this element's nodes lies nearest to each of `nodes`."""
        return np.abs(nodes[:, None] - self.nodes).sum(axis=2).argmin(axis=1)

    def _basis_at(self, points: Floats) -> Floats:
        return np.array(np.broadcast_arrays(*self.basis(*points.T)))

    @cached_property
    def _coefficients(self) -> Floats:
        return np.linalg.inv(self._basis_at(self.nodes))


def _linear(*axes: Any) -> list[Any]:
    return [1, *axes]


def _quadratic(*axes: Any) -> list[Any]:
    return [1, *axes, *(a * b for i, a in enumerate(axes) for b in axes[i:])]


def _times(first: list[Any], second: list[Any]) -> list[Any]:
    return [a * b for a in first for b in second]


def _quad4(x: Any, y: Any) -> list[Any]:
    return [1, x, y, x * y]


def _quad8(x: Any, y: Any) -> list[Any]:
    return [*_quadratic(x, y), x * x * y, x * y * y]


def _quad9(x: Any, y: Any) -> list[Any]:
    return _times(_quadratic(x), _quadratic(y))


def _tria7(x: Any, y: Any) -> list[Any]:
    return [*_quadratic(x, y), x * y * (1 - x - y)]


def _prism(face: Basis, middle: Basis | None = None) -> Basis:
    """A face's functions, linear along z, and those of the nodes at mid-height."""
    return lambda x, y, z: (
        _times(face(x, y), [1, z]) + (_times(middle(x, y), [z * z]) if middle else [])
    )


def _pyramid(polynomials: Basis, factors: Basis) -> Basis:
    """Bedrosian's rational functions. The tiny term makes them 0 at the apex."""
    return lambda x, y, z: polynomials(x, y, z) + _times(factors(x, y), [x * y / (1 - z + 1e-100)])


_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_CORNERS: dict[str, Sequence[tuple[int, ...]]] = {
    "TRIA": _TRIANGLE,
    "QUAD": _SQUARE,
    "TETRA": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "PYRAM": [*((x, y, 0) for x, y in _SQUARE), (0, 0, 1)],
    "PENTA": [(x, y, z) for z in (-1, 1) for x, y in _TRIANGLE],
    "HEXA": [(x, y, z) for z in (-1, 1) for x, y in _SQUARE],
}
# Each further node lies at the centre of the corners that its digits name.
_FURTHER_NODES = {
    "TRIA": "01 12 20 012",
    "QUAD": "01 12 23 30 0123",
    "TETRA": "01 12 20 03 13 23",
    "PYRAM": "01 12 23 30 04 14 24 34",
    "PENTA": "01 12 20 34 45 53 03 14 25 0134 1245 0235",
    "HEXA": "01 12 23 30 45 56 67 74 04 15 26 37 0123 0145 1256 2367 0347 4567 01234567",
}


def _element(shape: str, count: int, basis: Basis, full_rule: Rule) -> Element:
    corners = np.array(_CORNERS[shape], dtype=float)
    further = [corners[list(map(int, n))].mean(axis=0) for n in _FURTHER_NODES[shape].split()]
    nodes = np.vstack([corners, further])[:count]
    return Element(f"{shape}{count}", shape, len(corners), nodes, basis, full_rule)


ELEMENTS = {
    element.name: element
    for element in (
        _element("TRIA", 3, _linear, quadrature.TRIANGLE_6),
        _element("TRIA", 6, _quadratic, quadrature.TRIANGLE_7),
        _element("TRIA", 7, _tria7, quadrature.TRIANGLE_25),
        _element("QUAD", 4, _quad4, box(gauss(2), 2)),
        _element("QUAD", 8, _quad8, box(gauss(3), 2)),
        _element("QUAD", 9, _quad9, box(gauss(3), 2)),
        _element("TETRA", 4, _linear, quadrature.TETRAHEDRON_14),
        _element("TETRA", 10, _quadratic, quadrature.TETRAHEDRON_14),
        _element("PYRAM", 5, _pyramid(_linear, lambda x, y: [1]), cone(box(gauss(2), 2), 2)),
        _element("PYRAM", 13, _pyramid(_quadratic, _linear), cone(box(gauss(3), 2), 3)),
        _element("PENTA", 6, _prism(_linear), quadrature.TRIANGLE_6 * gauss(2)),
        _element("PENTA", 15, _prism(_quadratic, _linear), quadrature.TRIANGLE_7 * gauss(3)),
        _element("PENTA", 18, _prism(_quadratic, _quadratic), quadrature.TRIANGLE_7 * gauss(3)),
        _element("HEXA", 8, _prism(_quad4), box(gauss(2), 3)),
        _element("HEXA", 20, _prism(_quad8, _quad4), box(gauss(3), 3)),
        _element("HEXA", 27, _prism(_quad9, _quad9), box(gauss(3), 3)),
    )
}


def linear_form(element: Element) -> Element:
    """The element with the same corners and no other node."""
    return ELEMENTS[f"{element.shape}{element.corner_count}"]
