"""Keywords that have a value for each test: typed in, or a column of a laboratory's table."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from beremin import workspace
from beremin.commands.filters import filtered, warn_of_empty_cells, warn_of_unbroken
from beremin.tables.column_units import in_fixed_units, is_celsius, unit_of
from beremin.tables.flags import unbroken_rows
from beremin.tables.headings import warn_of_other_toughness
from catalogs.arrays import Floats
from catalogs.commands.specimens import CAMPAIGN_TESTS, MEASURES, TEST_DIMENSIONS, TESTED
from catalogs.concepts.function import Function
from catalogs.concepts.specimens import SPECIMENS
from catalogs.concepts.table import Cell, Table, show
from catalogs.errors import BereminError, listing
from catalogs.grammar.declarations import Block, Simple
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.values import RealOrFunction
from global_approach.specimens.material import Steel
from global_approach.steel.curves import SteelCurves


def expect_celsius(block: Keywords) -> None:
    """Nothing says whether a typed TEMPE is in the study's unit or in °C."""
    files = workspace.current()
    if not is_celsius(files.units.temperature):
        raise block.error(
            "TEMPE",
            f"DEFI_UNITES declares temperatures in {files.units.temperature}, and the Master "
            "Curve and DEFI_ACIER take them in °C.",
            "Give every temperature in °C, and declare that.",
        )
    files.has_used_celsius = True


def values_by_test(block: Keywords, declared: Block) -> dict[str, np.ndarray]:
    """Each keyword of an ESSAI block, with a value a test, in °C, MPa√m, kJ/m², mm and MPa."""
    lists = {n: _values(block, n, declared) for n in declared.keywords if n in block}
    count = max(map(len, lists.values()))
    for name, own in lists.items():
        if len(own) != count and (len(own) > 1 or name in (*MEASURES, "RP02", "RM")):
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
    if "CENSURE" not in block and measure in MEASURES:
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
        expect_celsius(block)
    return written


def _column(table: Table, column: str, name: str, block: Block) -> list[Any]:
    if not table.rows:
        raise BereminError("no row of the table is left.", "Check FILTRE.")
    if name == "CENSURE":
        return ["OUI" if flag else "NON" for flag in unbroken_rows(table, column)]
    if name in ("NOM", "LOT"):
        return [show(row.get(column, "")) for row in table.rows]
    if name == "EPROUVETTE":
        return [
            _specimen(row.get(column, ""), place)
            for row, place in zip(table.rows, table.places, strict=True)
        ]
    # In a campaign, each kind of specimen has its own dimensions.
    may_be_empty = ("DA", *(TEST_DIMENSIONS if block is CAMPAIGN_TESTS else ()))
    declared, values = block.keywords[name], []
    assert isinstance(declared, Simple)
    kind = declared.type.number if isinstance(declared.type, RealOrFunction) else declared.type
    for row, place in zip(table.rows, table.places, strict=True):
        if column not in row and name in may_be_empty:
            values.append(np.nan)
            continue
        if column not in row:
            raise BereminError(f"{place} has no {column}.", "Fill it in, or filter the row out.")
        try:
            values.append(kind.convert(row[column], {}))
        except BereminError as error:
            raise BereminError(f"{place}: {error.cause}", error.cure) from None
    return values


def specimen_named(cell: Cell) -> str | None:
    """The EPROUVETTE that a laboratory's name stands for, such as C(T) or SE(B)."""
    plain = re.sub(r"[\W_]", "", str(cell).upper())
    return next((name for name in TESTED if re.fullmatch(SPECIMENS[name].headings, plain)), None)


def _specimen(cell: Cell, place: str) -> str:
    if name := specimen_named(cell):
        return name
    cause = f"{place}: {cell or 'an empty cell'} is no specimen that can be simulated."
    raise BereminError(cause, f"Write one of {listing(TESTED)}, or filter the row out.")


def steels_of_tests(
    steel: SteelCurves, temperatures: Floats, block: Keywords, places: Sequence[str]
) -> list[Steel]:
    """The steel at each test's temperature. A refusal names the first test that earns it."""
    found: dict[float, Steel] = {}
    for index, temperature in enumerate(temperatures.tolist()):
        if temperature not in found:
            with about_test(block, "TEMPE", places, index):
                found[temperature] = steel.at(temperature)
    return [found[one] for one in temperatures.tolist()]


def name_of_test(places: Sequence[str], index: int) -> str:
    """Its row, or else its rank."""
    return places[index] if len(places) else f"test {index + 1}"


@contextmanager
def about_test(block: Keywords, keyword: str, places: Sequence[str], index: int) -> Iterator[None]:
    """Have a refusal name a test."""
    try:
        yield
    except BereminError as error:
        cause = f"{name_of_test(places, index)}: {error.cause}"
        raise block.error(keyword, cause, error.cure) from None
