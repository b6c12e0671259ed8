"""Integration points with no mesh, which bring their own volumes.

They stand in for a mesh whose nodes are the points, and whose cells are sets of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import ClassVar

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.errors import BereminError, listing
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.geometry.elements import Element
from fe_results.geometry.mesh import CellBlock, Mesh, Numbering
from fe_results.geometry.quadrature import Rule
from fe_results.source import Patch


@cache
def _cell_of(count: int, dimension: int) -> Element:
    """A cell that is nothing but `count` points. Its rule only tells them apart."""
    rule = Rule.of(np.arange(count)[:, None], 1)
    name = f"cells of {count} points" if count > 1 else "single points"
    return Element(name, "POINTS", count, np.zeros((count, dimension)), lambda *axes: [], rule)


@dataclass(eq=False)
class Cloud(Mesh):
    """`points` has no axis if the coordinates are not known. The stress gives the dimension.

    Without `has_cells`, nothing told which points lie together, and each is its own cell.
    """

    volumes: Floats = field(default_factory=lambda: np.empty(0))
    has_cells: bool = True
    is_cloud: ClassVar[bool] = True

    def __post_init__(self) -> None:
        wrong = np.flatnonzero(~(np.isfinite(self.volumes) & (self.volumes >= 0)))
        if wrong.size:
            volume, cell = self.volumes[wrong[0]], self.cell_name(self.cell_of_point[wrong[0]])
            raise BereminError(
                f"in {self.name}, a point of the cell {cell} has a volume that is "
                f"{'negative' if volume < 0 else 'missing or infinite'}: {volume:g}.",
                "Export each point's own volume, |det J| times its weight. An inverted cell "
                "must be mended in the mesh.",
            )
        if not self.volumes.any():
            raise BereminError(f"every volume of {self.name} is 0.", "Export the points' volumes.")
        if not np.isfinite(self.points).all():
            cure = "Give the coordinates of every point, or of none."
            raise BereminError(f"a coordinate of {self.name} is missing or infinite.", cure)

    @classmethod
    def of(
        cls,
        name: str,
        volumes: Floats,
        cell_numbers: Indices | None,
        points: Floats,
        dimension: int,
        groups: Mapping[str, Indices],
    ) -> "Cloud":
        """From each point's volume, cell and coordinates. `groups` hold numbers of cells."""
        of_point = np.arange(1, len(volumes) + 1) if cell_numbers is None else cell_numbers
        order = np.argsort(of_point, kind="stable")
        starts = np.flatnonzero(np.diff(of_point[order], prepend=of_point.min() - 1))
        counts, blocks = np.diff(starts, append=len(order)), []
        for count in np.unique(counts).tolist():
            members = order[starts[counts == count, None] + np.arange(count)]
            # In the order of the arrays, so that a run of cells is often a run of points.
            members = members[np.argsort(members[:, 0], kind="stable")]
            blocks.append(CellBlock(_cell_of(count, dimension), members, of_point[members[:, 0]]))
        cloud = cls(name, points, blocks, volumes=volumes, has_cells=cell_numbers is not None)
        cells = Numbering(np.concatenate([block.numbers for block in blocks]))
        cloud.cell_groups = {n: _cells_of(n, numbers, cells) for n, numbers in groups.items()}
        return cloud

    @cached_property
    def extent(self) -> float:
        """The diagonal of the bounding box, or else that of a cube with the points' volume."""
        return max(super().extent, float(np.sqrt(3) * np.cbrt(self.volumes.sum())))

    @cached_property
    def cell_of_point(self) -> Indices:
        """The cell that each point lies in."""
        cells = np.empty(len(self.volumes), dtype=int)
        for start, block in zip(self.starts, self.blocks, strict=False):
            cells[block.connectivity] = start + np.arange(len(block))[:, None]
        return cells

    @property
    def node_count(self) -> int:
        """The number of points."""
        return len(self.volumes)

    @property
    def patches(self) -> Sequence[Patch]:
        """Where each of its fields lies: at every point."""
        return [Patch(i, rule=block.element.full_rule) for i, block in enumerate(self.blocks)]

    def has_points_of(self, other: Mesh) -> bool:
        """Whether both have as many points. Their volumes and places may have been updated."""
        return other.is_cloud and other.node_count == self.node_count


def _cells_of(group: str, numbers: Indices, cells: Numbering) -> Indices:
    found = cells.find(numbers)
    if (found < 0).any():
        raise BereminError(
            f"the group {group} lists cells that have no point: {listing(numbers[found < 0], 6)}.",
            "List numbers that MAILLE has. With no MAILLE, they are the points' positions from 1.",
        )
    return np.unique(found)


class CloudChunk(Chunk):
    """Cells of a cloud. Nothing is interpolated on them."""

    def __init__(self, cloud: Cloud, block: int, local: Indices) -> None:
        self.mesh, self.block, self.local = cloud, block, local
        self.cells = cloud.starts[block] + local
        self.element = cloud.blocks[block].element
        self.rule = self.element.full_rule
        self.axisymmetric, self.lumped = False, len(self.rule) == 1
        self.volumes = cloud.volumes[cloud.blocks[block].connectivity[local]]
        self.flat = self.tangled = self.behind_axis = self.cells[:0]
        self.mirrored = np.zeros(len(local), dtype=bool)

    def part(self, cells: Mask | Indices) -> Chunk:
        assert isinstance(self.mesh, Cloud)
        return CloudChunk(self.mesh, self.block, self.local[cells])

    def positions(self, rows: slice | Indices = slice(None), centroids: bool = False) -> Floats:
        members = self.mesh.blocks[self.block].connectivity[self.local[rows]]
        coordinates = self.mesh.points.take(members, axis=1)
        return cell_mean(coordinates, self.volumes[rows]) if centroids else coordinates
