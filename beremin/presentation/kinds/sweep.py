"""The table of POST_BEREMIN."""

from beremin.presentation.figures.sweep import plot_sweep
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import TYPED_IN, at_load, largest
from beremin.units import Units, chance
from post_elem_weibull.parameter_sweep import SweepTable


def _sweep(table: SweepTable, units: Units) -> str:
    has_risk = bool(table["PROBA_WEIBULL"].size)
    name = "PROBA_WEIBULL" if has_risk else "SIGMA_WEIBULL"
    worst = largest(table, name)
    alike = (row for row in table.rows if all(row[n] == worst[n] for n in ("INST", "GROUP_MA")))
    values = sorted(float(row[name]) for row in alike if name in row)
    low, high = (
        chance(v) if has_risk else units.weibull_stress.show(v, 4) for v in (values[0], values[-1])
    )
    spread = (
        f"{high}"
        if len(values) == 1
        else f"{low} to {high}, over {len(values)} sets of parameters,"
    )
    return (
        f"{'The probability of cleavage' if has_risk else 'σW'} in {worst['GROUP_MA']} reaches "
        f"{spread} at {at_load(units.load(None), float(worst['INST']))}."
    )


KIND = TableKind(
    Rank.SWEEP,
    ("INST", "GROUP_MA", "M", "SIGMA_WEIBULL"),
    plot_sweep,
    _sweep,
    texts=("GROUP_MA", "TYPE_SEUIL"),
    is_history=True,
    premises=lambda table: [TYPED_IN],
)
