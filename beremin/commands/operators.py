"""The commands that compute. Each loads its operator when it runs, for a quick start."""

from beremin.commands.registry import command
from catalogs.concepts.table import Table
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log
from fe_results.instants import picked_steps


@command
def POST_ELEM(keywords: Keywords) -> Table:
    result = keywords["RESULTAT"]
    steps = picked_steps(result, keywords)
    if "WEIBULL" in keywords:
        from post_elem_weibull.operator import weibull_table

        return weibull_table(result, steps, keywords)
    from rice_tracey.operator import rice_tracey_table

    if "CHAM_MATER" in keywords:
        log.info("void growth takes nothing from CHAM_MATER")
    return rice_tracey_table(result, steps, keywords)


@command
def RECA_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.calibration import calibrate

    return calibrate(keywords)


@command
def POST_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.prediction import predict

    return predict(keywords)
