"""The standard specimens. Each checks its own dimensions, and makes its model."""

from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from fe_results.source import Modelling
from global_approach.record import Geometry, Specimen, j_integral
from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid, extruded, graded
from global_approach.specimens.material import Steel
from global_approach.specimens.models import (
    Imposed,
    Record,
    SpecimenModel,
    held,
    rigid_across,
    schedule,
    spread,
)

# Under this a/W a crack is shallow: its root is strained more, and distorts sooner.
_SHALLOW = 0.35
# Round a shallow crack, and in a neck, one increment for each step adds up to 1 % to σW. They are
# loaded in about this many.
_INCREMENTS = 60


@dataclass(frozen=True)
class Loading:
    """A `steel`, to be loaded up to `largest`, on a mesh of some `fineness`."""

    steel: Steel
    largest: float
    fineness: float

    def tip(self, radius: float) -> meshes.Tip:
        """Blunting stretches the root's cells along it, so they start long the other way.

        Shorter ones distort sooner, and ones longer than four radii miss the peak of a small load.
        """
        opening = self.largest / self.steel.yield_stress
        return meshes.Tip(radius, float(np.clip(opening / 10, 0.3 * radius, 4 * radius)))

    def first_loads(self, radius: float) -> tuple[float, float]:
        """A J at which a root is still elastic, and one from which the steps must be close."""
        stress = self.steel.yield_stress
        onset = min(2 * stress * radius, self.largest / 16)
        return min(stress**2 * radius / self.steel.plane_modulus / 4, onset / 16), onset


