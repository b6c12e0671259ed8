"""Quadratic meshes from structured patches of points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from catalogs.arrays import Floats, Indices, Mask
from fe_results.geometry.elements import ELEMENTS

# The nodes along each side of a QUAD8.
_SIDES = np.array([[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]])
_UPRIGHT = np.arange(4)[:, None] + [0, 16, 4]
HEXA20_EDGES = np.vstack([np.add(_SIDES, [0, 4, 0]), np.add(_SIDES, [4, 8, 4]), _UPRIGHT])
# The four faces of a HEXA20 that stand on the sides of its base, each as a QUAD8.
_WALLS = np.column_stack(
    [_SIDES[:, 0], _SIDES[:, 2], _SIDES[:, 2] + 4, _SIDES[:, 0] + 4, _SIDES[:, 1] + 4,
     _SIDES[:, 2] + 16, _SIDES[:, 1] + 8, _SIDES[:, 0] + 16]
)  # fmt: skip
_FACES = np.vstack([_WALLS, [0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]])


@dataclass(frozen=True, eq=False)
class Grid:
    """`points` as (nodes, axes), and `cells` as (cells, nodes): QUAD8, or HEXA20 in 3D."""

    points: Floats
    cells: Indices

    def where(self, axis: int, value: float) -> Mask:
        """The nodes on a plane."""
        return np.abs(self.points[:, axis] - value) <= 1e-12 * np.abs(self.points).max()

    def nearest(self, *point: float) -> int:
        """The node that is nearest to a point of the plane z = 0."""
        offsets = self.points - [*point, 0][: self.points.shape[1]]
        return int(np.abs(offsets).sum(axis=1).argmin())

    def free_sides(self) -> Indices:
        """In a plane, the sides that only one cell has, as (sides, 3), the middle node second."""
        sides = self.cells[:, _SIDES].reshape(-1, 3)
        return sides[np.bincount(sides[:, 1])[sides[:, 1]] == 1]

    def faces_on(self, axis: int, value: float) -> Indices:
        """In 3D, the faces on a plane that bounds the mesh, as QUAD8."""
        faces = self.cells[:, _FACES]
        return faces[self.where(axis, value)[faces].all(axis=2)]

    def face_forces(self, axis: int, value: float, stresses: Floats) -> Floats:
        """The force at each node, from normal `stresses` at the nodes of those faces."""
        faces, element = self.faces_on(axis, value), ELEMENTS["QUAD8"]
        line, weights = np.polynomial.legendre.leggauss(3)
        sites = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
        shapes, within = element.shapes(sites), np.delete(self.points, axis, axis=1)[faces]
        jacobians = np.einsum("fni,knp->fpik", within, element.gradients(sites))
        areas = np.abs(np.linalg.det(jacobians)) * np.outer(weights, weights).ravel()
        forces = (stresses[faces] @ shapes * areas) @ shapes.T
        return np.bincount(faces.ravel(), forces.ravel(), len(self.points)).astype(float)

    def pressure_shares(self, nodes: Mask) -> Floats:
        """Each node's share of a uniform load on the flat sides that some `nodes` make up."""
        if self.points.shape[1] == 2:
            sides, shares = self.cells[:, _SIDES], np.array([1, 4, 1])
        else:
            upright = _SIDES[:, [0, 2]]
            faces = [upright, upright + 4, _SIDES[:, 1:2] + 4, _SIDES[:, 1:2] + 8, upright + 16]
            sides, shares = self.cells[:, np.hstack(faces)], np.repeat([-1, 4], 4)
        sides = sides[nodes[sides].all(axis=2)]
        sides = sides[np.unique(np.sort(sides), axis=0, return_index=True)[1]]
        sizes = np.sort(np.ptp(self.points[sides], axis=1))[:, 1:].prod(axis=1)
        totals = np.bincount(sides.ravel(), np.outer(sizes, shares).ravel(), len(self.points))
        return totals / totals.sum()


