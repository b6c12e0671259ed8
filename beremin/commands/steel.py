"""DEFI_ACIER and RECU_TABLE."""

import re
from collections.abc import Iterator

import numpy as np

from beremin.commands.arguments import function_of
from beremin.commands.by_test import about_test, expect_celsius, places_of_tests, values_by_test
from beremin.commands.filters import filtered
from beremin.commands.registry import command
from beremin.tables.column_units import in_fixed_units, is_per_cent, is_unit_for, unit_of
from beremin.tables.headings import TRAVEL, stem
from catalogs.arrays import Floats
from catalogs.commands.steel import COURBE
from catalogs.concepts.function import Function
from catalogs.concepts.table import Row, Table
from catalogs.errors import counted
from catalogs.grammar.declarations import Block
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log
from global_approach.specimens.material import tabulated
from global_approach.steel.curves import FlowCurve, SteelCurves, tensile_strength

_BY_TEMPERATURE = Block("", {n: COURBE.keywords[n] for n in ("TEMPE", "RP02", "RM", "E")})


class FlowTable(Table):
    """The table of RECU_TABLE."""

    content = "flow_curve"


@command
def DEFI_ACIER(keywords: Keywords) -> SteelCurves:
    young = function_of(keywords, "E", "TEMP")
    curves = [one for block in keywords["COURBE"] for one in _curves(block, young, keywords["NU"])]
    for curve in curves:
        log.info("at %g °C, %s", curve.temperature, curve.origin)
    with keywords.about("COURBE"):
        return SteelCurves(curves, young)


def _curves(block: Keywords, young: float | Function | None, poisson: float) -> Iterator[FlowCurve]:
    # These load SciPy.
    from global_approach.steel.certificate import check_strengths, from_strengths
    from global_approach.steel.machine import from_machine

    if ("E" in block) == (young is not None):
        cause = "E is given twice." if young else "E is not given."
        raise block.place.error(cause, "Give it to DEFI_ACIER, or else in each COURBE.")
    values = values_by_test(block, _BY_TEMPERATURE)
    temperatures = values["TEMPE"].tolist()
    with block.about("TEMPE"):
        own = young(values["TEMPE"]) if isinstance(young, Function) else values.get("E", young)
    youngs = np.broadcast_to(np.array(own, dtype=float), len(temperatures)).tolist()
    if "RP02" in block:
        places = places_of_tests(block, "RP02")
        rows = np.column_stack([youngs, values["RP02"], values["RM"]])
        for index, (own_young, *strengths) in enumerate(rows.tolist()):
            with about_test(block, "RM", places, index):
                check_strengths(temperatures[index], own_young, poisson, *strengths)
        for temperature in dict.fromkeys(temperatures):
            alike = rows[values["TEMPE"] == temperature]
            if len(alike) > 1:
                log.info("at %g °C, the mean of %d tests is taken", temperature, len(alike))
            own_young, *strengths = alike.mean(axis=0).tolist()
            yield from_strengths(temperature, own_young, poisson, *strengths)
    elif len(set(temperatures)) > 1:
        raise block.error("TEMPE", "one curve has one temperature.", "Write a COURBE for each.")
    elif "TRACTION" in block:
        with block.about("TRACTION"):
            steel = tabulated(youngs[0], poisson, function_of(block, "TRACTION", "EPSP"))
        yield FlowCurve(temperatures[0], steel, "the true curve is given", steel.last_given_strain)
    else:
        record, in_per_cent = _record(block)
        with block.about("ALLONGEMENT"):
            yield from_machine(temperatures[0], youngs[0], poisson, record, in_per_cent)


def _record(block: Keywords) -> tuple[Floats, bool]:
    """The elongations and the stresses, and whether the first are said to be in per cent."""
    columns: list[Floats] = []
    in_per_cent = False
    for name in ("ALLONGEMENT", "CONTRAINTE"):
        if not isinstance(written := block[name], Keywords):
            columns.append(np.array(written, dtype=float))
            continue
        table = filtered(written)
        with written.about("NOM_PARA"):
            column = table.column(written["NOM_PARA"])
        values: Floats = table.numbers(column)
        if name == "CONTRAINTE":
            unit = unit_of(table, column, name)
            values = in_fixed_units(values, unit, name) if unit else values
        elif not (in_per_cent := is_per_cent(table, column)) and (
            is_unit_for(unit_of(table, column, "W"), "W") or re.fullmatch(TRAVEL, stem(column))
        ):
            cause = f"the column {column} is a travel, and not an elongation."
            cure = "Give the extensometer's strain, or its travel over its gauge length."
            raise block.error(name, cause, cure)
        columns.append(values)
    if len(columns[0]) != len(columns[1]):
        cause = f"{len(columns[1])} stresses are given for {len(columns[0])} elongations."
        raise block.error("CONTRAINTE", cause, "Give both the same rows.")
    is_whole = np.isfinite(columns).all(axis=0)
    if not is_whole.all():
        log.info("%s without both numbers left out", counted(int((~is_whole).sum()), "row"))
    return np.array(columns)[:, is_whole], in_per_cent


@command
def RECU_TABLE(keywords: Keywords) -> Table:
    expect_celsius(keywords)
    points: list[Row] = []
    strengths: list[Row] = []
    for temperature in keywords["TEMPE"]:
        with keywords.about("TEMPE"):
            steel = keywords["ACIER"].at(temperature)
        for strain in keywords.get("EPSP", steel.strains.tolist()):
            stress = float(np.interp(strain, steel.strains, steel.stresses))
            points.append({"TEMP": temperature, "EPSP": strain, "SIGM": stress})
        own = {"E": steel.young, "RP02": steel.yield_stress, "RM": tensile_strength(steel)}
        strengths.append({"TEMP": temperature, **own})
    return FlowTable(["TEMP", "EPSP", "SIGM", "E", "RP02", "RM"], points + strengths)
