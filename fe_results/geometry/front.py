"""A crack's front: a line of nodes in their order, or in 2D one point."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.geometry.faces import face_corners
from fe_results.geometry.mesh import Mesh

# Nodes that are closer than this share of the mesh's size are at one place.
_SAME_PLACE = 1e-9


@dataclass(frozen=True, eq=False)
class Front:
    """A broken line through `points`, as (points, axes).

    `corners` says which of them are corners of cells; the others are mid-side nodes. A *segment*
    runs from one corner to the next. A closed front repeats its first point at its end.
    """

    points: Floats
    corners: Indices

    @property
    def is_closed(self) -> bool:
        """Whether it is a loop, as that of a buried crack is."""
        return len(self.points) > 1 and bool((self.points[0] == self.points[-1]).all())

    @cached_property
    def abscissas(self) -> Floats:
        """The length along it, up to each point."""
        return np.append(0, np.linalg.norm(np.diff(self.points, axis=0), axis=1).cumsum())

    def nearest(self, places: Floats) -> tuple[Floats, Floats]:
        """For `places` as (places, axes): the abscissa of its nearest point, and the distance."""
        if len(self.points) == 1:
            return np.zeros(len(places)), np.linalg.norm(places - self.points, axis=1)
        from scipy.spatial import KDTree

        pieces, lengths = np.diff(self.points, axis=0), np.diff(self.abscissas)
        vertex = KDTree(self.points).query(places)[1]
        found = []
        for beside in (vertex - 1, vertex):
            piece = beside % len(pieces) if self.is_closed else beside.clip(0, len(pieces) - 1)
            offsets = places - self.points[piece]
            share = (np.einsum("ni,ni->n", offsets, pieces[piece]) / lengths[piece] ** 2).clip(0, 1)
            distance = np.linalg.norm(offsets - share[:, None] * pieces[piece], axis=1)
            found.append([self.abscissas[piece] + share * lengths[piece], distance])
        before, after = np.array(found)
        best = np.asarray(np.where(before[1] <= after[1], before, after), dtype=float)
        return best[0], best[1]

    def segments_at(self, abscissas: Floats) -> tuple[Indices, Floats]:
        """The segment that holds each abscissa, and how far along it that is, from 0 to 1."""
        place = np.interp(abscissas, self.abscissas[self.corners], np.arange(len(self.corners)))
        segments = np.minimum(place.astype(int), max(len(self.corners) - 2, 0))
        return segments, place - segments


def tip_at(point: Floats) -> Front:
    """The front of a crack in a 2D model."""
    return Front(point[None], np.zeros(1, dtype=int))


def front_of(mesh: Mesh, group: str) -> Front:
    """From a group of nodes in any order. It starts at its end of the lowest x, then y, then z."""
    if mesh.is_cloud:
        raise BereminError(
            f"{mesh.name} is points with no mesh, so it has no front.", "Read the mesh too."
        )
    nodes = mesh.group(group, of_nodes=True)
    places = mesh.points[:, nodes].T
    if mesh.dimension == 2:
        if np.ptp(places, axis=0).max() > _SAME_PLACE * mesh.extent:
            cause = f"the {len(nodes)} nodes of {group} are not at one place, as a tip is in 2D."
            raise BereminError(cause, "Name the tip's node alone, or give its POINT.")
        return tip_at(places[0])
    # Collapsed cells have several nodes at each place. Each place is known by its rank.
    rounded = np.rint((places - places.min(axis=0)) / (1e-7 * mesh.extent))
    _, first, ranks = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    rank_of_node = np.full(mesh.node_count, -1)
    rank_of_node[nodes], places = ranks.ravel(), places[first]
    middles = dict(_edges(mesh, rank_of_node))
    path = _path(list(middles), places, group)
    points, corners = [places[path[0]]], [0]
    for ends in pairwise(path):
        points += [*middles[min(ends), max(ends)], places[ends[1]]]
        corners.append(len(points) - 1)
    front = Front(np.array(points), np.array(corners))
    if front.nearest(places)[1].max() > 0.01 * np.diff(front.abscissas).min():
        raise _not_a_line(group, "some of its nodes are on no edge between the others")
    return front


def _edges(mesh: Mesh, rank_of_node: Indices) -> Iterator[tuple[tuple[int, int], list[Floats]]]:
    """The edges of cells between two ranked nodes, each with its mid-side point if it has one."""
    for block in mesh.blocks:
        element = block.element
        cells = block.connectivity[(rank_of_node[block.connectivity] >= 0).any(axis=1)]
        faces = face_corners(element)
        for start, end in {*zip(faces.flat, np.roll(faces, 1, axis=1).flat, strict=True)}:
            centre = element.nodes[[start, end]].mean(axis=0)
            middle = np.flatnonzero((element.nodes == centre).all(axis=1))
            ranks = np.sort(rank_of_node[cells[:, [start, end]]])
            for row in np.flatnonzero((ranks[:, 0] >= 0) & (ranks[:, 0] < ranks[:, 1])):
                yield tuple(ranks[row].tolist()), list(mesh.points[:, cells[row, middle]].T)


def _path(edges: list[tuple[int, int]], places: Floats, group: str) -> list[int]:
    """The places in the order in which some edges join them."""
    beside: dict[int, set[int]] = {}
    for one, other in edges:
        beside.setdefault(one, set()).add(other)
        beside.setdefault(other, set()).add(one)
    # On a curved front, a tetrahedron may have an edge that cuts a corner.
    for one, other in sorted(
        edges, key=lambda edge: -np.linalg.norm(np.subtract(*places[[*edge]]))
    ):
        if beside[one] & beside[other] and len(beside) > 3:
            beside[one].remove(other)
            beside[other].remove(one)
    if not beside or max(map(len, beside.values())) > 2:
        raise _not_a_line(group, "it branches" if beside else "no edge of a cell joins its nodes")
    path = [min(beside, key=lambda rank: (len(beside[rank]), rank))]
    while beside[path[-1]]:
        path.append(min(beside[path[-1]]))
        beside[path[-2]].remove(path[-1])
        beside[path[-1]].remove(path[-2])
    if any(beside.values()):
        raise _not_a_line(group, "it is not connected")
    return path


def _not_a_line(group: str, sign: str) -> BereminError:
    return BereminError(
        f"{group} is not one line of nodes: {sign}.",
        "Put every node of one front in the group, and no other. Give each crack its own command.",
    )
