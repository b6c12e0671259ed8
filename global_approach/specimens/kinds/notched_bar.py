"""The notched round bar."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from catalogs.errors import BereminError
from fe_results.source import Modelling
from global_approach.specimens import meshes
from global_approach.specimens.kinds.base import (
    INCREMENTS,
    Loading,
    Specimen,
    check_ratio,
)
from global_approach.specimens.models import (
    Imposed,
    SpecimenModel,
    held,
    schedule,
)


class NotchedBar(Specimen):
    """A round bar that is pulled by its end. Its load is the reduction of its `neck`'s diameter."""

    load_name = "Reduction of the diameter"

    def __init__(self, name: str, dimensions: Mapping[str, Any]) -> None:
        super().__init__(name, dimensions)
        self.diameter, self.neck = dimensions["DIAMETRE"], dimensions["DIAMETRE_COL"]
        check_ratio(self.neck / self.diameter, (0.1, 0.98), "DIAMETRE_COL/DIAMETRE", "DIAMETRE_COL")
        check_ratio(dimensions["RAYON"] / self.neck, (0.01, 20), "RAYON/DIAMETRE_COL", "RAYON")

    def root_radii(self, loading: Loading) -> list[float]:
        if loading.largest > 0.6 * self.neck:
            cause = f"a neck of {self.neck:g} cannot lose {loading.largest:g}."
            raise BereminError(
                cause,
                "For a bar, the load is the reduction of the neck's diameter.",
                ("CHARGE_MAX",),
            )
        return [self.dimensions["RAYON"]]

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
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
            longest_increment=(5 * onset + loading.largest) / INCREMENTS,
        )
