"""Findings as the columns of a table, and back from a table that was stored."""

from collections.abc import Mapping, Sequence

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import (
    LEAST_P_VALUE,
    Finding,
    Verdict,
    doubt,
    largest_value,
    not_made,
)
from catalogs.concepts.table import Row
from post_elem_weibull.checks import MESH, MESH_LIMIT
from post_elem_weibull.validity import HELD_MODULUS
from reca_weibull.checks.design import MODULUS
from reca_weibull.checks.fit import FIT
from reca_weibull.checks.held_modulus import LARGEST_FACTOR
from reca_weibull.checks.steps import LOAD_LIMIT, STEPS, STRESS_LIMIT
from reca_weibull.checks.transfer import TRANSFER

COLUMNS = {FIT: "P_AJUSTEMENT", TRANSFER: "P_TRANSFERT", STEPS: "ECART_PAS", MESH: "ECART_MAILLAGE"}
PREDICTION_COLUMNS = {
    STEPS: COLUMNS[STEPS],
    MESH: COLUMNS[MESH],
    HELD_MODULUS: "ECART_M",
    Kind.CONSTRAINT: "CONFINEMENT",
}
DOUBTS = "DOUTES"

_REMINDERS: dict[str, str] = {
    FIT: "the law does not fit the tests",
    TRANSFER: "the entries do not share one σu, so the parameters do not transfer",
    STEPS: "the steps are too far apart",
    MESH: "the mesh does not resolve the stress",
    MODULUS: "the tests do not determine m",
    HELD_MODULUS: "the held m decides the answer",
}


def as_cells(findings: Sequence[Finding], columns: Mapping[Kind, str] = COLUMNS) -> Row:
    """The column of each kind of check, with the largest value that it found."""
    return {
        column: largest_value(one for one in findings if one.kind == kind)
        for kind, column in columns.items()
    }


def from_cells(rows: Sequence[Row]) -> list[Finding]:
    """What the parameter rows of a stored table still tell of its calibration's checks."""
    listed = [kind.strip() for row in rows for kind in str(row.get(DOUBTS, "")).split(",")]
    values = dict.fromkeys(filter(None, listed), "")
    for kind, column in COLUMNS.items():
        for row in rows:
            cell = row.get(column)
            if isinstance(cell, int | float) and _is_doubtful(kind, cell):
                values[kind] = f" ({column} = {cell:.2g})"
    findings = [
        Finding(
            kind,
            Verdict.DOUBTFUL,
            f"{_REMINDERS.get(kind, f'a doubt was raised: {kind}')}{value}. Run that calibration "
            "again for the details and the cure.",
        )
        for kind, value in values.items()
    ]
    for kind in (FIT, STEPS, MESH) if "VOLU_REFE" in rows[0] else (FIT,):
        if not any(COLUMNS[kind] in row for row in rows) and kind not in values:
            findings.append(not_made(kind, f"the table holds no check of the {kind}."))
    return findings


def from_prediction_cells(row: Row) -> list[Finding]:
    """The doubts that a row of a stored prediction still shows."""
    limits = {STEPS: LOAD_LIMIT, MESH: MESH_LIMIT, HELD_MODULUS: LARGEST_FACTOR}
    return [
        doubt(kind, f"{_REMINDERS[kind]} ({column} = {cell:.2g}).")
        for kind, column in PREDICTION_COLUMNS.items()
        if isinstance(cell := row.get(column), float) and cell > limits.get(kind, cell)
    ]


def _is_doubtful(kind: str, value: float) -> bool:
    if kind in (FIT, TRANSFER):
        return value < LEAST_P_VALUE
    return value > (STRESS_LIMIT if kind == STEPS else MESH_LIMIT)
