"""Which Weibull law each cell has."""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Indices
from catalogs.concepts.concept import Concept
from catalogs.concepts.material import WeibullLaw
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.result import Result
from fe_results.zones import Zone, named_zones

_UNASSIGNED, _NO_LAW = -2, -1


@dataclass(frozen=True, eq=False)
class Laws:
    """The distinct laws of a material field, and for each cell its law or a negative number."""

    laws: list[WeibullLaw]
    by_cell: Indices
    temperature: float | Concept | None

    @classmethod
    def of(cls, result: Result, keywords: Keywords) -> "Laws":
        """From a block's CHAM_MATER, or else LIRE_RESU's."""
        field = keywords.get("CHAM_MATER", result.materials)
        if field is None:
            raise BereminError(
                "no material is given.", "Add CHAM_MATER, here or in LIRE_RESU.", keywords.path
            )
        laws: list[WeibullLaw] = []
        by_cell = np.full(result.mesh.cell_count, _UNASSIGNED)
        for assignment in field.assignments:
            law = assignment["MATER"].law
            if law and law not in laws:
                laws.append(law)
            for zone in named_zones(result.mesh, assignment):
                by_cell[zone.cells] = laws.index(law) if law else _NO_LAW
        return cls(laws, by_cell, field.temperature)

    def within(self, zone: Zone) -> list[int]:
        """The laws found in a zone."""
        counts = np.bincount(self.by_cell[zone.cells] - _UNASSIGNED)
        found = np.flatnonzero(counts[-_UNASSIGNED:]).tolist()
        if not found:
            raise BereminError(
                f"no cell of {zone.name} has a material with Weibull data.",
                "Assign it one with AFFE_MATERIAU.",
            )
        if counts[0]:
            warn(f"{counts[0]} cells of {zone.name} have no material, and add nothing to its risk.")
        return found
