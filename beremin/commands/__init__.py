"""The commands, as Python functions."""

from beremin.commands.calibration import POST_WEIBULL, RECA_WEIBULL
from beremin.commands.checking import TEST_TABLE
from beremin.commands.data import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    LIRE_TABLE,
    RECU_FONCTION,
)
from beremin.commands.lire_resu import LIRE_RESU
from beremin.commands.output import DEFI_UNITES, IMPR_GRAPHE, IMPR_RESU, IMPR_TABLE
from beremin.commands.post_elem import POST_ELEM
from catalogs.concepts.table import Table

__all__ = [
    "AFFE_MATERIAU",
    "DEFI_FONCTION",
    "DEFI_MATERIAU",
    "DEFI_UNITES",
    "IMPR_GRAPHE",
    "IMPR_RESU",
    "IMPR_TABLE",
    "LIRE_RESU",
    "LIRE_TABLE",
    "POST_ELEM",
    "POST_WEIBULL",
    "RECA_WEIBULL",
    "RECU_FONCTION",
    "TEST_TABLE",
    "Table",
]
