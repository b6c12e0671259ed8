"""The table of RECA_WEIBULL, from a T0."""

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels
from beremin.presentation.figures.cleavage_stress import plot_cleavage_stress
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import cleavage_stresses
from beremin.units import Measure, Units
from catalogs.concepts.calibrated import parameter_rows
from catalogs.concepts.table import Fact, Table
from reca_weibull.law.cells import WORDS


def _plot(table: Table, labels: Labels) -> Figure:
    name = Measure("σu", labels.units.stress)
    return plot_cleavage_stress(parameter_rows(table), name, labels.units)


def _law(table: Table, units: Units) -> str:
    laws = parameter_rows(table)
    return (
        f"T0 = {float(table.facts[Fact.T0]):.1f} °C gives, after ASTM E1921 and with m held at "
        f"{laws[0]['M']:g} in {str(laws[0].get('LOI', 'Beremin')).capitalize()}'s law, "
        f"{cleavage_stresses(laws, Measure('σu', units.stress), units)} for V0 = "
        f"{units.volume.show(float(laws[0]['VOLU_REFE']))}."
    )


KIND = TableKind(Rank.LAW, ("TEMP", "M", "SIGMA_U"), _plot, _law, texts=("RESULTAT", *WORDS))
