"""A command's keywords, with each of Code_Aster's objects turned into a concept of ours."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from beremin.aster import cracks, functions, materials
from catalogs.arrays import Indices
from catalogs.concepts.concept import Concept
from catalogs.errors import BereminError, KeywordPath
from catalogs.place import Place
from fe_results.readers.aster.mesh import JobMesh
from fe_results.readers.aster.modelisations import modelling_in
from fe_results.readers.aster.reader import read_result, read_temperature
from fe_results.result import Result

_RESULTS = ("RESULTAT", "EVOL_NOLI")
# The result holds all that these say.
_IMPLIED = ("MODELE", "MAILLAGE", "CARA_ELEM")


def _classes(value: object) -> set[str]:
    """The names of the classes of Code_Aster's library that a value belongs to."""
    return {one.__name__ for one in type(value).__mro__ if one.__module__ == "libaster"}


class JobKeywords:
    """Converts those of one call. Nothing outlives it, since the job may then change an object."""

    def __init__(self, command: str) -> None:
        self._command = command
        self.has_result_in_memory = False
        self._meshes: dict[str, JobMesh] = {}
        self._concepts: dict[tuple[str, bytes | None], Any] = {}

    def block(self, written: Mapping[str, Any], path: KeywordPath = ()) -> dict[str, Any]:
        """A block, and those within it."""
        path = path or (self._command,)
        named = {str(name).upper(): value for name, value in written.items()}
        ours: dict[str, Any] = {}
        for name, value in written.items():
            keyword = str(name).upper()
            with Place((*path, keyword)).blamed():
                if keyword in _RESULTS and "Result" in _classes(value):
                    ours[name] = self._result_in(value, named)
                elif keyword == "MODELE" and "Model" in _classes(value):
                    _check_model(value, named)
                elif keyword == "MAILLE":
                    ours[name] = [_cell_name(one) for one in _items(value)]
                elif not (keyword in _IMPLIED and _classes(value)):
                    ours[name] = self._value(value, (*path, keyword))
        return ours

    def _value(self, value: Any, path: KeywordPath) -> Any:
        if isinstance(value, Mapping) and path[-1] != "POINTS":
            return self.block(value, path)
        if isinstance(value, list | tuple):
            many = len(value) > 1
            return [self._value(one, (*path, i) if many else path) for i, one in enumerate(value)]
        if _classes(value) & {"ListOfFloats", "ListOfIntegers"}:
            return value.getValues()
        if path[-1] in _FIELDS_REFUSED.get(self._command, ()) and "DataField" in _classes(value):
            raise BereminError(
                "a field is not taken here.", _FIELDS_REFUSED[self._command][path[-1]]
            )
        is_left = path[-1] == "CHAM_GD" and self._command == "POST_ELEM"
        return self.concept(value) if _classes(value) and not is_left else value

    def concept(self, theirs: Any, zone: Indices | None = None) -> Any:
        """Ours for one of its objects. One that has no counterpart is left for the catalog."""
        key = (theirs.getName(), None if zone is None else zone.tobytes())
        if key not in self._concepts:
            name = theirs.userName or f"{type(theirs).__name__} {theirs.getName().strip()}"
            ours = self._concepts[key] = self._converted(theirs, name, zone)
            if isinstance(ours, Concept):
                ours.name = name
        return self._concepts[key]

    def _converted(self, theirs: Any, name: str, zone: Indices | None) -> Any:
        classes = _classes(theirs)
        if "Result" in classes:
            return Result(read_result(theirs, name, self._mesh(theirs), zone))
        if "DataField" in classes:
            return Result(read_temperature(theirs, name, self._mesh(theirs)))
        if "MaterialField" in classes:
            return materials.field_from(theirs, self.concept)
        if "Material" in classes:
            return materials.material_from(theirs, self.concept)
        for kind, convert in _PLAIN.items():
            if kind in classes and "FunctionComplex" not in classes:
                return convert(theirs)
        return theirs

    def _mesh(self, owner: Any) -> JobMesh:
        theirs = owner.getMesh()
        if theirs is None:
            raise BereminError("it is empty, and has no mesh.", "Give one that has been computed.")
        if theirs.getName() not in self._meshes:
            self._meshes[theirs.getName()] = JobMesh(theirs)
        return self._meshes[theirs.getName()]

    def _result_in(self, theirs: Any, block: Mapping[str, Any]) -> Result:
        """A result as a block uses it: on its zones and, unless it names some, with its
        materials.
        """
        mesh = self._mesh(theirs).theirs
        zones = list(_zones(block, mesh))
        result: Result = self.concept(theirs, np.unique(np.concatenate(zones)) if zones else None)
        fields = theirs.getMaterialFields() if self._command != "RECU_FONCTION" else []
        self.has_result_in_memory = True
        if block.get("CHAM_MATER") is None and fields:
            own = {field.getName(): self._own_materials(field) for field in fields}
            by_step = [
                theirs.getMaterialField(n).getName() for n in theirs.getIndexes() if fields[1:]
            ]
            takes_laws = self._command != "POST_ELEM" or "WEIBULL" in block
            result.materials = materials.over_steps(
                own, by_step, takes_laws and "MATER" not in block
            )
        return result

    def command(self, written: Mapping[str, Any]) -> dict[str, Any]:
        """All the keywords of the call."""
        named = {str(name).upper(): value for name, value in written.items() if value is not None}
        if self._command == "CALC_G" and "Result" in _classes(theirs := named.get("RESULTAT")):
            with Place((self._command,)).blamed():
                written = cracks.completed(named, self._mesh(theirs), self.concept)
        return self.block(written)

    def _own_materials(self, theirs: Any) -> Any:
        """A command that takes only their temperature hears nothing of their cleavage data."""
        if self._command in ("POST_BEREMIN", "CALC_G", "POST_BORDET"):
            return materials.temperatures_alone(theirs, self.concept)
        return self.concept(theirs)


