"""A campaign on a few cubes, whose σW has a closed form."""

import numpy as np

from beremin import DEFI_FONCTION, POST_WEIBULL, RECA_WEIBULL
from tests.support.studies import literal_weibull_stress, materials

# Twelve unit cubes over eight steps: elastic at the first, then loaded at their own rates.
TIMES = np.arange(1.0, 9)
STRESSES = 1000 + np.outer(TIMES, np.linspace(60, 170, 12))
YIELDS = np.outer(TIMES - 1, np.full(12, 0.01))
FAILURES = [3.1, 4.4, 4.9, 5.2, 5.6, 5.9, 6.3, 6.6, 7.1, 7.4]
LOAD = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 8, 80])


def literal(modulus):
    return literal_weibull_stress(STRESSES * (YIELDS > 0), np.ones(12), modulus)


def calibrate(result, entry=(), **keywords):
    lists = {} if "LIST_CHAR_RUPT" in entry else {"LIST_INST_RUPT": FAILURES}
    block = {"EVOL_NOLI": result, "CHAM_MATER": materials(), "TOUT": "OUI", **lists, **dict(entry)}
    return RECA_WEIBULL(RESU=block, **{"INCO_GLOB_RELA": 1e-9, **keywords})


def predict(result, field, **keywords):
    return POST_WEIBULL(RESULTAT=result, CHAM_MATER=field, TOUT="OUI", **keywords)
