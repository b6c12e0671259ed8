"""CALC_J."""

from beremin.commands.arguments import function_of
from beremin.commands.registry import command
from catalogs.commands.specimens import DIMENSIONS
from catalogs.concepts.function import Function
from catalogs.concepts.specimens import SPECIMENS
from catalogs.grammar.keywords import Keywords
from global_approach.elasticity import plane_strain_modulus


@command
def CALC_J(keywords: Keywords) -> Function:
    from global_approach.record import RecordRequest, j_curve
    from global_approach.specimens.kinds import specimen_of
    from global_approach.specimens.kinds.edge_crack import EdgeCrackedSpecimen

    with keywords.place.holding(*DIMENSIONS):
        specimen = specimen_of(keywords)
    assert isinstance(specimen, EdgeCrackedSpecimen)
    if len(keywords.get("PLAGE_ELAS", "..")) != 2:
        cure = "Give the least force of the elastic part, then the greatest."
        raise keywords.error("PLAGE_ELAS", "this is not a range.", cure)
    request = RecordRequest(
        specimen,
        keywords.setdefault("MESURE", SPECIMENS[specimen.name].gauges[0]),
        plane_strain_modulus(keywords["E"], keywords["NU"]),
        function_of(keywords, "FORCE", "INST"),
        function_of(keywords, "DEPLACEMENT", "INST"),
        keywords.get("ETA"),
        keywords.get("PLAGE_ELAS"),
    )
    with keywords.about("FORCE"), keywords.place.holding("PLAGE_ELAS"):
        return j_curve(request)
