"""Each specimen as a model to solve: its mesh, its supports, and how it is loaded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.source import Modelling
from global_approach.record import Geometry, Specimen, j_integral
from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid, extruded, graded
from global_approach.specimens.material import Steel

# From one step to the next, the displacement that is imposed grows by this factor.
_STEP_GROWTH = 1.12


@dataclass(frozen=True, eq=False)
class Imposed:
    """A displacement along an `axis`: the `values` at some `nodes`, times the step's amplitude.

    With `shares`, the one value is that of their mean, and they bear those shares of the force.
    """

    axis: int
    nodes: Indices
    values: Floats | float = 0.0
    shares: Floats | None = None


@dataclass(frozen=True)
class Record:
    """At each step: the amplitude, and the force on the whole specimen and its opening."""

    amplitudes: Floats
    forces: Floats
    openings: Floats


@dataclass(frozen=True, eq=False)
class SpecimenModel:
    """The last of `imposed` loads it, through the `amplitudes` of its steps.

    The opening is twice the displacement of the node `gauge` along the axis `gauge_axis`, and
    `load` gives J, or a reduction of the diameter. `multiplier` is its COEF_MULT, and
    `force_factor` takes the solver's reaction to the whole specimen.
    """

    grid: Grid
    modelling: Modelling
    imposed: Sequence[Imposed]
    amplitudes: Floats
    gauge: int
    gauge_axis: int
    load: Callable[[Record], Floats]
    multiplier: float
    force_factor: float
    groups: Mapping[str, Indices] = field(default_factory=dict)


def _held(axis: int, nodes: Mask) -> Imposed:
    return Imposed(axis, np.flatnonzero(nodes))


def _spread(grid: Grid, axis: int, nodes: Mask, value: float) -> Imposed:
    """A load that is spread evenly, so that no pin or roller indents the specimen."""
    shares = grid.pressure_shares(nodes)
    loaded = np.flatnonzero(np.abs(shares) > 1e-12)
    return Imposed(axis, loaded, value, shares[loaded])


def _amplitudes(elastic: float, onset: float, last: float) -> Floats:
    """Doubling from an `elastic` value, then growing slowly from the `onset` of what matters."""
    doubling = elastic * 2.0 ** np.arange(max(np.log2(onset / elastic), 2))
    count = np.log(last / doubling[-1]) / np.log(_STEP_GROWTH)
    return np.append(doubling, doubling[-1] * _STEP_GROWTH ** np.arange(1, max(count, 8) + 1))


def cracked(
    specimen: Specimen, steel: Steel, radius: float, largest: float, fineness: float, is_solid: bool
) -> SpecimenModel:
    """A compact or a bend specimen, to be loaded up to the `largest` J."""
    width, crack, thickness = specimen.width, specimen.crack, specimen.thickness
    ligament, is_compact = width - crack, specimen.geometry is Geometry.COMPACT
    if is_compact:
        backs, heights = [crack, crack + width / 4], [0.6 * width]
    else:
        # The supports' own lines move with the punch's centre, so that the moment is exact.
        backs, heights = [crack], list(specimen.span / 2 + width * np.array([-0.1, 0.1, 0.3]))
    grid = meshes.cracked_plate(radius, backs, ligament, heights, fineness)
    if not is_compact:
        rows = np.unique(
            grid.points[grid.cells[:, :4]][grid.where(0, ligament)[grid.cells[:, :4]], 1]
        )
        punch = rows[1:][np.abs(rows[1:] - 0.08 * width).argmin()]
        grid.points[grid.points[:, 1] > heights[0] * (1 - 1e-9), 1] += punch / 2
    if is_solid:
        levels = graded(thickness / 2, 0, thickness / 40 / fineness, 2 ** (1 / fineness))
        grid = extruded(grid, levels[::-1])
    x, y = grid.points.T[:2]
    front = grid.where(1, 0) & grid.where(0, radius)
    imposed = [_held(1, grid.where(1, 0)), *([_held(2, grid.where(2, 0))] if is_solid else [])]
    if is_compact:
        back = np.arange(len(x)) == grid.nearest(ligament, 0)
        imposed += [_held(0, back), _spread(grid, 1, grid.where(0, -crack) & (y > 0.1 * width), 1)]
    else:
        is_support = np.abs(y - specimen.span / 2 - punch / 2) < 0.101 * width
        imposed.append(_spread(grid, 0, grid.where(0, ligament) & (y < 1.001 * punch), 0))
        imposed.append(_spread(grid, 0, grid.where(0, -crack) & is_support, 1))

    # What is imposed is half the load line's opening, or the deflection.
    line = specimen if is_compact else replace(specimen, geometry=Geometry.BENDING)
    share, stress = (0.5 if is_compact else 1.0), steel.yield_stress
    unit_force = thickness * np.sqrt(width * steel.plane_modulus) / specimen.shape_factor
    limit = (
        stress
        * thickness
        * ligament**2
        / (width if is_compact else specimen.span)
        / (1 + is_compact)
    )

    def elastic(j: float) -> float:
        return float(share * line.compliance * min(unit_force * np.sqrt(j), limit))

    last = 2 * elastic(largest) + 4 * share * largest * thickness * ligament / limit
    first = stress**2 * radius / steel.plane_modulus / 4

    def load(record: Record) -> Floats:
        forces, openings = record.forces, record.openings
        return j_integral(specimen, forces, openings, openings[0] / forces[0], specimen.eta)

    return SpecimenModel(
        grid,
        Modelling.SOLID if is_solid else Modelling.PLANE_STRAIN,
        imposed,
        _amplitudes(elastic(first), elastic(2 * stress * radius), last),
        grid.nearest(-crack, radius),
        1,
        load,
        4.0 if is_solid else 2 * thickness,
        (2.0 if is_solid else thickness) * (1 if is_compact else 2),
        {"FRONT": np.flatnonzero(front)},
    )


def small_scale_yielding(
    thickness: float, steel: Steel, radius: float, largest: float, fineness: float
) -> SpecimenModel:
    """A disc whose rim has the elastic displacement of a crack (Williams), for √J = 1.

    ux, uy = K(1 + ν)/E·√(r/2π)·(3 - 4ν - cos θ)·(cos θ/2, sin θ/2), with K = √(E'·J).
    """
    stress, modulus = steel.yield_stress, steel.plane_modulus
    # The plastic zone reaches about 0.15 (K/σy)², which is under a hundredth of this.
    size = 20 * modulus * largest / stress**2
    grid = meshes.cracked_disc(radius, size, fineness)
    x, y = grid.points.T
    edges = np.sort(grid.cells[:, 4:].ravel())
    lone = np.isin(grid.cells[:, 4:], np.flatnonzero(np.bincount(edges) == 1))
    sides = np.stack([grid.cells[:, :4], grid.cells[:, 4:], np.roll(grid.cells[:, :4], -1, 1)], -1)[
        lone
    ]
    rim = np.unique(sides[y[sides[:, 1]] > 2 * radius])
    distance, angle = np.hypot(x[rim], y[rim]), np.arctan2(y[rim], x[rim])
    field = np.sqrt(modulus * distance / (2 * np.pi)) * (1 + steel.poisson) / steel.young
    field *= 3 - 4 * steel.poisson - np.cos(angle)
    ligament = grid.where(1, 0)
    ligament[rim] = False
    roots = np.sqrt([stress**2 * radius / modulus / 4, 2 * stress * radius, largest])
    amplitudes = _amplitudes(*roots)
    return SpecimenModel(
        grid,
        Modelling.PLANE_STRAIN,
        [
            _held(1, ligament),
            Imposed(0, rim, field * np.cos(angle / 2)),
            Imposed(1, rim, field * np.sin(angle / 2)),
        ],
        np.append(amplitudes[amplitudes < roots[-1] / 1.02], roots[-1] * (1 + 1e-9)),
        int(rim[angle.argmax()]),
        1,
        lambda record: record.amplitudes**2,
        2 * thickness,
        thickness,
        {"FRONT": np.array([grid.nearest(radius, 0)])},
    )


def notched_bar(
    diameter: float, neck: float, radius: float, steel: Steel, largest: float, fineness: float
) -> SpecimenModel:
    """A round bar that is pulled by its end, until its `neck` has lost `largest` in diameter."""
    grid = meshes.notched_bar(diameter / 2, neck / 2, radius, fineness)
    length = grid.points[:, 1].max()
    # The stretch at which the neck would about yield.
    onset = steel.yield_stress / steel.young * (length * (neck / diameter) ** 2 + neck / 4)
    last = 5 * onset + 3 * largest / neck * length
    return SpecimenModel(
        grid,
        Modelling.AXISYMMETRIC,
        [
            _held(0, grid.where(0, 0)),
            _held(1, grid.where(1, 0)),
            Imposed(1, np.flatnonzero(grid.where(1, length)), 1.0),
        ],
        _amplitudes(onset / 16, onset, last),
        grid.nearest(neck / 2, 0),
        0,
        lambda record: -record.openings,
        4 * np.pi,
        1.0,
    )
