"""The loads within a ring, found from the balance of its stresses.

Summed at a node, ∫ P·∇N dV is the force that acts on it from outside: 0, but for a traction on the
lips, a body force or a support. An even pressure on the lips is recognised and counted. Of any
other load, the effect on G is estimated.
"""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.function import Function
from catalogs.errors import per_cent
from fe_results.geometry.faces import face_nodes
from fe_results.naming.quantities import Quantity
from fe_results.source import Step
from global_approach.domain.crack import Crack
from global_approach.domain.integral import EnergyFlow, EnergyModel
from global_approach.domain.lips import lip_patches
from global_approach.domain.nodal import averaged_at_nodes, summed_at_nodes
from global_approach.domain.ring import Ring, VirtualExtension

# An even pressure is counted if it leaves under this share of the forces on the lips unexplained.
_MISFIT = 0.1
# Other forces warn past this share of the largest G, unless they mostly cancel, as noise does.
_LARGEST_EFFECT, _COHERENT = 0.015, 0.25


class RingLoads:
    """Follows the loads by step. `pressure` is PRES; `found` has the pressures seen instead."""

    def __init__(
        self, model: EnergyModel, crack: Crack, extension: VirtualExtension, ring: Ring,
        inside: Mask, pressure: Function | None,
    ) -> None:  # fmt: skip
        mesh, nodes = model.result.mesh, extension.nodes
        self._model, self._extension, self._ring, self._pressure = model, extension, ring, pressure
        self._lips = lip_patches(mesh, crack.lips, inside, model.chunks[0].axisymmetric)
        on_lips, is_held = np.zeros((2, mesh.node_count), dtype=bool)
        for _, own in face_nodes(mesh, crack.lips):
            on_lips[own] = True
        for _, own in face_nodes(mesh, crack.ends):
            is_held[own] = True
        heights = np.abs(crack.normal @ (mesh.points[:, nodes] - crack.front.points[:1].T))
        on_ligament = crack.is_half & ~on_lips[nodes] & (heights < 1e-4 * ring.outer)
        # The cells at the tip are too strained for their balance to tell.
        is_free = ~(on_ligament | is_held[nodes]) & (
            extension.distances > max(ring.outer / 50, 2 * crack.root)
        )
        self._places = {"lips": is_free & on_lips[nodes], "body": is_free & ~on_lips[nodes]}
        self.found: dict[Step, float] = {}
        # For each place and step: the sum of the nodes' effects on Π, and of their sizes.
        self._effects: dict[str, dict[Step, tuple[float, float]]] = {"lips": {}, "body": {}}

    def forces(self, step: Step, states: Sequence[EnergyFlow]) -> Floats:
        """The configurational force on each node of the ring, the pressure's included."""
        model, nodes, chunks = self._model, self._extension.nodes, self._model.chunks
        forces = summed_at_nodes(chunks, [one.forces for one in states])[:, nodes]
        loads = summed_at_nodes(chunks, [one.loads for one in states])[:, nodes]
        if self._lips:
            moved, is_large = (
                model.samplers[Quantity.DISPLACEMENT].at(step),
                model.behaviour.is_large,
            )
            patches = [(one, moved(one.chunk)) for one in self._lips]
            sides = [one.chunk for one in self._lips]
            unit = summed_at_nodes(sides, [one.loads(u, is_large) for one, u in patches])[:, nodes]
            if pressure := self._pressure_at(step, loads, unit):
                own = summed_at_nodes(sides, [one.forces(u, is_large) for one, u in patches])
                forces, loads = forces + pressure * own[:, nodes], loads - pressure * unit
        size = len(forces)
        flat = [one.gradient.reshape(size * size, *one.gradient.shape[2:]) for one in states]
        gradients = averaged_at_nodes(chunks, flat)[:, nodes].reshape(size, size, -1)
        effects = -np.einsum("in,ikn,nk->n", loads, gradients, self._extension.directions)
        effects *= self._ring.weights(self._extension.distances)
        for name, chosen in self._places.items():
            self._effects[name][step] = effects[chosen].sum(), np.abs(effects[chosen]).sum()
        return forces

    def _pressure_at(self, step: Step, loads: Floats, unit: Floats) -> float:
        if self._pressure:
            return float(self._pressure(step.time))
        seen, even = loads[:, self._places["lips"]], unit[:, self._places["lips"]]
        if self._model.result.own_load or np.count_nonzero(even.any(axis=0)) < 2:
            return 0.0
        pressure = float((seen * even).sum() / (even**2).sum())
        if np.linalg.norm(seen - pressure * even) >= _MISFIT * np.linalg.norm(seen):
            return 0.0
        self.found[step] = pressure
        return pressure

    def unknown(self, steps: Sequence[Step], largest: float) -> Finding | None:
        """The doubt on loads that were not counted. `largest` is the highest Π of the `steps`."""
        signs = []
        for name, words in (("lips", "a traction on the lips"), ("body", "a body force")):
            step = max(steps, key=lambda one: abs(self._effects[name][one][0]))
            effect, sizes = self._effects[name][step]
            if abs(effect) > max(_LARGEST_EFFECT * largest, _COHERENT * sizes) and largest:
                share = per_cent(abs(effect) / largest)
                signs.append(f"{words} at instant {step.time:g}, worth about {share} of G")
        message = (
            f"the stresses in the ring balance a load that G leaves out: {', and '.join(signs)}. "
            "Check PRES, which counts an even pressure. For weight, rotation, inertia or an uneven "
            "traction, give a smaller R_SUP, until that share is small."
        )
        return doubt(Kind.UNKNOWN_LOAD, message) if signs else None
