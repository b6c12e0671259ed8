"""The table of RECA_T0."""

from collections.abc import Iterator

import numpy as np

from beremin.figures.master_curve import plot_master_curve
from beremin.kinds.kind import Rank, TableKind
from beremin.kinds.wording import number
from beremin.report.blocks import Block, grid_of
from beremin.units import Measure, Units
from catalogs.errors import counted
from global_approach.master_curve.formulas import WINDOW, bound
from global_approach.master_curve.operator import MasterCurveTable


def _master_curve(table: MasterCurveTable, units: Units) -> str:
    *tests, found = table.rows
    t0 = f"T0 = {float(found['T0']):.1f} °C"
    if not tests:
        bounds = Measure("T0", "°C").show_range(number(found, "T0_INF"), number(found, "T0_SUP"), 4)
        band = f" (band: {bounds})" if found.keys() & {"T0_INF", "T0_SUP"} else ""
        return (
            f"The predicted median toughness gives the Master Curve {t0}{band}, after ASTM E1921."
        )
    counting = sum(test["RETENU"] == "OUI" for test in tests)
    sentence = (
        f"{counting} of {counted(len(tests), 'test')} give the Master Curve "
        f"{'a valid' if found['VALIDE'] == 'OUI' else 'a provisional'} {t0}, with a standard "
        f"deviation of {float(found['ECART_TYPE']):.1f} °C, after ASTM E1921."
    )
    if found["HOMOGENE"] == "NON":
        retained = f"{float(found['T0_RETENU']):.1f} °C"
        sentence = f"The steel is not homogeneous: the T0 to use is {retained}. {sentence}"
    return f"{sentence} With the margin, T0 is {float(found['T0_MARGE']):.1f} °C."


def _lower_bound(table: MasterCurveTable, units: Units) -> Iterator[Block]:
    """The 5 % toughness at round temperatures within the curve's window."""
    found = table.rows[-1]
    if "T0_MARGE" in found:
        retained, with_margin = float(found["T0_RETENU"]), float(found["T0_MARGE"])
        temperatures = np.arange(20 * np.ceil((retained - WINDOW) / 20), retained + WINDOW, 20)
        curves = {"With the margin": with_margin, "Without it": retained}
        rows = [
            {"Temperature (°C)": name}
            | {f"{at + 0:g}": f"{bound(at - t0, 0.05):.0f}" for at in temperatures}
            for name, t0 in curves.items()
        ]
        yield grid_of(rows, caption="The 5 % toughness KJc at 25.4 mm (MPa√m)")


KIND = TableKind(
    Rank.TOUGHNESS,
    ("TEMP", "KJC_1T", "T0"),
    plot_master_curve,
    _master_curve,
    texts=("CENSURE", "RETENU", "VALIDE", "HOMOGENE", "NOM"),
    details=_lower_bound,
)
