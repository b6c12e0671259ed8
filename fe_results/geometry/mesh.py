"""A mesh: blocks of like cells of the highest dimension, and groups."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from catalogs.arrays import LARGEST_VALUE, Floats, Indices
from catalogs.errors import BereminError, suggest
from fe_results.geometry.elements import Element

Groups = Mapping[str, Indices]
COORDINATES = ("COOR_X", "COOR_Y", "COOR_Z")


@dataclass(eq=False)
class CellBlock:
    """Cells of one type: their nodes as (cells, nodes), their numbers and, if any, their names."""

    element: Element
    connectivity: Indices
    numbers: Indices
    labels: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.connectivity)


@dataclass(eq=False)
class Mesh:
    """`points` is (axes, nodes). Cells are counted through the blocks, in their order.

    A group that holds only faces or edges is there, and empty. If the mesh is axisymmetric,
    `radial_axis` is the coordinate that is the radius: 0 for x, or 1 for y.
    """

    name: str
    points: Floats
    blocks: Sequence[CellBlock]
    cell_groups: Groups = field(default_factory=dict)
    node_groups: Groups = field(default_factory=dict)
    ignores_case: bool = False
    radial_axis: int = field(default=0, kw_only=True)
    is_cloud: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not self.blocks:
            raise BereminError(
                f"{self.name} has no continuum cell.",
                "The local approach needs 2D or 3D solid cells: trusses, beams and shells "
                "are skipped.",
            )
        dimension = self.dimension
        if len(self.points) < dimension or not np.abs(self.points).max() < LARGEST_VALUE:
            raise ValueError("the coordinates are incomplete or not finite")
        for block in self.blocks:
            nodes = block.connectivity
            if nodes.shape[1] != len(block.element.nodes):
                raise ValueError(f"a {block.element.name} has {nodes.shape[1]} nodes")
            if nodes.min() < 0 or nodes.max() >= self.points.shape[1]:
                raise ValueError("a cell refers to a node that is not there")
        if len(self.points) > dimension and np.ptp(self.points[dimension]) > 1e-7 * self.extent:
            raise BereminError(
                f"the 2D cells of {self.name} do not lie in a plane of constant z.",
                "Shells and surfaces cannot be used; a 2D model is drawn in the x-y plane.",
            )
        self.points = np.ascontiguousarray(self.points[:dimension], dtype=float)

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self.blocks[0].element.dimension

    @cached_property
    def extent(self) -> float:
        """The diagonal of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.points, axis=1)))

    @cached_property
    def starts(self) -> Indices:
        """The first cell of each block, then the number of cells."""
        return np.cumsum([0, *map(len, self.blocks)])

    @property
    def node_count(self) -> int:
        """The number of nodes, used or not."""
        return len(self.points[0])

    @property
    def cell_count(self) -> int:
        """The number of cells of the highest dimension."""
        return int(self.starts[-1])

    def cell_name(self, cell: int) -> str:
        """The file's name for a cell, else M and its number."""
        position = int(np.searchsorted(self.starts, cell, side="right")) - 1
        block, row = self.blocks[position], cell - self.starts[position]
        label = "" if block.labels is None else block.labels[row].decode(errors="replace")
        return label or f"M{block.numbers[row]}"

    def find_cell(self, name: str) -> int:
        """The cell of that name."""
        digits = name[1:] if name[1:].isdecimal() and len(name) < 19 else "-1"
        for start, block in zip(self.starts, self.blocks, strict=False):
            alike = block.numbers == int(digits)
            if block.labels is not None:
                alike |= block.labels == name.encode()
            for cell in start + np.flatnonzero(alike):
                if self.cell_name(cell) == name:
                    return int(cell)
        first, last = self.cell_name(0), self.cell_name(self.cell_count - 1)
        raise BereminError(
            f"{self.name} has no {self.dimension}D cell named {name}.",
            f"Its first is {first} and its last {last}; faces and edges do not count.",
        )

    def group(self, name: str, of_nodes: bool = False) -> Indices:
        """The cells, or the nodes, of a group."""
        groups = self.node_groups if of_nodes else self.cell_groups
        members = "nodes" if of_nodes else "cells"
        found = groups.get(name.upper() if self.ignores_case else name)
        if found is None:
            raise BereminError(
                f"{self.name} has no group of {members} named {name}.",
                suggest(name, groups, f"groups of {members}"),
            )
        if not found.size:
            raise BereminError(
                f"the group {name} holds no {'' if of_nodes else f'{self.dimension}D '}{members}.",
                "Name another group: faces and edges have no volume, and are skipped.",
            )
        return found

    def has_points_of(self, other: "Mesh") -> bool:
        """Whether both meshes have the same nodes in the same order, but for rounding."""
        return self.points.shape == other.points.shape and bool(
            np.abs(self.points - other.points).max() <= 1e-6 * self.extent
        )

    def is_same_as(self, other: "Mesh") -> bool:
        """Whether both meshes have the same nodes and the same cells."""
        return (
            self.has_points_of(other)
            and len(self.blocks) == len(other.blocks)
            and all(
                mine.element.name == theirs.element.name
                and (
                    mine.connectivity is theirs.connectivity
                    or np.array_equal(mine.connectivity, theirs.connectivity)
                )
                for mine, theirs in zip(self.blocks, other.blocks, strict=True)
            )
        )


class TaggedGroups(Groups):
    """Groups given by a tag on each member and the tags of each group, as MED's families are."""

    def __init__(self, tags: Indices, tags_by_group: Mapping[str, Sequence[int]]) -> None:
        self._tags = tags
        self._tags_by_group = tags_by_group

    @classmethod
    def of_families(cls, tags: Indices, families: Mapping[int, Sequence[str]]) -> "TaggedGroups":
        """From the names of the groups that each family belongs to."""
        by_group: dict[str, list[int]] = {}
        for tag, names in families.items():
            for name in names:
                by_group.setdefault(name, []).append(tag)
        return cls(tags, dict(sorted(by_group.items())))

    def __getitem__(self, name: str) -> Indices:
        return np.flatnonzero(np.isin(self._tags, self._tags_by_group[name]))

    def __iter__(self) -> Iterator[str]:
        return iter(self._tags_by_group)

    def __len__(self) -> int:
        return len(self._tags_by_group)


class Numbering:
    """Finds the positions of things from their numbers, which may have gaps and any order."""

    def __init__(self, numbers: Indices) -> None:
        self._order = np.argsort(numbers, kind="stable")
        self._sorted = numbers[self._order]
        if (np.diff(self._sorted) == 0).any():
            twice = self._sorted[1:][np.diff(self._sorted) == 0][0]
            raise ValueError(f"the number {twice} is defined twice")

    def __len__(self) -> int:
        return len(self._order)

    def find(self, numbers: Indices) -> Indices:
        """The position of each number, or -1."""
        if not len(self):
            return np.full(numbers.shape, -1)
        first, last = self._sorted[[0, -1]]
        if last - first + 1 == len(self):
            # With no gap, a number's rank is its distance from the first.
            inside = (numbers >= first) & (numbers <= last)
            return np.where(inside, self._order.take(numbers - first, mode="clip"), -1)
        at = np.searchsorted(self._sorted, numbers).clip(max=len(self) - 1)
        return np.where(self._sorted[at] == numbers, self._order[at], -1)
