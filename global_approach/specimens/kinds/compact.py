"""The compact tension specimen, C(T)."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid
from global_approach.specimens.kinds.base import (
    Loading,
)
from global_approach.specimens.kinds.edge_crack import EdgeCrackedSpecimen, Gauge
from global_approach.specimens.models import (
    Imposed,
    held,
    spread,
)


class Compact(EdgeCrackedSpecimen):
    """W and a are measured from the load line. Its fits are those of ASTM E1820."""

    simulated_gauge, shallowest = "LIGNE_CHARGE", 0.2

    @property
    def shape_factor(self) -> float:
        x = self.depth
        return (2 + x) * float(polyval(x, (0.886, 4.64, -13.32, 14.72, -5.6))) / (1 - x) ** 1.5

    def gauge(self, name: str) -> Gauge:
        """On the load line, or on the front face, W/4 in front of it.

        The compliances are those of Saxena and Hudak (1978). On the face, η is scaled by the ratio
        of the two plastic displacements: the arms turn about a point 0.4·b ahead of the tip.
        """
        x = self.depth
        eta, arms = 2 + 0.522 * (1 - x), ((1 + x) / (1 - x)) ** 2
        if name == "FACE":
            series = polyval(x, (1.61369, 12.6778, -14.2311, -16.6102, 35.0499, -14.4943))
            hinge = x + 0.4 * (1 - x)
            return Gauge(eta * hinge / (hinge + 0.25), float((1 + 0.25 / x) * arms * series))
        series = polyval(x, (2.1630, 12.219, -20.065, -0.9925, 20.609, -9.9314))
        return Gauge(eta, float(arms * series))

    def travel(self) -> tuple[float, float, float]:
        return self.gauge("LIGNE_CHARGE").compliance, 0.5, 4 * self.width

    def supported_mesh(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """The pin's force is spread along the load line, and the specimen has no hole."""
        width, crack = self.width, self.crack - radius
        backs = [crack, crack + width / 4]
        plane = meshes.cracked_plate(
            loading.tip(radius), backs, width - crack, [0.6 * width], loading.fineness
        )
        grid = self.through_thickness(plane, loading.fineness)
        back = np.arange(len(grid.points)) == grid.nearest(width - crack, 0)
        line = grid.where(0, -crack) & (grid.points[:, 1] > 0.1 * width)
        return grid, [held(0, back), spread(grid, 1, line, 1)]
