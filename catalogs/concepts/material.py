"""Cleavage parameters, and their assignment to zones."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from catalogs.concepts.calibrated import LawRecord, Uncertainty
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import Function
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.threshold import Threshold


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
    identification: LawRecord | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, record: LawRecord) -> "WeibullLaw":
        """The law of a calibration. With several temperatures, the coldest σu is its SIGM_CNV."""
        assert record.reference_volume
        return cls(
            record.modulus,
            record.reference_volume,
            record.cleavage_stresses[0],
            record.cleavage_stress_curve(),
            record.plastic_threshold,
            record.stress_threshold(),
            record,
        )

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
