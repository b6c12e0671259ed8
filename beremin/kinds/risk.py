"""The table of POST_ELEM WEIBULL."""

from beremin.figures.histories import plot_risk
from beremin.kinds.kind import Rank, TableKind, history_map
from beremin.kinds.wording import at_load, having_survived, largest, number, premises_of, zone_of
from beremin.units import Units, chance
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
        f"{at_load(units.load(None), float(row['INST']))}"
        + ("." if stress is None else f", with σW = {units.weibull_stress.show(stress, 4)}.")
    )


KIND = TableKind(
    Rank.RISK,
    ("INST", "LIEU", "PROBA_WEIBULL"),
    plot_risk,
    _risk,
    texts=("LIEU", "ENTITE"),
    is_history=True,
    premises=lambda table: premises_of(table.laws),
    probability="PROBA_WEIBULL",
    risk_map=lambda table: history_map(table, "PROBA_WEIBULL"),
)
