"""The local approach to fracture, for any finite-element result.

The commands of a command file are functions here, with the same keywords::

    from beremin import LIRE_RESU, POST_ELEM, _F

    bar = LIRE_RESU(FICHIER="bar.rmed", MODELISATION="AXIS")
    voids = POST_ELEM(RESULTAT=bar, RICE_TRACEY=_F(TOUT="OUI"))
    voids["TX_CROIS_CAVITES"]

Refusals derive from `BereminError`, doubts are `BereminWarning`, and the log is that of the
logger ``beremin``.
"""

import importlib
from typing import TYPE_CHECKING, Any

from beremin.version import VERSION
from catalogs.errors import BereminError, BereminWarning

if TYPE_CHECKING:
    from beremin.signatures import (
        AFFE_MATERIAU,
        CALC_FONCTION,
        CALC_J,
        DEFI_CONSTANTE,
        DEFI_FONCTION,
        DEFI_MATERIAU,
        DEFI_NAPPE,
        DEFI_UNITES,
        IMPR_FONCTION,
        IMPR_GRAPHE,
        IMPR_RESU,
        IMPR_TABLE,
        LIRE_RESU,
        LIRE_TABLE,
        POST_BEREMIN,
        POST_BORDET,
        POST_ELEM,
        POST_WEIBULL,
        RECA_T0,
        RECA_WEIBULL,
        RECU_FONCTION,
        TEST_TABLE,
    )
    from catalogs.concepts.table import Table

__version__ = VERSION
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
    "_F",
    "BereminError",
    "BereminWarning",
    "Table",
]


def _F(**keywords: Any) -> Any:
    """A block of keywords, written as in Code_Aster: ``_F(TOUT="OUI")``."""
    return keywords


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line can set NumPy's threads before NumPy starts.
    if name not in __all__:
        raise AttributeError(f"module 'beremin' has no attribute {name!r}")
    return getattr(importlib.import_module("beremin.commands"), name)


def __dir__() -> list[str]:
    return __all__
