"""Cleavage parameters, and their assignment to zones."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from catalogs.arrays import Floats
from catalogs.concepts.concept import Concept
from catalogs.concepts.function import Function
from catalogs.grammar.keywords import Keywords


@dataclass(frozen=True)
class EnvelopeOptions:
    """How the envelope of the principal stress is built."""

    cell_means: bool = False
    strain_correction: bool = False
    plasticity: str = "ACTIVE"
    yield_stress: float | None = None

    @classmethod
    def of(cls, keywords: Keywords | dict[str, object]) -> "EnvelopeOptions":
        """From OPTION, CORR_PLAST, PLASTICITE and SY."""
        plasticity = str(keywords.get("PLASTICITE", "ACTIVE"))
        return cls(
            keywords.get("OPTION") == "SIGM_ELMOY",
            keywords.get("CORR_PLAST") == "OUI",
            plasticity,
            float(str(keywords["SY"])) if plasticity == "VON_MISES" else None,
        )

    def departures(self) -> dict[str, str | float]:
        """The keywords that differ from their defaults."""
        keywords: dict[str, str | float | None] = {
            "OPTION": "SIGM_ELMOY" if self.cell_means else None,
            "CORR_PLAST": "OUI" if self.strain_correction else None,
            "PLASTICITE": self.plasticity if self.plasticity != "ACTIVE" else None,
            "SY": self.yield_stress,
        }
        return {name: value for name, value in keywords.items() if value is not None}

    def __str__(self) -> str:
        spelled = [f"{name}: {value}" for name, value in self.departures().items()]
        return ", ".join(spelled) or "the default options"


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Plausible parameters: a modulus per draw, and a cleavage stress per draw and temperature.

    Pivots hold σW at the fitted m; in a bootstrap it `moves_with_modulus`.
    """

    level: float
    moves_with_modulus: bool
    moduli: Floats
    cleavage_stresses: Floats

    @property
    def tails(self) -> tuple[float, float]:
        """The quantiles that bound a central interval."""
        return (1 - self.level) / 2, (1 + self.level) / 2


@dataclass(frozen=True)
class WeibullLaw:
    """Beremin's parameters m, V0 and σu.

    With `by_temperature`, σu(T), `cleavage_stress` is the conventional value (SIGM_CNV).
    A law taken from a calibration remembers its options and its uncertainty.
    """

    modulus: float
    reference_volume: float
    cleavage_stress: float
    by_temperature: Function | None = None
    plastic_threshold: float | None = None
    identified_with: EnvelopeOptions | None = field(default=None, compare=False)
    uncertainty: Uncertainty | None = field(default=None, compare=False)


@dataclass
class Material(Concept):
    """What DEFI_MATERIAU produces. One with no `law` does not cleave."""

    kind = "material"

    law: WeibullLaw | None


@dataclass
class MaterialField(Concept):
    """What AFFE_MATERIAU produces: AFFE blocks, and a temperature to replace the result's."""

    kind = "material field"

    assignments: Sequence[Keywords]
    temperature: float | Concept | None = None
