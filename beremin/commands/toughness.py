"""RECA_T0."""

from typing import Any

import numpy as np

from beremin.commands.filters import filtered
from beremin.commands.registry import command
from catalogs.arrays import Floats
from catalogs.commands.common import POISSON
from catalogs.commands.other_models import ESSAI
from catalogs.concepts.table import Table
from catalogs.errors import BereminError
from catalogs.grammar.declarations import Simple
from catalogs.grammar.keywords import Keywords
from reca_weibull.toughness import master_curve
from reca_weibull.toughness.reference_temperature import (
    ToughnessTests,
    check_units,
    from_prediction,
    from_tests,
)

_FLAGS: dict[object, str] = {0: "NON", 1: "OUI"}


@command
def RECA_T0(keywords: Keywords) -> Table:
    if block := keywords.get("PREDICTION"):
        check_units({name: np.array([block[name]]) for name in ("B", "E")})
        plane_modulus = block["E"] / (1 - block["NU"] ** 2)
        with block.about("TABLE"):
            return from_prediction(block["TABLE"], block["TEMPE"], block["B"], plane_modulus)
    tests = ToughnessTests.joined([_tests(block) for block in keywords["ESSAI"]])
    with keywords.about("ESSAI"):
        return from_tests(tests)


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
