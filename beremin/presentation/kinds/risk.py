"""The table of POST_ELEM WEIBULL."""

from beremin.presentation.figures.histories import plot_risk
from beremin.presentation.kinds.kind import Rank, TableKind, history_map
from beremin.presentation.kinds.wording import (
    having_survived,
    largest,
    number,
    premises_of,
    when,
    zone_of,
)
from beremin.units import Measure, Units, chance
from catalogs.concepts.table import BLOCK_SETTINGS, Row
from post_elem_weibull.operator import RiskTable


def _risk(table: RiskTable, units: Units) -> str:
    row = largest(table, "PROBA_WEIBULL")
    stress, proof = number(row, "SIGMA_WEIBULL"), table.proofs[table.rows.index(row)]
    zone = zone_of(table, row, "LIEU")
    subject = f"The probability of cleavage in {zone} reaches"
    if proof:
        subject = f"{having_survived(proof, units)}, {zone} reaches a probability of cleavage of"
    return (
        f"{subject} {chance(float(row['PROBA_WEIBULL']))} at "
        f"{when(table, row, units)}"
        + ("." if stress is None else f", with σW = {units.weibull_stress.show(stress, 4)}.")
        + _likeliest_start(table, row, units)
    )


def _likeliest_start(table: RiskTable, row: Row, units: Units) -> str:
    """Where along a front the risk per length is highest, at a row's instant and in its zone."""
    own = (one for one in table.rows if (one["INST"], one["LIEU"]) == (row["INST"], row["LIEU"]))
    segment = max(own, key=lambda one: number(one, "RISQUE_LINEIQUE") or 0)
    if (place := number(segment, "ABSC_CURV")) is None:
        return ""
    return (
        f" It would most likely start at {Measure('', units.length).show(place)} along the front."
    )


KIND = TableKind(
    Rank.RISK,
    ("INST", "LIEU", "PROBA_WEIBULL"),
    plot_risk,
    _risk,
    texts=("LIEU", "ENTITE", *BLOCK_SETTINGS),
    is_history=True,
    premises=lambda table: premises_of(table.laws, table.options),
    probability="PROBA_WEIBULL",
    risk_map=lambda table: history_map(table, "PROBA_WEIBULL"),
)
