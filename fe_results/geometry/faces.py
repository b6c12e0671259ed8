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


def boundary_of(mesh: Mesh, cells: Mask) -> Boundary:
    """The faces that only one of some cells has."""
    by_block = list(faces_of(mesh, cells))
    faces = np.vstack([own.reshape(-1, own.shape[-1]) for _, own in by_block])
    # A face is known by the set of its nodes: by the sum of a random key of each.
    keys = np.random.default_rng(0).integers(1, 2**60, (mesh.node_count,))
    ordered = np.sort(faces, axis=1)
    distinct = np.diff(ordered, axis=1, prepend=-1) != 0
    face_keys: Indices = (keys[ordered] * distinct).sum(axis=1)
    order = np.argsort(face_keys)
    differs = np.diff(face_keys[order]) != 0
    alone = order[np.append(differs, True) & np.insert(differs, 0, True)]
    # A face of a collapsed cell may have shrunk to an edge or a point.
    alone = alone[distinct[alone].sum(axis=1) >= mesh.dimension]
    owners = np.concatenate([own.repeat(sides.shape[1]) for own, sides in by_block])
    places = np.concatenate([np.tile(np.arange(s.shape[1]), len(s)) for _, s in by_block])
    return Boundary(faces[alone], owners[alone], places[alone])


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
    """Some faces of a 3D mesh at a time, with all their nodes as (faces, nodes)."""
    for faces, block, corners in alike_faces(mesh, boundary):
        own = mesh.blocks[block]
        normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
        is_on_it = np.abs((own.element.nodes - corners[0]) @ normal) < 1e-9
        yield faces, own.connectivity[boundary.cells[faces] - mesh.starts[block]][:, is_on_it]
