"""The mesh of an Exodus file, or of the pieces of a parallel run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from catalogs.journal import log
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.geometry.mesh import CellBlock, Mesh
from fe_results.readers.exodus.netcdf import Variables

_SHAPES = {
    "HEX": "HEXA",
    "TET": "TETRA",
    "WED": "PENTA",
    "PYR": "PYRAM",
    "QUA": "QUAD",
    "TRI": "TRIA",
}
_NOT_SOLID = re.compile(r"(TRI|QUAD)?SHELL|BEAM|BAR|TRUSS|ROD|EDGE|SPHERE|CIRCLE|SPRING|NODE|NULL")
# Exodus lists the vertical edges before the top ones, and a hexahedron's centre before its faces.
_WEDGE = [*range(9), 12, 13, 14, 9, 10, 11, 15, 16, 17]
_HEXAHEDRON = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15, 21, 25, 24, 26, 23, 22, 20]
_NODE_ORDERS = {"PENTA": _WEDGE, "HEXA": _HEXAHEDRON}


@dataclass(frozen=True)
class Part:
    """The cells that one piece has of one block. `slot` is the block's place in that file."""

    piece: int
    slot: int
    element: Element
    connectivity: Indices
    numbers: Indices


class Piece:
    """What one file holds of the mesh. Its blocks and node sets go by their names as groups."""

    def __init__(self, file: Variables, position: int, label: str) -> None:
        self.points = _coordinates(file)
        self.is_numbered = "node_num_map" in file and "elem_num_map" in file
        self.node_numbers = _numbers(file, "node_num_map", 0, self.points.shape[1])
        self.parts: dict[str, Part] = {}
        first = 0
        for slot, name in enumerate(_names(file, "eb", "BLOCK"), start=1):
            if f"connect{slot}" not in file:
                continue
            nodes = _node_positions(file.read(f"connect{slot}"), len(self.node_numbers))
            element = _element(file.attribute(f"connect{slot}", "elem_type"), nodes, name, label)
            if element and len(nodes):
                order = _NODE_ORDERS.get(element.shape, range(nodes.shape[1]))[: nodes.shape[1]]
                numbers = _numbers(file, "elem_num_map", first, len(nodes))
                self.parts[name] = Part(position, slot, element, nodes[:, order], numbers)
            first += len(nodes)
        self.node_sets = {
            name: _node_positions(file.read(f"node_ns{slot}"), len(self.node_numbers))
            for slot, name in enumerate(_names(file, "ns", "NODES"), start=1)
            if f"node_ns{slot}" in file
        }


def _coordinates(file: Variables) -> Floats:
    if "coord" in file:
        return file.read("coord")
    return np.array([file.read(f"coord{a}") for a in "xyz" if a == "x" or f"coord{a}" in file])


def _numbers(file: Variables, name: str, first: int, count: int) -> Indices:
    """The user's numbers of some nodes or cells, else their positions from 1."""
    if name not in file:
        return np.arange(first, first + count) + 1
    return file.read(name)[first : first + count].astype(int).reshape(count)


def _node_positions(from_one: np.ndarray, count: int) -> Indices:
    if from_one.size and not 1 <= from_one.min() <= from_one.max() <= count:
        raise ValueError("a cell or a set refers to a node that is not there")
    return from_one.astype(int) - 1


def _names(file: Variables, kind: str, prefix: str) -> list[str]:
    """Those of the blocks or the node sets. One with no name of its own goes by its number."""
    numbers = file.read(f"{kind}_prop1").tolist() if f"{kind}_prop1" in file else []
    given = file.texts(f"{kind}_names") or [""] * len(numbers)
    return [
        name if name and given.count(name) == 1 else f"{prefix}_{number}"
        for name, number in zip(given, numbers, strict=True)
    ]


def _element(kind: str, nodes: Indices, block: str, label: str) -> Element | None:
    if _NOT_SOLID.match(kind.upper()):
        log.info("%s: the %s cells of %s are no solids, and are skipped", label, kind, block)
        return None
    element = ELEMENTS.get(f"{_SHAPES.get(kind[:3].upper())}{nodes.shape[-1]}")
    if element is None or nodes.ndim != 2:
        raise BereminError(
            f"{block} of {label} has cells of the type {kind} with {nodes.shape[-1]} nodes, whose "
            "points cannot be placed.",
            "Use linear or quadratic triangles, quadrangles, tetrahedra, pyramids, wedges or "
            "hexahedra, or leave that block out of the output.",
        )
    return element


class JoinedMesh:
    """The `mesh` of all the pieces, the `parts` of each of its blocks, and each piece's `nodes`."""

    def __init__(self, pieces: Sequence[Piece], label: str) -> None:
        points, self.nodes = _shared_nodes(pieces, label)
        every = [part for piece in pieces for part in piece.parts.values()]
        dimension = max((part.element.dimension for part in every), default=0)
        by_name: dict[str, list[Part]] = {}
        for piece in pieces:
            for name, part in piece.parts.items():
                if part.element.dimension == dimension:
                    by_name.setdefault(name, []).append(part)
        self.parts = list(by_name.values())
        self.mesh = mesh = Mesh(label, points, [self._block(parts) for parts in self.parts])
        ranges = zip(by_name, mesh.starts, mesh.starts[1:], strict=False)
        mesh.cell_groups = {name: np.arange(start, end) for name, start, end in ranges}
        sets: dict[str, list[Indices]] = {}
        for piece, nodes in zip(pieces, self.nodes, strict=True):
            for name, members in piece.node_sets.items():
                sets.setdefault(name, []).append(nodes[members])
        mesh.node_groups = {name: np.unique(np.concatenate(own)) for name, own in sets.items()}

    def _block(self, parts: Sequence[Part]) -> CellBlock:
        connectivity = np.vstack([self.nodes[part.piece][part.connectivity] for part in parts])
        numbers = np.concatenate([part.numbers for part in parts])
        if parts[1:] and len(np.unique(numbers)) < len(numbers):
            raise ValueError("a cell lies in two pieces")
        return CellBlock(parts[0].element, connectivity, numbers)


def _shared_nodes(pieces: Sequence[Piece], label: str) -> tuple[Floats, list[Indices]]:
    """The coordinates of the whole mesh, and where each piece's nodes are among them."""
    if len(pieces) == 1:
        return pieces[0].points, [np.arange(len(pieces[0].node_numbers))]
    if not all(piece.is_numbered for piece in pieces if piece.parts):
        raise BereminError(
            f"the pieces of {label} do not number their nodes and cells, so they cannot be joined.",
            "Join them with SEACAS's epu, or have the solver write one file.",
        )
    numbers = [piece.node_numbers for piece in pieces]
    _, first, positions = np.unique(np.concatenate(numbers), return_index=True, return_inverse=True)
    points = np.hstack([piece.points for piece in pieces])[:, first]
    return points, np.split(positions, np.cumsum([len(own) for own in numbers])[:-1])
