"""The draws of a calibration in its JSON table, so that a band can be had without the tests.

Each row of parameters has a member TIRAGES, with the draws of its own temperature.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from catalogs.concepts.calibrated import ParameterSets, ParameterTable, Uncertainty, parameter_rows
from catalogs.concepts.table import Row, Table

MEMBER = "TIRAGES"


def draws_of(table: Table, row: Row) -> dict[str, Any]:
    """The member to add to one of a table's rows; nothing for a row that has no draws."""
    whole = table.uncertainty if isinstance(table, ParameterTable) else None
    own = whole.for_rows([row]) if whole and "M" in row and "SIGMA_U" in row else None
    if own is None:
        return {}
    member = {"NIVEAU_CONF": own.level, "SIGMA_W_SUIT_M": own.draws.moves_with_modulus}
    extremes = {"EXTREMES": _as_member(own.extremes)} if own.extremes else {}
    return {MEMBER: member | extremes | _as_member(own.draws)}


def _as_member(sets: ParameterSets) -> dict[str, Any]:
    return {"M": sets.moduli.tolist(), "SIGMA_U": sets.cleavage_stresses[:, 0].tolist()}


def with_draws(table: Table, members: Sequence[Any]) -> Table:
    """The table that was read, with the `members` taken from its rows of parameters."""
    rows = parameter_rows(table)
    try:
        ordered = sorted(zip(rows, members, strict=True), key=lambda pair: pair[0].get("TEMP", 0))
        temperatures = [float(row["TEMP"]) if "TEMP" in row else None for row, _ in ordered]
        members = [member for _, member in ordered]
        level, moves = float(members[0]["NIVEAU_CONF"]), bool(members[0]["SIGMA_W_SUIT_M"])
        draws, extremes = _sets(members, moves), None
        if "EXTREMES" in members[0]:
            extremes = _sets([member["EXTREMES"] for member in members], moves)
        if not 0 < level < 1 or (extremes and len(extremes.moduli) != 2):
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"its {MEMBER} are not the draws of its rows of parameters") from None
    stored = ParameterTable(table.columns, table.rows, places=table.places)
    stored.uncertainty = Uncertainty(level, temperatures, draws, extremes)
    return stored


def _sets(members: Sequence[Any], moves: bool) -> ParameterSets:
    moduli, scales = (
        np.array([one[name] for one in members], dtype=float) for name in ("M", "SIGMA_U")
    )
    both = np.array([moduli, scales])
    in_range = np.isfinite(both).all() and (both > 0).all()
    if moduli.ndim != 2 or moduli.shape[1] < 2 or not in_range or (moduli != moduli[0]).any():
        raise ValueError
    return ParameterSets(moduli[0], scales.T, moves)
