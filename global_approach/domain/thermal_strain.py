"""The thermal strain α(T - T₀) and its gradient, at the integration points."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from catalogs.journal import log
from fe_results.driver.sweep import Frame
from fe_results.fields.sampling import Sampler
from fe_results.fields.temperature import TemperatureRange
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.quadrature import Rule
from fe_results.naming.quantities import Quantity
from fe_results.source import Modelling


class ThermalStrain:
    """A coefficient of `expansion` α, and the temperature's `sampler`."""

    def __init__(self, expansion: float, sampler: Sampler) -> None:
        self.expansion, self.sampler = expansion, sampler
        self._unloaded = 0.0
        # For each chunk, the same cells with their nodes as sites; None if T is not at nodes.
        self._nodal: dict[Chunk, Chunk | None] = {}

    def strain(self, frame: Frame, chunk: Chunk) -> tuple[Floats, Floats]:
        """α(T - T₀) as (cells, points), and α∇T as (axes, cells, points)."""
        at_sites = frame(Quantity.TEMPERATURE, chunk)
        at_nodes = self._at_nodes(frame, chunk, at_sites)
        if not TemperatureRange.of(at_nodes).is_uniform and not np.ptp(at_nodes, axis=2).any():
            raise BereminError(
                "the temperature has one value in each cell, so its gradient is not known.",
                "Have the solver write it at the nodes.",
            )
        slope = chunk.gradient(at_nodes)[0]
        return self.expansion * (at_sites[0] - self._unloaded), self.expansion * slope

    def _at_nodes(self, frame: Frame, chunk: Chunk, at_sites: Floats) -> Floats:
        element = chunk.element
        if chunk not in self._nodal:
            rule = Rule.of(element.nodes, 1.0)
            self._nodal[chunk] = Chunk(chunk.mesh, False, chunk.block, chunk.local, rule)
        if nodal := self._nodal[chunk]:
            try:
                return frame(Quantity.TEMPERATURE, nodal)
            except BereminError:
                self._nodal[chunk] = None
        # From Gauss points: the plane that fits them best, in each cell.
        assert chunk.rule
        points, nodes = (np.insert(x, 0, 1, axis=1) for x in (chunk.rule.points, element.nodes))
        return at_sites @ (nodes @ np.linalg.pinv(points)).T

    def find_unloaded(
        self, first: Frame, chunks: Sequence[Chunk], modelling: Modelling | None
    ) -> None:
        """Find the temperature T₀ of the unloaded body, which the `first` step need not be.

        Plastic strain keeps the volume, so div u - 3αT = -3αT₀ + tr σ/3K at every point, whatever
        the bulk modulus K. In plane stress the same holds, while elastic, with 2 for 3.
        """
        count, samples = 2 if modelling is Modelling.PLANE_STRESS else 3, []
        for chunk in chunks:
            displacement = first(Quantity.DISPLACEMENT, chunk)
            swelling = np.trace(chunk.gradient(displacement))
            swelling += chunk.hoop_strain(displacement) if chunk.axisymmetric else 0
            temperature = first(Quantity.TEMPERATURE, chunk)[0] - swelling / count / self.expansion
            pressure = first(Quantity.STRESS, chunk)[:3].sum(axis=0)
            # By cell, since many solvers average the change of volume.
            samples.append([one.mean(axis=1) for one in (pressure, temperature, chunk.volumes)])
        # By volume, so that the large strains of the tip's small cells count for nothing.
        pressures, temperatures, weights = np.hstack(samples)
        if pressures.any():
            terms = np.column_stack([np.ones_like(pressures), pressures / np.abs(pressures).max()])
            self._unloaded = float(
                np.linalg.lstsq(terms * weights[:, None], temperatures * weights, rcond=None)[0][0]
            )
            log.info(
                "the first step is loaded, and shows no thermal strain at %.4g", self._unloaded
            )
