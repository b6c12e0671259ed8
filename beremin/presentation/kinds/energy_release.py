"""The table of CALC_G."""

from beremin.presentation.figures.energy_release import plot_energy_release
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import at_load, largest, number
from beremin.units import Measure, Units
from global_approach.domain.operator import EnergyTable


def _energy_release(table: EnergyTable, units: Units) -> str:
    row, length = largest(table, "G"), Measure("", units.length)
    intensity, place = number(row, "KJ"), number(row, "ABSC_CURV")
    return (
        f"J reaches {units.energy_release.show(float(row['G']), 4)} in {table.source} at "
        f"{at_load(units.load(None), float(row['INST']))}"
        + ("" if place is None else f", at {length.show(place)} along the front")
        + ("." if intensity is None else f", which is KJ = {units.intensity.show(intensity, 4)}.")
    )


KIND = TableKind(
    Rank.DRIVING_FORCE, ("INST", "G"), plot_energy_release, _energy_release, is_history=True
)