def graded(
    start: float, end: float, first: float, growth: float, largest: float = np.inf
) -> Floats:
    """Ticks from `start` to `end`, whose gaps grow from about `first` to about `largest`."""
    length, gaps = abs(end - start), [min(first, largest)]
    if length == 0:
        return np.array([start])
    while sum(gaps) + min(gaps[-1] * growth, largest) / 2 < length:
        gaps.append(min(gaps[-1] * growth, largest))
    ticks = start + (end - start) * np.cumsum([0, *gaps]) / sum(gaps)
    ticks[-1] = end
    return ticks


def box(x: Floats, y: Floats) -> Floats:
    """The patch of some ticks along each axis, as (x, y, 2)."""
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1)


def joined(patches: Sequence[Floats], centre: tuple[float, float], radius: float) -> Grid:
    """QUAD8 from patches of corners, each (rows, columns, 2), which share the points that meet.

    A side whose ends lie on the circle of a notch follows that circle.
    """
    quads = np.concatenate(
        [
            np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=2).reshape(-1, 4, 2)
            for p in patches
        ]
    )
    is_clockwise = _is_clockwise(quads)
    quads[is_clockwise] = quads[is_clockwise, ::-1]
    middles = (quads + np.roll(quads, -1, axis=1)) / 2
    on_circle = np.abs(np.linalg.norm(quads - centre, axis=2) / radius - 1) < 1e-9
    is_curved = on_circle & np.roll(on_circle, -1, axis=1)
    outward = middles[is_curved] - centre
    middles[is_curved] = centre + outward * radius / np.linalg.norm(outward, axis=1, keepdims=True)
    points = np.hstack([quads, middles]).reshape(-1, 2)
    tolerance = 1e-4 * np.linalg.norm(quads - middles, axis=2).min()
    first = [min(alike) for alike in KDTree(points).query_ball_point(points, tolerance)]
    kept, cells = np.unique(first, return_inverse=True)
    return Grid(points[kept], cells.reshape(-1, 8))


def extruded(plane: Grid, levels: Floats) -> Grid:
    """HEXA20 from QUAD8, with a layer between each two `levels` of z."""
    count, corners = len(plane.points), plane.cells[:, :4]
    heights = np.interp(np.arange(2 * len(levels) - 1) / 2, np.arange(len(levels)), levels)
    points = np.column_stack([np.tile(plane.points, (len(heights), 1)), heights.repeat(count)])
    middles = plane.cells[:, 4:]
    layer = np.hstack([corners, corners + 2 * count, middles, middles + 2 * count, corners + count])
    cells = np.vstack([layer + 2 * count * index for index in range(len(levels) - 1)])
    kept, cells = np.unique(cells, return_inverse=True)
    return Grid(points[kept], cells.reshape(-1, 20))


def lengthened(grid: Grid, levels: Floats) -> Grid:
    """A solid with layers added along z, on its face at the first of the `levels`."""
    nodes, faces = np.unique(grid.faces_on(2, levels[0]), return_inverse=True)
    points, faces = grid.points[nodes, :2], faces.reshape(-1, 8)
    is_clockwise = _is_clockwise(points[faces])
    faces[is_clockwise] = faces[is_clockwise][:, [0, 3, 2, 1, 7, 6, 5, 4]]
    added = extruded(Grid(points, faces), levels)
    # The nodes of its first level come first, in their order.
    numbers = np.append(nodes, len(grid.points) + np.arange(len(added.points) - len(nodes)))
    every = np.vstack([grid.points, added.points[len(nodes) :]])
    return Grid(every, np.vstack([grid.cells, numbers[added.cells]]))


def _is_clockwise(quads: Floats) -> Mask:
    (ax, ay), (bx, by) = (quads[:, 2] - quads[:, 0]).T, (quads[:, 3] - quads[:, 1]).T
    return ax * by < ay * bx
