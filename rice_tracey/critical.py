"""RECA_RICE_TRACEY: the critical void growth ratio, from tests that broke by tearing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtrit

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, judged_probability, not_made
from catalogs.concepts.function import Function
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError, listing
from catalogs.journal import record
from fe_results.instants import between_steps
from fe_results.loads import LoadPoints, locate
from fe_results.result import Result
from rice_tracey.operator import largest_ratios
from rice_tracey.voids import RATIO, GrowthOptions

_COLUMNS = (
    "RESULTAT", "INST", "CHARGE", RATIO, "TX_CRITIQUE", "ECART_TYPE", "TX_INF", "TX_SUP",
    "P_TRANSFERT", "NIVEAU_CONF",
)  # fmt: skip


@dataclass(frozen=True)
class DuctileTests:
    """The `failures` of one geometry, with its simulation and its load `curve`."""

    result: Result
    cells: CellSelection
    curve: Function | None
    failures: LoadPoints


class CriticalTable(Table):
    """The table of RECA_RICE_TRACEY."""

    content = "critical_ratio"


def critical_ratio(
    entries: Sequence[DuctileTests], options: GrowthOptions, level: float, settings: Row
) -> CriticalTable:
    """The geometric mean of the tests' R/R0, with Student's interval on their logarithms.

    `settings` are the keywords behind the `options`, which the last row keeps.
    """
    rows, logs = [], []
    for entry in entries:
        steps, instants, loads = locate(entry.failures, entry.result, entry.curve)
        ratios = between_steps(largest_ratios(entry.result, entry.cells, options), steps)
        _check_ratios(entry, ratios)
        logs.append(np.log(ratios))
        rows += [
            dict(zip(_COLUMNS, (entry.result.label, *own), strict=False))
            for own in zip(instants, loads, ratios, strict=True)
        ]
    every = np.concatenate(logs)
    record(transfer := _transfer(entries, logs))
    last = {"TX_CRITIQUE": np.exp(every.mean()), "P_TRANSFERT": transfer.value, **settings}
    if (count := len(every)) > 1:
        deviation = every.std(ddof=1)
        margin = stdtrit(count - 1, (1 + level) / 2) * deviation / np.sqrt(count)
        low, high = np.exp(every.mean() + np.array([-margin, margin]))
        last |= {"ECART_TYPE": deviation, "TX_INF": low, "TX_SUP": high, "NIVEAU_CONF": level}
    return CriticalTable([*_COLUMNS, *settings], [*rows, last])


def _check_ratios(entry: DuctileTests, ratios: Floats) -> None:
    measured = entry.failures.measured
    for ratio, value, source in zip(ratios, measured.values, measured.sources, strict=True):
        if not 1 + 1e-9 < ratio < np.inf:
            state = "has an infinite R/R0" if ratio > 2 else "is elastic, and no void has grown"
            cure = (
                "Use OPTION: SIGM_ELMOY."
                if ratio > 2
                else "It did not tear: leave it out, or check its load."
            )
            with measured.place.blamed():
                raise BereminError(f"at {value:g} ({source}), {entry.result.label} {state}.", cure)


def _transfer(entries: Sequence[DuctileTests], logs: Sequence[Floats]) -> Finding:
    """The F test that the entries share one mean."""
    every = np.concatenate(logs)
    within = sum(((own - own.mean()) ** 2).sum() for own in logs)
    if not (len(logs) > 1 and within > 0):
        reason = "it needs two geometries, and scatter within one."
        return not_made(Kind.TRANSFER, reason, matters=False)
    between, freedoms = every.var() * len(every) - within, (len(logs) - 1, len(every) - len(logs))
    p_value = float(fdtrc(*freedoms, max(between, 0) / freedoms[0] / (within / freedoms[1])))
    means = listing(
        f"{np.exp(own.mean()):.4g} in {entry.result.label}"
        for entry, own in zip(entries, logs, strict=True)
    )
    return judged_probability(
        Kind.TRANSFER,
        p_value,
        "the geometries share one critical ratio.",
        f"the geometries do not share one critical ratio (p = {p_value:.2g}): it is {means}. It "
        "often falls as the triaxiality rises. Calibrate on the geometry nearest the part's.",
    )
