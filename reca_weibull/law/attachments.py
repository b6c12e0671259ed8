"""A law's sets of parameters in its JSON table, so that bands and checks need no tests.

Each row of parameters may have two members, with the σu of its own temperature: TIRAGES, the draws
for the bands, and AUTRES_M, the other values that a held m may have.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from catalogs.concepts.calibrated import (
    Attachments,
    ParameterSets,
    ParameterTable,
    Uncertainty,
    parameter_rows,
)
from catalogs.concepts.table import Row, Table

MEMBERS = _DRAWS, _OTHER_MODULI = "TIRAGES", "AUTRES_M"


def members_of(table: Table, row: Row) -> dict[str, Any]:
    """The members to add to one of a table's rows."""
    if not (isinstance(table, ParameterTable) and "M" in row and "SIGMA_U" in row):
        return {}
    own, members = table.attachments.for_rows([row]), {}
    if drawn := own.uncertainty:
        extremes = {"EXTREMES": _as_member(drawn.extremes)} if drawn.extremes else {}
        members[_DRAWS] = {"NIVEAU_CONF": drawn.level} | extremes | _as_member(drawn.draws)
    return members | ({_OTHER_MODULI: _as_member(own.other_moduli)} if own.other_moduli else {})


def _as_member(sets: ParameterSets) -> dict[str, Any]:
    return {
        "SIGMA_W_SUIT_M": sets.moves_with_modulus,
        "M": sets.moduli.tolist(),
        "SIGMA_U": sets.cleavage_stresses[:, 0].tolist(),
    }


def with_members(table: Table, members: Mapping[str, Sequence[Any]]) -> Table:
    """The table that was read, with the `members` of each name that its rows of parameters had."""
    rows = parameter_rows(table)
    try:
        order = sorted(range(len(rows)), key=lambda row: rows[row].get("TEMP", 0))
        if any(len(own) not in (0, len(rows)) for own in members.values()):
            raise ValueError
        draws, other_moduli = ([own[i] for i in order if own] for own in map(members.get, MEMBERS))
        attachments = Attachments(
            [float(rows[i]["TEMP"]) if "TEMP" in rows[i] else None for i in order],
            _uncertainty(draws) if draws else None,
            _sets(other_moduli, bool(other_moduli[0]["SIGMA_W_SUIT_M"])) if other_moduli else None,
        )
    except (KeyError, TypeError, ValueError):
        named = " or ".join(name for name in MEMBERS if members[name])
        raise ValueError(f"its {named} are not the draws of its rows of parameters") from None
    stored = ParameterTable(table.columns, table.rows, places=table.places)
    stored.attachments = attachments
    return stored


def _uncertainty(members: Sequence[Any]) -> Uncertainty:
    level, moves = float(members[0]["NIVEAU_CONF"]), bool(members[0]["SIGMA_W_SUIT_M"])
    draws, extremes = _sets(members, moves), None
    if "EXTREMES" in members[0]:
        extremes = _sets([member["EXTREMES"] for member in members], moves)
    if not 0 < level < 1 or len(draws.moduli) < 2 or (extremes and len(extremes.moduli) != 2):
        raise ValueError
    return Uncertainty(level, draws, extremes)


def _sets(members: Sequence[Any], moves: bool) -> ParameterSets:
    moduli, scales = (
        np.array([one[name] for one in members], dtype=float) for name in ("M", "SIGMA_U")
    )
    both = np.array([moduli, scales])
    in_range = np.isfinite(both).all() and (both > 0).all()
    if moduli.ndim != 2 or not moduli.size or not in_range or (moduli != moduli[0]).any():
        raise ValueError
    return ParameterSets(moduli[0], scales.T, moves)
