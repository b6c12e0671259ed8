"""Values per cell and per site, which a table keeps within reach for maps and for Python."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, ClassVar

import numpy as np

from catalogs.arrays import Mask
from catalogs.concepts.selection import StepSelection
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError
from catalogs.floating_point import untrapped
from fe_results.driver.model import Accumulator, Arrays, Model
from fe_results.driver.threads import threaded_map
from fe_results.geometry.cloud import Cloud
from fe_results.geometry.mesh import COORDINATES
from fe_results.instants import picked_steps
from fe_results.result import Result
from fe_results.source import Step


def cell_values(model: Model[Any], states: Sequence[Accumulator]) -> Arrays:
    """Each field of a model over the whole mesh, a value a cell, for a COEF_MULT of 1."""
    arrays: Arrays = {
        f.name: np.full(model.result.mesh.cell_count, f.neutral) for f in model.fields
    }

    def fill(state: Accumulator) -> None:
        at_sites = state.site_values()
        for one in model.fields:
            combine = np.add if one.additive else np.maximum
            # Column by column: NumPy reduces slowly along a short axis.
            with np.errstate(invalid="ignore", over="ignore"):
                arrays[one.name][state.chunk.cells] = reduce(combine, at_sites[one.name].T)

    with threaded_map(len(states)) as threaded:
        list(threaded(fill, states))
    return arrays


def point_values(model: Model[Any], states: Sequence[Accumulator]) -> Arrays:
    """The same for a cloud, a value a point. A cell that is one site is shared out by volume."""
    cloud = model.result.mesh
    arrays: Arrays = {f.name: np.full(cloud.node_count, f.neutral) for f in model.fields}
    for state in states:
        at_sites, chunk = state.site_values(), state.chunk
        points = cloud.blocks[chunk.block].connectivity[chunk.local]
        totals = chunk.volumes.sum(axis=1, keepdims=True)
        for one in model.fields:
            is_shared = one.additive and at_sites[one.name].shape != points.shape
            shares = chunk.volumes / np.where(totals > 0, totals, 1) if is_shared else 1
            arrays[one.name][points] = at_sites[one.name] * shares
    return arrays


@dataclass(frozen=True, eq=False)
class Layer:
    """A model on the cells `inside`, with one COEF_MULT.

    `known` holds its `cell_values` at some steps. Any other takes a new pass through the result.
    """

    model: Model[Any]
    inside: Mask
    multiplier: float
    known: Mapping[Step, Arrays] = field(default_factory=dict)

    def at(self, steps: Sequence[Step], by_point: bool = False) -> Iterator[Arrays]:
        """The values of each cell, or of each point of a cloud, at each of some steps."""
        if not by_point and all(step in self.known for step in steps):
            unscaled = (self.known[step] for step in steps)
        else:
            values_of = point_values if by_point else cell_values
            unscaled = (values_of(self.model, states) for states in self.model.replay(steps))
        covered = self.covers(by_point)
        for arrays in unscaled:
            scaled = self._scaled(arrays)
            yield {
                one.name: np.where(covered, scaled[one.name], one.neutral)
                for one in self.model.fields
            }

    def covers(self, by_point: bool) -> Mask:
        """`inside`, for each cell or for each point of a cloud."""
        mesh = self.model.result.mesh
        return (
            self.inside[mesh.cell_of_point] if by_point and isinstance(mesh, Cloud) else self.inside
        )

    def sites(self, step: Step) -> Iterator[Arrays]:
        """Chunk by chunk: the cell, the place, the volume and the values of each site."""
        for state in next(self.model.replay([step])):
            chunk, values = state.chunk, self._scaled(state.site_values())
            shape = next(iter(values.values())).shape
            as_cells = shape != chunk.volumes.shape
            numbers = chunk.mesh.blocks[chunk.block].numbers[chunk.local]
            columns = {
                "MAILLE": np.broadcast_to(numbers[:, None], shape),
                **dict(zip(COORDINATES, chunk.positions(centroids=as_cells), strict=False)),
                "VOLUME": chunk.volumes.sum(axis=1, keepdims=True) if as_cells else chunk.volumes,
            }
            kept = self.inside[chunk.cells]
            yield {name: own[kept].ravel() for name, own in (columns | values).items()}

    def _scaled(self, arrays: Arrays) -> Arrays:
        with np.errstate(over="ignore"):
            return {
                one.name: arrays[one.name] * (self.multiplier if one.additive else 1)
                for one in self.model.fields
            }


@dataclass(frozen=True, eq=False)
class CellMaps:
    """The `steps` of a table, and a layer for each set of options."""

    steps: Sequence[Step]
    layers: Sequence[Layer]

    @property
    def result(self) -> Result:
        """The result that the maps lie on."""
        return self.layers[0].model.result

    def picked(self, selection: StepSelection) -> list[Step]:
        """The steps that are asked for, which the model must have reached."""
        steps, reached = picked_steps(self.result, selection), self.layers[0].model.steps
        if steps[-1] not in reached:
            cause = f"this table was computed up to instant {reached[-1].time:g}, and no further."
            raise BereminError(cause, "Pick instants up to that one, or compute further.")
        return steps

    def at(self, steps: Sequence[Step], by_point: bool = False) -> Iterator[Arrays]:
        """The arrays at each of some steps. ZONE is 1 in the cells that the table covers."""
        masks = [layer.covers(by_point) for layer in self.layers]
        for arrays in zip(*(layer.at(steps, by_point) for layer in self.layers), strict=True):
            yield self._merged(arrays, masks)

    @staticmethod
    def _merged(by_layer: Sequence[Arrays], masks: Sequence[Mask]) -> Arrays:
        """Layers share their arrays, unless they overlap: the later then gets RISQUE_2, say."""
        merged = dict(by_layer[0])
        shared = covered = masks[0]
        later = zip(masks[1:], by_layer[1:], strict=True)
        for number, (inside, arrays) in enumerate(later, start=2):
            if (inside & shared).any():
                merged |= {f"{name}_{number}": values for name, values in arrays.items()}
            else:
                merged |= {n: np.where(inside, v, merged[n]) for n, v in arrays.items()}
                shared = shared | inside
            covered = covered | inside
        return merged | {"ZONE": covered.astype(float)}


class MappedTable(Table):
    """A table whose values can be mapped on the mesh."""

    live_parts: ClassVar[tuple[str, ...]] = ("maps",)

    def __init__(self, columns: Sequence[str], rows: Sequence[Row], maps: CellMaps) -> None:
        super().__init__(columns, rows)
        self.maps = maps

    @untrapped
    def sites(self, INST: float | None = None) -> Arrays:
        """A value for each site of the table's zones, at an instant: by default the table's last.

        MAILLE is the cell's number, COOR_X... the site's place, and VOLUME its own volume, without
        COEF_MULT. Then come the model's values: SIGM_MAXI and RISQUE, which sums to the table's
        risk -ln(1 - Pf), or TX_CROIS_CAVITES. Where blocks differ in their options or in their
        proof, BLOC tells their sites apart.
        """
        maps = self.maps
        step = maps.steps[-1] if INST is None else maps.picked(StepSelection([INST]))[0]
        parts = [
            part | ({"BLOC": np.full(len(part["MAILLE"]), number)} if maps.layers[1:] else {})
            for number, layer in enumerate(maps.layers, start=1)
            for part in layer.sites(step)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
