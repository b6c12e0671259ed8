"""The values of one of a job's fields, as arrays of our own."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError

# How a zone of a field that is constant by zones names its cells.
_EVERY_CELL, _LISTED_CELLS = 1, 3


class CellValues:
    """A field on cells. For each cell it has `points`, `sub_points` and `widths` in components.

    A cell's values are stored point by point. Those that it lacks are 0, as in a MED file.
    The field's own getValues() gives Python's floats, and is slower than this conversion.
    """

    def __init__(self, field: Any) -> None:
        simple = field.toSimpleFieldOnCells()
        values, present, index = _arrays_of(simple)
        self.components: tuple[str, ...] = tuple(simple.getComponents())
        # After five totals, the index has four numbers for each cell.
        self.points, self.sub_points, self.widths, self._starts = index[5:].reshape(-1, 4).T.copy()
        self._present = present.ravel().copy()
        self._values = values.ravel() * 1.0 if self._present.all() else self._zero_filled(values)

    def _zero_filled(self, values: Floats) -> Floats:
        return np.where(self._present, values.ravel(), 0.0)

    def has_values(self, cells: Indices) -> Any:
        """For each of some cells, whether it has a value of some component at its first point."""
        widths = self.widths[cells] * (self.points[cells] > 0)
        columns = np.arange(widths.max(initial=0))[:, None]
        present = self._present.take(self._starts[cells] + columns, mode="clip")
        return (present & (columns < widths)).any(axis=0) & (self.sub_points[cells] == 1)

    def of(self, cells: Indices, columns: Sequence[int] | Indices) -> Floats:
        """Cells that have as many points, as (columns, cells, points).

        `columns` may be (columns, cells), with a negative number for one that a cell lacks.
        """
        points, widths, starts = self.points[cells[0]], self.widths[cells], self._starts[cells]
        wanted, width = np.asarray(columns), widths[0]
        is_one_run = (widths == width).all() and (np.diff(starts) == points * width).all()
        if wanted.ndim == 1 and is_one_run and 0 <= wanted.min() <= wanted.max() < width:
            run = self._values[starts[0] : starts[-1] + points * width].reshape(-1, points, width)
            return np.array([run[:, :, column] for column in wanted])
        wanted = wanted.reshape(len(wanted), -1)[:, :, None]
        places = starts[:, None] + widths[:, None] * np.arange(points) + wanted
        return self._values.take(places, mode="clip") * ((wanted >= 0) & (wanted < widths[:, None]))


def _arrays_of(simple: Any) -> tuple[Floats, Any, Indices]:
    """A simple field's values, which of them exist, and its index.

    By Code_Aster's version, toNumpy() gives two, three or four arrays. With two, the index is in
    the field's own description. It is known by its length: five totals, then four numbers a cell.
    """
    values, present, *others = simple.toNumpy()
    described = getattr(getattr(simple, "sdj", None), "CESD", None)
    for index in map(np.asarray, others or ([described.get()] if described else [])):
        if index.dtype.kind == "i" and index.ndim == 1 and len(index) == 5 + 4 * index[0]:
            return values, present, index
    version = getattr(sys.modules.get("code_aster"), "__version__", "of this job")
    raise BereminError(
        f"the version {version} of Code_Aster lays its fields out in a way that is not known here.",
        "Use version 18, or write the result to a MED file, for LIRE_RESU.",
    )


def nodal_values(field: Any) -> tuple[tuple[str, ...], Floats]:
    """Its components, and its values as (components, nodes), with NaN where there is none."""
    simple = field.toSimpleFieldOnNodes()
    values, present, *_ = simple.toNumpy()
    return tuple(simple.getComponents()), np.where(present, values, np.nan).T


def first_component_by_zone(field: Any, cell_count: int) -> tuple[list[Any], Indices] | None:
    """For a field that is constant by zones: each zone's value, and each cell's zone or -1."""
    _, most, count, *described = field.sdj.DESC.get()
    values, lists = field.sdj.VALE.get(), field.sdj.LIMA.get()
    # Two numbers for the cells of each zone come first, then the bits of its components.
    bits = described[2 * most :]
    zone_of_cell = np.full(cell_count, -1)
    for zone in range(count):
        kind, number = described[2 * zone : 2 * zone + 2]
        if kind not in (_EVERY_CELL, _LISTED_CELLS):
            return None
        if bits[zone * len(bits) // most] & 2:
            zone_of_cell[slice(None) if kind == _EVERY_CELL else np.array(lists[number]) - 1] = zone
    return [values[zone * len(values) // most] for zone in range(count)], zone_of_cell
