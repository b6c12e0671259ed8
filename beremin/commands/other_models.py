"""POST_BEREMIN and POST_BORDET."""

from beremin.commands.arguments import (
    cells_of,
    function_of,
    given_multiplier,
    steps_of,
    threshold_of,
)
from beremin.commands.registry import command
from catalogs.concepts.family import Family
from catalogs.concepts.function import Function
from catalogs.concepts.material import Threshold
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.instants import picked_steps
from fe_results.maps import MappedTable
from fe_results.quantities import Pick, Quantity, internal_variables
from fe_results.result import Result


@command
def POST_BEREMIN(keywords: Keywords) -> Table:
    from post_elem_weibull.parameter_sweep import SweepBlock, sweep_table

    result = _with_internal_variables(keywords)
    blocks = [
        SweepBlock(
            cells_of(block),
            _distinct(block["M"]),
            block["VOLU_REFE"],
            _distinct(block.get("SIGM_REFE", [])),
            [Threshold.of(s, block["TYPE_SEUIL"]) for s in _distinct(block.get("SIGM_SEUIL", [0]))],
        )
        for block in keywords.get("WEIBULL", ())
    ]
    blocks += [
        SweepBlock(
            cells_of(block),
            _distinct(block["M"]),
            block["VOLU_REFE"],
            [block["SIGM_CNV"]],
            [threshold_of(block)],
            function_of(block, "SIGM_REFE", "TEMP"),
        )
        for block in keywords.get("WEIBULL_FO", ())
    ]
    options = EnvelopeOptions(
        plasticity=Plasticity.ACTIVE if keywords["NUME_VARI"] else Plasticity.NONE,
        keeps_maximum=keywords["HIST_MAXI"] == "OUI",
        averages_stress=keywords["FILTRE_SIGM"] == "SIGM_ELMOY",
    )
    materials = keywords.get("CHAM_MATER", result.materials)
    temperature = materials.temperature if materials else None
    with keywords.about("WEIBULL" if "WEIBULL" in keywords else "WEIBULL_FO"):
        return sweep_table(result, blocks, options, given_multiplier(keywords), temperature)


def _distinct(values: list[float]) -> list[float]:
    return list(dict.fromkeys(values))


def _with_internal_variables(keywords: Keywords) -> Result:
    """The result, with the indicator and the stress that the keywords take from VARI_ELGA."""
    result: Result = keywords["RESULTAT"]
    variables, chosen = internal_variables(result.source), {}

    def picked(places: list[int]) -> Pick:
        if variables is None:
            cause = f"{result.label} has no field VARI_ELGA to take the stress from."
            raise BereminError(cause, "Have Code_Aster write it. For other solvers, use PETIT.")
        if max(places) > len(variables.components):
            cause = (
                f"{variables.name} has no V{max(places)}: it ends at {len(variables.components)}."
            )
            raise BereminError(cause, "Look the place up in the documentation of the law.")
        return Pick(variables, tuple((place - 1,) for place in places), is_counted=True)

    # A VARI_ELGA that holds p alone has no indicator, like the result of another solver.
    holds_p_alone = variables and keywords["NUME_VARI"] > len(variables.components) == 1
    if keywords["NUME_VARI"] and variables and not holds_p_alone:
        with keywords.about("NUME_VARI"):
            chosen[Quantity.INDICATOR] = picked([keywords["NUME_VARI"]])
    if places := keywords.get("LIST_NUME_SIEF"):
        counts = (6,) if result.mesh.dimension == 3 else (4, 6)
        with keywords.about("LIST_NUME_SIEF"):
            if len(set(places)) != len(places) or len(places) not in counts:
                cure = f"Give {counts[0]} different places: XX, YY, ZZ, XY and, in 3D, XZ and YZ."
                raise BereminError(f"{listing(places)} do not make a stress.", cure)
            chosen[Quantity.STRESS] = picked(places)
    return result.with_fields(chosen)


@command
def POST_BORDET(keywords: Keywords) -> MappedTable:
    from post_elem_weibull.bordet import RATE, BordetLaw
    from post_elem_weibull.bordet_table import bordet_table

    result, block = keywords["RESULTAT"], keywords["PARAM"]
    depletes = keywords["PROBA_NUCL"] == "OUI"
    if depletes and "DEF_PLAS_REFE" not in block:
        raise keywords.error("PROBA_NUCL", "it needs DEF_PLAS_REFE.", "Add that to PARAM.")
    if "DEF_PLAS_REFE" in block and not depletes:
        warn("unused keyword", "DEF_PLAS_REFE plays no part without PROBA_NUCL: OUI.")
    yield_stress = block["SEUIL_CALC"]
    if not isinstance(yield_stress, Family):
        yield_stress = _as_function(block, "SEUIL_CALC", "TEMP")
    elif not yield_stress.parameters <= {"TEMP", RATE}:
        cause = f"this family depends on {listing(sorted(yield_stress.parameters))}."
        raise block.error("SEUIL_CALC", cause, f"Give one of TEMP and of the rate {RATE}.")
    law = BordetLaw(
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
        return bordet_table(result, cells_of(keywords), law, last, given_multiplier(keywords))


def _as_function(block: Keywords, name: str, parameter: str) -> Function:
    value = function_of(block, name, parameter)
    return value if isinstance(value, Function) else Function.constant(value)
