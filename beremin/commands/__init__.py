"""The commands, as Python functions."""

from beremin.commands.calibration import POST_WEIBULL, RECA_WEIBULL
from beremin.commands.checking import TEST_TABLE
from beremin.commands.data import AFFE_MATERIAU, DEFI_MATERIAU, LIRE_TABLE
from beremin.commands.functions import (
    CALC_FONCTION,
    CALC_J,
    DEFI_CONSTANTE,
    DEFI_FONCTION,
    DEFI_NAPPE,
    RECU_FONCTION,
)
from beremin.commands.lire_resu import LIRE_RESU
from beremin.commands.other_models import POST_BEREMIN, POST_BORDET
from beremin.commands.output import DEFI_UNITES, IMPR_FONCTION, IMPR_GRAPHE, IMPR_RESU, IMPR_TABLE
from beremin.commands.post_elem import POST_ELEM
from beremin.commands.toughness import RECA_T0
from catalogs.concepts.table import Table

__all__ = [
    "AFFE_MATERIAU",
    "CALC_FONCTION",
    "CALC_J",
    "DEFI_CONSTANTE",
    "DEFI_FONCTION",
    "DEFI_MATERIAU",
    "DEFI_NAPPE",
    "DEFI_UNITES",
    "IMPR_FONCTION",
    "IMPR_GRAPHE",
    "IMPR_RESU",
    "IMPR_TABLE",
    "LIRE_RESU",
    "LIRE_TABLE",
    "POST_BEREMIN",
    "POST_BORDET",
    "POST_ELEM",
    "POST_WEIBULL",
    "RECA_T0",
    "RECA_WEIBULL",
    "RECU_FONCTION",
    "TEST_TABLE",
    "Table",
]
