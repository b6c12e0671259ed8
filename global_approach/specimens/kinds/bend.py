"""The bar in three-point bending, SE(B)."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid
from global_approach.specimens.kinds.base import (
    Loading,
    check_ratio,
)
from global_approach.specimens.kinds.edge_crack import EdgeCrackedSpecimen, Gauge
from global_approach.specimens.models import (
    Imposed,
    rigid_across,
    spread,
)

# Under this S/W, the standard's K is over 5 % too high.
_SHORTEST_SPAN = 3


class BendBar(EdgeCrackedSpecimen):
    """Its supports are a span S apart, by default 4 W. Its fits are those of ASTM E1820."""

    simulated_gauge, shallowest, force_factor = "CMOD", 0.02, 2

    @property
    def span(self) -> float:
        """S."""
        return self.dimensions.get("PORTEE", 4 * self.width)

    @property
    def shape_factor(self) -> float:
        x = self.depth
        bracket = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
        return 3 * self.span / self.width * x**0.5 * bracket / (2 * (1 + 2 * x) * (1 - x) ** 1.5)

    def gauge(self, name: str) -> Gauge:
        """On the load line, or at the crack's mouth.

        The mouth's opening does less work under a longer span, for the same moment and the same J.
        So its η, which is tabulated for S = 4W, grows as S/4W.
        """
        x, spans = self.depth, self.span / self.width
        if name == "CMOD":
            eta = (3.667 - 2.199 * x + 0.437 * x**2) * spans / 4
            series = polyval(x, (0.76, -2.28, 3.87, -2.04)) + 0.66 / (1 - x) ** 2
            return Gauge(eta, float(6 * spans * x * series), (0.05, 0.7))
        series = polyval(x, (1.193, -1.98, 4.478, -4.443, 1.739))
        return Gauge(1.9, float((self.span / self.ligament) ** 2 * series))

    def travel(self) -> tuple[float, float, float]:
        return self.gauge("LIGNE_CHARGE").compliance, 1.0, self.span

    def record_doubts(self) -> list[Finding | None]:
        spans = self.span / self.width
        message = (
            f"PORTEE is {spans:.3g} W, and the standard's K and η are those of a span of 4 W. "
            "At 2 W, the J of the record is 5 to 10 % too high. For a simulation, take J from "
            "CALC_G, and give that table as CHARGE."
        )
        return [doubt(Kind.SHORT_SPAN, message)] if spans < _SHORTEST_SPAN - 1e-9 else []

    def root_radii(self, loading: Loading) -> list[float]:
        cure = "Give one from 2 to 20 times W. The standard's is 4."
        check_ratio(self.span / self.width, (2, 20), "PORTEE/W", "PORTEE", cure)
        return super().root_radii(loading)

    def supported_mesh(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """The forces of the punch and of a support are each spread over about a fifth of W."""
        width, crack, arm = (self.width, self.crack - radius, self.span / 2)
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
        grid = self.through_thickness(plane, loading.fineness)
        y = grid.points[:, 1]
        under_punch = grid.where(0, width - crack) & (y < 1.001 * punch)
        on_support = grid.where(0, -crack) & (np.abs(y - arm - punch / 4) < 0.101 * width)
        pushed = rigid_across(grid, spread(grid, 0, under_punch, 0))
        return grid, [pushed, spread(grid, 0, on_support, 1)]
