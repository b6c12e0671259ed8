"""SIMU_EPROUVETTE."""

from typing import TYPE_CHECKING

from beremin import workspace
from beremin.commands.arguments import function_of
from beremin.commands.registry import command
from catalogs.commands.specimens import DIMENSIONS
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result

if TYPE_CHECKING:
    from global_approach.specimens.material import Steel


@command
def SIMU_EPROUVETTE(keywords: Keywords) -> Result:
    from global_approach.specimens.cache import usual_folder
    from global_approach.specimens.kinds import specimen_of
    from global_approach.specimens.kinds.base import Loading
    from global_approach.specimens.operator import simulate
    from global_approach.specimens.result import SpecimenRequest

    steel, files = _steel(keywords), workspace.current()
    with keywords.place.holding(*DIMENSIONS, "CHARGE_MAX"):
        request = SpecimenRequest(
            specimen_of(keywords),
            Loading(steel, keywords["CHARGE_MAX"], keywords["FINESSE"]),
            keywords.get("TEMPE"),
            files.path(keywords["REPERTOIRE"]) if "REPERTOIRE" in keywords else usual_folder(),
        )
        return simulate(request)


def _steel(keywords: Keywords) -> "Steel":
    from global_approach.specimens import material

    elastic = keywords["E"], keywords["NU"]
    if "SY" in keywords:
        with keywords.about("SY"):
            return material.power_law(*elastic, keywords["SY"], keywords["N"])
    with keywords.about("TRACTION"):
        return material.tabulated(*elastic, function_of(keywords, "TRACTION", "EPSP"))
