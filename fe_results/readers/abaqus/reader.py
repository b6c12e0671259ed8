"""Abaqus's results file, .fil, in ASCII or binary."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.elements import Element
from fe_results.quadrature import Rule
from fe_results.readers.abaqus.model import read_model
from fe_results.readers.abaqus.records import FilFile, Records
from fe_results.readers.common.listings import Listing, PointLayout, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh
from fe_results.readers.common.solid_elements import RULES, unknown_rule
from fe_results.source import ASTER_ORDER, Field, Location, Modelling, Rows, Source, Step

_HEADER, _TEMPERATURE, _STRESS, _PLASTIC_STRAINS, _PEEQ, _DIRECTIONS = 1, 2, 11, 22, 73, 85
_AT_NODES = {101: "U", 104: "RF", 201: "NT"}
_INTEGRATION_POINT, _CENTROID = 0, 1
_STRESSES: dict[Modelling | None, tuple[str, ...]] = {
    Modelling.SOLID: ASTER_ORDER,
    Modelling.PLANE_STRESS: ("XX", "YY", "XY"),
}


def read(path: Path) -> list[Source]:
    """A step per increment, at its total time."""
    file = FilFile(path)
    model = read_model(file.records(file.parts[0]), path.name)
    increments = _Increments(file, model)
    steps = []
    holding: dict[int, set[int]] = {}
    for index in range(len(file.parts) - 1):
        records = increments.records(index)
        steps.append(Step(index, index, float(records.read(np.array([0]), "D")[0][0])))
        for key in np.flatnonzero(np.bincount(records.keys.clip(0, 300))).tolist():
            holding.setdefault(key, set()).add(index)

    stress = _STRESSES.get(model.model, ASTER_ORDER[:4])
    at_points = {_STRESS: ("S", stress, 0), _TEMPERATURE: ("TEMP", ("TEMP",), 0)}
    # Record 22 has PEEQ after as many plastic strains as there are stresses.
    plastic, skipped = (_PEEQ, 0) if _PEEQ in holding else (_PLASTIC_STRAINS, len(stress))
    at_points[plastic] = ("PEEQ", ("PEEQ",), skipped)
    fields = [
        increments.field(key, *description, holding[key])
        for key, description in at_points.items()
        if key in holding
    ]
    for field in fields:
        field.local_axes = _DIRECTIONS in holding
    for key, name in _AT_NODES.items():
        if key in holding:
            components = ("TEMP",) if name == "NT" else ("DX", "DY", "DZ")[: model.mesh.dimension]
            listing_at = partial(increments.at_nodes, key, len(components))
            fields.append(nodal_field(model, name, components, holding[key], listing_at))
    return [Source(path.name, model.mesh, steps, fields, [path], model=model.model)]


class _Increments:
    """Decodes increments, and keeps the last one for its other fields."""

    def __init__(self, file: FilFile, model: NumberedMesh) -> None:
        self._file = file
        self._model = model
        self._name = file.stamp.path.name
        self._records: dict[int, Records] = {}
        self._headers: dict[int, list[Indices]] = {}

    def records(self, index: int) -> Records:
        if index not in self._records:
            self._records, self._headers = {}, {}
            self._records[index] = self._file.records(self._file.parts[index + 1])
        return self._records[index]

    def field(
        self, key: int, name: str, components: tuple[str, ...], skipped: int, steps: set[int]
    ) -> Field:
        kinds = "-" * skipped + "D" * len(components)
        field = Field(name, Location.GAUSS_POINTS, components, lambda *_: (), steps=steps)
        try:
            first = self._at_points(key, kinds, min(steps))
            layout = PointLayout(self._model, first, partial(_place, self._name))
        except BereminError as error:
            field.defect = error
            return field

        def load(index: int, columns: Sequence[int]) -> list[Rows]:
            with self._file.stamp.reading():
                listing = self._at_points(key, kinds, index)
            return layout.arrange(listing, columns, f"increment {index + 1} of {self._name}")

        field.load, field.patches = load, layout.patches
        return field

    def _at_points(self, key: int, kinds: str, index: int) -> Listing:
        """Each record belongs to the header before it: element, point, section point, location."""
        records = self.records(index)
        if index not in self._headers:
            headers = np.flatnonzero(records.keys == _HEADER)
            self._headers[index] = [headers, *records.read(headers, "II-I")]
        headers, *described = self._headers[index]
        listed = np.flatnonzero(records.keys == key)
        owners = np.searchsorted(headers, listed) - 1
        if (owners < 0).any():
            raise ValueError(f"a record {key} comes before any element's header")
        elements, points, locations = (values[owners] for values in described)
        solid = self._model.cells.find(elements) >= 0
        kept = solid & (locations == _INTEGRATION_POINT)
        if not kept.any():
            kept, points = solid & (locations == _CENTROID), np.ones_like(points)
        if solid.any() and not kept.any():
            raise BereminError(
                f"{self._name} has its element output at the nodes.",
                "Remove POSITION from *EL FILE, so that it is at the integration points.",
            )
        if key == _STRESS and (records.sizes[listed[kept]] != len(kinds)).any():
            raise ValueError(
                f"a stress of its {self._model.model} elements has not {len(kinds)} values"
            )
        return Listing(
            elements[kept], points[kept], np.column_stack(records.read(listed[kept], kinds))
        )

    def at_nodes(self, key: int, width: int, index: int) -> Listing:
        with self._file.stamp.reading():
            records = self.records(index)
            numbers, *values = records.read(np.flatnonzero(records.keys == key), "I" + "D" * width)
        return Listing(numbers, numbers, np.column_stack(values))


def _place(label: str, element: Element, count: int) -> tuple[Rule, Callable[[Floats], Floats]]:
    rules = RULES[element.shape]
    if count == 1 < len(rules[0]):
        rules = [Rule.of([element.nodes.mean(axis=0)], element.full_rule.weights.sum())]
    for rule in rules:
        if len(rule) == count:
            return rule, lambda values: values
    raise unknown_rule(label, element, count)
