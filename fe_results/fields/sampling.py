"""Fields at the sites of a chunk, a step at a time, wherever the file keeps their values."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.fields.values import (
    assembled,
    check_plane,
    require_finite,
    with_corner_values_spread,
)
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.naming.components import Columns
from fe_results.naming.quantities import TENSORS, Pick, Quantity
from fe_results.result import Result
from fe_results.source import Location, Patch, Rows, Step

# A chunk -> (components, cells, points).
AtSites = Callable[[Chunk], Floats]


class Sampler(Protocol):
    """Gives a quantity at one step."""

    def at(self, step: Step) -> AtSites:
        """Open the step. What is returned may be called from any thread."""


class _Window:
    """Where in one patch of a field some of a chunk's cells are, and how to reach their sites."""

    def __init__(self, patch: int, cells: Indices, rows: Indices) -> None:
        self.patch = patch
        self.cells = cells
        self.rows = slice(int(rows.min()), int(rows.max()) + 1)
        self.keep = None if (np.diff(rows) == 1).all() else rows - self.rows.start
        self.place: Callable[[Floats], Floats] = lambda values: values

    def read(self, patches: Sequence[Rows]) -> Floats:
        values = patches[self.patch](self.rows)
        return values if self.keep is None else values.take(self.keep, axis=1)


class FieldSampler:
    """Samples the field that a result takes for a quantity, or other `columns` of it."""

    def __init__(
        self, result: Result, quantity: Quantity, otherwise: str = "", columns: Columns = ()
    ) -> None:
        self.result = result
        self.quantity = quantity
        self.pick: Pick = result.need(quantity, otherwise)
        if columns:
            self.pick = replace(self.pick, columns=columns)
        self.field = self.pick.field
        self._columns = [column for columns in self.pick.columns for column in columns]
        self._windows: dict[Chunk, list[_Window]] = {}
        self._rows = [self._rows_by_cell(patch) for patch in self.field.patches]

    def at(self, step: Step) -> AtSites:
        if self.field.location is Location.NODES:
            at_nodes = self.at_nodes(step)
            return lambda chunk: chunk.interpolate(at_nodes(chunk))
        patches = self.load(step)
        return lambda chunk: self._from_cells(patches, chunk, step)

    def at_nodes(self, step: Step) -> AtSites:
        """A nodal field at the nodes of each cell."""
        nodal = self.load(step)[0](slice(None))[:, :, 0]
        return lambda chunk: self._checked(chunk.at_nodes(nodal), chunk, chunk.cells, step)

    def load(self, step: Step) -> Sequence[Rows]:
        """The field's patches at a step."""
        if not self.field.has_step(step.index):
            raise BereminError(
                f"{self.field.name} is missing from {self.result.source.label} "
                f"at instant {step.time:.10g}.",
                "Have the solver write it at every step at which it writes the stress.",
            )
        with self.result.source.lock:
            return self.field.load(step.index, self._columns)

    def _from_cells(self, patches: Sequence[Rows], chunk: Chunk, step: Step) -> Floats:
        if chunk not in self._windows:
            self._windows[chunk] = self._find_windows(chunk)
        windows = self._windows[chunk]
        parts = [
            w.place(self._checked(w.read(patches), chunk, chunk.cells[w.cells], step))
            for w in windows
        ]
        if len(parts) == 1:
            return parts[0]
        order = np.argsort(np.concatenate([window.cells for window in windows]))
        return np.concatenate(parts, axis=1).take(order, axis=1)

    def _rows_by_cell(self, patch: Patch) -> Indices | None:
        if patch.cells is None:
            return None
        rows = np.full(len(self.result.mesh.blocks[patch.block]), -1)
        rows[patch.cells] = np.arange(len(patch.cells))
        return rows

    def _find_windows(self, chunk: Chunk) -> list[_Window]:
        windows = []
        bare = np.ones(len(chunk.local), dtype=bool)
        for index, (patch, by_cell) in enumerate(zip(self.field.patches, self._rows, strict=True)):
            if patch.block != chunk.block:
                continue
            rows = chunk.local if by_cell is None else by_cell[chunk.local]
            cells = np.flatnonzero(bare & (rows >= 0))
            if cells.size:
                windows.append(_Window(index, cells, rows[cells]))
                windows[-1].place = self._placement(patch, chunk, cells)
                bare[cells] = False
        if bare.any():
            raise BereminError(
                f"{self.field.name} has no value on the cell "
                f"{chunk.mesh.cell_name(chunk.cells[bare][0])}, which has a stress.",
                "Have the solver write it there, or name a zone without such cells.",
            )
        return windows

    def _placement(self, patch: Patch, chunk: Chunk, cells: Indices) -> Callable[[Floats], Floats]:
        """How values at the field's own points become values at the chunk's sites."""
        rule = patch.rule

        def on(points: Patch | Chunk) -> Chunk:
            local = chunk.local[cells]
            return Chunk(chunk.mesh, chunk.axisymmetric, chunk.block, local, points.rule)

        if self.field.location is Location.NODES_OF_CELLS:
            return (chunk if len(cells) == len(chunk.local) else on(chunk)).interpolate
        if rule is None or len(rule) == 1:
            return lambda values: np.broadcast_to(values, (*values.shape[:2], len(chunk.volumes.T)))
        if chunk.rule is None or chunk.lumped:
            if self.quantity is Quantity.INDICATOR:
                return lambda values: values.max(axis=2, keepdims=True)
            volumes = on(patch).volumes
            return lambda values: cell_mean(values, volumes)
        if rule.matches(chunk.rule):
            return lambda values: values
        order = np.abs(chunk.rule.points[:, None] - rule.points).sum(axis=2).argmin(axis=1)
        if not rule.taken(order.tolist()).matches(chunk.rule):
            raise BereminError(
                f"{self.field.name} and the stress lie at different points of a "
                f"{chunk.element.name}.",
                "Have the solver write both at the same integration points.",
            )
        return lambda values: values[:, :, order]

    def _checked(self, values: Floats, chunk: Chunk, cells: Indices, step: Step) -> Floats:
        """The quantity's components, from the columns that were read."""
        result, pick = self.result, self.pick
        if self.field.location >= Location.NODES_OF_CELLS:
            values = with_corner_values_spread(result, pick, self.quantity, chunk.element, values)
        require_finite(result, pick, values, cells, step)
        if any(len(columns) != 1 for columns in pick.columns):
            values = assembled(result, pick, values)
        if self.quantity in TENSORS and chunk.mesh.dimension == 2:
            check_plane(result, pick, self.quantity, values)
        return values


