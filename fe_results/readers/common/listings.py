"""Fields that a solver lists a row at a time: by element and point, or by node."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.geometry.elements import Element
from fe_results.geometry.quadrature import Rule
from fe_results.readers.common.numbered_mesh import NumberedMesh
from fe_results.source import Field, Location, Patch, Rows, rows_of


@dataclass(frozen=True)
class Listing:
    """The numbers of the elements or nodes, the points' numbers from 1, and the values."""

    numbers: Indices
    points: Indices
    values: Floats


# An element and its number of points -> its rule, and what turns the values of its cells,
# (cells, points, components), into values at that rule's points.
Placement = Callable[[Element, int], tuple[Rule, Callable[[Floats], Floats]]]


# No rule has this many, so a cell that claims more is refused.
_MOST_POINTS = 1000


class PointLayout:
    """Which cells some listings cover, and with how many points each.

    If cells may be `removed`, those that a step does not list at all are NaN there.
    """

    def __init__(
        self,
        model: NumberedMesh,
        listings: Iterable[Listing],
        place: Placement,
        removed: bool = False,
    ) -> None:
        self._model = model
        self._removed = removed
        mesh = model.mesh
        self._counts = np.zeros(mesh.cell_count, dtype=int)
        for listing in listings:
            cells = model.cells.find(listing.numbers)
            np.maximum.at(self._counts, cells[cells >= 0], listing.points[cells >= 0])
        self._starts = np.cumsum(self._counts) - self._counts
        self.patches, self._conversions = [], []
        for index, block in enumerate(mesh.blocks):
            counts = self._counts[mesh.starts[index] : mesh.starts[index + 1]]
            for count in np.flatnonzero(np.bincount(counts.clip(0, _MOST_POINTS))[1:]) + 1:
                rule, convert = place(block.element, int(count))
                self.patches.append(Patch(index, np.flatnonzero(counts == count), rule))
                self._conversions.append(convert)
        # The labels of the last listing, and where they put each patch's rows: steps repeat them.
        self._known: tuple[Indices, Indices, list[Indices]] | None = None

    def arrange(self, listing: Listing, columns: Sequence[int], where: str) -> list[Rows]:
        """A step's rows, in any order, as the patches' values. Overlapping sets repeat rows."""
        known = self._known
        if not (
            known
            and np.array_equal(known[0], listing.numbers)
            and np.array_equal(known[1], listing.points)
        ):
            self._known = known = (
                listing.numbers,
                listing.points,
                self._rows_of_patches(listing, where),
            )
        arranged = []
        for rows, convert in zip(known[2], self._conversions, strict=True):
            if (
                rows.size == len(listing.values)
                and (np.diff(rows.ravel()) == 1).all()
                and rows.flat[0] == 0
            ):
                block = listing.values.T.reshape(-1, *rows.shape).transpose(1, 2, 0)
            else:
                block = listing.values[rows]
                block[rows < 0] = np.nan
            arranged.append(rows_of(convert(block), columns))
        return arranged

    def _rows_of_patches(self, listing: Listing, where: str) -> list[Indices]:
        """For each patch, the listing's row of each cell and point, or -1."""
        cells = self._model.cells.find(listing.numbers)
        solid = np.flatnonzero(cells >= 0)
        cells, points = cells[solid], listing.points[solid]
        fits = bool(solid.size and ((points >= 1) & (points <= self._counts[cells])).all())
        row_of_site = np.full(self._counts.sum(), -1)
        if fits:
            row_of_site[self._starts[cells] + points - 1] = solid
        by_patch = []
        for patch in self.patches:
            own = self._model.mesh.starts[patch.block] + patch.cells
            by_patch.append(row_of_site[self._starts[own, None] + np.arange(self._counts[own[0]])])
            absent = by_patch[-1] < 0
            fits &= not (
                absent & ~absent.all(axis=1, keepdims=True) if self._removed else absent
            ).any()
        if not fits:
            raise BereminError(
                f"{where} does not list the same elements and points as the first step does.",
                "If it is truncated, copy it again; else ask for the same output in each step.",
            )
        return by_patch


def nodal_field(
    model: NumberedMesh,
    name: str,
    components: tuple[str, ...],
    steps: Container[int],
    listing_at: Callable[[int], Listing],
) -> Field:
    """A field that is NaN at the nodes that a step does not list."""

    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        listing = listing_at(index)
        nodes = model.nodes.find(listing.numbers)
        if listing.values.shape[1] == len(components) and np.array_equal(
            nodes, np.arange(len(model.nodes))
        ):
            return [rows_of(listing.values[:, None], columns)]
        values = np.full((len(model.nodes), 1, len(components)), np.nan)
        width = min(len(components), listing.values.shape[1])
        values[nodes[nodes >= 0], 0, :width] = listing.values[nodes >= 0, :width]
        return [rows_of(values, columns)]

    return Field(name, Location.NODES, components, load, steps=steps)
