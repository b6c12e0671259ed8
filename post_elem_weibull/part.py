"""The part of a body whose risk is wanted."""

from dataclasses import dataclass

import numpy as np

from catalogs.concepts.material import MaterialField
from catalogs.concepts.selection import CellSelection
from catalogs.place import Place
from fe_results.instants import steps_at_instants
from fe_results.result import Result


@dataclass(frozen=True, eq=False)
class Part:
    """Cells of a result, their materials, and COEF_MULT."""

    result: Result
    materials: MaterialField
    cells: CellSelection
    multiplier: float
    place: Place

    @property
    def thickness(self) -> float | None:
        """The B of a simulated specimen, as its COEF_MULT makes it."""
        own = self.result.own_load
        return own.thickness * self.multiplier / own.multiplier if own and own.thickness else None


@dataclass(frozen=True)
class Proof:
    """The instant t₀ up to which a part has survived."""

    instant: float
    place: Place

    def step_in(self, result: Result) -> float:
        """t₀ as a fractional step."""
        with self.place.blamed():
            return float(steps_at_instants(result, np.array([self.instant]), ["the proof"])[0])
