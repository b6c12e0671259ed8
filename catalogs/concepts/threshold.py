"""The stress below which nothing cleaves."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.errors import BereminError


class ThresholdKind(StrEnum):
    """What a threshold stress σth does to s. The values are those of TYPE_SEUIL."""

    REDUCING = "REDUIT"
    CUTTING = "RESTREINT"


@dataclass(frozen=True)
class Threshold:
    """The stress below which nothing cleaves: a number, or a function of the temperature.

    One that a calibration held comes `before_scaling` by σu(T), as it did there.
    """

    stress: float | Function
    kind: ThresholdKind = ThresholdKind.REDUCING
    before_scaling: bool = False

    @classmethod
    def of(cls, stress: float | Function | None, kind: str) -> "Threshold | None":
        """From SIGM_SEUIL and TYPE_SEUIL. A threshold of 0 is none."""
        return cls(stress, ThresholdKind(kind)) if stress else None

    def at(self, temperatures: ArrayLike) -> Floats:
        """σth at some temperatures. A function that is prolonged may pass below 0: refused."""
        if not isinstance(self.stress, Function):
            return np.asarray(self.stress)
        stresses = self.stress(temperatures)
        if (stresses < 0).any():
            cause = f"σth is negative at TEMP = {np.ravel(temperatures)[stresses.argmin()]:g}."
            raise BereminError(cause, "Correct the function SIGM_SEUIL, or add points to it.")
        return stresses

    def __str__(self) -> str:
        stress = self.stress
        value = (stress.name or "σth(T)") if isinstance(stress, Function) else f"{stress:g}"
        return f"{value} ({self.kind})"
