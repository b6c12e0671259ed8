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

from beremin import shadowing as shadowing
from beremin.version import VERSION
from catalogs.commands import CATALOGS
from catalogs.errors import BereminError as BereminError
from catalogs.errors import BereminWarning as BereminWarning
from catalogs.floating_point import traps_lifted

if TYPE_CHECKING:
    from beremin.signatures import *  # noqa: F403
    from beremin.study.from_python import report_to as report_to
    from beremin.study.from_python import run_study as run_study
    from catalogs.concepts.table import Table as Table
else:
    __all__ = [
        *sorted(CATALOGS),
        "_F",
        "BereminError",
        "BereminWarning",
        "Table",
        "report_to",
        "run_study",
    ]

    def __dir__() -> list[str]:
        return __all__


__version__ = VERSION
_OTHERS = {
    "Table": "catalogs.table",
    "report_to": "beremin.study.from_python",
    "run_study": "beremin.study.from_python",
}


def _F(**keywords: Any) -> Any:
    """A block of keywords, written as in Code_Aster: ``_F(TOUT="OUI")``."""
    return keywords


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line can set NumPy's threads before NumPy starts.
    if name not in CATALOGS and name not in _OTHERS:
        raise AttributeError(f"module 'beremin' has no attribute {name!r}")
    with traps_lifted():
        if name in _OTHERS:
            return getattr(importlib.import_module(_OTHERS[name]), name)
        return importlib.import_module("beremin.commands.registry").COMMANDS[name]
