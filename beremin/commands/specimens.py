"""SIMU_EPROUVETTE."""

from typing import TYPE_CHECKING

from beremin import workspace
from beremin.commands.arguments import function_of
from beremin.commands.registry import command
from beremin.version import VERSION
from catalogs.grammar.keywords import Keywords
from fe_results.result import Result

if TYPE_CHECKING:
    from global_approach.specimens.material import Steel
    from global_approach.specimens.shapes import Shape

_DIMENSIONS = ("W", "A0", "B", "PORTEE", "DIAMETRE", "DIAMETRE_COL", "RAYON")


@command
def SIMU_EPROUVETTE(keywords: Keywords) -> Result:
    from global_approach.specimens.operator import simulate
    from global_approach.specimens.result import SpecimenRequest
    from global_approach.specimens.shapes import Loading
    from global_approach.specimens.store import usual_folder

    steel, files = _steel(keywords), workspace.current()
    with keywords.place.holding(*_DIMENSIONS, "CHARGE_MAX"):
        request = SpecimenRequest(
            keywords["EPROUVETTE"],
            ", ".join(f"{name} = {keywords[name]:g}" for name in _DIMENSIONS if name in keywords),
            _shape(keywords, steel),
            Loading(steel, keywords["CHARGE_MAX"], keywords["FINESSE"]),
            keywords.get("RAYON"),
            keywords.get("TEMPE"),
            files.path(keywords["REPERTOIRE"]) if "REPERTOIRE" in keywords else usual_folder(),
            VERSION,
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


def _shape(keywords: Keywords, steel: "Steel") -> "Shape":
    from global_approach.record import Geometry, Specimen
    from global_approach.specimens.shapes import Cracked, NotchedBar, SmallScale

    if keywords["EPROUVETTE"] == "AE":
        return NotchedBar(keywords["DIAMETRE"], keywords["DIAMETRE_COL"])
    if keywords["EPROUVETTE"] == "SSY":
        return SmallScale(keywords["B"])
    width, thickness = keywords["W"], keywords["B"]
    geometry = Geometry.COMPACT if keywords["EPROUVETTE"] == "CT" else Geometry.BENDING_AT_MOUTH
    span = keywords.get("PORTEE", 4 * width)
    specimen = Specimen(
        geometry, width, keywords["A0"], thickness, thickness, span, steel.plane_modulus
    )
    return Cracked(specimen, keywords["MODELISATION"] == "3D")
