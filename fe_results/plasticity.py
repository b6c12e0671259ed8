"""The cumulated plastic strain through time, and whether it behaves like one."""

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.errors import BereminError
from fe_results.chunk import Chunk
from fe_results.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Location
from fe_results.sweep import Frame

_NAME_THEM = (
    "V1 and V2 are p and the indicator for isotropic von Mises laws only. Name the right "
    "components in LIRE_RESU with CHAMP: {NOM_CHAM: EPSPEQ, SOURCE: ..., NOM_CMP: ...}."
)


class PlasticHistory:
    """Follows p at the points of one chunk. Before the first step it is 0."""

    def __init__(self, result: Result, chunk: Chunk) -> None:
        self._result = result
        self._chunk = chunk
        self.strain: Floats = np.zeros((1, 1))

    def advance(self, frame: Frame) -> Floats:
        """Move on to a step, and give p's increment."""
        previous, self.strain = self.strain, frame(Quantity.PLASTIC_STRAIN, self._chunk)[0]
        increment = self.strain - previous
        if increment.min() < 0:
            self._check_fall(frame, increment < -1e-9 - 1e-5 * np.abs(previous))
            np.maximum(increment, 0, out=increment)
        return increment

    def is_indicated(self, frame: Frame) -> Mask:
        """Where the result's own indicator says that plasticity is active."""
        indicator = frame(Quantity.INDICATOR, self._chunk)[0]
        pick = self._result.find(Quantity.INDICATOR)
        if pick and pick.presumed and pick.field.location is Location.GAUSS_POINTS:
            odd = indicator != np.rint(indicator)
            if odd.any():
                cause = f"{pick} is not a plasticity indicator: it is not a whole number"
                raise BereminError(f"{cause} {self._where(frame, odd)}.", _NAME_THEM)
        return indicator >= 1

    def _check_fall(self, frame: Frame, falls: Mask) -> None:
        pick = self._result.find(Quantity.PLASTIC_STRAIN)
        # Extrapolation to the nodes makes a true p overshoot and fall back.
        if not (pick and falls.any() and pick.field.location <= Location.CELLS):
            return
        cause = f"{pick} is negative or falls {self._where(frame, falls)}"
        if pick.presumed:
            raise BereminError(f"{cause}, so it is not the cumulated plastic strain.", _NAME_THEM)
        self._result.caution(
            "falling plastic strain",
            f"{cause}, which a cumulated plastic strain never does. Check the field and the "
            "order of the steps.",
        )

    def _where(self, frame: Frame, sites: Mask) -> str:
        cell = self._chunk.cells[sites.any(axis=1)][0]
        return f"at instant {frame.step.time:.10g} in the cell {self._chunk.mesh.cell_name(cell)}"
