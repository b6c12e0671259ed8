"""RECA_T0, and the T0 that stands for the tests of a calibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from beremin import workspace
from beremin.commands.filters import filtered, warn_of_empty_cells, warn_of_unbroken
from beremin.commands.registry import command
from beremin.tables.column_units import in_fixed_units, is_celsius, unit_of
from beremin.tables.flags import unbroken_rows
from catalogs.arrays import Floats
from catalogs.commands.common import POISSON
from catalogs.commands.toughness import ESSAI
from catalogs.concepts.findings import merged, passed_on
from catalogs.concepts.measurements import Measurements
from catalogs.concepts.table import Fact, Table, show
from catalogs.errors import BereminError
from catalogs.grammar.declarations import Simple
from catalogs.grammar.keywords import Keywords
from catalogs.journal import record
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.checks import check_units, is_in_celsius, within_the_window
from global_approach.master_curve.operator import (
    ToughnessTests,
    from_prediction,
    from_tests,
    median_row,
    retained_t0,
)

# Any simulation has ended long before the median J of this T - T0, and a larger one overflows.
_FAR_ABOVE_T0 = 1000.0


@command
def RECA_T0(keywords: Keywords) -> Table:
    if block := keywords.get("PREDICTION"):
        return _from_prediction(block)
    tests = ToughnessTests.joined([_tests(block) for block in keywords["ESSAI"]])
    with keywords.about("ESSAI"):
        return from_tests(tests)


def _from_prediction(block: Keywords) -> Table:
    # These bring in the whole calibration, which most runs never need.
    from post_elem_weibull.validity import SAME_TEMPERATURE
    from reca_weibull.checks.columns import from_prediction_cells

    table, temperature = block["TABLE"], block["TEMPE"]
    _expect_celsius(block)
    thickness, plane_modulus = _thickness_and_modulus(block)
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


def median_load(entry: Keywords) -> tuple[float, Measurements]:
    """The T0 of an entry of RECA_WEIBULL, and the median J of its specimen at its TEMPE."""
    block, temperature = entry["COURBE_MAITRE"], entry["TEMPE"]
    _expect_celsius(entry)
    with block.about("TABLE"):
        t0 = block["T0"] if "T0" in block else retained_t0(block["TABLE"])
    thickness, plane_modulus = _thickness_and_modulus(block)
    record(within_the_window(temperature, t0), is_in_celsius(t0))
    above_t0 = min(temperature - t0, _FAR_ABOVE_T0)
    load = master_curve.median_j(above_t0, thickness, plane_modulus)
    source = f"the median J of the Master Curve at {temperature:g} °C"
    return t0, Measurements(np.array([load]), [source], block.place)


def _thickness_and_modulus(block: Keywords) -> tuple[float, float]:
    """B and E' = E/(1 - ν²), with a warning if they look to be in other units."""
    check_units({name: np.array([block[name]]) for name in ("B", "E")})
    return block["B"], block["E"] / (1 - block["NU"] ** 2)


def _expect_celsius(block: Keywords) -> None:
    """Nothing says whether a typed TEMPE is in the study's unit or in the Master Curve's."""
    files = workspace.current()
    if not is_celsius(files.units.temperature):
        raise block.error(
            "TEMPE",
            f"DEFI_UNITES declares temperatures in {files.units.temperature}, and the Master "
            "Curve takes them in °C.",
            "Give every temperature in °C, and declare that.",
        )
    files.has_used_celsius = True


def _tests(block: Keywords) -> ToughnessTests:
    measure = "KJC" if "KJC" in block else "JC"
    lists = {name: _values(block, name) for name in ESSAI.keywords if name in block}
    count = max(map(len, lists.values()))
    for name, own in lists.items():
        if len(own) != count and (len(own) > 1 or name == measure):
            cause = f"{len(own)} values are given for {count} tests."
            raise block.error(name, cause, "Give one for each test, or one for all.")
    values: dict[str, Floats] = {n: np.broadcast_to(own, count) for n, own in lists.items()}
    if (values["TEMPE"] < -273.15).any():
        raise block.error("TEMPE", "a temperature is below absolute zero.", "Give it in °C.")
    if "W" in values:
        values["B0"] = values["W"] - values["A0"]
        if (values["B0"] <= 0).any():
            cure = "A crack cannot be longer than W: check the values and their unit."
            raise block.error("A0", "a crack is no shorter than its specimen's W.", cure)
    unknown, empty = np.full(count, np.nan), np.full(count, "")
    ratios = values.get("NU", np.full(count, POISSON.default))
    plane_modulus = values.get("E", unknown) / (1 - ratios**2)
    if measure == "JC":
        values["KJC"] = master_curve.toughness_of_j(values["JC"], plane_modulus)
    check_units(values)
    ligaments, yield_stresses = values.get("B0", unknown), values.get("SY", unknown)
    return ToughnessTests(
        values["TEMPE"],
        values["KJC"],
        values["B"],
        master_curve.toughness_limit(ligaments, yield_stresses, plane_modulus),
        values.get("CENSURE", empty) == "OUI",
        values.get("NOM", empty),
        np.array(_places(block, measure) or empty),
    )


def _places(block: Keywords, measure: str) -> list[str]:
    """The rows that the toughness comes from. Other columns of that table must have the same."""
    written = block[measure]
    if not isinstance(written, Keywords):
        return []
    places = list(filtered(written).places)
    for name, other in block.items():
        if isinstance(other, Keywords) and other["TABLE"] is written["TABLE"]:
            own = list(filtered(other).places)
            if len(own) > 1 and own != places:
                cause = f"{name} and {measure} come from different rows of the table."
                raise block.error(name, cause, "Give both the same FILTRE.")
    warn_of_empty_cells(written, [written["TABLE"].column(written["NOM_PARA"])])
    if "CENSURE" not in block:
        warn_of_unbroken(written, "Give that column as CENSURE.")
    return places


def _values(block: Keywords, name: str) -> Sequence[Any]:
    """A keyword's values. A column has one for every row, so that no test is put out of step."""
    written, unit = block[name], ""
    if isinstance(written, Keywords):
        table = filtered(written)
        with written.about("NOM_PARA"):
            column = table.column(written["NOM_PARA"])
            written, unit = _column(table, column, name), unit_of(table, column, name)
    if unit:
        return in_fixed_units(np.array(written), unit, name).tolist()
    if name == "TEMPE":
        _expect_celsius(block)
    return written


def _column(table: Table, column: str, name: str) -> list[Any]:
    if not table.rows:
        raise BereminError("no row of the table is left.", "Check FILTRE.")
    if name == "CENSURE":
        return ["OUI" if flag else "NON" for flag in unbroken_rows(table, column)]
    if name == "NOM":
        return [show(row.get(column, "")) for row in table.rows]
    declared, values = ESSAI.keywords[name], []
    assert isinstance(declared, Simple)
    for row, place in zip(table.rows, table.places, strict=True):
        if column not in row:
            raise BereminError(f"{place} has no {column}.", "Fill it in, or filter the row out.")
        try:
            values.append(declared.type.convert(row[column], {}))
        except BereminError as error:
            raise BereminError(f"{place}: {error.cause}", error.cure) from None
    return values
