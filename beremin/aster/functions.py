"""Code_Aster's functions, formulas and tables as ours."""

import warnings
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from beremin.tables.facts import with_columns_as_facts
from catalogs.concepts.family import Family
from catalogs.concepts.formula import Formula
from catalogs.concepts.function import Extension, Function
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing
from catalogs.floating_point import traps_lifted


def function_from(theirs: Any) -> Function:
    """One that is not linear between its points is computed by Code_Aster."""
    settings = theirs.Parametres()
    # NumPy finds fault with the way in which Code_Aster shapes its arrays.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        x, y = theirs.Valeurs()
    if set(settings["INTERPOL"]) != {"LIN"}:
        return _computed(settings["NOM_PARA"], theirs)
    return _linear(settings["NOM_PARA"], x, y, settings)


def formula_from(theirs: Any) -> Function:
    """It may have one parameter."""
    parameter, *others = theirs.getVariables()
    if others:
        cause = f"the formula has the parameters {listing([parameter, *others])}."
        raise BereminError(cause, "Give it one, or tabulate it with CALC_FONC_INTERP.")
    return _computed(parameter, theirs)


def _computed(parameter: str, theirs: Any) -> Formula:
    return Formula(parameter, partial(_value_of, theirs), theirs.getName())


def _value_of(theirs: Any, at: float) -> float:
    """At the module's level, so that a job can pickle the formula that holds it."""
    with traps_lifted():
        return theirs(at)


def family_from(theirs: Any) -> Family:
    """From a DEFI_NAPPE."""
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        (own, by_member), (spine, members) = theirs.Parametres(), theirs.Valeurs()
    ways = {*own["INTERPOL"], *(way for one in by_member for way in one["INTERPOL_FONC"])}
    if ways != {"LIN"}:
        raise BereminError(
            "the DEFI_NAPPE is not linear.", "Give it INTERPOL='LIN', and more points."
        )
    return Family(
        _linear(own["NOM_PARA"], spine, spine, own),
        [
            _linear(own["NOM_PARA_FONC"], x, y, settings, "_FONC")
            for (x, y), settings in zip(members, by_member, strict=True)
        ],
    )


def _linear(parameter: str, x: Any, y: Any, settings: Mapping[str, Any], end: str = "") -> Function:
    left, right = (Extension(settings[name + end]) for name in ("PROL_GAUCHE", "PROL_DROITE"))
    abscissas, ordinates = (tuple(np.asarray(one, dtype=float).tolist()) for one in (x, y))
    return Function(parameter, abscissas, ordinates, left, right)


def table_from(theirs: Any) -> Table:
    """Its texts lose their padding."""
    content = theirs.EXTR_TABLE()
    rows = (
        {name: cell.strip() if isinstance(cell, str) else cell for name, cell in row.items()}
        for row in content.rows
    )
    return with_columns_as_facts(Table(content.para, rows))
