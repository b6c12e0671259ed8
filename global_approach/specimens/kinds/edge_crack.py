"""Specimens with an edge crack through their thickness, whose J comes from a test record."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import BereminError
from fe_results.source import Modelling
from global_approach.crack_length import check_crack_length
from global_approach.specimens.grids import HEXA20_EDGES, Grid, extruded, graded
from global_approach.specimens.kinds.base import INCREMENTS, CrackedSpecimen, Loading, check_ratio
from global_approach.specimens.models import Imposed, Record, SpecimenModel, held, schedule

# Under this a/W a crack is shallow: its root is strained more, and distorts sooner.
_SHALLOW = 0.35


@dataclass(frozen=True)
class Gauge:
    """Where the displacement v is measured, and what that gives for one crack depth.

    `eta` is the plastic factor η, `compliance` the elastic C·B·E' with C = v/P, and `depths` the
    range of a/W in which η is known.
    """

    eta: float
    compliance: float
    depths: tuple[float, float] = (0.45, 0.7)


class EdgeCrackedSpecimen(CrackedSpecimen):
    """A width W, a crack a, a thickness B, and a net thickness Bn between side grooves.

    Half of it is modelled in plane strain, or a quarter in 3D. A subclass gives its stress
    intensity, its gauges and its supports.
    """

    # The MESURE from which a simulation takes J, and the least a/W that can be meshed.
    simulated_gauge: ClassVar[str]
    shallowest: ClassVar[float]
    # The force on the whole specimen over that on the loaded nodes of one half.
    force_factor: ClassVar[int] = 1

    def __init__(self, name: str, dimensions: Mapping[str, Any]) -> None:
        super().__init__(name, dimensions)
        self.width: float = dimensions["W"]
        self.crack: float = dimensions["A0"]
        self.thickness: float = dimensions["B"]
        self.net_thickness: float = dimensions.get("BN", self.thickness)
        self.is_solid = dimensions.get("MODELISATION") == "3D"
        self.ligament, self.depth = self.width - self.crack, self.crack / self.width
        check_crack_length(self.crack, self.width)
        if self.net_thickness > self.thickness:
            cause = f"the net thickness is above the thickness B = {self.thickness:g}."
            cure = "Side grooves thin a specimen: exchange them, or check them."
            raise BereminError(cause, cure, ("BN",))

    @property
    @abstractmethod
    def shape_factor(self) -> float:
        """f(a/W), in the stress intensity K = P·f/√(B·Bn·W)."""

    @abstractmethod
    def gauge(self, name: str) -> Gauge:
        """The gauge that MESURE names, among those that the catalog declares for this specimen."""

    @abstractmethod
    def supported_mesh(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """Its mesh, and its supports other than the planes of symmetry. The last one loads it."""

    @abstractmethod
    def travel(self) -> tuple[float, float, float]:
        """Three rough figures that size the steps.

        They are the C·B·E' of the load line, the share of that line's displacement that the last
        support imposes, and a lever L such that the ligament starts to yield under σy·B·b²/L.
        """

    @property
    def front_length(self) -> float:
        return self.thickness

    @property
    def distance_to_face(self) -> float:
        return min(self.crack, self.ligament)

    @property
    def deep_ligament(self) -> float | None:
        return self.ligament if self.depth > 0.45 - 1e-9 else None

    @property
    def is_shallow(self) -> bool:
        """Whether the crack is too short for the ligament alone to yield."""
        return self.crack < _SHALLOW * self.width

    @property
    def distortion_load(self) -> float:
        return 50 if self.is_shallow else 70

    def compliance(self, gauge: Gauge, plane_modulus: float) -> float:
        """The elastic v/P of a gauge. With side grooves, B is replaced by B - (B - Bn)²/B."""
        effective = self.thickness - (self.thickness - self.net_thickness) ** 2 / self.thickness
        return gauge.compliance / (effective * plane_modulus)

    def j_integral(
        self, forces: Floats, openings: Floats, compliance: float, eta: float, plane_modulus: float
    ) -> Floats:
        """Return J = K²/E' + η·Ap/(Bn·b) at each point of a record, after ASTM E1820.

        The plastic work Ap = ∫P dv - C·P²/2 is integrated by trapezoids from the unloaded state,
        and is never below 0. With N, mm and MPa, J is in kJ/m².

        Parameters
        ----------
        forces, openings : (points,) P and v, of the whole specimen.
        compliance : C, the elastic v/P.
        eta : η, for the gauge that measured v.
        plane_modulus : E' = E/(1 - ν²).
        """
        section = self.thickness * self.net_thickness * self.width
        intensity = forces * self.shape_factor / np.sqrt(section)
        mean_forces = (forces + np.append(0, forces[:-1])) / 2
        work = np.cumsum(mean_forces * np.diff(openings, prepend=0))
        plastic_work = np.maximum(work - compliance * forces**2 / 2, 0)
        area = self.net_thickness * self.ligament
        return intensity**2 / plane_modulus + eta * plastic_work / area

    def depth_doubt(self, gauge: Gauge, cure: str) -> Finding | None:
        """The doubt on a crack for which the standard gives no η."""
        low, high = gauge.depths
        message = (
            f"a/W = {self.depth:.3g} lies outside {low} to {high}, where the standard's η holds. "
        )
        is_known = low - 1e-9 <= self.depth <= high + 1e-9
        return None if is_known else doubt(Kind.CRACK_LENGTH, message + cure)

    def record_doubts(self) -> list[Finding | None]:
        """The doubts that its other dimensions cast on the J of a record."""
        return []

    def doubts(self) -> list[Finding | None]:
        cure = "J from the record is then only approximate: CALC_G gives its own."
        return [self.depth_doubt(self.gauge(self.simulated_gauge), cure), *self.record_doubts()]

    def root_radii(self, loading: Loading) -> list[float]:
        check_ratio(self.depth, (self.shallowest, 0.85), "A0/W", "A0")
        check_ratio(
            self.thickness / self.width, (0.02, 20), "B/W", "B", "Give B and W in one unit."
        )
        cure = "Grooves may take a quarter of B at most: give a BN of 0.75 B or more."
        check_ratio(self.net_thickness / self.thickness, (0.75, 1), "BN/B", "BN", cure)
        return super().root_radii(loading)

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        grid, supports = self.supported_mesh(loading, radius)
        grid = self._grooved(grid)
        # In plane strain, the model is that of a specimen as thick as the net section.
        tested = (
            self
            if self.is_solid
            else type(self)(self.name, self.dimensions | {"B": self.net_thickness})
        )
        planes = [held(axis, grid.where(axis, 0)) for axis in range(1, 2 + self.is_solid)]
        amplitudes, expected = self._amplitudes(loading, radius)
        eta, modulus = self.gauge(self.simulated_gauge).eta, loading.steel.plane_modulus

        def load(record: Record) -> Floats:
            forces, openings = record.forces, record.openings
            return tested.j_integral(forces, openings, openings[0] / forces[0], eta, modulus)

        return SpecimenModel(
            grid,
            Modelling.SOLID if self.is_solid else Modelling.PLANE_STRAIN,
            planes + supports,
            amplitudes,
            gauge=grid.nearest(radius - self.crack, radius),
            gauge_axis=1,
            load=load,
            multiplier=4.0 if self.is_solid else 2 * self.net_thickness,
            force_factor=(2.0 if self.is_solid else self.net_thickness) * self.force_factor,
            groups={"FRONT": np.flatnonzero(grid.where(1, 0) & grid.where(0, radius))},
            longest_increment=expected / INCREMENTS if self.is_shallow else np.inf,
        )

    def through_thickness(self, plane: Grid, fineness: float) -> Grid:
        """The plane mesh or, in 3D, its layers, which are thinner toward the free side."""
        if not self.is_solid:
            return plane
        half = self.thickness / 2
        return extruded(plane, graded(half, 0, half / 25 / fineness, 1.8 ** (1 / fineness))[::-1])

    def _grooved(self, grid: Grid) -> Grid:
        """In 3D, with a groove of 90° in its side. The rings of cells round the tip resolve it."""
        if not self.is_solid or self.net_thickness == self.thickness:
            return grid
        points = grid.points.copy()
        points[:, 2] *= np.minimum((self.net_thickness + 2 * points[:, 1]) / self.thickness, 1)
        # An edge that crosses the groove's lip stays straight.
        for first, middle, last in HEXA20_EDGES:
            ends = points[grid.cells[:, first], 2] + points[grid.cells[:, last], 2]
            points[grid.cells[:, middle], 2] = ends / 2
        return Grid(points, grid.cells)

    def _amplitudes(self, loading: Loading, radius: float) -> tuple[Floats, float]:
        """The displacement of each step, to well past the largest J, and about that at this J."""
        steel, (flexibility, share, lever) = loading.steel, self.travel()
        compliance = flexibility / (self.thickness * steel.plane_modulus)
        yielding = steel.yield_stress * self.thickness * self.ligament**2 / lever
        unit_force = self.thickness * np.sqrt(self.width * steel.plane_modulus) / self.shape_factor

        def elastic(j: float) -> float:
            return float(share * compliance * min(unit_force * np.sqrt(j), yielding))

        first, onset = map(elastic, loading.first_loads(radius))
        plastic = share * loading.largest * self.thickness * self.ligament / yielding
        # The first step gives the compliance, so it must be far from yielding.
        steps = schedule(min(first, onset / 8), onset, 3 * (elastic(loading.largest) + plastic))
        # `yielding` is about a third of the force that a hardened ligament bears.
        return steps, elastic(loading.largest) + plastic / 3
