"""SIMU_EPROUVETTE."""

from pathlib import Path
from typing import TYPE_CHECKING

from beremin import workspace
from beremin.commands.arguments import function_of
from beremin.commands.by_test import expect_celsius
from beremin.commands.registry import command
from catalogs.commands.specimens import DIMENSIONS
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result

if TYPE_CHECKING:
    from global_approach.specimens.material import Steel


@command
def SIMU_EPROUVETTE(keywords: Keywords) -> Result:
    from global_approach.specimens.kinds import specimen_of
    from global_approach.specimens.kinds.base import Loading
    from global_approach.specimens.operator import simulate
    from global_approach.specimens.result import SpecimenRequest

    steel = _steel(keywords)
    with keywords.place.holding(*DIMENSIONS, "CHARGE_MAX"):
        request = SpecimenRequest(
            specimen_of(keywords),
            Loading(steel, keywords["CHARGE_MAX"], keywords["FINESSE"]),
            keywords.get("TEMPE"),
            folder_of(keywords),
        )
        return simulate(request)


def folder_of(keywords: Keywords) -> Path:
    """Where solutions are kept: in REPERTOIRE, or else in the user's cache."""
    from global_approach.specimens.cache import usual_folder

    given = keywords.get("REPERTOIRE")
    return workspace.current().path(given) if given else usual_folder()


def _steel(keywords: Keywords) -> "Steel":
    from global_approach.specimens import material

    if "ACIER" in keywords:
        expect_celsius(keywords)
        with keywords.about("TEMPE"):
            return keywords["ACIER"].at(keywords["TEMPE"])
    elastic = keywords["E"], keywords["NU"]
    if "SY" in keywords:
        with keywords.about("SY"):
            return material.power_law(*elastic, keywords["SY"], keywords["N"])
    with keywords.about("TRACTION"):
        return material.tabulated(*elastic, function_of(keywords, "TRACTION", "EPSP"))
