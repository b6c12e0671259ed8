"""Quadratic meshes from structured patches of points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from catalogs.arrays import Floats, Indices, Mask

# The nodes along each side of a QUAD8.
_SIDES = np.array([[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]])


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
    (ax, ay), (bx, by) = (quads[:, 2] - quads[:, 0]).T, (quads[:, 3] - quads[:, 1]).T
    is_clockwise = ax * by < ay * bx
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
