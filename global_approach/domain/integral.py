"""The volume term of the energy that a virtual advance θ releases (Shih, Moran and Nakamura, 1986).

    Π(θ) = ∫ [Pᵢⱼ·∂uᵢ/∂Xₖ·∂θₖ/∂Xⱼ - W·div θ + α·tr P·θ·∇T + σ:∇ε0·θ - (We/E)·∇E·θ] dV

P is the stress or, in large strain, det F·σ·F⁻ᵀ. W = ∫ P : d(∇u - αT·I) is summed by trapezoids, so
no material law is needed. θ is interpolated from the nodes, so Π = Σ θ·f, where f is a node's
*configurational force*. One set of forces then serves every θ.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function
from fe_results.driver.model import Arrays, Model
from fe_results.driver.sweep import Frame, split
from fe_results.fields.sampling import AtSites, FieldSampler, Sampler, need_global_axes
from fe_results.geometry.chunk import Chunk, adjugate_of
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Step
from fe_results.tensors import as_matrix
from global_approach.domain.elastic import Elasticity, contracted
from global_approach.domain.thermal_strain import Expansion, Temperature


@dataclass(frozen=True)
class Behaviour:
    """Whether the strain is large, and what else is known of the material and of its state.

    `unloaded` is the value of `expansion` in the unloaded body. From the step `initial` on, the
    `initial_gradients` of each chunk are those of its initial strain.
    """

    modelling: Modelling | None
    is_large: bool
    temperature: Temperature | None
    expansion: Expansion | None
    elasticity: Elasticity | None
    unloaded: float = 0.0
    initial: Step | None = None
    initial_gradients: Mapping[Chunk, Floats] = field(default_factory=dict)


class EnergyFlow:
    """Follows W at the points of one chunk, and gives two sets of forces at the nodes of its cells.

    `forces` are the configurational ones. `loads` are ∫ P·∇N dV: summed at a node, the force that
    acts on it from outside. `gradient` is ∇u, and `density` is W.
    """

    def __init__(self, chunk: Chunk, behaviour: Behaviour) -> None:
        self.chunk, self._behaviour = chunk, behaviour
        self.forces: Floats = np.zeros(0)
        self.loads: Floats = self.forces
        self.gradient: Floats = self.forces
        self.density: Floats = np.zeros(1)
        # P and ∇u in the model's own axes, their components across a 2D model, and αT.
        self._last: list[Floats] = [np.zeros(1)] * 5
        # σ and the elastic strain at the step before, if E varies.
        self._elastic: tuple[Floats, Floats] | None = None

    def advance(self, frame: Frame) -> None:
        """Move on to a step."""
        chunk, own = self.chunk, self._behaviour
        displacement, cauchy = frame(Quantity.DISPLACEMENT, chunk), frame(Quantity.STRESS, chunk)
        self.gradient = gradient = chunk.gradient(displacement)
        hoop = chunk.hoop_strain(displacement) if chunk.axisymmetric else np.zeros(1)
        stress, across = self._nominal(cauchy, gradient, hoop)
        source: Floats = np.zeros(gradient.shape[1:])
        reaction = np.zeros_like(source)
        expansion: Floats = np.zeros(1)
        if own.temperature and own.expansion:
            expansion, slope = own.temperature.with_gradient(own.expansion, frame, chunk)
            source += (np.trace(stress) + across) * slope
        self._add_work([stress, gradient, across, hoop, expansion - own.unloaded])
        if own.elasticity:
            source += self._elastic_terms(own.elasticity, frame)

        flux = np.einsum("ij...,ik...->kj...", stress, gradient)
        for axis in range(len(flux)):
            flux[axis, axis] -= self.density
        if chunk.axisymmetric:
            source[chunk.mesh.radial_axis] += chunk.over_radius(across * hoop - self.density)
            reaction[chunk.mesh.radial_axis] = chunk.over_radius(across)
        self.forces = chunk.nodal_integrals(flux, source)
        self.loads = chunk.nodal_integrals(np.broadcast_to(stress, flux.shape), reaction)

    def _elastic_terms(self, elasticity: Elasticity, frame: Frame) -> Floats | float:
        """σ : ∇ε0 - (We/E)·∇E. At the initial state, W starts again from the elastic energy We."""
        chunk, own = self.chunk, self._behaviour
        terms: Floats | float = 0.0
        if frame.step == own.initial:
            self.density = elasticity.energy(frame, chunk)
        if own.initial and frame.step.index >= own.initial.index:
            terms = contracted(frame(Quantity.STRESS, chunk)[:, None], own.initial_gradients[chunk])
        if own.temperature and isinstance(elasticity.young, Function):
            young, slope = own.temperature.with_gradient(elasticity.young, frame, chunk)
            energy = elasticity.energy(frame, chunk)
            terms = terms - energy * slope / young
            stress, strain = frame(Quantity.STRESS, chunk), elasticity.strain(frame, chunk)
            if self._elastic and frame.step != own.initial:
                # The work of the stress leaves out the energy that a change of E itself brings.
                earlier_stress, earlier_strain = self._elastic
                gained = contracted(stress, earlier_strain) - contracted(earlier_stress, strain)
                self.density += gained / 2
            self._elastic = stress.copy(), strain
        return terms

    def _nominal(self, cauchy: Floats, gradient: Floats, hoop: Floats) -> tuple[Floats, Floats]:
        """P as (i, j, cells, points), and its component across a 2D model."""
        size = len(gradient)
        stress, across = as_matrix(cauchy, size), cauchy[2] if size == 2 else np.zeros(1)
        if not self._behaviour.is_large:
            return stress, across
        adjugate, area = adjugate_of(gradient + np.eye(size)[..., None, None])
        # In plane stress the thickness is not known, and is taken to keep the volume.
        is_thin = self._behaviour.modelling is Modelling.PLANE_STRESS
        stretch = 1 / area if is_thin else 1 + hoop
        return np.einsum("ik...,jk...->ij...", stress, adjugate) * stretch, across * area

    def _add_work(self, state: list[Floats]) -> None:
        stress, across = state[0] + self._last[0], state[2] + self._last[2]
        gradient, hoop, expansion = (state[i] - self._last[i] for i in (1, 3, 4))
        work = np.einsum("ij...,ij...->...", stress, gradient)
        if len(stress) == 2 or self._behaviour.expansion:
            work += across * hoop - (np.trace(stress) + across) * expansion
        self.density, self._last = self.density + work / 2, state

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

    def __init__(self, result: Result, inside: Mask, behaviour: Behaviour, last: Step) -> None:
        self.result = result
        samplers: dict[Quantity, Sampler] = {
            Quantity.STRESS: FieldSampler(result, Quantity.STRESS),
            Quantity.DISPLACEMENT: NodalDisplacement(result),
        }
        if behaviour.temperature:
            samplers[Quantity.TEMPERATURE] = behaviour.temperature.sampler
        self.samplers = samplers
        self.chunks = split(result, inside)
        self.behaviour, self.last = behaviour, last

    def frame(self, step: Step) -> Frame:
        """The quantities of one step, apart from any pass."""
        return Frame(step, {name: one.at(step) for name, one in self.samplers.items()})

    def start(self) -> list[EnergyFlow]:
        return [EnergyFlow(chunk, self.behaviour) for chunk in self.chunks]
