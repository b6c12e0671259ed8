"""Findings as the columns of a table, and back from a table that was stored."""

from collections.abc import Iterable, Sequence

from catalogs.concepts.findings import (
    LEAST_P_VALUE,
    Finding,
    doubt,
    largest_value,
    not_made,
)
from catalogs.concepts.table import Row
from post_elem_weibull.checks import MESH, MESH_LIMIT
from reca_weibull.checks.design import MODULUS
from reca_weibull.checks.fit import FIT
from reca_weibull.checks.steps import LOAD_LIMIT, STEPS, STRESS_LIMIT
from reca_weibull.checks.transfer import TRANSFER

COLUMNS = {FIT: "P_AJUSTEMENT", TRANSFER: "P_TRANSFERT", STEPS: "ECART_PAS", MESH: "ECART_MAILLAGE"}
DOUBTS = "DOUTES"

_REMINDERS = {
    FIT: "the law does not fit the tests",
    TRANSFER: "the entries do not share one σu, so the parameters do not transfer",
    STEPS: "the steps are too far apart",
    MESH: "the mesh does not resolve the stress",
    MODULUS: "the tests do not determine m",
}


def as_cells(findings: Sequence[Finding], kinds: Iterable[str] = COLUMNS) -> Row:
    """The column of each kind of check, with the largest value that it found."""
    return {COLUMNS[kind]: largest_value(f for f in findings if f.kind == kind) for kind in kinds}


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
        doubt(
            kind,
            f"{_REMINDERS.get(kind, f'a doubt was raised: {kind}')}{value}. Run that calibration "
            "again for the details and the cure.",
        )
        for kind, value in values.items()
    ]
    if not any(COLUMNS[FIT] in row for row in rows) and FIT not in values:
        findings.append(not_made(FIT, "the table holds no check of the fit."))
    return findings


def from_prediction_cells(row: Row) -> list[Finding]:
    """The doubts that a row of a stored prediction still shows."""
    cells = {kind: row.get(COLUMNS[kind]) for kind in (STEPS, MESH)}
    return [
        doubt(kind, f"{_REMINDERS[kind]} ({COLUMNS[kind]} = {cell:.2g}).")
        for kind, cell in cells.items()
        if isinstance(cell, float) and cell > (LOAD_LIMIT if kind == STEPS else MESH_LIMIT)
    ]


def _is_doubtful(kind: str, value: float) -> bool:
    if kind in (FIT, TRANSFER):
        return value < LEAST_P_VALUE
    return value > (STRESS_LIMIT if kind == STEPS else MESH_LIMIT)
