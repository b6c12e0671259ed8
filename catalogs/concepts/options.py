"""The options that decide which stresses enter the Weibull stress."""

from dataclasses import dataclass
from enum import StrEnum


class Plasticity(StrEnum):
    """Which sites and steps count."""

    ACTIVE = "ACTIVE"
    CUMULATED = "CUMULEE"
    VON_MISES = "VON_MISES"
    NONE = "SANS"


@dataclass(frozen=True)
class EnvelopeOptions:
    """How the envelope of the principal stress is built."""

    cell_means: bool = False
    strain_correction: bool = False
    plasticity: Plasticity = Plasticity.ACTIVE
    yield_stress: float | None = None

    def spelled(self) -> dict[str, str | float]:
        """The options as a command file would give them, defaults included."""
        keywords: dict[str, str | float] = {
            "OPTION": "SIGM_ELMOY" if self.cell_means else "SIGM_ELGA",
            "CORR_PLAST": "OUI" if self.strain_correction else "NON",
            "PLASTICITE": self.plasticity.value,
        }
        return keywords | ({} if self.yield_stress is None else {"SY": self.yield_stress})

    def departures(self) -> dict[str, str | float]:
        """Those of them that differ from their defaults."""
        defaults = EnvelopeOptions().spelled()
        return {n: value for n, value in self.spelled().items() if value != defaults.get(n)}

    def __str__(self) -> str:
        spelled = [f"{name}: {value}" for name, value in self.departures().items()]
        return ", ".join(spelled) or "the default options"
