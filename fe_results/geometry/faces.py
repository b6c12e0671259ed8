"""The faces of cells, which in 2D are their edges."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.geometry.elements import Element
from fe_results.geometry.mesh import Mesh

# The digits of each face are its corners, going round.
_FACES = {
    "TRIA": "01 12 20",
    "QUAD": "01 12 23 30",
    "TETRA": "012 013 123 023",
    "PYRAM": "0123 014 124 234 304",
    "PENTA": "012 345 0143 1254 2035",
    "HEXA": "0123 4567 0154 1265 2376 3047",
}


def face_corners(element: Element) -> Indices:
    """The corners of each face, as (faces, corners). In 3D a triangle repeats its last."""
    width = 2 if element.dimension == 2 else 4
    return np.array([list(map(int, f.ljust(width, f[-1]))) for f in _FACES[element.shape].split()])


def faces_of(mesh: Mesh, cells: Mask) -> Iterator[tuple[Indices, Indices]]:
    """Block by block: which of some cells it has, and their faces as (cells, faces, corners)."""
    for start, block in zip(mesh.starts, mesh.blocks, strict=False):
        own = np.flatnonzero(cells[start : start + len(block)])
        yield start + own, block.connectivity[own][:, face_corners(block.element)]


def free_faces(mesh: Mesh, cells: Mask) -> Indices:
    """The faces that only one of some cells has, as (faces, corners)."""
    return boundary_of(mesh, cells).corners


@dataclass(frozen=True, eq=False)
class Boundary:
    """Faces, each with its `corners`, its cell, and its place among the `sides` of that cell."""

    corners: Indices
    cells: Indices
    sides: Indices

    def taken(self, chosen: Mask) -> "Boundary":
        """Some of these faces."""
        return Boundary(self.corners[chosen], self.cells[chosen], self.sides[chosen])


def boundary_of(mesh: Mesh, cells: Mask) -> Boundary:
    """The faces that only one of some cells has."""
    node_keys = np.random.default_rng(0).integers(1, 2**60, (mesh.node_count,))
    keys = [_face_keys(side.corners, node_keys) for side in _sides(mesh, cells)]
    free = [
        side.taken(is_alone & (own != 0))
        for side, own, is_alone in zip(_sides(mesh, cells), keys, _occur_once(keys), strict=True)
    ]
    return Boundary(
        np.vstack([side.corners for side in free]),
        np.concatenate([side.cells for side in free]),
        np.concatenate([side.sides for side in free]),
    )


def _sides(mesh: Mesh, cells: Mask) -> Iterator[Boundary]:
    """All the faces of some cells. They come a side of a block at a time, to spare memory."""
    for start, block in zip(mesh.starts, mesh.blocks, strict=False):
        own = np.flatnonzero(cells[start : start + len(block)])
        for side, corners in enumerate(face_corners(block.element)):
            faces = block.connectivity[own[:, None], corners]
            yield Boundary(faces, start + own, np.full(len(own), side))


def _face_keys(corners: Indices, node_keys: Indices) -> Indices:
    """A number for each face's set of nodes: the sum of a random key of each.

    It is 0 for a face of a collapsed cell that has shrunk to an edge or a point.
    """
    ordered = np.sort(corners, axis=1)
    is_new = np.diff(ordered, axis=1, prepend=-1) != 0
    is_whole = is_new.sum(axis=1) >= min(corners.shape[1], 3)
    return np.where(is_whole, (node_keys[ordered] * is_new).sum(axis=1), 0)


def _occur_once(keys: list[Indices]) -> list[Mask]:
    """For each key of each array, whether no other among them all is equal to it."""
    joined = np.concatenate(keys)
    order = np.argsort(joined)
    differs = np.diff(joined[order]) != 0
    is_alone = np.zeros(len(joined), dtype=bool)
    is_alone[order] = np.append(differs, True) & np.insert(differs, 0, True)
    return np.split(is_alone, np.cumsum([len(own) for own in keys[:-1]]))


def cells_touching(mesh: Mesh, nodes: Mask) -> Mask:
    """The cells that have one of some nodes."""
    return np.concatenate([nodes[block.connectivity].any(axis=1) for block in mesh.blocks])


def alike_faces(mesh: Mesh, boundary: Boundary) -> Iterator[tuple[Indices, int, Floats]]:
    """Faces that are the same side in one block: which they are, that block, and the reference
    coordinates of that side's corners.
    """
    blocks = np.searchsorted(mesh.starts, boundary.cells, side="right") - 1
    for block, side in sorted({*zip(blocks.tolist(), boundary.sides.tolist(), strict=True)}):
        element = mesh.blocks[block].element
        faces = np.flatnonzero((blocks == block) & (boundary.sides == side))
        yield faces, block, element.nodes[face_corners(element)[side]]


def face_nodes(mesh: Mesh, boundary: Boundary) -> Iterator[tuple[Indices, Indices]]:
    """Some faces at a time, with all their nodes as (faces, nodes). In 2D they are edges."""
    for faces, block, corners in alike_faces(mesh, boundary):
        own = mesh.blocks[block]
        edges = corners[1:3] - corners[0]
        normal = np.cross(*edges) if len(edges) == 2 else edges[0, ::-1] * [1, -1]
        is_on_it = np.abs((own.element.nodes - corners[0]) @ normal) < 1e-9
        yield faces, own.connectivity[boundary.cells[faces] - mesh.starts[block]][:, is_on_it]
