"""A plate with a semi-elliptical surface crack, under membrane stress and bending."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import BereminError
from fe_results.source import Modelling
from global_approach.specimens.kinds.base import CrackedSpecimen, Loading, check_ratio
from global_approach.specimens.material import Steel
from global_approach.specimens.models import SpecimenModel, held, schedule
from global_approach.specimens.surface_crack import cracked_quarter

# The least depth of the cells at the tip, over c. Thinner ones are so long that Newton diverges.
_THINNEST = 1 / 8000


class Plate(CrackedSpecimen):
    """A crack of depth a and half length c in a wall t. Its load is the nominal stress."""

    load_name = "Nominal stress"

    def __init__(self, name: str, dimensions: Mapping[str, Any]) -> None:
        super().__init__(name, dimensions)
        self.depth, self.half_length, self.wall = (dimensions[one] for one in ("A0", "C0", "B"))
        self.half_width = dimensions.get("W", 20 * max(self.half_length, self.wall / 2)) / 2
        self.bending, self.biaxiality = (dimensions.get(n, 0.0) for n in ("FLEXION", "BIAXIALITE"))
        cure = "A0 is the crack's depth: give one from 0.02 to 0.85 of the wall B."
        check_ratio(self.depth / self.wall, (0.02, 0.85), "A0/B", "A0", cure)
        check_ratio(self.depth / self.half_length, (0.1, 1), "A0/C0", "C0")
        cure = "W is the plate's whole width: give one of at least 2.5 C0, or leave it out."
        check_ratio(self.half_length / self.half_width, (0, 0.8), "2 C0/W", "W", cure)
        if self.bending > 1:
            cause = f"FLEXION is a share of the stress, and {self.bending:g} is over 1."
            raise BereminError(cause, "Give σb/(σm + σb).", ("FLEXION",))

    @property
    def distance_to_face(self) -> float:
        return min(self.depth, self.wall - self.depth)

    @property
    def distortion_load(self) -> float:
        """Lower than an edge crack's, since its J is only estimated before it is solved."""
        return 35

    def doubts(self) -> list[Finding | None]:
        u, r = self.depth / self.wall, self.depth / self.half_length
        message = (
            f"A0/B = {u:.3g} and A0/C0 = {r:.3g}, and the plate's mesh was verified from 0.1 to "
            "0.6 and from 0.2 to 1. Compare with a larger FINESSE."
        )
        is_verified = 0.1 - 1e-9 <= u <= 0.6 + 1e-9 and r >= 0.2 - 1e-9
        return [None if is_verified else doubt(Kind.CRACK_LENGTH, message)]

    def j_at(self, steel: Steel, loads: Floats) -> Floats:
        """A rough J, from the elastic one and the reference stress: it only sizes tip and steps."""
        u, r = self.depth / self.wall, self.depth / self.half_length
        shape = (1.1 + u**2 * (1 - r) * 2) ** 2 / (1 + 1.464 * r**1.65)
        elastic = np.pi * self.depth * shape * (loads * (1 - self.bending * u)) ** 2
        stresses = loads * self._reference_share(self.half_length + 2 * self.wall)
        plastic = np.interp(stresses, steel.stresses, steel.strains) * steel.young / stresses
        small_scale = np.minimum(stresses / steel.yield_stress, 1) ** 2 / 2
        return elastic / steel.plane_modulus * (1 + small_scale + plastic)

    def _reference_share(self, half_width: float) -> float:
        """The stress that a section of some width bears when it yields, over the nominal one."""
        area = self.wall * min(half_width, self.half_width)
        membrane = (1 - self.bending) * np.sqrt(1 - self.biaxiality + self.biaxiality**2)
        whole = self.bending / 3 + np.hypot(self.bending / 3, membrane)
        return float(whole / (1 - np.pi * self.depth * self.half_length / 4 / area))

    def root_radii(self, loading: Loading) -> list[float]:
        steel = loading.steel
        strains = np.linspace(0, 0.3, 61)
        strength = (np.interp(strains, steel.strains, steel.stresses) * np.exp(-strains)).max()
        if loading.largest > (most := strength / self._reference_share(np.inf)):
            cause = f"the plate collapses at a nominal stress of about {most:.3g}."
            raise BereminError(cause, "Give a lower one, in the unit of E.", ("CHARGE_MAX",))
        radii = super().root_radii(loading)
        if "RAYON" in self.dimensions:
            return radii
        opening = self.largest_j(loading) / steel.yield_stress
        least = min(_THINNEST * self.half_length / 2.5, opening / 8)
        return [radius * max(least / radii[0], 1) for radius in radii]

    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        length, wall = max(4 * self.wall, 10 * self.half_length), self.wall
        crack, plate = (self.depth, self.half_length), (wall, length, self.half_width)
        tip = replace(loading, largest=self.largest_j(loading)).tip(radius)
        tip = replace(tip, depth=max(tip.depth, min(_THINNEST * self.half_length, 4 * radius)))
        grid, front = cracked_quarter(tip, crack, plate, loading.fineness)
        from_face = grid.points[:, 0] + self.depth - radius
        forces = np.zeros_like(grid.points)
        forces[:, 1] = grid.face_forces(1, length, 1 - 2 * self.bending * from_face / wall)
        along = np.full(len(forces), self.biaxiality * (1 - self.bending))
        forces[:, 2] = grid.face_forces(2, self.half_width, along)
        ligament = grid.where(1, 0)
        corner = np.arange(len(forces)) == (ligament * grid.points.sum(axis=1)).argmax()
        return SpecimenModel(
            grid,
            Modelling.SOLID,
            [held(0, corner), held(2, grid.where(2, 0)), held(1, ligament)],
            self._stresses(loading, radius),
            gauge=grid.nearest(radius - self.depth, radius),
            gauge_axis=1,
            load=lambda record: record.amplitudes,
            multiplier=4.0,
            force_factor=-2.0,
            groups={"FRONT": front},
            forces=forces,
        )

    def _stresses(self, loading: Loading, radius: float) -> Floats:
        """Those of the steps, from each of which to the next √J grows as in any specimen."""
        stresses = loading.largest * np.geomspace(1e-4, 1, 2000)
        roots = np.sqrt(self.j_at(loading.steel, stresses))
        first, onset = np.sqrt(replace(loading, largest=roots[-1] ** 2).first_loads(radius))
        steps = schedule(first, onset, roots[-1])
        found = np.interp(steps[steps < roots[-1] / 1.03], roots, stresses)
        return np.append(np.unique(found), loading.largest)
