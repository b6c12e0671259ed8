"""The table of RECA_T0."""

from beremin.figures.master_curve import plot_master_curve
from beremin.kinds.kind import Rank, TableKind
from beremin.kinds.wording import number
from beremin.units import Measure, Units
from catalogs.errors import counted
from global_approach.master_curve.operator import MasterCurveTable


def _master_curve(table: MasterCurveTable, units: Units) -> str:
    *tests, found = table.rows
    t0 = f"T0 = {float(found['T0']):.1f} °C"
    if not tests:
        bounds = Measure("T0", "°C").show_range(number(found, "T0_INF"), number(found, "T0_SUP"), 4)
        band = f" (band: {bounds})" if found.keys() & {"T0_INF", "T0_SUP"} else ""
        return f"The predicted median toughness gives the Master Curve {t0}{band}."
    counting = sum(test["RETENU"] == "OUI" for test in tests)
    return (
        f"{counting} of {counted(len(tests), 'test')} give the Master Curve "
        f"{'a valid' if found['VALIDE'] == 'OUI' else 'a provisional'} {t0}, with a standard "
        f"deviation of {float(found['ECART_TYPE']):.1f} °C."
    )


KIND = TableKind(
    Rank.TOUGHNESS,
    ("TEMP", "KJC_1T", "T0"),
    plot_master_curve,
    _master_curve,
    texts=("CENSURE", "RETENU", "VALIDE"),
)
