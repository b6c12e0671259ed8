"""The bar in tension between clamps, SE(T)."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from catalogs.arrays import Floats
from global_approach.specimens import meshes
from global_approach.specimens.grids import Grid
from global_approach.specimens.kinds.base import Loading
from global_approach.specimens.kinds.edge_crack import EdgeCrackedSpecimen, Gauge
from global_approach.specimens.models import Imposed, held

# At these a/W: η after Shen and Tyson, and the computed C·B·E', both for the mouth's opening.
_DEPTHS = np.linspace(0.1, 0.7, 7)
_ETAS = (0.948, 0.922, 0.884, 0.836, 0.760, 0.661, 0.637)
_COMPLIANCES = np.array([0.613, 1.401, 2.552, 4.345, 7.223, 11.89, 19.35])
# From the crack to a clamp, over W.
_ARM = 5


class TensionBar(EdgeCrackedSpecimen):
    """Its clamps are 10 W apart, and do not turn. Its f is Cravero and Ruggieri's."""

    simulated_gauge, shallowest = "CMOD", 0.05

    @property
    def shape_factor(self) -> float:
        return float(polyval(self.depth, (0.2832, 3.8497, -1.4885, 4.1716, 9.9094, -7.4188)))

    def gauge(self, name: str) -> Gauge:
        """At the crack's mouth."""
        x = self.depth
        smooth = np.polyfit(_DEPTHS, np.log(_COMPLIANCES / _DEPTHS), 4)
        compliance = x * np.exp(np.polyval(smooth, x))
        return Gauge(float(np.interp(x, _DEPTHS, _ETAS)), float(compliance), (0.1, 0.7))

    def travel(self) -> tuple[float, float, float]:
        return 2 * _ARM + self.gauge("CMOD").compliance / 3, 0.5, 2 * self.ligament

    @property
    def deep_ligament(self) -> None:
        return None

    def supported_mesh(self, loading: Loading, radius: float) -> tuple[Grid, list[Imposed]]:
        """The clamped end stays plane, and is free to contract, so that it adds nothing to σW."""
        width, crack = self.width, self.crack - radius
        plane = meshes.long_plate(
            loading.tip(radius), crack, width - crack, _ARM * width, loading.fineness
        )
        grid = self.through_thickness(plane, loading.fineness)
        corner = np.arange(len(grid.points)) == grid.nearest(width - crack, _ARM * width)
        return grid, [held(0, corner), Imposed(1, np.flatnonzero(grid.where(1, _ARM * width)), 1)]

    def _amplitudes(self, loading: Loading, radius: float) -> tuple[Floats, float]:
        """The long arms stretch far more than the crack opens, so the last steps are closer."""
        usual, _ = super()._amplitudes(loading, radius)
        opening = loading.largest / loading.steel.yield_stress
        # Beside a shallow crack, the arms yield too.
        last = max(usual[-1], 0.1 * _ARM * self.width * self.is_shallow)
        steps = usual[usual < 0.25 * _ARM * self.width * loading.steel.yield_strain].tolist()
        steps = steps or [usual[0]]
        while steps[-1] < last:
            steps.append(steps[-1] + np.clip(opening / 40, 0.03 * steps[-1], 0.12 * steps[-1]))
        return np.array(steps), np.inf
