"""A specimen as a model to solve: its mesh, its supports, and how it is loaded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.source import Modelling
from global_approach.specimens.grids import Grid

# From one step to the next, the displacement that is imposed grows by this factor.
_STEP_GROWTH = 1.12


@dataclass(frozen=True, eq=False)
class Imposed:
    """A displacement along an `axis`: the `values` at some `nodes`, times the step's amplitude.

    With `shares`, the one value is that of their mean, and they bear those shares of the force.
    In each pair of `followers`, the first node moves along the axis as the second does. The
    displacement `start` is imposed before the first step, and the other adds to it.
    """

    axis: int
    nodes: Indices
    values: Floats | float = 0.0
    shares: Floats | None = None
    followers: Sequence[tuple[int, int]] = ()
    start: Floats | float = 0.0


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
    `force_factor` takes the solver's reaction to the whole specimen. No increment of the solver
    adds more than `longest_increment` to the amplitude. Its force and its opening are those of a
    test if it `has_record`. With `forces`, as (nodes, axes), those times the amplitude load it,
    and the last of `imposed` bears them.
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
    longest_increment: float = np.inf
    has_record: bool = True
    forces: Floats | None = None

    def record(self, printed: Floats) -> Record:
        """From the gauge's displacement and the loaded nodes' reaction, as (steps, 2, axes)."""
        forces = self.force_factor * printed[:, 1, self.imposed[-1].axis]
        openings = 2 * np.abs(printed[:, 0, self.gauge_axis])
        return Record(self.amplitudes[: len(printed)], forces, openings)


def held(axis: int, nodes: Mask) -> Imposed:
    """Nodes that do not move along an axis."""
    return Imposed(axis, np.flatnonzero(nodes))


def spread(grid: Grid, axis: int, nodes: Mask, value: float) -> Imposed:
    """A load that is spread evenly, so that no pin or roller indents the specimen."""
    shares = grid.pressure_shares(nodes)
    loaded = np.flatnonzero(np.abs(shares) > 1e-12)
    return Imposed(axis, loaded, value, shares[loaded])


def rigid_across(grid: Grid, load: Imposed) -> Imposed:
    """A spread load whose nodes move as one through the thickness, as under a roller.

    An even pressure would crush the specimen near its free side, where nothing holds it together.
    """
    assert load.shares is not None
    _, first, lines = np.unique(
        grid.points[load.nodes, :2], axis=0, return_index=True, return_inverse=True
    )
    leaders = load.nodes[first]
    pairs = zip(load.nodes.tolist(), leaders[lines.ravel()].tolist(), strict=True)
    followers = [(node, leader) for node, leader in pairs if node != leader]
    shares = np.bincount(lines.ravel(), load.shares).astype(float)
    return Imposed(load.axis, leaders, load.values, shares, followers)


def schedule(elastic: float, onset: float, last: float) -> Floats:
    """Doubling from an `elastic` value, then growing slowly from the `onset` of what matters."""
    doubling = elastic * 2.0 ** np.arange(max(np.log2(onset / elastic), 2))
    count = np.log(last / doubling[-1]) / np.log(_STEP_GROWTH)
    return np.append(doubling, doubling[-1] * _STEP_GROWTH ** np.arange(1, max(count, 8) + 1))
