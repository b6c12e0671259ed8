"""CALC_G."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function
from catalogs.concepts.material import ImposedTemperature
from catalogs.concepts.table import Row, SourceTable
from catalogs.errors import BereminError
from catalogs.journal import log, record
from fe_results.equilibrium.forces import sample_incidences
from fe_results.equilibrium.readings import BalanceSample
from fe_results.fields.temperature import temperature_if_known, temperature_sampler
from fe_results.geometry.faces import cells_touching
from fe_results.geometry.front import Front
from fe_results.geometry.mesh import COORDINATES
from fe_results.result import Result
from fe_results.source import Modelling, Step
from global_approach.domain import checks
from global_approach.domain.crack import Crack, find_crack
from global_approach.domain.elastic import Elasticity, initial_strain_gradients
from global_approach.domain.homogeneity import material_is_uniform
from global_approach.domain.integral import Behaviour, EnergyModel
from global_approach.domain.loads import RingLoads
from global_approach.domain.ring import Ring, VirtualExtension, usual_ring
from global_approach.domain.thermal_strain import Expansion, Temperature, unloaded_strain
from global_approach.elasticity import plane_strain_modulus


@dataclass(frozen=True)
class DomainRequest:
    """The keywords of CALC_G. What is None is found from the result, or plays no part.

    ALPHA was given if it `has_expansion`, though it may be 0. `initial` is the step of ETAT_INIT.
    """

    result: Result
    steps: Sequence[Step]
    front: Front
    normal: Floats
    is_half: bool
    ring: Ring | None
    is_large: bool | None
    expansion: Expansion | None
    has_expansion: bool
    temperatures: Sequence[ImposedTemperature]
    pressure: Function | None
    elasticity: Elasticity | None
    initial: Step | None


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

    model, rings = _model(request, inside, is_large), (ring, ring.halved())
    loads = RingLoads(model, crack, advance, ring, inside, request.pressure)
    forces = (loads.forces(*one) for one in model.run(model.start(), lambda state: state))
    releases = np.array([[advance.releases(own, one) for one in rings] for own in forces])
    picked = [model.steps.index(step) for step in request.steps]
    if not result.own_load and checks.stress_is_at_points(result, model.chunks) is None:
        theta = np.zeros_like(mesh.points)
        theta[:, advance.nodes] = advance.directions.T * ring.weights(advance.distances)
        largest = float(np.abs(releases[picked, 0].sum(axis=1)).max())
        record(loads.unknown(request.steps, largest), material_is_uniform(model, theta))
    if loads.found:
        highest = max(loads.found.values(), key=abs)
        log.info(
            "the stresses balance a pressure on the lips of up to %.5g, which is counted", highest
        )
    releases *= 2 if crack.is_half else 1
    local, (means, halved) = (
        releases[:, 0] / advance.areas,
        releases.sum(axis=2).T / advance.areas.sum(),
    )
    gaps = np.abs(halved - means) / np.where(
        (means != 0) & (rings[1].inner >= crack.root), np.abs(means), np.nan
    )
    record(
        checks.ring_does_not_matter(request.steps, means[picked], gaps[picked]),
        checks.stress_is_at_points(result, model.chunks),
        None if request.initial else checks.history_is_whole(result, model.chunks, means),
    )
    rows = [
        {"NUME_ORDRE": step.number, "INST": step.time} | row
        for step, index in zip(request.steps, picked, strict=True)
        for row in _rows(
            request.front,
            _moduli(model, request.front, step),
            local[index],
            means[index],
            gaps[index],
        )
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


def _model(request: DomainRequest, inside: Mask, is_large: bool) -> EnergyModel:
    result, expansion, elasticity = request.result, request.expansion, request.elasticity
    temperature = None
    if expansion or (elasticity and isinstance(elasticity.young, Function)):
        temperature = Temperature(temperature_sampler(result, request.temperatures))
    behaviour = Behaviour(result.model, is_large, temperature, expansion, elasticity)
    model = EnergyModel(result, inside, behaviour, request.steps[-1])
    if expansion:
        unloaded = unloaded_strain(
            expansion, model.frame(result.steps[0]), model.chunks, result.model
        )
        behaviour = replace(behaviour, unloaded=unloaded)
    elif not request.has_expansion:
        known = temperature_if_known(result, request.temperatures)
        record(checks.temperature_is_uniform(known, model.steps, model.chunks))
    if request.initial and elasticity:
        gradients = initial_strain_gradients(
            model.frame(request.initial), model.chunks, elasticity, expansion
        )
        behaviour = replace(behaviour, initial=request.initial, initial_gradients=gradients)
    model.behaviour = behaviour
    return model


def _moduli(model: EnergyModel, front: Front, step: Step) -> Floats | None:
    """E' in KJ = √(G·E') at each corner of the front, by the E of the site that is nearest."""
    if (own := model.behaviour.elasticity) is None:
        return None
    if isinstance(own.young, Function):
        frame, chunks = model.frame(step), model.chunks
        places = np.hstack(
            [one.positions().reshape(model.result.mesh.dimension, -1) for one in chunks]
        )
        nearest = [
            np.linalg.norm(places.T - at, axis=1).argmin() for at in front.points[front.corners]
        ]
        young = np.concatenate([own.young_at(frame, one).ravel() for one in chunks])[nearest]
    else:
        young = np.full(len(front.corners), own.young)
    is_thin = model.result.model is Modelling.PLANE_STRESS
    return plane_strain_modulus(young, np.array(0.0 if is_thin else own.poisson))


def _rows(
    front: Front, moduli: Floats | None, local: Floats, mean: float, gap: float
) -> Iterator[Row]:
    for index, (corner, release) in enumerate(zip(front.corners, local.tolist(), strict=False)):
        row: Row = {"G": release}
        if moduli is not None:
            row["KJ"] = (max(release, 0) * moduli[index]) ** 0.5
        if len(front.points) == 1:
            yield row | {"ECART_DOMAINE": gap}
            return
        place = dict(zip(COORDINATES, front.points[corner].tolist(), strict=True))
        yield row | place | {"ABSC_CURV": front.abscissas[corner]}
    yield {"G_MOY": mean, "G_MAX": float(local.max()), "ECART_DOMAINE": gap}
