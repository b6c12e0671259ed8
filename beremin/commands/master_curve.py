"""RECA_T0, and the T0 that stands for the tests of a calibration."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from beremin import workspace
from beremin.commands.filters import filtered, warn_of_empty_cells, warn_of_unbroken
from beremin.commands.registry import command
from beremin.tables.column_units import in_fixed_units, is_celsius, unit_of
from beremin.tables.flags import unbroken_rows
from beremin.tables.headings import is_adjusted, warn_of_other_toughness
from catalogs.arrays import Floats
from catalogs.commands.common import POISSON
from catalogs.commands.toughness import ESSAI
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import merged, passed_on
from catalogs.concepts.function import Function
from catalogs.concepts.measurements import Measurements
from catalogs.concepts.table import Cell, Fact, Table, show
from catalogs.errors import BereminError
from catalogs.grammar.declarations import Block, Simple
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.values import RealOrFunction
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

# Any simulation has ended long before the median J of this T - T0, and a larger one overflows.
_FAR_ABOVE_T0 = 1000.0


@command
def RECA_T0(keywords: Keywords) -> Table:
    if block := keywords.get("PREDICTION"):
        return _from_prediction(block)
    tests = ToughnessTests.joined([_tests(block) for block in keywords["ESSAI"]])
    with keywords.about("ESSAI"), keywords.place.holding("LOT_REFE"):
        return from_tests(tests, keywords.get("LOT_REFE"))


def _from_prediction(block: Keywords) -> Table:
    # These bring in the whole calibration, which most runs never need.
    from post_elem_weibull.validity import SAME_TEMPERATURE
    from reca_weibull.checks.columns import from_prediction_cells

    table, temperature = block["TABLE"], block["TEMPE"]
    _expect_celsius(block)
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
    _expect_celsius(entry)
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


def values_by_test(block: Keywords, declared: Block) -> dict[str, np.ndarray]:
    """Each keyword of an ESSAI block, with a value a test, in °C, MPa√m, kJ/m², mm and MPa."""
    lists = {n: _values(block, n, declared) for n in declared.keywords if n in block}
    count = max(map(len, lists.values()))
    for name, own in lists.items():
        if len(own) != count and (len(own) > 1 or name in ("KJC", "JC")):
            cause = f"{len(own)} values are given for {count} tests."
            raise block.error(name, cause, "Give one for each test, or one for all.")
    by_test = {name: list(own) * (count // len(own)) for name, own in lists.items()}
    if min(by_test["TEMPE"]) < -273.15:
        raise block.error("TEMPE", "a temperature is below absolute zero.", "Give it in °C.")
    for name, own in by_test.items():
        with block.about(name):
            by_test[name] = list(map(_at_temperature, own, by_test["TEMPE"]))
    return {name: np.array(own) for name, own in by_test.items()}


def _at_temperature(value: Any, temperature: float) -> Any:
    if not isinstance(value, Function):
        return value
    found = float(value.expect_parameter("TEMP")(temperature))
    if found <= 0:
        cause = f"the function {value.name or 'given'} is {found:g} at {temperature:g} °C."
        raise BereminError(cause, "Give it points that cover the tests' temperatures.")
    return found


def _tests(block: Keywords) -> ToughnessTests:
    measure, values = "KJC" if "KJC" in block else "JC", values_by_test(block, ESSAI)
    count = len(values["TEMPE"])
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
        np.array(places_of_tests(block, measure) or empty),
        ligaments,
        depths,
        values.get("DA", unknown),
        values.get("LOT", empty),
    )


def _warn_if_adjusted_twice(column: str, thickness: Floats) -> None:
    if is_adjusted(column) and (np.abs(thickness - 25.2) > 0.5).any():
        message = f"the column {column} seems to be at 25.4 mm already, and B adjusts it again."
        warn(Kind.OTHER_TOUGHNESS, f"{message} Give the measured KJc, or B: 25.4.", column)


def places_of_tests(block: Keywords, measure: str) -> list[str]:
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


def _values(block: Keywords, name: str, declared: Block) -> Sequence[Any]:
    """A keyword's values. A column has one for every row, so that no test is put out of step."""
    written, unit = block[name], ""
    if isinstance(written, Keywords):
        table = filtered(written)
        with written.about("NOM_PARA"):
            column = table.column(written["NOM_PARA"])
            if name in ("KJC", "JC"):
                warn_of_other_toughness(table, column, name)
            written, unit = _column(table, column, name, declared), unit_of(table, column, name)
    if unit:
        return in_fixed_units(np.array(written), unit, name).tolist()
    if name == "TEMPE":
        _expect_celsius(block)
    return written


def _column(table: Table, column: str, name: str, block: Block) -> list[Any]:
    if not table.rows:
        raise BereminError("no row of the table is left.", "Check FILTRE.")
    if name == "CENSURE":
        return ["OUI" if flag else "NON" for flag in unbroken_rows(table, column)]
    if name in ("NOM", "LOT"):
        return [show(row.get(column, "")) for row in table.rows]
    declared, values = block.keywords[name], []
    assert isinstance(declared, Simple)
    kind = declared.type.number if isinstance(declared.type, RealOrFunction) else declared.type
    for row, place in zip(table.rows, table.places, strict=True):
        if column not in row and name == "DA":
            values.append(np.nan)
            continue
        if column not in row:
            raise BereminError(f"{place} has no {column}.", "Fill it in, or filter the row out.")
        try:
            values.append(kind.convert(row[column], {}))
        except BereminError as error:
            raise BereminError(f"{place}: {error.cause}", error.cure) from None
    return values
