"""What every specimen gives to SIMU_EPROUVETTE, and what those with a crack share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding
from catalogs.errors import BereminError
from global_approach.specimens import meshes
from global_approach.specimens.material import Steel
from global_approach.specimens.models import SpecimenModel

# Round a shallow crack, and in a neck, one increment for each step adds up to 1 % to σW. They are
# loaded in about this many.
INCREMENTS = 60
# If the usual radius of a tip does not reach the load, these multiples of it are tried.
_RETRIES = (1, 1.6, 2.6)


@dataclass(frozen=True)
class Loading:
    """A `steel`, to be loaded up to `largest`, on a mesh of some `fineness`."""

    steel: Steel
    largest: float
    fineness: float

    def tip(self, radius: float) -> meshes.Tip:
        """The first ring of cells round a crack's tip, when `largest` is a J.

        Blunting stretches these cells along the root, so they start deep. Shallower ones distort
        sooner, and ones deeper than four radii miss the peak of a small load. They are the deepest
        cells near the tip, so `fineness` divides their depth twice.
        """
        opening = self.largest / self.steel.yield_stress
        depth = float(np.clip(opening / 10, 0.3 * radius, 4 * radius))
        return meshes.Tip(radius, depth / max(self.fineness, 1) ** 2)

    def first_loads(self, radius: float) -> tuple[float, float]:
        """A J at which a root is still elastic, and one from which the steps must be close."""
        stress = self.steel.yield_stress
        onset = min(2 * stress * radius, self.largest / 16)
        return min(stress**2 * radius / self.steel.plane_modulus / 4, onset / 16), onset


class Specimen(ABC):
    """A specimen that can be simulated. `name` is its EPROUVETTE, and `dimensions` its keywords."""

    is_cracked = False
    load_name = "J"

    def __init__(self, name: str, dimensions: Mapping[str, Any]) -> None:
        self.name, self.dimensions = name, dict(dimensions)

    def __str__(self) -> str:
        numbers = ((k, v) for k, v in self.dimensions.items() if not isinstance(v, str))
        return f"{self.name}: " + ", ".join(f"{name} = {value:g}" for name, value in numbers)

    @property
    def front_length(self) -> float | None:
        """The thickness B that the Master Curve takes for it, if it has a straight front."""
        return None

    @property
    def deep_ligament(self) -> float | None:
        """b0, if it has a deep crack in bending, and so a high constraint to lose."""
        return None

    def size(self, mesh_extent: float) -> float:
        """A length of the real specimen, to hold against V0."""
        return mesh_extent

    def doubts(self) -> list[Finding | None]:
        """The doubts that its dimensions cast on a simulation."""
        return []

    def j_at(self, steel: Steel, loads: Floats) -> Floats:
        """With a crack, J at some of its own loads."""
        return loads

    @abstractmethod
    def root_radii(self, loading: Loading) -> list[float]:
        """The radii to try for the root of its notch or its crack, the sharpest first."""

    @abstractmethod
    def model(self, loading: Loading, radius: float) -> SpecimenModel:
        """Its mesh, its supports and its loads, with a root of that radius."""


class CrackedSpecimen(Specimen):
    """A specimen whose crack ends in a half circle, sized for the largest J."""

    is_cracked = True

    @property
    def distortion_load(self) -> float:
        """The J/σyρ up to which the cells at its root usually keep their shape."""
        return 70

    @property
    @abstractmethod
    def distance_to_face(self) -> float:
        """The distance from the tip to the nearest face."""

    def largest_j(self, loading: Loading) -> float:
        """The J at CHARGE_MAX."""
        return float(self.j_at(loading.steel, np.array([loading.largest]))[0])

    def root_radii(self, loading: Loading) -> list[float]:
        j, distance = self.largest_j(loading), self.distance_to_face
        opening = j / loading.steel.yield_stress
        if opening > 2 * distance:
            raise BereminError(
                f"J = {j:g} would open the tip by about {opening / 2:.3g}, which is more "
                f"than the crack or the ligament, {distance:g}.",
                "Give a lower one, in the units of E times those of W: kJ/m² goes with MPa and mm.",
                ("CHARGE_MAX",),
            )
        if "RAYON" in self.dimensions:
            keyword, radii = "RAYON", [self.dimensions["RAYON"]]
        else:
            keyword, radii = "CHARGE_MAX", [opening / self.distortion_load * f for f in _RETRIES]
        if np.isfinite(distance) and not 2e-7 * distance < radii[0] < distance / 5:
            cause = f"a tip of radius {radii[0]:.3g} is out of scale with this specimen."
            raise BereminError(cause, "Check its unit against those of E and W.", (keyword,))
        return radii


def check_ratio(
    ratio: float, limits: tuple[float, float], name: str, keyword: str, cure: str = ""
) -> None:
    """Refuse a ratio of two dimensions, such as A0/W, that lies outside its `limits`."""
    low, high = limits
    if not low - 1e-9 <= ratio <= high + 1e-9:
        raise BereminError(
            f"{name} is {ratio:.3g}, which makes no such specimen.",
            cure or f"Give one from {low:g} to {high:g}, with both in one unit.",
            (keyword,),
        )
