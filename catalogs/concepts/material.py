"""Cleavage parameters, and their assignment to zones."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from catalogs.concepts.calibrated import Identification, Uncertainty
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import Function
from catalogs.concepts.selection import CellSelection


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

    def __str__(self) -> str:
        stress = self.stress
        value = (stress.name or "σth(T)") if isinstance(stress, Function) else f"{stress:g}"
        return f"{value} ({self.kind})"


@dataclass(frozen=True)
class WeibullLaw:
    """Beremin's parameters m, V0 and σu.

    With `by_temperature`, σu(T), `cleavage_stress` is the conventional value (SIGM_CNV).
    `plastic_threshold` is the plastic strain from which a point counts as plastic.
    """

    modulus: float
    reference_volume: float
    cleavage_stress: float
    by_temperature: Function | None = None
    plastic_threshold: float | None = None
    stress_threshold: Threshold | None = None
    identification: Identification | None = field(default=None, compare=False, repr=False)

    @property
    def depends_on_temperature(self) -> bool:
        """Whether σu or σth does."""
        threshold = self.stress_threshold
        return bool(self.by_temperature or (threshold and isinstance(threshold.stress, Function)))

    @property
    def identified_at(self) -> float | None:
        """The one temperature of its calibration's tests, if it is known."""
        return self.identification.temperature if self.identification else None

    @property
    def uncertainty(self) -> Uncertainty | None:
        """The draws of its calibration, if it has any."""
        return self.identification.uncertainty if self.identification else None


@dataclass
class Material(Concept):
    """What DEFI_MATERIAU produces. One with no `law` does not cleave."""

    kind = "material"
    law: WeibullLaw | None


@dataclass(frozen=True)
class Assignment:
    """Some cells and their material."""

    cells: CellSelection
    material: Material


@dataclass
class MaterialField(Concept):
    """What AFFE_MATERIAU produces. A later assignment wins.

    `temperature` replaces the result's own: a number, a function of INST, or a thermal result.
    """

    kind = "material field"
    assignments: Sequence[Assignment]
    temperature: float | Concept | None = None
