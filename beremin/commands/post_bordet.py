"""POST_BORDET."""

from beremin.commands.arguments import cells_of, function_of, multiplier_of, steps_of
from beremin.commands.registry import command
from catalogs.concepts.family import Family
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Function
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.instants import picked_steps
from fe_results.maps.layers import MappedTable


@command
def POST_BORDET(keywords: Keywords) -> MappedTable:
    from post_elem_weibull.bordet import RATE, BordetParameters
    from post_elem_weibull.bordet_table import bordet_table

    result, block = keywords["RESULTAT"], keywords["PARAM"]
    depletes = keywords["PROBA_NUCL"] == "OUI"
    if depletes and "DEF_PLAS_REFE" not in block:
        raise keywords.error("PROBA_NUCL", "it needs DEF_PLAS_REFE.", "Add that to PARAM.")
    if "DEF_PLAS_REFE" in block and not depletes:
        warn(Kind.UNUSED_KEYWORD, "DEF_PLAS_REFE plays no part without PROBA_NUCL: OUI.")
    yield_stress = block["SEUIL_CALC"]
    if not isinstance(yield_stress, Family):
        yield_stress = _as_function(block, "SEUIL_CALC", "TEMP")
    elif not yield_stress.parameters <= {"TEMP", RATE}:
        cause = f"this family depends on {listing(sorted(yield_stress.parameters))}."
        raise block.error("SEUIL_CALC", cause, f"Give one of TEMP and of the rate {RATE}.")
    law = BordetParameters(
        block["M"],
        block["VOLU_REFE"],
        _as_function(block, "SIGM_REFE", "TEMP"),
        block["SIG_CRIT"],
        block["SEUIL_REFE"],
        yield_stress,
        block["DEF_PLAS_REFE"] if depletes else None,
        _as_function(keywords, "TEMP", "INST"),
    )
    last = picked_steps(result, steps_of(keywords))[-1]
    with keywords.about("PARAM"):
        return bordet_table(result, cells_of(keywords), law, last, multiplier_of(keywords, result))


def _as_function(block: Keywords, name: str, parameter: str) -> Function:
    value = function_of(block, name, parameter)
    return value if isinstance(value, Function) else Function.constant(value)
