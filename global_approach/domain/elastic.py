"""Hooke's law at the points of a ring, for an initial state and for a modulus that varies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.errors import BereminError
from fe_results.driver.sweep import Frame
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from global_approach.domain.nodal import averaged_at_nodes
from global_approach.domain.thermal_strain import Expansion

# Each component's weight in the product of two symmetric tensors.
_TWICE_THE_SHEAR = np.array([1, 1, 1, 2, 2, 2])


def contracted(first: Floats, second: Floats) -> Floats:
    """a : b, for symmetric tensors whose components XX, YY, ZZ, XY... are on the first axis."""
    count = min(len(first), len(second))
    return np.einsum("k,k...,k...->...", _TWICE_THE_SHEAR[:count], first[:count], second[:count])


def small_strain(chunk: Chunk, displacement: Floats) -> Floats:
    """ε(u) at the integration points, as (4 or 6, cells, points). In a plane, εzz is 0."""
    g = chunk.gradient(displacement)
    if len(g) == 3:
        pairs = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
        return np.array([g[i, j] + g[j, i] for i, j in pairs]) / 2
    across = chunk.hoop_strain(displacement) if chunk.axisymmetric else 0 * g[0, 0]
    return np.array([g[0, 0], g[1, 1], across, (g[0, 1] + g[1, 0]) / 2])


@dataclass(frozen=True)
class Elasticity:
    """E, which may be a function of TEMP, and ν."""

    young: float | Function
    poisson: float

    def young_at(self, frame: Frame, chunk: Chunk) -> Floats:
        """E, as (cells, points)."""
        if not isinstance(self.young, Function):
            return np.full(chunk.volumes.shape, self.young)
        values = self.young(frame(Quantity.TEMPERATURE, chunk)[0])
        if (values <= 0).any():
            cause = f"E is not positive at a temperature of instant {frame.step.time:g}."
            raise BereminError(cause, "Add points to its function, and check the unit.")
        return values

    def strain(self, frame: Frame, chunk: Chunk) -> Floats:
        """The elastic strain C⁻¹ : σ = ((1 + ν)·σ - ν·tr σ·I)/E."""
        stress = frame(Quantity.STRESS, chunk)
        strain = (1 + self.poisson) * stress
        strain[:3] -= self.poisson * stress[:3].sum(axis=0)
        return strain / self.young_at(frame, chunk)

    def energy(self, frame: Frame, chunk: Chunk) -> Floats:
        """The elastic energy σ : C⁻¹ : σ/2, as (cells, points)."""
        return contracted(frame(Quantity.STRESS, chunk), self.strain(frame, chunk)) / 2


def initial_strain_gradients(
    frame: Frame, chunks: Sequence[Chunk], elasticity: Elasticity, expansion: Expansion | None
) -> dict[Chunk, Floats]:
    """∇ε0 in each chunk, as (components, axes, cells, points), after Lei (2000).

    ε0 = ε(u) - C⁻¹ : σ - α·T·I is the strain that the stress of this step leaves unexplained. It is
    averaged at the nodes before it is differentiated, since it may be constant within each cell.
    """
    strains = []
    for chunk in chunks:
        strain = small_strain(chunk, frame(Quantity.DISPLACEMENT, chunk))
        strain -= elasticity.strain(frame, chunk)[: len(strain)]
        strain[:3] -= expansion(frame(Quantity.TEMPERATURE, chunk)[0]) if expansion else 0
        strains.append(strain)
    nodal = averaged_at_nodes(chunks, strains)
    return {chunk: chunk.gradient(chunk.at_nodes(nodal)) for chunk in chunks}
