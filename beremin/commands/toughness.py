"""CALC_J."""

from beremin.commands.arguments import function_of
from beremin.commands.registry import command
from catalogs.concepts.function import Function
from catalogs.grammar.keywords import Keywords


@command
def CALC_J(keywords: Keywords) -> Function:
    from global_approach.record import Geometry, Specimen, j_curve

    width, thickness = keywords["W"], keywords["B"]
    if keywords["A0"] >= width:
        cause = f"a crack of {keywords['A0']:g} is no shorter than the specimen: W = {width:g}."
        raise keywords.error("A0", cause, "A crack cannot be longer than W: check the unit.")
    if keywords.get("BN", thickness) > thickness:
        cause = f"the net thickness is above the thickness B = {thickness:g}."
        raise keywords.error(
            "BN", cause, "Side grooves thin a specimen: exchange them, or check them."
        )
    bending = Geometry.BENDING_AT_MOUTH if keywords["MESURE"] == "CMOD" else Geometry.BENDING
    specimen = Specimen(
        Geometry.COMPACT if keywords["EPROUVETTE"] == "CT" else bending,
        width,
        keywords["A0"],
        thickness,
        net_thickness=keywords.get("BN", thickness),
        span=keywords.get("PORTEE", 4 * width),
        plane_modulus=keywords["E"] / (1 - keywords["NU"] ** 2),
    )
    force, displacement = (function_of(keywords, n, "INST") for n in ("FORCE", "DEPLACEMENT"))
    with keywords.about("FORCE"):
        return j_curve(specimen, force, displacement, keywords.get("ETA"))
