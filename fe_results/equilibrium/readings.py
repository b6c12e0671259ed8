"""The imbalance of a result as it was read, and as it might have been."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError, listing
from fe_results.equilibrium import orders as other_orders
from fe_results.equilibrium.forces import NodeIncidence, force_operator, imbalance
from fe_results.equilibrium.kinds import CellKind
from fe_results.fields.last_loaded import last_loaded
from fe_results.fields.sampling import FieldSampler
from fe_results.naming.components import champ
from fe_results.naming.quantities import Pick, Quantity
from fe_results.result import Result
from fe_results.source import ASTER_ORDER, Modelling, Step

# An alternative that changes the stress by less than this is the same reading.
_NEGLIGIBLE = 1e-3
BALANCED, UNBALANCED = 1e-5, 1e-4
_MOST_ALTERNATIVES_KEPT = 8


class Aspect(Enum):
    """What another reading changes."""

    MODEL = auto()
    COMPONENTS = auto()
    POINTS = auto()


@dataclass(frozen=True)
class Reading:
    """A way to read a file: in words, as the `keywords` that select it, and its imbalance.

    `stress` tells whether two orders of the components give the same values. `point_order` is
    the ORDRE of a reading with the points in another order.
    """

    median: float
    upper_decile: float
    aspect: Aspect | None = None
    words: str = ""
    keywords: str = ""
    stress: Floats | None = None
    point_order: Sequence[int] = ()

    @property
    def balances(self) -> bool:
        """Whether the stress is in equilibrium when it is read so."""
        return self.median < BALANCED and self.upper_decile < UNBALANCED


class BalanceSample:
    """The stress round the sampled nodes at the last loaded step, ready to be read in many ways."""

    def __init__(self, result: Result, incidences: Sequence[NodeIncidence]) -> None:
        self._result, self._contacts = result, incidences
        self._sampler = FieldSampler(result, Quantity.STRESS)
        self.step, self._stresses = last_loaded(result, self._stress_at)
        is_axisymmetric = result.model is Modelling.AXISYMMETRIC
        self._radial_axis = result.mesh.radial_axis if is_axisymmetric else None
        self._meshes = self._initial_and_deformed()
        self._operators = self._operators_for(self._radial_axis)

    def _stress_at(self, step: Step) -> list[Floats]:
        """For each patch, (components, incidences, points)."""
        at_sites = self._sampler.at(step)
        return [at_sites(one.chunk)[:, one.rows] for one in self._contacts]

    def _initial_and_deformed(self) -> list[list[Floats]]:
        initial = [one.chunk.at_nodes(self._result.mesh.points) for one in self._contacts]
        with suppress(BereminError):
            moved = FieldSampler(self._result, Quantity.DISPLACEMENT).at_nodes(self.step)
            pairs = zip(initial, self._contacts, strict=True)
            return [initial, [points + moved(one.chunk) for points, one in pairs]]
        return [initial]

    def _operators_for(self, radial_axis: int | None) -> list[list[Floats]]:
        """For each mesh and each patch, on the components that the stress has."""
        count = len(self._stresses[0])
        return [
            [
                force_operator(one, points, radial_axis)[:, :, :count]
                for one, points in zip(self._contacts, mesh, strict=True)
            ]
            for mesh in self._meshes
        ]

    def _least(self, forces_by_mesh: Sequence[Sequence[Floats]]) -> Floats:
        return np.array([imbalance(self._contacts, forces) for forces in forces_by_mesh]).min(0)

    def _forces(self, operators: Sequence[Floats]) -> list[Floats]:
        pairs = zip(operators, self._stresses, strict=True)
        return [np.einsum("cikp,kcp->ci", operator, one)[..., None] for operator, one in pairs]

    def as_read(self) -> Reading:
        """The reading that the operators use."""
        return Reading(*self._least([self._forces(mesh) for mesh in self._operators])[:, 0])

    def balances_deformed(self) -> bool:
        """Whether the stress balances better on the deformed mesh than on the initial one."""
        initial, *deformed = (
            imbalance(self._contacts, self._forces(m)).sum() for m in self._operators
        )
        return any(one < initial for one in deformed)

    def alternatives(self, kind: CellKind) -> Iterator[Reading]:
        """Of each aspect, the other readings that come nearest to a balance, for a kind of cell."""
        if self._result.mesh.dimension == 2 and not self._result.source.model:
            yield from self._other_models()
        yield from self._other_components()
        yield from self.other_points(kind)

    def _other_models(self) -> Iterator[Reading]:
        mesh = self._result.mesh
        models = {
            None: ("as a plane model", "D_PLAN (or C_PLAN)" + ", with no AXE" * mesh.radial_axis),
            0: ("as an axisymmetric model", "AXIS" + ", AXE: Y" * mesh.radial_axis),
            1: ("as an axisymmetric model whose axis is x", "AXIS, AXE: X"),
        }
        for radial_axis, (words, model) in models.items():
            if radial_axis != self._radial_axis:
                forces = [self._forces(one) for one in self._operators_for(radial_axis)]
                median, upper_decile = self._least(forces)[:, 0]
                yield Reading(median, upper_decile, Aspect.MODEL, words, f"MODELISATION: {model}")

    def _other_components(self) -> Iterator[Reading]:
        pick = self._sampler.pick
        values = np.hstack([stress.reshape(len(stress), -1) for stress in self._stresses])
        movable = [k for k in range(len(values)) if len(pick.columns[k]) == 1]
        orders = other_orders.component_orders(len(values), movable)
        orders = orders[other_orders.changes(values.T, orders) > _NEGLIGIBLE]
        if not len(orders):
            return
        measures = self._least(
            [
                [
                    other_orders.forces_by_order(
                        np.einsum("kcp,cilp->cikl", stress, operator), orders
                    )
                    for stress, operator in zip(self._stresses, mesh, strict=True)
                ]
                for mesh in self._operators
            ]
        )
        for best in _nearest_to_balance(measures, orders):
            names = _column_names(pick, orders[best])
            keywords = champ("SIEF_ELGA", pick.field.members or pick.field.name, names)
            stress = values[np.argsort(orders[best])]
            median, upper_decile = measures[:, best]
            yield Reading(
                median,
                upper_decile,
                Aspect.COMPONENTS,
                f"with the components as {listing(names, 99)}",
                keywords,
                stress,
            )

    def other_points(self, kind: CellKind) -> Iterator[Reading]:
        """The other orders of the points of a kind of cell, the nearest to a balance first."""
        kinds = [(one.chunk.element.name, len(one.rule)) for one in self._contacts]
        patches = [i for i, own in enumerate(kinds) if own == (kind.element, kind.points)]
        first = self._contacts[patches[0]]
        orders = other_orders.point_orders(first.chunk.element, first.rule)
        values = np.concatenate([self._stresses[patch] for patch in patches], axis=1)
        orders = orders[other_orders.changes(values, orders) > _NEGLIGIBLE]
        if not len(orders):
            return
        by_mesh = [self._forces(mesh) for mesh in self._operators]
        for forces, operators in zip(by_mesh, self._operators, strict=True):
            for patch in patches:
                table = self._stresses[patch].transpose(1, 2, 0)[:, None] @ operators[patch]
                forces[patch] = other_orders.forces_by_order(table, orders)
        measures = self._least(by_mesh)
        usual = np.array(first.patch.point_order or range(1, len(first.rule) + 1))
        name = first.chunk.element.name
        for best in _nearest_to_balance(measures, orders):
            order = usual[orders[best]].tolist()
            median, upper_decile = measures[:, best]
            words = f"with the points of a {name} in another order"
            keywords = f"ORDRE_POINTS: {{TYPE_MAILLE: {name}, ORDRE: {order}}}"
            yield Reading(median, upper_decile, Aspect.POINTS, words, keywords, point_order=order)


def _nearest_to_balance(measures: Floats, orders: Indices) -> Indices:
    """Of orders that balance alike, that which moves the fewest values comes first."""
    moved = (orders != np.arange(orders.shape[1])).sum(axis=1)
    return np.argsort((measures[1] + 1e-7) * (1 + 0.05 * moved))[:_MOST_ALTERNATIVES_KEPT]


def _column_names(pick: Pick, order: Indices) -> list[str]:
    """NOM_CMP for an order of the components. The second column of a shear is YX, say."""
    names = [name or "OTHER" for name in pick.field.components]
    for component, columns in enumerate(pick.columns):
        name = ASTER_ORDER[order[component] if component < len(order) else component]
        for column, spelling in zip(columns, (name, name[::-1]), strict=False):
            names[column] = spelling
    return names
