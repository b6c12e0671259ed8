"""Keywords that several commands share, as the typed values that the operators take."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from beremin.commands.filters import measurements
from beremin.commands.fitted_law import law_from_table
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Function
from catalogs.concepts.material import Assignment, ImposedTemperature, Material, MaterialField
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.selection import CellSelection, Entity, StepSelection
from catalogs.concepts.table import Table
from catalogs.concepts.threshold import Threshold
from catalogs.errors import counted
from catalogs.grammar.keywords import Keywords
from catalogs.journal import log, record, warn
from fe_results.loads import LoadPoints
from fe_results.result import Result
from post_elem_weibull.checks import whole_revolution
from post_elem_weibull.part import Part, Proof


def cells_of(block: Keywords) -> CellSelection:
    """From TOUT, GROUP_MA or MAILLE."""
    entity = next(entity for entity in Entity if entity.value in block)
    names = () if entity is Entity.ALL else tuple(block[entity.value])
    return CellSelection(entity, names, block.place / entity.value)


def steps_of(keywords: Keywords) -> StepSelection:
    """From INST, NUME_ORDRE and their like. It selects every step if none is given."""
    idle = sorted(keywords.given & {"PRECISION", "CRITERE"})
    if idle and not keywords.keys() & {"INST", "LIST_INST"}:
        log.info("with no instant to look for, %s changes nothing", " or ".join(idle))
    for name in ("NUME_ORDRE", "LIST_ORDRE", "INST", "LIST_INST"):
        if name in keywords:
            return StepSelection(
                keywords[name] if isinstance(keywords[name], list) else [keywords[name]],
                by_number=name.endswith("ORDRE"),
                tolerance=keywords["PRECISION"],
                relative=keywords["CRITERE"] == "RELATIF",
                place=keywords.place / name,
            )
    return StepSelection()


def options_of(written: Mapping[str, Any]) -> EnvelopeOptions:
    """From OPTION, CORR_PLAST, PLASTICITE, SY and CONTRAINTE."""
    return EnvelopeOptions().with_keywords(written)


def part_of(
    block: Keywords, command: Keywords | None = None, result_keyword: str = "RESULTAT"
) -> Part:
    """From a zone and COEF_MULT. The result and CHAM_MATER are the block's, or its `command`'s."""
    owner = command or block
    result = owner[result_keyword]
    materials = materials_of(owner, result)
    if materials is None:
        raise owner.place.error(
            "no material is given.", "Add MATER, or CHAM_MATER here or in LIRE_RESU."
        )
    return Part(result, materials, cells_of(block), multiplier_of(block, result), block.place)


def materials_of(block: Keywords, result: Result) -> MaterialField | None:
    """CHAM_MATER, or MATER on every cell, or the result's own. MATER keeps its temperatures."""
    if "MATER" not in block:
        return block.get("CHAM_MATER", result.materials)
    if isinstance(table := block["MATER"], Table):
        own = Keywords(block.place)
        own["TABLE"] = table
        with block.about("MATER"):
            # Later blocks of the command, and the report, then find the material.
            block["MATER"] = Material(law_from_table(own, "MATER"))
        block["MATER"].name = table.name
    temperatures = result.materials.temperatures if result.materials else ()
    return MaterialField([Assignment(CellSelection(), block["MATER"])], temperatures)


def temperatures_of(keywords: Keywords) -> Sequence[ImposedTemperature]:
    """The AFFE_VARC of CHAM_MATER, or of the result's own materials."""
    materials = keywords.get("CHAM_MATER", keywords["RESULTAT"].materials)
    return materials.temperatures if materials else ()


def multiplier_of(block: Keywords, result: Result) -> float:
    """COEF_MULT: as it was written, or else a simulated specimen's own, or else the catalog's."""
    if "COEF_MULT" not in block.given:
        if result.own_load is None:
            record(whole_revolution(result))
            return block["COEF_MULT"]
        # The report lists it among the defaults.
        block["COEF_MULT"] = result.own_load.multiplier
    elif (own := result.own_load) and abs(block["COEF_MULT"] / own.multiplier - 1) > 1e-3:
        thickness = f", for its thickness B = {own.thickness:g}" if own.thickness else ""
        warn(
            Kind.OTHER_THICKNESS,
            f"COEF_MULT is {block['COEF_MULT']:g}, and {result.label} has its own, "
            f"{own.multiplier:.6g}{thickness}. The risk is then that of another volume. Remove "
            "COEF_MULT, or simulate the specimen that you mean.",
        )
    return block["COEF_MULT"]


def function_of(block: Keywords, name: str, parameter: str) -> Any:
    """A keyword's value, if it is there. A function must be one of `parameter`."""
    value = block.get(name)
    if isinstance(value, Function):
        with block.about(name):
            value.expect_parameter(parameter)
    return value


def load_of(block: Keywords) -> Function | None:
    """CHARGE, if it is there. A table of CALC_G gives its G_MOY, or in 2D its G."""
    table = block.get("CHARGE")
    if not isinstance(table, Table):
        return function_of(block, "CHARGE", "INST")
    name = "G_MOY" if "G_MOY" in table or "ABSC_CURV" in table else "G"
    rows = [row for row in table.rows if {"INST", name} <= row.keys()]
    if not rows or any(isinstance(row[column], str) for row in rows for column in ("INST", name)):
        raise block.error(
            "CHARGE",
            f"the table {table.name or 'given'} has no numbers under INST and {name}.",
            "Give a table of CALC_G, or make a function of other columns with RECU_FONCTION.",
        )
    with block.about("CHARGE"):
        times, values = (tuple(float(row[column]) for row in rows) for column in ("INST", name))
        curve = Function("INST", times, values)
    curve.name, curve.title = table.name, "J"
    if result := block.get("RESULTAT", block.get("EVOL_NOLI")):
        _warn_of_missing_steps(curve, result)
    return curve


def _warn_of_missing_steps(curve: Function, result: Result) -> None:
    """J is far from linear in time, so it must not be interpolated across a result's steps."""
    given, times = np.array(curve.abscissas), result.times
    between = times[(times > given[0]) & (times < given[-1])]
    missing = [time for time in between if not np.isclose(time, given, rtol=1e-5).any()]
    if missing:
        warn(
            Kind.MISSING_STEPS,
            f"the CALC_G table {curve.name or 'given'} lacks {counted(len(missing), 'step')} of "
            f"{result.label}, so J is interpolated across them, and may be several times off. Run "
            "CALC_G on every step.",
        )


def proof_of(block: Keywords) -> Proof | None:
    """From INST_EPREUVE."""
    if "INST_EPREUVE" not in block:
        return None
    return Proof(block["INST_EPREUVE"], block.place / "INST_EPREUVE")


def threshold_of(block: Keywords) -> Threshold | None:
    """From SIGM_SEUIL and TYPE_SEUIL."""
    return Threshold.of(function_of(block, "SIGM_SEUIL", "TEMP"), block["TYPE_SEUIL"])


def load_points(block: Keywords, loads: str, instants: str) -> LoadPoints:
    """From the keyword `loads`, or else from the keyword `instants`."""
    by_load = loads in block
    return LoadPoints(measurements(block, loads if by_load else instants), by_load)
