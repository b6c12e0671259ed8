"""The options that decide which stresses enter the Weibull stress."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from catalogs.errors import BereminError


class Plasticity(StrEnum):
    """Which sites and steps count."""

    ACTIVE = "ACTIVE"
    CUMULATED = "CUMULEE"
    VON_MISES = "VON_MISES"
    NONE = "SANS"


class CleavageLawName(StrEnum):
    """The laws of cleavage."""

    BEREMIN = "BEREMIN"
    BORDET = "BORDET"


@dataclass(frozen=True)
class Option:
    """A keyword that sets one `attribute` of `EnvelopeOptions`.

    `choices` maps its words to their values, the default first. With none, it is a positive number.
    """

    attribute: str
    doc: str
    choices: Mapping[str, object] = field(default_factory=dict)


# The one declaration of each option: for the catalogs, the operators and the stored law.
OPTIONS = {
    "OPTION": Option(
        "cell_means",
        "The sites: Gauss points, or cells with their mean values.",
        {"SIGM_ELGA": False, "SIGM_ELMOY": True},
    ),
    "CORR_PLAST": Option(
        "strain_correction", "Corrects the stress by exp(-ε/2).", {"NON": False, "OUI": True}
    ),
    "PLASTICITE": Option(
        "plasticity",
        "Which sites and steps count: yielding now, yielded before, past SY, or all.",
        {one.value: one for one in Plasticity},
    ),
    "CONTRAINTE": Option(
        "independent_action",
        "The largest principal stress alone, or all three, each acting on its own.",
        {"PRINCIPALE": False, "INDEPENDANTES": True},
    ),
    "SY": Option("yield_stress", "The von Mises stress from which a point counts."),
    "LOI": Option(
        "law",
        "The law of cleavage: a site counts by its largest stress, or by each gain of plastic "
        "strain.",
        {one.value: one for one in CleavageLawName},
    ),
}


@dataclass(frozen=True)
class EnvelopeOptions:
    """How the envelope of the principal stress is built.

    With `independent_action`, each of the three principal stresses has its own. Two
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
    law: CleavageLawName = CleavageLawName.BEREMIN

    def __post_init__(self) -> None:
        if self.independent_action and self.strain_correction:
            raise BereminError(
                "CONTRAINTE: INDEPENDANTES and CORR_PLAST: OUI do not go together.",
                "Keep one: the first is for brittle solids, the second for large plastic strains.",
            )
        if self.law is CleavageLawName.BORDET and (
            self.independent_action or self.plasticity is not Plasticity.ACTIVE
        ):
            raise BereminError(
                "PLASTICITE and CONTRAINTE have no meaning under LOI: BORDET, which counts the "
                "largest principal stress at each gain of plastic strain.",
                "Remove them, or calibrate and predict with LOI: BEREMIN.",
            )

    def with_keywords(self, written: Mapping[str, Any]) -> "EnvelopeOptions":
        """These options, changed by those of OPTION, CORR_PLAST... that are `written`."""
        changes: dict[str, Any] = {
            one.attribute: one.choices[written[name]] if one.choices else float(written[name])
            for name, one in OPTIONS.items()
            if name in written
        }
        if changes.get("plasticity", self.plasticity) is not Plasticity.VON_MISES:
            changes["yield_stress"] = None
        return replace(self, **changes)

    def spelled(self) -> dict[str, str | float]:
        """The options as a command file would give them, defaults included."""
        keywords = {}
        for name, option in OPTIONS.items():
            if (value := getattr(self, option.attribute)) is not None:
                words = (word for word, own in option.choices.items() if own == value)
                keywords[name] = next(words, value)
        return keywords

    def departures(self) -> dict[str, str | float]:
        """Those of them that differ from their defaults."""
        defaults = EnvelopeOptions().spelled()
        return {n: value for n, value in self.spelled().items() if value != defaults.get(n)}

    def __str__(self) -> str:
        spelled = [f"{name}: {value}" for name, value in self.departures().items()]
        return ", ".join(spelled) or "the default options"
