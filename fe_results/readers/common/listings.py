"""Fields that a solver lists a row at a time: by element and point, or by node."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.elements import Element
from fe_results.quadrature import Rule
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


class PointLayout:
    """Which cells a listing covers, and with how many points each."""

    def __init__(self, model: NumberedMesh, listing: Listing, place: Placement) -> None:
        self._model = model
        mesh = model.mesh
        cells = model.cells.find(listing.numbers)
        self._counts = np.zeros(mesh.cell_count, dtype=int)
        np.maximum.at(self._counts, cells[cells >= 0], listing.points[cells >= 0])
        self._starts = np.cumsum(self._counts) - self._counts
        self.patches, self._conversions = [], []
        for index, block in enumerate(mesh.blocks):
            counts = self._counts[mesh.starts[index] : mesh.starts[index + 1]]
            for count in np.unique(counts[counts > 0]).tolist():
                rule, convert = place(block.element, count)
                self.patches.append(Patch(index, np.flatnonzero(counts == count), rule))
                self._conversions.append(convert)

    def arrange(self, listing: Listing, columns: Sequence[int], where: str) -> list[Rows]:
        """A step's rows, in any order, as the patches' values. Overlapping sets repeat rows."""
        cells = self._model.cells.find(listing.numbers)
        solid = cells >= 0
        cells, points = cells[solid], listing.points[solid]
        listed = np.zeros(self._counts.sum(), dtype=bool)
        fits = ((points >= 1) & (points <= self._counts[cells])).all()
        rows = self._starts[cells] + points - 1
        if fits:
            listed[rows] = True
        if not listed.all() or not fits:
            raise BereminError(
                f"{where} does not list the same elements and points as the first step does.",
                "If it is truncated, copy it again; else ask for the same output in each step.",
            )
        values = np.empty((len(listed), listing.values.shape[1]))
        values[rows] = listing.values[solid]
        arranged = []
        for patch, convert in zip(self.patches, self._conversions, strict=True):
            own = self._model.mesh.starts[patch.block] + patch.cells
            block = values[self._starts[own, None] + np.arange(self._counts[own[0]])]
            arranged.append(rows_of(convert(block), columns))
        return arranged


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
        values = np.full((len(model.nodes), 1, len(components)), np.nan)
        width = min(len(components), listing.values.shape[1])
        values[nodes[nodes >= 0], 0, :width] = listing.values[nodes >= 0, :width]
        return [rows_of(values, columns)]

    return Field(name, Location.NODES, components, load, steps=steps)