class _StrainFromDisplacement:
    def __init__(self, result: Result) -> None:
        cure = "CORR_PLAST needs it, or the Green-Lagrange strain EPSG_ELGA."
        self._displacement = FieldSampler(result, Quantity.DISPLACEMENT, cure)
        self._result = result

    def at(self, step: Step) -> AtSites:
        need_global_axes(self._result, step, "CORR_PLAST")
        at_nodes = self._displacement.at_nodes(step)
        return lambda chunk: chunk.strain(at_nodes(chunk))


def strain_sampler(result: Result) -> Sampler:
    """The Green-Lagrange strain: the result's own, or else that of its displacement."""
    if result.find(Quantity.STRAIN):
        return FieldSampler(result, Quantity.STRAIN)
    if result.mesh.is_cloud:
        raise BereminError(
            f"CORR_PLAST takes the strain from a mesh and its displacement, and {result.label} "
            "is points with no mesh.",
            "Export the Green-Lagrange strain too, as EPSG_ELGA, or leave CORR_PLAST out.",
        )
    return _StrainFromDisplacement(result)


def need_global_axes(result: Result, step: Step, user: str) -> None:
    """Refuse a stress in local axes, for a `user` that combines it with the displacement."""
    if result.need(Quantity.STRESS).field.in_local_axes(step.index):
        raise BereminError(
            f"the stress of {result.source.label} is in local axes at instant "
            f"{step.time:g}, and the strain in global ones.",
            f"For {user}, have the solver write the stress in global axes at every step "
            "(GLOBAL=YES in CalculiX).",
        )
