"""Values per cell and per site, which a table keeps within reach for maps and for Python."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np

from catalogs.arrays import Mask
from catalogs.concepts.table import Row, Table
from fe_results.model import Accumulator, Arrays, Model
from fe_results.result import Result
from fe_results.source import Step


def cell_values(model: Model[Any], states: Sequence[Accumulator]) -> Arrays:
    """Each field of a model over the whole mesh, a value a cell, for a COEF_MULT of 1."""
    arrays = {f.name: np.full(model.result.mesh.cell_count, f.neutral) for f in model.fields}
    for state in states:
        at_sites = state.site_values()
        for one in model.fields:
            combine = np.add if one.additive else np.maximum
            # Column by column: NumPy reduces slowly along a short axis.
            with np.errstate(invalid="ignore", over="ignore"):
                arrays[one.name][state.chunk.cells] = reduce(combine, at_sites[one.name].T)
    return dict(arrays)


@dataclass(frozen=True, eq=False)
class Layer:
    """A model on the cells `inside`, with one COEF_MULT.

    `known` holds its `cell_values` at some steps. Any other takes a new pass through the result.
    """

    model: Model[Any]
    inside: Mask
    multiplier: float
    known: Mapping[Step, Arrays] = field(default_factory=dict)

    def at(self, steps: Sequence[Step]) -> Iterator[Arrays]:
        """The values of each cell at each of some steps."""
        if all(step in self.known for step in steps):
            unscaled = (self.known[step] for step in steps)
        else:
            unscaled = (cell_values(self.model, states) for states in self.model.replay(steps))
        for arrays in unscaled:
            scaled = self._scaled(arrays)
            yield {
                one.name: np.where(self.inside, scaled[one.name], one.neutral)
                for one in self.model.fields
            }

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

    def at(self, steps: Sequence[Step]) -> Iterator[Arrays]:
        """The arrays at each of some steps. ZONE is 1 in the cells that the table covers."""
        for arrays in zip(*(layer.at(steps) for layer in self.layers), strict=True):
            yield self._merged(arrays)

    def _merged(self, by_layer: Sequence[Arrays]) -> Arrays:
        """Layers share their arrays, unless they overlap: the later then gets RISQUE_2, say."""
        merged = dict(by_layer[0])
        shared = covered = self.layers[0].inside
        later = zip(self.layers[1:], by_layer[1:], strict=True)
        for number, (layer, arrays) in enumerate(later, start=2):
            if (layer.inside & shared).any():
                merged |= {f"{name}_{number}": values for name, values in arrays.items()}
            else:
                merged |= {n: np.where(layer.inside, v, merged[n]) for n, v in arrays.items()}
                shared = shared | layer.inside
            covered = covered | layer.inside
        return merged | {"ZONE": covered.astype(float)}


class MappedTable(Table):
    """A table whose values can be mapped on the mesh."""

    def __init__(self, columns: Sequence[str], rows: Sequence[Row], maps: CellMaps) -> None:
        super().__init__(columns, rows)
        self.maps = maps
