"""The free faces of a mesh, as they are seen from a crack's front."""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.errors import BereminError
from fe_results.geometry.faces import boundary_of
from fe_results.geometry.front import Front
from fe_results.result import Result

# As sines: how far a lip may slope, and how far NORMALE may be from the mesh's own normal.
SLOPE, TILT = 0.1, 0.02


def unit(vectors: Floats) -> Floats:
    """Vectors of length 1, on the last axis. One of length 0 stays so."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def along(front: Front, vectors: Floats, abscissas: Floats) -> Floats:
    """Vectors that are known at the points of a front, at other places along it."""
    return np.transpose([np.interp(abscissas, front.abscissas, one) for one in vectors.T])


def normals_to(front: Front, normal: Floats) -> Floats:
    """At each point, a unit vector in the crack's plane and across the front, of either sense."""
    if len(normal) == 2:
        return np.array([[normal[1], -normal[0]]])
    pieces = unit(np.diff(front.points, axis=0))
    if (tilt := np.abs(pieces @ normal).max()) > TILT:
        raise BereminError(
            "NORMALE is not normal to the front: it is up to "
            f"{np.degrees(np.arcsin(min(tilt, 1))):.3g}° off.",
            "Give the normal to the crack's plane. A front that lies in no plane cannot be used.",
            ("NORMALE",),
        )
    ends = pieces[[-1, 0]] if front.is_closed else pieces[[0, -1]]
    tangents = np.vstack([ends[:1], pieces]) + np.vstack([pieces, ends[1:]])
    return unit(np.cross(normal, tangents))


class Faces:
    """The free faces. Arrays have a value a face.

    `nearest` and `farthest` are its distances from the front, and `heights` from the crack's plane.
    `tilts` is the sine of its angle with that plane. The sign of `ahead` says on which side of the
    front it lies, and it `looks_along` the front if the front could end on it.
    """

    def __init__(self, result: Result, front: Front, normal: Floats) -> None:
        self.boundary = boundary = boundary_of(result.mesh, result.carried)
        self.corners = corners = result.mesh.points.T[boundary.corners]
        first, second, *others = corners.transpose(1, 0, 2)
        areas = (
            np.cross(others[0] - first, others[1] - second)
            if others
            else (second - first)[:, ::-1] * [1, -1]
        )
        self.areas, self.normals = np.linalg.norm(areas, axis=1), unit(areas)
        self.tilts = np.sqrt((1 - (self.normals @ normal) ** 2).clip(0))
        self.sizes = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
        # The side of a collapsed cell may have nodes of its own, and no area.
        self.exists = self.areas > 1e-6 * np.maximum(self.sizes, 1e-6 * result.mesh.extent) ** (
            len(normal) - 1
        )

        # Each corner is measured from its own nearest point, so that a curved front bends nothing.
        places = corners.reshape(-1, len(normal))
        abscissas, distances = front.nearest(places)
        offsets = (places - along(front, front.points, abscissas)).reshape(corners.shape)
        across = unit(along(front, normals_to(front, normal), abscissas)).reshape(corners.shape)
        self.to_corners = distances.reshape(boundary.corners.shape)
        self.farthest = self.to_corners.max(axis=1)
        self.nearest = np.minimum(
            self.to_corners.min(axis=1), front.nearest(corners.mean(axis=1))[1]
        )
        self.heights = np.abs(offsets @ normal).max(axis=1)
        self.ahead = (offsets * across).sum(axis=(1, 2))
        facing = np.einsum("fi,fi->f", self.normals, unit(across.sum(axis=1)))
        self.looks_along = self.tilts**2 - facing**2 > 0.25

    def first(self, chosen: Mask) -> int:
        """The one of some that is nearest to the front."""
        return int(np.where(chosen, self.nearest + 1e-6 * self.farthest, np.inf).argmin())

    def joined_to(self, found: Mask, chosen: Mask) -> Mask:
        """The `chosen` faces that can be reached from those `found`, through their corners."""
        corners = self.boundary.corners
        reached = np.zeros(corners.max() + 1, dtype=bool)
        while not reached[corners[found]].all():
            reached[corners[found]] = True
            found = chosen & reached[corners].any(axis=1)
        return found

    def mean_normal(self, chosen: Mask, like: Floats) -> Floats:
        """That of some faces, by area, on the side of `like`."""
        normals = self.normals[chosen]
        return unit((np.sign(normals @ like) * self.areas[chosen]) @ normals)
