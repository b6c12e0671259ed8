"""CALC_J and RECA_T0."""

from typing import Any

import numpy as np

from beremin.commands.arguments import function_of
from beremin.commands.filters import filtered
from beremin.commands.registry import command
from catalogs.arrays import Floats
from catalogs.commands.common import POISSON
from catalogs.commands.toughness import ESSAI
from catalogs.concepts.findings import merged, passed_on
from catalogs.concepts.function import Function
from catalogs.concepts.table import Fact, Table, show
from catalogs.errors import BereminError
from catalogs.grammar.declarations import Simple
from catalogs.grammar.keywords import Keywords
from catalogs.journal import record
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.operator import (
    ToughnessTests,
    check_units,
    from_prediction,
    from_tests,
    median_row,
)

_FLAGS: dict[object, str] = {0: "NON", 1: "OUI"}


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
    check_units({name: np.array([block[name]]) for name in ("B", "E")})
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
        plane_modulus = block["E"] / (1 - block["NU"] ** 2)
        return from_prediction(row, temperature, block["B"], plane_modulus, "CHARGE_INF" in table)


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
    unknown = np.full(count, np.nan)
    plane_modulus = values.get("E", unknown) / (
        1 - values.get("NU", np.full(count, POISSON.default)) ** 2
    )
    if measure == "JC":
        values["KJC"] = master_curve.toughness_of_j(values["JC"], plane_modulus)
    check_units(values)
    ligaments, yield_stresses = values.get("B0", unknown), values.get("SY", unknown)
    limits = master_curve.toughness_limit(ligaments, yield_stresses, plane_modulus)
    is_stopped = values.get("CENSURE", np.full(count, "NON")) == "OUI"
    return ToughnessTests(values["TEMPE"], values["KJC"], values["B"], limits, is_stopped)


def _values(block: Keywords, name: str) -> list[Any]:
    """A keyword's values. A column has one for every row, so that no test is put out of step."""
    written, declared = block[name], ESSAI.keywords[name]
    if not isinstance(written, Keywords):
        return written
    assert isinstance(declared, Simple)
    table, values = filtered(written), []
    with written.about("NOM_PARA"):
        column = table.column(written["NOM_PARA"])
        if not table.rows:
            raise BereminError("no row of the table is left.", "Check FILTRE.")
        for row, place in zip(table.rows, table.places, strict=True):
            if column not in row and name != "CENSURE":
                raise BereminError(
                    f"{place} has no {column}.", "Fill it in, or filter the row out."
                )
            cell = row.get(column, "NON")
            try:
                values.append(
                    declared.type.convert(_FLAGS.get(cell, cell) if name == "CENSURE" else cell, {})
                )
            except BereminError as error:
                raise BereminError(f"{place}: {error.cause}", error.cure) from None
    return values


@command
def CALC_J(keywords: Keywords) -> Function:
    from global_approach.record import Geometry, Specimen, j_curve

    width, thickness = keywords["W"], keywords["B"]
    if keywords["A0"] >= width:
        cause = f"a crack of {keywords['A0']:g} is no shorter than the specimen: W = {width:g}."
        raise keywords.error("A0", cause, "A crack cannot be longer than W: check the unit.")
    if keywords.get("BN", thickness) > thickness:
        cause = f"the net thickness is above the thickness B = {thickness:g}."
        raise keywords.error(
            "BN", cause, "Side grooves thin a specimen: exchange them, or check them."
        )
    bending = Geometry.BENDING_AT_MOUTH if keywords["MESURE"] == "CMOD" else Geometry.BENDING
    specimen = Specimen(
        Geometry.COMPACT if keywords["EPROUVETTE"] == "CT" else bending,
        width,
        keywords["A0"],
        thickness,
        net_thickness=keywords.get("BN", thickness),
        span=keywords.get("PORTEE", 4 * width),
        plane_modulus=keywords["E"] / (1 - keywords["NU"] ** 2),
    )
    force, displacement = (function_of(keywords, n, "INST") for n in ("FORCE", "DEPLACEMENT"))
    with keywords.about("FORCE"):
        return j_curve(specimen, force, displacement, keywords.get("ETA"))
