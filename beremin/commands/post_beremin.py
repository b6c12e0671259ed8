"""POST_BEREMIN."""

from beremin.commands.arguments import (
    cells_of,
    function_of,
    multiplier_of,
    temperatures_of,
    threshold_of,
)
from beremin.commands.registry import command
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.table import Table
from catalogs.concepts.threshold import Threshold
from catalogs.errors import BereminError, listing
from catalogs.grammar.keywords import Keywords
from fe_results.fields.users_stress import with_users_stress
from fe_results.naming.quantities import Pick, Quantity, internal_variables
from fe_results.result import Result


@command
def POST_BEREMIN(keywords: Keywords) -> Table:
    from post_elem_weibull.parameter_sweep import SweepBlock, sweep_table

    result = _with_internal_variables(keywords)
    if "SIGM_CORR" in keywords:
        with keywords.about("SIGM_CORR"):
            result = with_users_stress(result, keywords["SIGM_CORR"])
    blocks = [
        SweepBlock(
            cells_of(block),
            _distinct(block["M"]),
            block["VOLU_REFE"],
            [scale or None for scale in _distinct(block.get("SIGM_REFE", [0]))],
            [Threshold.of(s, block["TYPE_SEUIL"]) for s in _distinct(block.get("SIGM_SEUIL", [0]))],
        )
        for block in keywords.get("WEIBULL", ())
    ]
    blocks += [
        SweepBlock(
            cells_of(block),
            _distinct(block["M"]),
            block["VOLU_REFE"],
            [block.get("SIGM_CNV") or (1.0 if "SIGM_REFE" in block else None)],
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
    temperatures = temperatures_of(keywords)
    with keywords.about("WEIBULL" if "WEIBULL" in keywords else "WEIBULL_FO"):
        return sweep_table(result, blocks, options, multiplier_of(keywords, result), temperatures)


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