_PLAIN = {
    "Function": functions.function_from,
    "Formula": functions.formula_from,
    "Function2D": functions.family_from,
    "Table": functions.table_from,
}
_BY_POINT = "Give a function of TEMP, or a block for each zone, or your own stress as SIGM_CORR."
_FIELDS_REFUSED: dict[str, dict[object, str]] = {
    "POST_BEREMIN": {"SIGM_REFE": _BY_POINT, "SIGM_SEUIL": _BY_POINT}
}


def _items(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [] if value is None else [value]


def _cell_name(name: Any) -> Any:
    """Code_Aster names a cell by its number alone."""
    return f"M{name}" if str(name).isdecimal() else name


def _zones(block: Mapping[str, Any], mesh: Any) -> Iterator[Indices]:
    """The cells that a block names, itself or in its blocks that have no result of their own."""
    for name, value in block.items():
        keyword, items = str(name).upper(), _items(value)
        if keyword == "TOUT" and items:
            yield np.arange(mesh.getNumberOfCells())
        elif keyword == "GROUP_MA":
            known = [one for one in items if one in mesh.getGroupsOfCells()]
            yield from (np.array(mesh.getCells(one), dtype=int) for one in known)
        elif keyword == "MAILLE":
            numbers = [int(n) for one in items if (n := str(one).removeprefix("M")).isdecimal()]
            yield np.array([n - 1 for n in numbers if 0 < n <= mesh.getNumberOfCells()], dtype=int)
        else:
            for inner in items:
                if isinstance(inner, Mapping) and not inner.keys() & _RESULTS:
                    yield from _zones(inner, mesh)


def _check_model(model: Any, block: Mapping[str, Any]) -> None:
    """MODELE must agree with the result beside it."""
    result: Any = next((block[name] for name in _RESULTS if name in block), None)
    if isinstance(result, Result):
        agrees = modelling_in(model, None) in (None, result.model)
    else:
        own = result.getModels() if "Result" in _classes(result) else []
        agrees = not own or model.getName() in [one.getName() for one in own]
    if not agrees:
        raise BereminError("this is not the model of the result.", "Remove it: the result tells.")
