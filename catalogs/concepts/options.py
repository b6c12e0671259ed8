"""The options that decide which stresses enter the Weibull stress."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from catalogs.errors import BereminError


class Plasticity(StrEnum):
    """Which sites and steps count."""

    ACTIVE = "ACTIVE"
    CUMULATED = "CUMULEE"
    VON_MISES = "VON_MISES"
    NONE = "SANS"


@dataclass(frozen=True)
class EnvelopeOptions:
    """How the envelope of the principal stress is built.

    With `independent_action`, each of the three principal stresses has its own. The last two
    options are POST_BEREMIN's: without `keeps_maximum` the past is forgotten, and with
    `averages_stress` each point, which stays a site, takes the mean stress of its cell.
    """

    cell_means: bool = False
    strain_correction: bool = False
    plasticity: Plasticity = Plasticity.ACTIVE
    yield_stress: float | None = None
    independent_action: bool = False
    keeps_maximum: bool = True
    averages_stress: bool = False

    def __post_init__(self) -> None:
        if self.independent_action and self.strain_correction:
            raise BereminError(
                "CONTRAINTE: INDEPENDANTES and CORR_PLAST: OUI do not go together.",
                "Keep one: the first is for brittle solids, the second for large plastic strains.",
            )

    def with_keywords(self, written: Mapping[str, Any]) -> "EnvelopeOptions":
        """These options, changed by those of OPTION, CORR_PLAST... that are `written`."""
        words = {**self.spelled(), **written}
        plasticity = Plasticity(words["PLASTICITE"])
        return replace(
            self,
            cell_means=words["OPTION"] == "SIGM_ELMOY",
            strain_correction=words["CORR_PLAST"] == "OUI",
            plasticity=plasticity,
            yield_stress=float(words["SY"]) if plasticity is Plasticity.VON_MISES else None,
            independent_action=words["CONTRAINTE"] == "INDEPENDANTES",
        )

    def spelled(self) -> dict[str, str | float]:
        """The options as a command file would give them, defaults included."""
        keywords: dict[str, str | float] = {
            "OPTION": "SIGM_ELMOY" if self.cell_means else "SIGM_ELGA",
            "CORR_PLAST": "OUI" if self.strain_correction else "NON",
            "PLASTICITE": self.plasticity.value,
            "CONTRAINTE": "INDEPENDANTES" if self.independent_action else "PRINCIPALE",
        }
        return keywords | ({} if self.yield_stress is None else {"SY": self.yield_stress})

    def departures(self) -> dict[str, str | float]:
        """Those of them that differ from their defaults."""
        defaults = EnvelopeOptions().spelled()
        return {n: value for n, value in self.spelled().items() if value != defaults.get(n)}

    def __str__(self) -> str:
        spelled = [f"{name}: {value}" for name, value in self.departures().items()]
        return ", ".join(spelled) or "the default options"
