"""The virtual advance θ of a front, at the nodes."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.errors import BereminError
from fe_results.geometry.faces import face_nodes
from fe_results.geometry.mesh import Mesh
from global_approach.domain.crack import Crack


@dataclass(frozen=True)
class Ring:
    """The weight q is 1 within `inner` of the front, 0 beyond `outer`, and linear between."""

    inner: float
    outer: float

    def weights(self, distances: Floats) -> Floats:
        """q at some distances."""
        return ((self.outer - distances) / (self.outer - self.inner)).clip(0, 1)

    def halved(self) -> "Ring":
        """The ring against which this one is checked."""
        return Ring(self.inner / 2, self.outer / 2)


def usual_ring(crack: Crack) -> Ring:
    """Out to three quarters of the way to the nearest boundary, or to a closed front's centre."""
    clearance, points = crack.clearance, crack.front.points
    if crack.front.is_closed:
        clearance = min(clearance, np.linalg.norm(points - points[1:].mean(axis=0), axis=1).min())
    return Ring(0.375 * clearance, 0.75 * clearance)


class VirtualExtension:
    """θ = q·`directions` at the `nodes` of a mesh that lie within a ring.

    The local advance at a corner of the front is θ times that corner's hat function along it.
    """

    def __init__(self, mesh: Mesh, crack: Crack, ring: Ring, axisymmetric: bool) -> None:
        front, points = crack.front, mesh.points.T
        low, high = front.points.min(axis=0) - ring.outer, front.points.max(axis=0) + ring.outer
        near = np.flatnonzero(((points > low) & (points < high)).all(axis=1))
        abscissas, distances = front.nearest(points[near])
        is_inside = distances < ring.outer
        self.nodes, self.distances = near[is_inside], distances[is_inside]
        _check(ring, crack, self.distances)
        self.directions = crack.advance_at(abscissas[is_inside])
        self._make_tangent(mesh, crack)
        self._front = front
        self._segments, self._shares = front.segments_at(abscissas[is_inside])
        if len(front.points) > 1:
            self.areas = self._swept_areas(points, crack)
        else:
            self.areas = front.points[:, mesh.radial_axis] if axisymmetric else np.ones(1)

    def inside(self, mesh: Mesh) -> Mask:
        """For each node of the mesh, whether it advances."""
        inside = np.zeros(mesh.node_count, dtype=bool)
        inside[self.nodes] = True
        return inside

    def _make_tangent(self, mesh: Mesh, crack: Crack) -> None:
        """On the faces where the front ends, θ must not leave the body."""
        normals = np.zeros((mesh.node_count, mesh.dimension))
        for faces, nodes in face_nodes(mesh, crack.ends):
            normals[nodes] = crack.end_normals[faces, None]
        normals = normals[self.nodes]
        self.directions -= np.einsum("ni,ni->n", self.directions, normals)[:, None] * normals

    def _swept_areas(self, points: Floats, crack: Crack) -> Floats:
        """∫ q ds for each corner: the area that its local advance adds to the crack."""
        front = self._front
        close = np.flatnonzero(self.distances <= 1e-3 * np.diff(front.abscissas).min())
        gaps = np.linalg.norm(points[self.nodes[close]] - front.points[:, None], axis=2)
        directions = self.directions[close[gaps.argmin(axis=1)]]
        pieces = np.cross(crack.normal, np.diff(front.points, axis=0))
        # Each piece of the front has half its area swept by the node at either end.
        swept = np.abs(
            [np.einsum("ni,ni->n", pieces, own) / 2 for own in (directions[:-1], directions[1:])]
        )
        return self._by_corner(
            np.append(swept[0], 0) + np.append(0, swept[1]), *front.segments_at(front.abscissas)
        )

    def releases(self, forces: Floats, ring: Ring) -> Floats:
        """Π for each corner's local advance, from the configurational `forces` at `nodes`."""
        works = np.einsum("ni,in->n", self.directions, forces) * ring.weights(self.distances)
        return self._by_corner(works, self._segments, self._shares)

    def _by_corner(self, values: Floats, segments: np.ndarray, shares: Floats) -> Floats:
        """Σ values × each corner's hat function."""
        count = len(self._front.corners) - self._front.is_closed
        corners = np.append(segments, (segments + 1) % count)
        return np.bincount(
            corners, np.append(values * (1 - shares), values * shares), count
        ).astype(float)


def _check(ring: Ring, crack: Crack, distances: Floats) -> None:
    usual = usual_ring(crack)
    instead = f"Leave out R_INF and R_SUP, to take {usual.inner:.4g} and {usual.outer:.4g}."
    if ring == usual:
        instead = "Give R_INF and R_SUP, or refine the mesh round the front."
    if ring.outer > crack.clearance * (1 + 1e-6):
        cause = (
            f"the ring crosses a boundary, or another tip, at {crack.clearance:.4g} from the front."
        )
        raise BereminError(cause, f"Keep R_SUP under that. {instead}", ("R_SUP",))
    if ring.inner < crack.root:
        cause = (
            f"the blunt root reaches {crack.root:.4g} from the tip, beyond R_INF = "
            f"{ring.inner:.4g}."
        )
        raise BereminError(cause, f"The ring must go round the root. {instead}", ("R_INF",))
    if not (distances > ring.inner).any():
        cause = f"no node lies between {ring.inner:.4g} and {ring.outer:.4g} from the front."
        raise BereminError(cause, f"A ring must be some cells wide. {instead}", ("R_SUP",))
