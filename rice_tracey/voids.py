"""Void growth for the driver: its accumulator and its model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.driver.model import Arrays, Model, SiteField
from fe_results.driver.sweep import Frame, split
from fe_results.fields.plasticity import PlasticHistory, plastic_strain_sampler
from fe_results.fields.sampling import FieldSampler
from fe_results.geometry.chunk import Chunk, cell_mean
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from rice_tracey import formulas

RATIO = "TX_CROIS_CAVITES"


@dataclass(frozen=True)
class GrowthOptions:
    """The law's coefficient α, whether the sites are cells, and the law as Δ ln(R/R0)/α.

    With a `length`, ln(R/R0) is averaged over it.
    """

    alpha: float
    cell_means: bool = False
    law: Callable[[Floats, Floats], Floats] = formulas.growth
    length: float | None = None


@dataclass(frozen=True, order=True)
class Extreme:
    """The largest |T| met at a yielding site."""

    size: float = 0.0
    triaxiality: float = 0.0
    cell: int = 0
    time: float = 0.0


class Voids:
    """Follows `total` = ln(R/R0)/α at the sites of one chunk. Arrays over its sites are flat."""

    def __init__(self, result: Result, chunk: Chunk, options: GrowthOptions) -> None:
        self.chunk = chunk
        self.volumes = chunk.volumes.sum(axis=1) if options.cell_means else chunk.volumes.ravel()
        self.per_cell = len(self.volumes) // len(chunk.cells)
        self.total = np.zeros(len(self.volumes))
        # T and Δp at the present step.
        self.triaxiality: Floats = self.total
        self.increment: Floats = self.total
        self.extreme = Extreme()
        self._options = options
        self._plastic = PlasticHistory(result, chunk)

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        stress, increment = frame(Quantity.STRESS, self.chunk), self._plastic.advance(frame)
        if self._options.cell_means:
            stress, increment = (cell_mean(v, self.chunk.volumes) for v in (stress, increment))
        self.triaxiality, self.increment = formulas.triaxiality(stress).ravel(), increment.ravel()
        self.total += self._options.law(self.triaxiality, self.increment)
        sizes = np.abs(self.triaxiality) * (self.increment != 0)
        site = int(sizes.argmax())
        met = Extreme(sizes[site], self.triaxiality[site], self.cell_of(site), frame.step.time)
        self.extreme = max(self.extreme, met)

    def ratios(self) -> Floats:
        """R/R0 at each site."""
        return formulas.ratio(self.total, self._options.alpha)

    def site_values(self) -> Arrays:
        """R/R0, as (cells, sites of a cell)."""
        return {RATIO: self.ratios().reshape(-1, self.per_cell)}

    def cell_of(self, site: int) -> int:
        """The mesh's cell that holds a site."""
        return int(self.chunk.cells[site // self.per_cell])

    def places(self, rows: slice | Indices = slice(None)) -> Floats:
        """The coordinates of the sites of some cells, as (axes, sites)."""
        positions = self.chunk.positions(rows, centroids=self._options.cell_means)
        return positions.reshape(len(positions), positions.shape[1] * positions.shape[2])

    def position_of(self, site: int) -> list[float]:
        """A site's coordinates: its cell's centroid, if the sites are cells."""
        row, point = divmod(site, self.per_cell)
        return self.places(slice(row, row + 1))[:, point].tolist()


class GrowthModel(Model[Voids]):
    """Void growth in the cells `inside`."""

    fields = (SiteField(RATIO, neutral=1.0),)

    def __init__(self, result: Result, inside: Mask, options: GrowthOptions) -> None:
        self.result = result
        self.samplers = {
            Quantity.STRESS: FieldSampler(result, Quantity.STRESS),
            Quantity.PLASTIC_STRAIN: plastic_strain_sampler(result),
        }
        if options.cell_means:
            result.need_cells()
        self._inside = inside
        self._options = options

    def start(self) -> list[Voids]:
        chunks = split(self.result, self._inside)
        return [Voids(self.result, chunk, self._options) for chunk in chunks]
