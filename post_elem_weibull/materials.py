"""Which Weibull law each cell has."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Indices
from catalogs.concepts.material import MaterialField, WeibullLaw
from catalogs.errors import BereminError
from fe_results.geometry.mesh import Mesh
from fe_results.zones import Zone, named_zones

_NO_MATERIAL, _NO_LAW = -2, -1


@dataclass(frozen=True, eq=False)
class Laws:
    """The distinct `laws` of a material field.

    `by_cell` holds the position of each cell's law among them, or a negative number.
    """

    laws: list[WeibullLaw]
    by_cell: Indices

    @classmethod
    def of(cls, mesh: Mesh, materials: MaterialField) -> "Laws":
        """Look the field's zones up in a mesh."""
        laws: list[WeibullLaw] = []
        by_cell = np.full(mesh.cell_count, _NO_MATERIAL)
        for assignment in materials.assignments:
            law = assignment.material.law
            if law and law not in laws:
                laws.append(law)
            for zone in named_zones(mesh, assignment.cells):
                by_cell[zone.cells] = laws.index(law) if law else _NO_LAW
        return cls(laws, by_cell)

    def within(self, zone: Zone) -> list[int]:
        """The positions of the laws that a zone holds."""
        own = self.by_cell[zone.cells]
        found = np.flatnonzero(np.bincount(own[own >= 0])).tolist()
        if not found:
            raise BereminError(
                f"no cell of {zone.name} has a material with Weibull data.",
                "Assign it one with AFFE_MATERIAU, from a DEFI_MATERIAU that has WEIBULL.",
            )
        return found

    def cells_without_material(self, zone: Zone) -> int:
        """How many cells of a zone were given no material at all."""
        return int(np.count_nonzero(self.by_cell[zone.cells] == _NO_MATERIAL))
