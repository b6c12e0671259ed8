"""What temperature does within the ring: a thermal strain, and a modulus that varies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.errors import BereminError
from catalogs.journal import log
from fe_results.driver.sweep import Frame
from fe_results.fields.sampling import Sampler
from fe_results.fields.temperature import TemperatureRange
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.quadrature import Rule
from fe_results.naming.quantities import Quantity
from fe_results.source import Modelling
from global_approach.domain.nodal import extrapolated


@dataclass(frozen=True)
class Expansion:
    """The secant `coefficient` α(T), from an `origin`: the strain is α·(T - origin)."""

    coefficient: Function
    origin: float = 0.0

    def __call__(self, temperature: Floats) -> Floats:
        return self.coefficient(temperature) * (temperature - self.origin)


class Temperature:
    """The temperature of a `sampler`, and the gradient of any function of it."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        # For each chunk, the same cells with their nodes as sites; None if T is not at nodes.
        self._nodal: dict[Chunk, Chunk | None] = {}

    def with_gradient(
        self, function: Callable[[Floats], Floats], frame: Frame, chunk: Chunk
    ) -> tuple[Floats, Floats]:
        """f(T) as (cells, points), and ∇f(T) as (axes, cells, points)."""
        at_sites = frame(Quantity.TEMPERATURE, chunk)
        values, at_nodes = function(at_sites), self._at_nodes(frame, chunk)
        met = at_sites if at_nodes is None else at_nodes
        if not TemperatureRange.of(met).is_uniform and not np.ptp(met, axis=2).any():
            raise BereminError(
                "the temperature has one value in each cell, so its gradient is not known.",
                "Have the solver write it at the nodes.",
            )
        nodal = extrapolated(chunk, values) if at_nodes is None else function(at_nodes)
        return values[0], chunk.gradient(nodal)[0]

    def _at_nodes(self, frame: Frame, chunk: Chunk) -> Floats | None:
        if chunk not in self._nodal:
            rule = Rule.of(chunk.element.nodes, 1.0)
            self._nodal[chunk] = Chunk(chunk.mesh, False, chunk.block, chunk.local, rule)
        if nodal := self._nodal[chunk]:
            try:
                return frame(Quantity.TEMPERATURE, nodal)
            except BereminError:
                self._nodal[chunk] = None
        return None


def unloaded_strain(
    expansion: Expansion, first: Frame, chunks: Sequence[Chunk], modelling: Modelling | None
) -> float:
    """The value of `expansion` in the unloaded body, which the `first` step need not be.

    Plastic strain keeps the volume, so α·T - div u/3 = α·T₀ - tr σ/9K at every point, whatever the
    bulk modulus K. In plane stress the same holds, while elastic, with 2 for 3.
    """
    count, samples = 2 if modelling is Modelling.PLANE_STRESS else 3, []
    for chunk in chunks:
        displacement = first(Quantity.DISPLACEMENT, chunk)
        swelling = np.trace(chunk.gradient(displacement))
        swelling += chunk.hoop_strain(displacement) if chunk.axisymmetric else 0
        strain = expansion(first(Quantity.TEMPERATURE, chunk)[0]) - swelling / count
        pressure = first(Quantity.STRESS, chunk)[:3].sum(axis=0)
        # By cell, since many solvers average the change of volume.
        samples.append([one.mean(axis=1) for one in (pressure, strain, chunk.volumes)])
    # By volume, so that the large strains of the tip's small cells count for nothing.
    pressures, strains, weights = np.hstack(samples)
    if not pressures.any():
        return 0.0
    terms = np.column_stack([np.ones_like(pressures), pressures / np.abs(pressures).max()])
    found = float(np.linalg.lstsq(terms * weights[:, None], strains * weights, rcond=None)[0][0])
    log.info("the first step is loaded, and its unloaded state has α·T = %.4g", found)
    return found