@dataclass(frozen=True)
class Cracked:
    """A compact or a bend `specimen`: half of it in plane strain, or a quarter if it `is_solid`."""

    specimen: Specimen
    is_solid: bool

    def __post_init__(self) -> None:
        one = self.specimen
        low = 0.2 if one.geometry is Geometry.COMPACT else 0.02
        if not low <= one.crack / one.width <= 0.85:
            cause = f"A0/W is {one.crack / one.width:.3g}, which makes no such specimen."
            raise BereminError(
                cause, f"Give one from {low} to 0.85, with A0 and W in one unit.", ("A0",)
            )
        if not 0.02 <= one.thickness / one.width <= 20:
            cause = f"B/W is {one.thickness / one.width:.3g}, which makes no such specimen."
            raise BereminError(cause, "Give B and W in one unit.", ("B",))
        if not 2 <= one.span / one.width <= 20:
            cause = f"the span is {one.span / one.width:.3g} times the width, which makes no beam."
            raise BereminError(
                cause, "Give one from 2 to 20 times W. The standard's is 4.", ("PORTEE",)
            )

    @property
    def is_shallow(self) -> bool:
        """Whether the crack is too short for the ligament alone to yield."""
        return self.specimen.crack < _SHALLOW * self.specimen.width

    @property
    def reach(self) -> float:
        """The J/σyρ up to which its root usually keeps its shape."""
        return 50 if self.is_shallow else 70

    @property
    def room(self) -> float:
        """The distance from the tip to the nearest face."""
        return min(self.specimen.crack, self.specimen.width - self.specimen.crack)

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        """With a root of that radius, whose apex is where the crack ends."""
        one = self.specimen
        is_compact = one.geometry is Geometry.COMPACT
        grid, loads = (self._pulled if is_compact else self._bent)(loading, radius)
        planes = [held(axis, grid.where(axis, 0)) for axis in range(1, 2 + self.is_solid)]
        amplitudes, expected = self._amplitudes(loading, radius)

        def load(record: Record) -> Floats:
            forces, openings = record.forces, record.openings
            return j_integral(one, forces, openings, openings[0] / forces[0], one.eta)

        return SpecimenModel(
            grid,
            Modelling.SOLID if self.is_solid else Modelling.PLANE_STRAIN,
            planes + loads,
            amplitudes,
            gauge=grid.nearest(radius - one.crack, radius),
            gauge_axis=1,
            load=load,
            multiplier=4.0 if self.is_solid else 2 * one.thickness,
            force_factor=(2.0 if self.is_solid else one.thickness) * (1 if is_compact else 2),
            groups={"FRONT": np.flatnonzero(grid.where(1, 0) & grid.where(0, radius))},
            longest_increment=expected / _INCREMENTS if self.is_shallow else np.inf,
        )

    def _through(self, plane: Grid, fineness: float) -> Grid:
        """In 3D, with layers that are thinner toward the free side."""
        if not self.is_solid:
            return plane
        half = self.specimen.thickness / 2
        return extruded(plane, graded(half, 0, half / 25 / fineness, 1.8 ** (1 / fineness))[::-1])

    def _pulled(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """The pin's force is spread along the load line, and the specimen has no hole."""
        width, crack = self.specimen.width, self.specimen.crack - radius
        backs = [crack, crack + width / 4]
        plane = meshes.cracked_plate(
            loading.tip(radius), backs, width - crack, [0.6 * width], loading.fineness
        )
        grid = self._through(plane, loading.fineness)
        back = np.arange(len(grid.points)) == grid.nearest(width - crack, 0)
        line = grid.where(0, -crack) & (grid.points[:, 1] > 0.1 * width)
        return grid, [held(0, back), spread(grid, 1, line, 1)]

    def _bent(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """The forces of the punch and of a support are each spread over about a fifth of W."""
        width, crack, arm = (
            self.specimen.width,
            self.specimen.crack - radius,
            self.specimen.span / 2,
        )
        heights = [arm + share * width for share in (-0.1, 0.1, 0.3)]
        plane = meshes.cracked_plate(
            loading.tip(radius), [crack], width - crack, heights, loading.fineness
        )
        corners = np.unique(plane.cells[:, :4])
        rows = np.sort(plane.points[corners[plane.where(0, width - crack)[corners]], 1])[1:]
        punch = rows[np.abs(rows - 0.08 * width).argmin()]

        # Against a point load, a spread one loses half its width of lever once the ligament is a
        # plastic hinge, and nothing while it is elastic. The support makes up for half of that.
        y, start = plane.points[:, 1], rows[rows < heights[0] * (1 - 1e-9)].max()
        y += punch / 4 * np.interp(y, [start, heights[0]], [0, 1])
        grid = self._through(plane, loading.fineness)
        y = grid.points[:, 1]
        under_punch = grid.where(0, width - crack) & (y < 1.001 * punch)
        on_support = grid.where(0, -crack) & (np.abs(y - arm - punch / 4) < 0.101 * width)
        pushed = rigid_across(grid, spread(grid, 0, under_punch, 0))
        return grid, [pushed, spread(grid, 0, on_support, 1)]

    def _amplitudes(self, loading: Loading, radius: float) -> tuple[Floats, float]:
        """Those of the steps, which go well past what J should take, and about what it does take.

        An amplitude is half the load line's opening, or the deflection.
        """
        one, steel = self.specimen, loading.steel
        is_compact, ligament = one.geometry is Geometry.COMPACT, one.width - one.crack
        line = one if is_compact else replace(one, geometry=Geometry.BENDING)
        share, lever = (0.5, 4 * one.width) if is_compact else (1.0, one.span)
        yielding = steel.yield_stress * one.thickness * ligament**2 / lever
        unit_force = one.thickness * np.sqrt(one.width * steel.plane_modulus) / one.shape_factor

        def elastic(j: float) -> float:
            return float(share * line.compliance * min(unit_force * np.sqrt(j), yielding))

        first, onset = map(elastic, loading.first_loads(radius))
        plastic = share * loading.largest * one.thickness * ligament / yielding
        # The first step gives the compliance, so it must be far from yielding.
        steps = schedule(min(first, onset / 8), onset, 3 * (elastic(loading.largest) + plastic))
        # `yielding` is about a third of the force that a hardened ligament bears.
        return steps, elastic(loading.largest) + plastic / 3


@dataclass(frozen=True)
class SmallScale:
    """A disc whose rim has the elastic displacement of a crack, after Williams.

    ux, uy = K(1 + ν)/E·√(r/2π)·(3 - 4ν - cos θ)·(cos θ/2, sin θ/2), with K = √(E'·J).
    """

    thickness: float
    reach = 70.0
    room = np.inf

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        """With a root of that radius. Its amplitude is √J."""
        steel = loading.steel
        # The plastic zone reaches about 0.15 (K/σy)², which is under a hundredth of this.
        size = max(20 * steel.plane_modulus * loading.largest / steel.yield_stress**2, 1e4 * radius)
        grid = meshes.cracked_disc(loading.tip(radius), size, loading.fineness)
        sides = grid.free_sides()
        rim = np.unique(sides[grid.points[sides[:, 1], 1] > 2 * radius])
        x, y = grid.points[rim].T
        angle = np.arctan2(y, x)
        field = np.sqrt(steel.plane_modulus * np.hypot(x, y) / (2 * np.pi))
        field *= (1 + steel.poisson) / steel.young * (3 - 4 * steel.poisson - np.cos(angle))
        ligament = grid.where(1, 0)
        ligament[rim] = False
        last = np.sqrt(loading.largest) * (1 + 1e-9)
        first, onset = np.sqrt(loading.first_loads(radius))
        amplitudes = schedule(first, onset, last)
        return SpecimenModel(
            grid,
            Modelling.PLANE_STRAIN,
            [
                held(1, ligament),
                Imposed(0, rim, field * np.cos(angle / 2)),
                Imposed(1, rim, field * np.sin(angle / 2)),
            ],
            np.append(amplitudes[amplitudes < last / 1.02], last),
            gauge=int(rim[angle.argmax()]),
            gauge_axis=1,
            load=lambda record: record.amplitudes**2,
            multiplier=2 * self.thickness,
            force_factor=self.thickness,
            groups={"FRONT": np.array([grid.nearest(radius, 0)])},
        )


@dataclass(frozen=True)
class NotchedBar:
    """A round bar that is pulled by its end. Its load is the reduction of its `neck`'s diameter."""

    diameter: float
    neck: float

    def __post_init__(self) -> None:
        if not 0.1 <= self.neck / self.diameter <= 0.98:
            cause = f"the neck is {self.neck / self.diameter:.3g} times as thick as the bar."
            raise BereminError(
                cause, "Give one from 0.1 to 0.98 times DIAMETRE.", ("DIAMETRE_COL",)
            )

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        """With a notch of that radius."""
        if not 0.01 <= radius / self.neck <= 20:
            cause = f"the notch's radius is {radius / self.neck:.3g} times the neck's diameter."
            raise BereminError(
                cause, "Give one from 0.01 to 20 times it, in the same unit.", ("RAYON",)
            )
        if loading.largest > 0.6 * self.neck:
            cause = f"a neck of {self.neck:g} cannot lose {loading.largest:g}."
            raise BereminError(
                cause,
                "For a bar, the load is the reduction of the neck's diameter.",
                ("CHARGE_MAX",),
            )
        grid = meshes.notched_bar(self.diameter / 2, self.neck / 2, radius, loading.fineness)
        steel, length = loading.steel, float(grid.points[:, 1].max())
        # The stretch at which the neck would about yield.
        onset = (
            steel.yield_stress
            / steel.young
            * (length * (self.neck / self.diameter) ** 2 + self.neck / 4)
        )
        end = Imposed(1, np.flatnonzero(grid.where(1, length)), 1.0)
        return SpecimenModel(
            grid,
            Modelling.AXISYMMETRIC,
            [held(0, grid.where(0, 0)), held(1, grid.where(1, 0)), end],
            schedule(
                onset / 16, onset, 5 * onset + (3 * loading.largest / self.neck + 0.2) * length
            ),
            gauge=grid.nearest(self.neck / 2, 0),
            gauge_axis=0,
            load=lambda record: record.openings,
            multiplier=4 * np.pi,
            # CalculiX prints the forces on a wedge of two degrees.
            force_factor=180.0,
            longest_increment=(5 * onset + loading.largest) / _INCREMENTS,
        )


Shape = Cracked | SmallScale | NotchedBar
