"""The volume term of the energy that a virtual advance θ releases (Shih, Moran and Nakamura, 1986).

    Π(θ) = ∫ [Pᵢⱼ·∂uᵢ/∂Xₖ·∂θₖ/∂Xⱼ - W·div θ + α·tr P·θ·∇T] dV

P is the stress or, in large strain, det F·σ·F⁻ᵀ. W = ∫ P : d(∇u - αT·I) is summed by trapezoids, so
no material law is needed. θ is interpolated from the nodes, so Π = Σ θ·f, where f is a node's
*configurational force*. One set of forces then serves every θ.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask
from fe_results.driver.model import Arrays, Model
from fe_results.driver.sweep import Frame, split
from fe_results.fields.sampling import AtSites, FieldSampler, Sampler, need_global_axes
from fe_results.geometry.chunk import Chunk, adjugate_of
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Step
from fe_results.tensors import as_matrix
from global_approach.domain.thermal_strain import ThermalStrain


@dataclass(frozen=True)
class Kinematics:
    """Whether the strain is large, and the thermal strain if there is one."""

    modelling: Modelling | None
    is_large: bool
    thermal: ThermalStrain | None


class EnergyFlow:
    """Follows W at the points of one chunk, and gives the `forces` at the nodes of its cells."""

    def __init__(self, chunk: Chunk, kinematics: Kinematics) -> None:
        self.chunk, self._kinematics = chunk, kinematics
        self.forces: Floats = np.zeros(0)
        self._density: Floats = np.zeros(1)
        # P and ∇u in the model's own axes, their components across a 2D model, and αT.
        self._last: list[Floats] = [np.zeros(1)] * 5

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        chunk, thermal = self.chunk, self._kinematics.thermal
        displacement = frame(Quantity.DISPLACEMENT, chunk)
        gradient = chunk.gradient(displacement)
        hoop = chunk.hoop_strain(displacement) if chunk.axisymmetric else np.zeros(1)
        stress, across = self._nominal(frame(Quantity.STRESS, chunk), gradient, hoop)
        expansion, slope = thermal.strain(frame, chunk) if thermal else (np.zeros(1), np.zeros(1))
        self._add_work([stress, gradient, across, hoop, expansion])

        flux = np.einsum("ij...,ik...->kj...", stress, gradient)
        for axis in range(len(flux)):
            flux[axis, axis] -= self._density
        source = np.zeros(flux.shape[1:])
        if thermal:
            source += (np.trace(stress) + across) * slope
        if chunk.axisymmetric:
            source[chunk.mesh.radial_axis] += chunk.over_radius(across * hoop - self._density)
        self.forces = chunk.nodal_integrals(flux, source)

    def _nominal(self, cauchy: Floats, gradient: Floats, hoop: Floats) -> tuple[Floats, Floats]:
        """P as (i, j, cells, points), and its component across a 2D model."""
        size = len(gradient)
        stress, across = as_matrix(cauchy, size), cauchy[2] if size == 2 else np.zeros(1)
        if not self._kinematics.is_large:
            return stress, across
        adjugate, area = adjugate_of(gradient + np.eye(size)[..., None, None])
        # In plane stress the thickness is not known, and is taken to keep the volume.
        is_thin = self._kinematics.modelling is Modelling.PLANE_STRESS
        stretch = 1 / area if is_thin else 1 + hoop
        return np.einsum("ik...,jk...->ij...", stress, adjugate) * stretch, across * area

    def _add_work(self, state: list[Floats]) -> None:
        stress, across = state[0] + self._last[0], state[2] + self._last[2]
        gradient, hoop, expansion = (state[i] - self._last[i] for i in (1, 3, 4))
        work = np.einsum("ij...,ij...->...", stress, gradient)
        if len(stress) == 2 or self._kinematics.thermal:
            work += across * hoop - (np.trace(stress) + across) * expansion
        self._density, self._last = self._density + work / 2, state

    def site_values(self) -> Arrays:
        """J has no map."""
        return {}


class NodalDisplacement:
    """The displacement at the nodes of each cell, in the axes that the stress is in."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self._field = FieldSampler(result, Quantity.DISPLACEMENT, "J needs it.")

    def at(self, step: Step) -> AtSites:
        """Open the step."""
        need_global_axes(self._result, step, "CALC_G")
        return self._field.at_nodes(step)


class EnergyModel(Model[EnergyFlow]):
    """The configurational forces in the cells `inside`, up to the step `last`."""

    fields = ()

    def __init__(self, result: Result, inside: Mask, kinematics: Kinematics, last: Step) -> None:
        self.result = result
        samplers: dict[Quantity, Sampler] = {
            Quantity.STRESS: FieldSampler(result, Quantity.STRESS),
            Quantity.DISPLACEMENT: NodalDisplacement(result),
        }
        if kinematics.thermal:
            samplers[Quantity.TEMPERATURE] = kinematics.thermal.sampler
        self.samplers = samplers
        self.chunks = split(result, inside)
        self._kinematics, self.last = kinematics, last

    def start(self) -> list[EnergyFlow]:
        return [EnergyFlow(chunk, self._kinematics) for chunk in self.chunks]
