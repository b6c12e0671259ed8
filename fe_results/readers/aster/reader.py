"""A job's result, or one of its fields, as a source."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.readers.aster.gauss_points import rule_of
from fe_results.readers.aster.laws import named_variables
from fe_results.readers.aster.mesh import JobMesh
from fe_results.readers.aster.modelisations import element_types, is_solid, modelling_in
from fe_results.readers.aster.values import (
    CellValues,
    first_component_by_zone,
    nodal_values,
)
from fe_results.source import Field, Forces, Location, Patch, Rows, Source, Step, changed_layout

# Fields on cells take a conversion each to lay out, so those that no command reads are left.
_ON_CELLS = (
    "SIEF_ELGA", "SIGM_ELGA", "VARI_ELGA", "EPSG_ELGA", "VARC_ELGA", "UT01_ELGA", "TEMP_ELGA",
)  # fmt: skip


def read_result(result: Any, name: str, mesh: JobMesh, zone: Indices | None) -> Source:
    """`zone` holds the cells that the command names, if it names any."""
    numbers = result.getIndexes()
    times = result.getAccessParameters().get("INST")
    if not numbers or not times or None in times:
        cause = f"{name} holds no step with an instant."
        raise BereminError(cause, "Give the result of a static, dynamic or thermal evolution.")
    steps = [Step(i, number, times[i]) for i, number in enumerate(numbers)]
    models, fields = result.getModels(), []
    if len(models) > 1:
        cause = f"{name} has {len(models)} models, so its points change from step to step."
        raise BereminError(cause, "Split it with EXTR_RESU, a model in each part.")
    modelling = modelling_in(models[0], zone) if models else None
    held = result.getFieldsNames()
    nodal = result.getFieldsOnNodesRealNames()
    for field_name in (one for one in held if one in _ON_CELLS or one in nodal):
        archived = set(result.getIndexesForFieldName(field_name))
        own = {step.index: step.number for step in steps if step.number in archived}
        if not own:
            continue

        def fetch(index: int, field_name: str = field_name) -> Any:
            return result.getField(field_name, numbers[index])

        if field_name in nodal:
            fields.append(_nodal_field(field_name, fetch, list(own)))
        elif models:
            fields += _CellField(result, mesh, field_name, fetch, list(own)).fields()
        else:
            cause = f"{name} has no model, which says where its Gauss points are."
            raise BereminError(cause, "Give MODELE to the command that made it.")
    forces = Forces.PER_RADIAN_OR_THICKNESS
    return Source(name, mesh.mesh, steps, fields, model=modelling, forces=forces)


def read_temperature(field: Any, name: str, mesh: JobMesh) -> Source:
    """A source with one step, from a field at the nodes or one that is constant by zones."""
    kind, found = type(field).__name__, None
    if kind == "FieldOnNodesReal" and "TEMP" in field.getComponents():
        found = _nodal_field("TEMP", lambda index: field, [0])
    elif kind == "ConstantFieldOnCellsReal" and _quantity_of(field) == "TEMP_R":
        found = _field_by_zone(field, mesh)
    if found is None:
        cause = f"{name} is not a field of temperatures at the nodes or by zones."
        raise BereminError(cause, "Make a NOEU_TEMP_R of it with CREA_CHAMP.")
    return Source(name, mesh.mesh, [Step(0, 0, 0.0)], [found])


def _quantity_of(field: Any) -> str:
    import aster

    return aster.getvectjev("&CATA.GD.NOMGD")[field.sdj.DESC.get()[0] - 1].strip()


def _field_by_zone(field: Any, mesh: JobMesh) -> Field | None:
    found = first_component_by_zone(field, mesh.theirs.getNumberOfCells())
    if found is None:
        return None
    # The zone -1 is that of the cells with no value.
    by_cell = np.array([*found[0], np.nan])[found[1]]
    rows = [_rows(by_cell[None, cells, None]) for cells in mesh.cells]
    patches = [Patch(block) for block in range(len(rows))]
    return Field("TEMP", Location.CELLS, ("TEMP",), lambda index, columns: rows, patches)


def _rows(values: Floats) -> Rows:
    return lambda rows: values[:, rows]


def _nodal_field(name: str, fetch: Callable[[int], Any], steps: Sequence[int]) -> Field:
    components, last = nodal_values(fetch(steps[-1]))

    def load(index: int, columns: Sequence[int]) -> list[Rows]:
        own, values = nodal_values(fetch(index))
        if own != components:
            raise changed_layout(name, f"its step {index + 1}")
        return [_rows(values[list(columns), :, None])]

    has_value = np.asarray(~np.isnan(last).all(axis=0))
    nodes = None if has_value.all() else has_value
    return Field(name, Location.NODES, components, load, steps=set(steps), nodes=nodes)


class _CellField:
    """A field at Gauss points, with a patch for each finite element."""

    def __init__(
        self, result: Any, mesh: JobMesh, name: str, fetch: Callable[[int], Any], steps: list[int]
    ) -> None:
        self._result, self._mesh, self._name, self._steps = result, mesh, name, steps
        # The indicator and p are read apart, and share the step's conversion.
        self._fetch, self._values = fetch, lru_cache(1)(self._read)
        self._last = last = CellValues(fetch(steps[-1]))
        self._components, self._points = last.components, last.points
        self._patches: list[Patch] = []
        self._cells: list[Indices] = []
        types = element_types(result.getModels()[0])
        for block, cells in enumerate(mesh.cells):
            own = np.where(last.has_values(cells), types[cells], 0)
            for kind in np.unique(own[own > 0]).tolist():
                local = np.flatnonzero(own == kind)
                rule = rule_of(result, mesh, block, local, kind) if is_solid(kind) else None
                if rule and len(rule) == last.points[cells[local[0]]]:
                    self._patches.append(
                        Patch(block, None if len(local) == len(cells) else local, rule)
                    )
                    self._cells.append(cells[local])

    def _read(self, index: int) -> CellValues:
        return self._last if index == self._steps[-1] else CellValues(self._fetch(index))

    def fields(self) -> list[Field]:
        """The field and, for the internal variables, the same by their names."""
        plain = Field(
            self._name,
            Location.GAUSS_POINTS,
            self._components,
            self._load,
            self._patches,
            set(self._steps),
        )
        named = self._name == "VARI_ELGA" and self._named_variables()
        if not named:
            return [plain]
        names, places = named

        def load(index: int, columns: Sequence[int]) -> list[Rows]:
            values, wanted = self._checked(index), places[list(columns)]
            by_patch = ((cells, wanted[:, cells]) for cells in self._cells)
            return [
                _rows(values.of(cells, own if np.ptp(own, axis=1).any() else own[:, 0]))
                for cells, own in by_patch
            ]

        return [plain, replace(plain, name="VARI_ELGA_NOMME", components=names, load=load)]

    def _named_variables(self) -> tuple[tuple[str, ...], Indices] | None:
        result = self._result
        if "COMPORTEMENT" not in result.getFieldsNames():
            return None
        numbers = result.getIndexesForFieldName("COMPORTEMENT")
        first, last = (
            named_variables(result.getField("COMPORTEMENT", number), len(self._points))
            for number in (numbers[0], numbers[-1])
        )
        # A law may follow an elastic one. Between two others, the places could not be trusted.
        if first and last and not (first[0] == last[0] and np.array_equal(first[1], last[1])):
            return None
        return last

    def _checked(self, index: int) -> CellValues:
        values = self._values(index)
        is_alike = self._name == "VARI_ELGA" or values.components == self._components
        if not (is_alike and np.array_equal(values.points, self._points)):
            raise changed_layout(self._name, f"its step {index + 1}")
        return values

    def _load(self, index: int, columns: Sequence[int]) -> list[Rows]:
        values = self._checked(index)
        return [_rows(values.of(cells, columns)) for cells in self._cells]
