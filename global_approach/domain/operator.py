"""CALC_G."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function
from catalogs.concepts.material import ImposedTemperature
from catalogs.concepts.table import Row, SourceTable
from catalogs.errors import BereminError
from catalogs.journal import log, record
from fe_results.driver.sweep import Frame
from fe_results.equilibrium.forces import sample_incidences
from fe_results.equilibrium.readings import BalanceSample
from fe_results.fields.temperature import temperature_if_known, temperature_sampler
from fe_results.geometry.faces import cells_touching
from fe_results.geometry.front import Front
from fe_results.geometry.mesh import COORDINATES
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Step
from global_approach.domain import checks
from global_approach.domain.crack import Crack, find_crack
from global_approach.domain.integral import EnergyModel, Kinematics
from global_approach.domain.lips import lip_patches
from global_approach.domain.ring import Ring, VirtualExtension, usual_ring
from global_approach.domain.thermal_strain import ThermalStrain


@dataclass(frozen=True)
class DomainRequest:
    """The keywords of CALC_G. What is None is found from the result, or plays no part."""

    result: Result
    steps: Sequence[Step]
    front: Front
    normal: Floats
    is_half: bool
    ring: Ring | None
    is_large: bool | None
    expansion: float | None
    temperatures: Sequence[ImposedTemperature]
    pressure: Function | None
    # E' in KJ = √(G·E').
    modulus: float | None


class EnergyTable(SourceTable):
    """The table of CALC_G, with the `ring` and the strain that were taken, and its result."""

    content = "energy_release"
    ring: Ring
    is_large: bool
    source: str


def energy_table(request: DomainRequest) -> EnergyTable:
    """G at each step: one row in 2D, and in 3D one for each corner of the front and one for all."""
    result, mesh = request.result, request.result.mesh
    crack = find_crack(result, request.front, request.normal)
    _check_symmetry(crack, request.is_half)
    ring = request.ring or usual_ring(crack)
    advance = VirtualExtension(mesh, crack, ring, result.model is Modelling.AXISYMMETRIC)
    inside = cells_touching(mesh, advance.inside(mesh)) & result.carried
    is_large = _balances_deformed(result, inside) if request.is_large is None else request.is_large
    strain = "large" if is_large else "small"
    log.info(
        "a ring from %.4g to %.4g, of %d cells, in %s strain",
        ring.inner,
        ring.outer,
        inside.sum(),
        strain,
    )

    thermal = None
    if request.expansion:
        thermal = ThermalStrain(
            request.expansion, temperature_sampler(result, request.temperatures)
        )
    kinematics = Kinematics(result.model, is_large, thermal)
    model = EnergyModel(result, inside, kinematics, request.steps[-1])
    if thermal:
        first = result.steps[0]
        frame = Frame(first, {name: one.at(first) for name, one in model.samplers.items()})
        thermal.find_unloaded(frame, model.chunks, result.model)
    elif request.expansion is None:
        known = temperature_if_known(result, request.temperatures)
        record(checks.temperature_is_uniform(known, model.steps, model.chunks))

    rings = (ring, ring.halved())
    forces = _forces(model, crack, inside, request.pressure, is_large)
    releases = np.array([[advance.releases(f[:, advance.nodes], r) for r in rings] for f in forces])
    releases *= 2 if crack.is_half else 1
    local, (means, halved) = (
        releases[:, 0] / advance.areas,
        releases.sum(axis=2).T / advance.areas.sum(),
    )
    gaps = np.abs(halved - means) / np.where(
        (means != 0) & (rings[1].inner >= crack.root), np.abs(means), np.nan
    )
    picked = [model.steps.index(step) for step in request.steps]
    record(
        checks.ring_does_not_matter(request.steps, means[picked], gaps[picked]),
        checks.stress_is_at_points(result, model.chunks),
        checks.history_is_whole(result, model.chunks, means),
    )
    rows = [
        {"NUME_ORDRE": step.number, "INST": step.time} | row
        for step, index in zip(request.steps, picked, strict=True)
        for row in _rows(request, local[index], means[index], gaps[index])
    ]
    names = ["NUME_ORDRE", "INST", *COORDINATES, "ABSC_CURV", "G", "KJ", "G_MOY", "G_MAX"]
    table = EnergyTable(
        [n for n in names if any(n in row for row in rows)] + ["ECART_DOMAINE"], rows
    )
    table.ring, table.is_large, table.source = ring, is_large, result.label
    return table


def _check_symmetry(crack: Crack, is_half: bool) -> None:
    if is_half != crack.is_half:
        sides, effect, word = (
            ("one side", "halve", "OUI") if crack.is_half else ("both sides", "double", "NON")
        )
        cause = f"the mesh lies on {sides} of the crack's plane, so this would {effect} G."
        raise BereminError(cause, f"Write SYME: {word}.", ("SYME",))


def _balances_deformed(result: Result, cells: Mask) -> bool:
    incidences = sample_incidences(result, cells)
    return bool(incidences) and BalanceSample(result, incidences).balances_deformed()


def _forces(
    model: EnergyModel, crack: Crack, inside: Mask, pressure: Function | None, is_large: bool
) -> Iterator[Floats]:
    """At each step, the configurational force on each node of the mesh, as (axes, nodes)."""
    mesh, axisymmetric = model.result.mesh, model.result.model is Modelling.AXISYMMETRIC
    lips = lip_patches(mesh, crack.lips, inside, axisymmetric) if pressure else []
    chunks = [*model.chunks, *(patch.chunk for patch in lips)]
    nodes = np.concatenate(
        [mesh.blocks[one.block].connectivity[one.local].ravel() for one in chunks]
    )
    for step, by_chunk in model.run(model.start(), lambda state: state.forces):
        if pressure:
            moved = model.samplers[Quantity.DISPLACEMENT].at(step)
            by_chunk += [
                pressure(step.time) * one.forces(moved(one.chunk), is_large) for one in lips
            ]
        joined = np.hstack([own.reshape(len(own), -1) for own in by_chunk])
        yield np.array([np.bincount(nodes, along, mesh.node_count) for along in joined])


def _rows(request: DomainRequest, local: Floats, mean: float, gap: float) -> Iterator[Row]:
    front = request.front
    for corner, release in zip(front.corners, local.tolist(), strict=False):
        row: Row = {"G": release}
        if request.modulus:
            row["KJ"] = (max(release, 0) * request.modulus) ** 0.5
        if len(front.points) == 1:
            yield row | {"ECART_DOMAINE": gap}
            return
        place = dict(zip(COORDINATES, front.points[corner].tolist(), strict=True))
        yield row | place | {"ABSC_CURV": front.abscissas[corner]}
    yield {"G_MOY": mean, "G_MAX": float(local.max()), "ECART_DOMAINE": gap}
