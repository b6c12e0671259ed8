"""Code_Aster's materials and material fields as ours."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Extension
from catalogs.concepts.material import (
    ASTER_PLASTIC_THRESHOLD,
    Assignment,
    ImposedTemperature,
    Material,
    MaterialField,
    WeibullLaw,
)
from catalogs.concepts.selection import CellSelection, Entity
from catalogs.concepts.threshold import Threshold
from catalogs.errors import BereminError
from catalogs.journal import warn

# Gives our concept for one of Code_Aster's objects.
Convert = Callable[[Any], Any]


def material_from(theirs: Any, convert: Convert) -> Material:
    """From its WEIBULL or its WEIBULL_FO, which Code_Aster keeps under one name."""
    if "WEIBULL" not in theirs.getMaterialNames():
        return Material(None)

    def value(name: str) -> Any:
        if function := theirs.getFunction("WEIBULL", name):
            return convert(function).expect_parameter("TEMP")
        try:
            return theirs.getValueReal("WEIBULL", name)
        except RuntimeError:
            return None

    modulus, volume, scale = value("M"), value("VOLU_REFE"), value("SIGM_REFE")
    by_temperature = None if isinstance(scale, float) else scale
    scale = value("SIGM_CNV") if by_temperature else scale
    if not all(isinstance(one, float) and one > 0 for one in (modulus, volume, scale)):
        cause = f"the cleavage data of {theirs.userName or 'a material'} are not all above 0."
        raise BereminError(cause, "Correct M, VOLU_REFE, and SIGM_REFE or SIGM_CNV.")
    law = WeibullLaw(modulus, volume, scale, by_temperature, value("SEUIL_EPSP_CUMU"))
    if law.plastic_threshold is None:
        law = replace(law, plastic_threshold=ASTER_PLASTIC_THRESHOLD)
    if threshold := Threshold.of(value("SIGM_SEUIL"), "REDUIT"):
        warn(
            Kind.THRESHOLD_OF_CODE_ASTER,
            f"the SIGM_SEUIL of {theirs.userName or 'the material'} is taken off every stress "
            "here, and Code_Aster's POST_ELEM ignores it, so the two differ. Remove it, or confirm "
            "it with a material of beremin.DEFI_MATERIAU.",
        )
    return Material(replace(law, stress_threshold=threshold))


def field_from(theirs: Any, convert: Convert) -> MaterialField:
    """With its temperature. Its other external variables play no part."""
    assignments = []
    for part in theirs.getVectorOfPartOfMaterialField():
        materials = [convert(one) for one in part.getVectorOfMaterial()]
        cleaving = next((one for one in materials if one.law), materials[0])
        assignments.append(Assignment(_cells(part.getMeshEntity()), cleaving))
    return MaterialField(assignments, list(_temperatures(theirs, convert)))


def temperatures_alone(theirs: Any, convert: Convert) -> MaterialField:
    """The field without its materials."""
    return MaterialField([], list(_temperatures(theirs, convert)))


def _cells(entity: Any) -> CellSelection:
    if "All" in str(entity.getType()):
        return CellSelection()
    return CellSelection(Entity.GROUP, tuple(entity.getNames()))


def _temperatures(theirs: Any, convert: Convert) -> Iterator[ImposedTemperature]:
    for variable, entity in theirs.getExtStateVariablesOnMeshEntities():
        if variable.getType().name != "Temperature":
            continue
        cells, history = _cells(entity), variable.getEvolutionParameter()
        try:
            if history is None:
                yield ImposedTemperature(convert(variable.getField()), cells)
                continue
            if history.getFieldName() != "TEMP":
                cause = f"the temperature is the field {history.getFieldName()} of a result."
                raise BereminError(cause, "Give it as TEMP, with CREA_RESU.")
            clock = history.getTimeFunction() or history.getTimeFormula()
            ends = Extension(history.getLeftExtension()), Extension(history.getRightExtension())
            thermal = convert(history.getTransientResult())
            yield ImposedTemperature(thermal, cells, clock and convert(clock), ends)
        except BereminError as error:
            # Most laws have no use for the temperature.
            yield ImposedTemperature(error, cells)


def over_steps(
    fields: Mapping[str, MaterialField], by_step: Sequence[str], takes_laws: bool
) -> MaterialField:
    """One field for a result that was continued with others. `by_step` names that of each step."""
    first, *others = fields.values()
    if not others:
        return first
    laws = {
        tuple((one.cells, one.material.law) for one in own.assignments) for own in fields.values()
    }
    if takes_laws and len(laws) > 1:
        raise OtherLaws(
            "the result was continued with a CHAM_MATER that has other cleavage data.",
            "Give both the same WEIBULL, or the same WEIBULL_FO if σu follows the temperature.",
        )
    temperatures = [
        replace(one, steps=frozenset(i for i, own in enumerate(by_step) if own == name))
        for name, field in fields.items()
        for one in field.temperatures
    ]
    return MaterialField(first.assignments, temperatures)


class OtherLaws(BereminError):
    """The refusal of cleavage data that change from step to step."""
