"""Five of Code_Aster's commands, computed by beremin. In a job, after its own imports:

    from beremin.macros import *

They take Code_Aster's keywords and ours, and return its tables. What beremin does not compute goes
to the native command.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from beremin.aster import native_tables
from beremin.aster.cracks import beyond_us, one_block
from beremin.aster.log import ALARM, REFUSAL, say
from beremin.aster.materials import OtherLaws
from beremin.commands.registry import COMMANDS
from catalogs.concepts.aster_table import is_in_job
from catalogs.concepts.concept import Concept
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, per_cent

__all__ = ["CALC_G", "POST_BEREMIN", "POST_BORDET", "POST_ELEM", "RECA_WEIBULL"]

_NATIVE_ONLY = {"CHAM_GD", "NUME_COUCHE", "NIVE_COUCHE", "MODE_FOURIER", "SIGM_MAXI", "METHODE_2D"}
_ADDED_TO_POST_ELEM = {
    "MATER", "PLASTICITE", "SY", "CONTRAINTE", "LOI", "INST_EPREUVE", "FOND_FISS", "ALPHA",
    "TX_CRITIQUE", "CHARGE", "LONGUEUR_CARA",
}  # fmt: skip
_CHOICES_OF_STEPS = {"NUME_ORDRE", "LIST_ORDRE", "INST", "LIST_INST"}
_NATIVE_CALC_G = {"RESULTAT", "THETA", "OPTION", "TITRE", *_CHOICES_OF_STEPS}
_RELAID = {"POST_ELEM": native_tables.of_post_elem, "CALC_G": native_tables.of_calc_g}


def _written(block: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each keyword that has a value, in a block and in those within it."""
    for name, value in block.items():
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, Mapping):
                yield from _written(item)
            if item is not None:
                yield name, item


def _is_native(command: str, keywords: Mapping[str, Any]) -> bool:
    written = list(_written(keywords))
    if command == "CALC_G":
        is_modal = "Mode" in type(keywords.get("RESULTAT")).__name__
        return (
            is_modal or bool(beyond_us(keywords)) or "SIGM" in one_block(keywords.get("ETAT_INIT"))
        )
    has_field = any(n.startswith("SIGM_") and hasattr(one, "getFieldType") for n, one in written)
    is_other = command == "POST_ELEM" and not keywords.keys() & {"WEIBULL", "RICE_TRACEY"}
    return is_other or has_field or any(name in _NATIVE_ONLY for name, _ in written)


def _difference(
    command: str, keywords: Mapping[str, Any], ours: Table, native: Callable[..., Any]
) -> str:
    """By how much beremin departs from Code_Aster's code here, and why, if it is known to."""
    written = list(_written(keywords))
    result: Any = keywords.get("RESULTAT")
    if command == "POST_BORDET" and hasattr(result, "getIndexes") and result.getIndexes()[0] == 1:
        return "Code_Aster's own is one step late, since this result's NUME_ORDRE starts at 1"
    if command != "POST_ELEM" or any(
        n in _ADDED_TO_POST_ELEM or isinstance(v, Concept) for n, v in written
    ):
        return ""
    laws = getattr(ours, "laws", ())
    reasons = {
        "it skips the steps that are not asked for": keywords.keys() & _CHOICES_OF_STEPS,
        "it integrates the law on the zone's mean fields": ("LOCAL", "NON") in written,
        "it keeps to the first CHAM_MATER": len(getattr(result, "getMaterialFields", list)()) > 1,
        "it takes one set of cleavage data for σW": len(set(laws)) > 1,
        "it ignores SEUIL_EPSP_CUMU in AXIS and C_PLAN": any(
            one.plastic_threshold > 1e-6 for one in laws
        ),
    }
    if not any(reasons.values()):
        return ""
    column = "SIGMA_WEIBULL" if "WEIBULL" in keywords else "TX_CROIS_CAVITES"
    theirs, own = np.sort(native(**keywords).EXTR_TABLE().values()[column]), np.sort(ours[column])
    if len(theirs) == len(own) and np.allclose(theirs, own, rtol=1e-5):
        return ""
    gap = (
        f"{per_cent(np.abs(own - theirs).max() / theirs.max())} away"
        if len(theirs) == len(own)
        else "other"
    )
    because = " and ".join(reason for reason, holds in reasons.items() if holds)
    return f"Code_Aster's own {column} is {gap}, since {because}"


def _ours(command: str, keywords: Mapping[str, Any], native: Callable[..., Any]) -> Any:
    try:
        table = COMMANDS[command](**keywords)
    except OtherLaws:
        say("I", ALARM, f"{command} is left to Code_Aster's own command.")
        return native(**keywords)
    if difference := _difference(command, keywords, table, native):
        say(
            "A",
            ALARM,
            f"beremin.{command}: {difference}. See the table of differences in the manual.",
        )
    is_unaccounted = any(
        one.kind in (Kind.UNKNOWN_LOAD, Kind.VARYING_MATERIAL) for one in table.doubts
    )
    if is_unaccounted and {"THETA", "OPTION"} <= keywords.keys() <= _NATIVE_CALC_G:
        say("I", ALARM, f"{command} is therefore left to Code_Aster's own command.")
        return native(**keywords)
    return _RELAID.get(command, lambda own, _: own)(table, keywords).to_aster()


def _macro(command: str) -> Callable[..., Any]:
    def run(**written: Any) -> Any:
        if not is_in_job():
            cause = "beremin.macros serves inside a Code_Aster job, between DEBUT and FIN."
            raise BereminError(cause, f"Elsewhere, call beremin.{command}.")
        from code_aster import Commands
        from code_aster.Supervis.ExecuteCommand import get_user_name

        native, caller = getattr(Commands, command), sys._getframe(1)
        keywords = {n: one for n, one in written.items() if one is not None and n != "identifier"}
        try:
            table = (
                native(**written)
                if _is_native(command, keywords)
                else _ours(command, keywords, native)
            )
        except BereminError as error:
            say("F", REFUSAL, f"beremin: {error}")
            raise
        if hasattr(table, "userName"):
            table.userName = get_user_name(command, caller.f_code.co_filename, caller.f_lineno)
        return table

    run.__name__ = run.__qualname__ = command
    run.__doc__ = COMMANDS[command].__doc__
    return run


CALC_G, POST_BEREMIN, POST_BORDET, POST_ELEM, RECA_WEIBULL = map(_macro, __all__)
