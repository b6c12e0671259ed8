"""A crack in small-scale yielding."""

import numpy as np

from catalogs.errors import BereminError
from fe_results.source import Modelling
from global_approach.specimens import meshes
from global_approach.specimens.kinds.base import (
    CrackedSpecimen,
    Loading,
)
from global_approach.specimens.models import (
    Imposed,
    SpecimenModel,
    held,
    schedule,
)


class SmallScaleYielding(CrackedSpecimen):
    """A disc whose rim has the elastic displacement of a crack, after Williams.

    ux, uy = K(1 + ν)/E·√(r/2π)·(3 - 4ν - cos θ)·(cos θ/2, sin θ/2), with K = √(E'·J).
    A T-stress adds T/E'·(x, -ν·y/(1 - ν)), which is applied first.
    """

    @property
    def front_length(self) -> float:
        return self.dimensions["B"]

    @property
    def distance_to_face(self) -> float:
        return np.inf

    @property
    def t_stress(self) -> float:
        """The stress along the crack."""
        return self.dimensions.get("T_STRESS", 0.0)

    def root_radii(self, loading: Loading) -> list[float]:
        if abs(self.t_stress) > (limit := loading.steel.yield_stress):
            cause = f"a T-stress of {self.t_stress:g} yields the whole disc, or nearly."
            cure = f"Give one within the yield stress, from {-limit:.4g} to {limit:.4g}."
            raise BereminError(cause, cure, ("T_STRESS",))
        return super().root_radii(loading)

    def size(self, mesh_extent: float) -> float:
        return self.front_length

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        """With a root of that radius. Its amplitude is √J."""
        steel = loading.steel
        # The plastic zone reaches about 0.15 (K/σy)², which is under a hundredth of this.
        size = max(20 * steel.plane_modulus * loading.largest / steel.yield_stress**2, 1e4 * radius)
        # It grows without bound as the T-stress alone comes to yield the steel.
        size /= (1 - 0.8 * (self.t_stress / steel.yield_stress) ** 2) ** 2
        grid = meshes.cracked_disc(loading.tip(radius), size, loading.fineness)
        sides = grid.free_sides()
        rim = np.unique(sides[grid.points[sides[:, 1], 1] > 2 * radius])
        x, y = grid.points[rim].T
        angle = np.arctan2(y, x)
        field = np.sqrt(steel.plane_modulus * np.hypot(x, y) / (2 * np.pi))
        field *= (1 + steel.poisson) / steel.young * (3 - 4 * steel.poisson - np.cos(angle))
        stretch = self.t_stress / steel.plane_modulus
        contraction = -stretch * steel.poisson / (1 - steel.poisson)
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
                Imposed(0, rim, field * np.cos(angle / 2), start=stretch * x),
                Imposed(1, rim, field * np.sin(angle / 2), start=contraction * y),
            ],
            np.append(amplitudes[amplitudes < last / 1.02], last),
            gauge=int(rim[angle.argmax()]),
            gauge_axis=1,
            load=lambda record: record.amplitudes**2,
            multiplier=2 * self.front_length,
            force_factor=self.front_length,
            has_record=False,
            groups={"FRONT": np.array([grid.nearest(radius, 0)])},
        )
