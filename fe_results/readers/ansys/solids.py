"""Ansys's solid elements, and how the values at their corners go back to their Gauss points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from catalogs.journal import warn
from fe_results.geometry import quadrature
from fe_results.geometry.elements import ELEMENTS, Element, linear_form
from fe_results.geometry.quadrature import Rule
from fe_results.readers.ansys.library import ElementType
from fe_results.source import Modelling

_CELLS = {182: "QUAD4", 183: "QUAD8", 185: "HEXA8", 186: "HEXA20", 187: "TETRA10"}
# Links, beams, pipes, springs, masses and joints may have a stress, but are no continuum.
LINES = {1, 3, 4, 8, 10, 11, 14, 16, 18, 21, 39, 40, 44, 180, 184, 188, 189, 288, 289, 290}
SHELLS = {41, 43, 61, 63, 93, 181, 208, 209, 281}
_PLANE_MODELS = {
    0: Modelling.PLANE_STRESS,
    1: Modelling.AXISYMMETRIC,
    2: Modelling.PLANE_STRAIN,
    3: Modelling.PLANE_STRESS,
}
_UNREAD_OPTIONS = {5: "in generalised plane strain", 6: "with torsion"}
# The nodes of a hexahedron that are left when it has collapsed to a tetrahedron.
_TETRAHEDRON = [0, 1, 2, 4, 8, 9, 11, 16, 17, 18]
# And those of a SOLID186 that has collapsed to a wedge.
_WEDGE = [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18]
COPIED, EXTRAPOLATED = 0, 2


@dataclass(frozen=True, eq=False)
class Solids:
    """Elements of one type and one shape, which are its `rows`.

    A record has values at `stored_corners` corners. `kept` says which of Ansys's nodes are those
    of `element`, the corners first.
    """

    kind: ElementType
    rows: Indices
    element: Element
    model: Modelling
    kept: list[int]
    stored_corners: int

    @property
    def positions(self) -> Indices:
        """Where they are among all the elements of the file."""
        return self.kind.positions[self.rows]

    @property
    def rule(self) -> Rule:
        """The Gauss point nearest to each corner. A wedge has three more, at mid-height."""
        element = self.element
        if element.shape == "PENTA":
            return quadrature.TRIANGLE_3 * quadrature.gauss(3)
        simplices = {"TRIA": quadrature.TRIANGLE_3, "TETRA": quadrature.TETRAHEDRON_4}
        corners = element.nodes[: element.corner_count]
        return simplices.get(element.shape) or Rule.of(corners / np.sqrt(3), 1)

    def at_corners(self, records: Floats) -> Floats:
        """From (elements, values) as they are stored, to (elements, corners, components)."""
        by_corner = records.reshape(len(records), self.stored_corners, -1)
        return by_corner[:, self.kept[: self.element.corner_count]]

    def as_copied(self, at_corners: Floats) -> Floats:
        """At the Gauss points, values that were copied from them. A wedge's middle is estimated."""
        if self.element.shape != "PENTA":
            return at_corners
        bottom, top = np.split(at_corners, 2, axis=1)
        return np.concatenate([bottom, (bottom + top) / 2, top], axis=1)

    def at_gauss_points(self, at_corners: Floats, extrapolation: int, has_yielded: Mask) -> Floats:
        """Undo the extrapolation, in the elements where Ansys made one."""
        if extrapolation == COPIED:
            return self.as_copied(at_corners)
        restored = linear_form(self.element).shapes(self.rule.points).T @ at_corners
        if extrapolation == EXTRAPOLATED:
            return restored
        return np.where(has_yielded[:, None, None], self.as_copied(at_corners), restored)

    def at_nodes(self, records: Floats) -> Floats:
        """A scalar at each node, from one that is stored at the nodes, or at the corners alone."""
        if records.shape[1] > max(self.kept):
            return records[:, self.kept]
        corners = records[:, self.kept[: self.element.corner_count]]
        return corners @ linear_form(self.element).shapes(self.element.nodes)


def is_read(kind: ElementType) -> bool:
    """Whether a type is one of the solids."""
    return kind.number in _CELLS


def solids_of(kind: ElementType, label: str) -> Iterator[Solids]:
    """The elements of a type, shape by shape. Those collapsed in another way stay full cells."""
    model = _model_of(kind, label)
    is_triangle = kind.number == 183 and kind.options[0] == 1
    element = ELEMENTS["TRIA6" if is_triangle else _CELLS[kind.number]]
    corners, nodes = element.corner_count, kind.nodes
    is_tetrahedron, is_wedge = np.zeros((2, len(nodes)), dtype=bool)
    if element.shape == "HEXA":
        is_tetrahedron = (nodes[:, 2] == nodes[:, 3]) & (nodes[:, 4:8] == nodes[:, 4:5]).all(axis=1)
    if is_tetrahedron.any():
        cell = ELEMENTS["TETRA4" if kind.number == 185 else "TETRA10"]
        kept = _TETRAHEDRON[: len(cell.nodes)]
        yield Solids(kind, np.flatnonzero(is_tetrahedron), cell, model, kept, corners)
    if kind.number == 186:
        is_wedge = (nodes[:, [2, 6]] == nodes[:, [3, 7]]).all(axis=1) & ~is_tetrahedron
    if is_wedge.any():
        yield Solids(kind, np.flatnonzero(is_wedge), ELEMENTS["PENTA15"], model, _WEDGE, corners)
    if (is_full := ~(is_tetrahedron | is_wedge)).any():
        if kind.number == 186 and kind.options[1] == 1:
            warn(
                Kind.ESTIMATED_POINTS,
                f"{label} has SOLID186 bricks with 14 points (KEYOPT(2) = 1), and stores 8 values. "
                "The stress is estimated at 2 × 2 × 2 points, so its peaks may be off. Use "
                "KEYOPT(2) = 0.",
            )
        kept = list(range(len(element.nodes)))
        yield Solids(kind, np.flatnonzero(is_full), element, model, kept, corners)


def _model_of(kind: ElementType, label: str) -> Modelling:
    option, is_plane = kind.options[2], kind.number < 185
    if is_plane and option in _PLANE_MODELS:
        return _PLANE_MODELS[option]
    if not is_plane and (option == 0 or kind.number == 187):
        return Modelling.SOLID
    name = f"{'PLANE' if is_plane else 'SOLID'}{kind.number}"
    what = _UNREAD_OPTIONS.get(option, "of an unknown kind") if is_plane else "that are layered"
    raise BereminError(
        f"{label} has {name} elements {what} (KEYOPT(3) = {option}), which are not read.",
        "Use homogeneous solids, or plane stress, plane strain or axisymmetry without torsion.",
    )
