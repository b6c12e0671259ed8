"""Cleavage parameters, and their assignment to zones."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from catalogs.concepts.calibrated import LawRecord, Uncertainty
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import Extension, Function
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.threshold import Threshold
from catalogs.errors import BereminError

# The SEUIL_EPSP_CUMU of a material of Code_Aster's that gives none.
ASTER_PLASTIC_THRESHOLD = 1e-6


@dataclass(frozen=True)
class WeibullLaw:
    """Beremin's parameters m, V0 and σu.

    With `by_temperature`, σu(T), `cleavage_stress` is the conventional value (SIGM_CNV).
    `plastic_threshold` is the plastic strain from which a point counts as plastic, and `weight`
    the factor w(p) on the stress (PONDERATION).
    """

    modulus: float
    reference_volume: float
    cleavage_stress: float
    by_temperature: Function | None = None
    plastic_threshold: float | None = None
    stress_threshold: Threshold | None = None
    weight: Function | None = None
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
            record.weight,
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
    def prolonged_beyond(self) -> tuple[float, float] | None:
        """The coldest and the warmest temperature of its calibration, if σu goes on beyond them."""
        record = self.identification
        if record is None or set(record.extensions) == {Extension.EXCLUDED}:
            return None
        known = [at for at in (*record.temperatures, record.temperature) if at is not None]
        return min(known) - 1e-6, max(known) + 1e-6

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


@dataclass(frozen=True)
class ImposedTemperature:
    """One block of AFFE_VARC: a number, a function of INST, or a thermal result.

    A result is read at the instant that `clock` gives, if there is one. `extensions` say how it
    goes on before its first step and after its last. A `value` that is an error is raised if
    the temperature is needed.
    """

    value: float | Concept | BereminError
    cells: CellSelection = field(default_factory=CellSelection)
    clock: Function | None = None
    extensions: tuple[Extension, Extension] = (Extension.EXCLUDED, Extension.EXCLUDED)
    # The positions of the steps that it holds for, if a result has had several material fields.
    steps: frozenset[int] | None = None


@dataclass
class MaterialField(Concept):
    """What AFFE_MATERIAU produces. `temperatures` replace the result's own. A later block wins."""

    kind = "material field"
    assignments: Sequence[Assignment]
    temperatures: Sequence[ImposedTemperature] = ()
