"""RECA_T0, and the T0 that stands for the tests of a calibration."""

import numpy as np

from beremin.commands.by_test import (
    expect_celsius,
    places_of_tests,
    steels_of_tests,
    values_by_test,
)
from beremin.commands.registry import command
from beremin.tables.headings import is_adjusted
from catalogs.arrays import Floats
from catalogs.commands.common import POISSON
from catalogs.commands.toughness import ESSAI
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import merged, passed_on
from catalogs.concepts.measurements import Measurements
from catalogs.concepts.table import Cell, Fact, Table, show
from catalogs.grammar.keywords import Keywords
from catalogs.journal import record, warn
from global_approach.crack_length import check_crack_length
from global_approach.elasticity import plane_strain_modulus
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.checks import check_units, is_in_celsius, within_the_window
from global_approach.master_curve.operator import (
    ToughnessTests,
    from_prediction,
    from_tests,
    median_row,
    retained_t0,
)
from global_approach.steel.curves import SteelCurves

# Any simulation has ended long before the median J of this T - T0, and a larger one overflows.
_FAR_ABOVE_T0 = 1000.0


@command
def RECA_T0(keywords: Keywords) -> Table:
    if block := keywords.get("PREDICTION"):
        return _from_prediction(block)
    tests = ToughnessTests.joined(
        [_tests(block, keywords.get("ACIER")) for block in keywords["ESSAI"]]
    )
    with keywords.about("ESSAI"), keywords.place.holding("LOT_REFE"):
        return from_tests(tests, keywords.get("LOT_REFE"))


def _from_prediction(block: Keywords) -> Table:
    # These bring in the whole calibration, which most runs never need.
    from post_elem_weibull.validity import SAME_TEMPERATURE
    from reca_weibull.checks.columns import from_prediction_cells

    table, temperature = block["TABLE"], block["TEMPE"]
    expect_celsius(block)
    thickness, plane_modulus = _thickness_and_modulus(block, table.facts.get(Fact.THICKNESS))
    predicted_at = table.facts.get(Fact.TEMPERATURE, temperature)
    if isinstance(predicted_at, str) or abs(predicted_at - temperature) > SAME_TEMPERATURE:
        cause = f"the prediction holds at {show(predicted_at, 6)}, and not at {temperature:g}."
        cure = "Give the temperature of the simulation and of its tests, in °C."
        raise block.error("TEMPE", cause, cure)
    with block.about("TABLE"):
        row = median_row(table)
        # A table that was read from a file may have only its columns to tell of its doubts.
        doubts = table.doubts if table.content else [*from_prediction_cells(row), *table.doubts]
        record(*passed_on(merged(doubts), f"the prediction {table.name}"))
        return from_prediction(row, temperature, thickness, plane_modulus, "CHARGE_INF" in table)


def median_load(entry: Keywords, own_thickness: float | None) -> tuple[float, Measurements]:
    """The T0 of an entry of RECA_WEIBULL, and the median J of its specimen at its TEMPE."""
    block, temperature = entry["COURBE_MAITRE"], entry["TEMPE"]
    expect_celsius(entry)
    with block.about("TABLE"):
        t0 = block["T0"] if "T0" in block else retained_t0(block["TABLE"])
    thickness, plane_modulus = _thickness_and_modulus(block, own_thickness)
    record(within_the_window(temperature, t0), is_in_celsius(t0))
    above_t0 = min(temperature - t0, _FAR_ABOVE_T0)
    load = master_curve.median_j(above_t0, thickness, plane_modulus)
    source = f"the median J of the Master Curve at {temperature:g} °C"
    return t0, Measurements(np.array([load]), [source], block.place)


def _thickness_and_modulus(block: Keywords, simulated: Cell | None) -> tuple[float, float]:
    """B and E', with a warning if they look to be in other units, or B is not the `simulated`."""
    if isinstance(simulated, int | float) and abs(block["B"] / simulated - 1) > 0.03:
        warn(
            Kind.OTHER_THICKNESS,
            f"B is {block['B']:g}, and the specimen was simulated with a thickness of "
            f"{simulated:.4g}. B serves to bring its toughness to 25.4 mm: give the specimen's "
            "own.",
        )
    check_units({name: np.array([block[name]]) for name in ("B", "E")})
    return block["B"], plane_strain_modulus(block["E"], block["NU"])


def _tests(block: Keywords, steel: SteelCurves | None) -> ToughnessTests:
    measure, values = "KJC" if "KJC" in block else "JC", values_by_test(block, ESSAI)
    places = places_of_tests(block, measure)
    count = len(values["TEMPE"])
    if steel:
        own = steels_of_tests(steel, values["TEMPE"], block, places)
        rows = [(one.yield_stress, one.young, one.poisson) for one in own]
        values = dict(zip(("SY", "E", "NU"), np.array(rows).T, strict=True)) | values
    if measure == "JC" and "E" not in values:
        raise block.error("JC", "JC needs E.", "Add it, or give ACIER.")
    unknown, empty = np.full(count, np.nan), np.full(count, "")
    depths = values.get("A0_SUR_W", unknown)
    if "W" in values:
        cracks = values.get("A0", depths * values["W"])
        with block.place.holding("A0"):
            check_crack_length(cracks, values["W"])
        values["B0"], depths = values["W"] - cracks, cracks / values["W"]
    ratios = values.get("NU", np.full(count, POISSON.default))
    plane_modulus = plane_strain_modulus(values.get("E", unknown), ratios)
    if measure == "JC":
        values["KJC"] = master_curve.toughness_of_j(values["JC"], plane_modulus)
    elif isinstance(written := block["KJC"], Keywords):
        _warn_if_adjusted_twice(written["NOM_PARA"], values["B"])
    check_units(values)
    ligaments, yield_stresses = values.get("B0", unknown), values.get("SY", unknown)
    return ToughnessTests(
        values["TEMPE"],
        values["KJC"],
        values["B"],
        master_curve.toughness_limit(ligaments, yield_stresses, plane_modulus),
        values.get("CENSURE", empty) == "OUI",
        values.get("NOM", empty),
        np.array(places or empty),
        ligaments,
        depths,
        values.get("DA", unknown),
        values.get("LOT", empty),
    )


def _warn_if_adjusted_twice(column: str, thickness: Floats) -> None:
    if is_adjusted(column) and (np.abs(thickness - 25.2) > 0.5).any():
        message = f"the column {column} seems to be at 25.4 mm already, and B adjusts it again."
        warn(Kind.OTHER_TOUGHNESS, f"{message} Give the measured KJc, or B: 25.4.", column)
