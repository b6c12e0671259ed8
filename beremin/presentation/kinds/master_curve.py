"""The table of RECA_T0."""

from collections.abc import Iterator

import numpy as np

from beremin.presentation.blocks import Block, grid_of
from beremin.presentation.figures.master_curve import plot_master_curve
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import number
from beremin.units import Measure, Units
from catalogs.concepts.table import Row
from catalogs.errors import counted
from global_approach.master_curve.formulas import WINDOW, bound
from global_approach.master_curve.operator import MasterCurveTable

_CAVEAT = "This is after ASTM E1921 as other programs state it: its own text was not at hand."


def _master_curve(table: MasterCurveTable, units: Units) -> str:
    found = table.rows[-1]
    if "T0_RETENU" not in found:
        t0 = f"T0 = {float(found['T0']):.1f} °C"
        bounds = Measure("T0", "°C").show_range(number(found, "T0_INF"), number(found, "T0_SUP"), 4)
        band = f" (band: {bounds})" if found.keys() & {"T0_INF", "T0_SUP"} else ""
        return f"The predicted median toughness gives the Master Curve {t0}{band}. {_CAVEAT}"
    sentences = (_of_lot(table, row) for row in table.rows if "T0" in row)
    return " ".join([*sentences, _CAVEAT])


def _of_lot(table: MasterCurveTable, found: Row) -> str:
    tests = [row for row in table.rows if "RETENU" in row and row.get("LOT") == found.get("LOT")]
    counting = [test for test in tests if test["RETENU"] == "OUI"]
    censored = sum(test["CENSURE"] == "OUI" for test in counting)
    is_provisional = float(found["SOMME_POIDS"]) < 1
    verdict = (
        "a valid"
        if found["VALIDE"] == "OUI"
        else "a provisional"
        if is_provisional
        else "an invalid"
    )
    unchecked = f" (not checked: {found['NON_VERIFIE']})" if "NON_VERIFIE" in found else ""
    sentence = (
        f"{len(counting)} of {counted(len(tests), 'test')}, {censored or 'none'} of them censored, "
        f"give the Master Curve {verdict} T0 = {float(found['T0']):.1f} °C{unchecked}, with a "
        f"standard deviation of {float(found['ECART_TYPE']):.1f} °C."
    )
    if found["HOMOGENE"] == "NON":
        retained = f"{float(found['T0_RETENU']):.1f} °C"
        sentence = f"The steel is not homogeneous: the T0 to use is {retained}. {sentence}"
    sentence += f" With the margin, T0 is {float(found['T0_MARGE']):.1f} °C."
    if spread := found.get("DECALAGE_ECART_TYPE"):
        sentence += f" Its shift is {float(found['DECALAGE']):+.1f} ± {float(spread):.1f} °C."
    return f"Lot {found['LOT']}: {sentence}" if "LOT" in found else sentence


def _lower_bound(table: MasterCurveTable, units: Units) -> Iterator[Block]:
    """The 5 % toughness at round temperatures within the curve's window."""
    for found in (row for row in table.rows if "T0_MARGE" in row):
        retained, with_margin = float(found["T0_RETENU"]), float(found["T0_MARGE"])
        temperatures = np.arange(20 * np.ceil((retained - WINDOW) / 20), retained + WINDOW, 20)
        curves = {"With the margin": with_margin, "Without it": retained}
        rows = [
            {"Temperature (°C)": name}
            | {f"{at + 0:g}": f"{bound(at - t0, 0.05):.0f}" for at in temperatures}
            for name, t0 in curves.items()
        ]
        lot = f", lot {found['LOT']}" if "LOT" in found else ""
        yield grid_of(rows, caption=f"The 5 % toughness KJc at 25.4 mm (MPa√m){lot}")


KIND = TableKind(
    Rank.TOUGHNESS,
    ("TEMP", "KJC_1T", "T0"),
    plot_master_curve,
    _master_curve,
    texts=("CENSURE", "RETENU", "VALIDE", "HOMOGENE", "NOM", "NON_VERIFIE", "LOT"),
    details=_lower_bound,
)
