"""Abaqus's results file, .fil, in ASCII or binary."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.errors import BereminError
from fe_results.geometry.elements import Element
from fe_results.geometry.quadrature import Rule
from fe_results.readers.abaqus.model import read_model
from fe_results.readers.abaqus.records import FilFile, Records
from fe_results.readers.common.history import load_history
from fe_results.readers.common.listings import Listing, PointLayout, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh
from fe_results.readers.common.solid_elements import RULES, unknown_rule
from fe_results.readers.common.text_blocks import Span
from fe_results.source import ASTER_ORDER, Field, Forces, Location, Modelling, Rows, Source, Step

_HEADER, _TEMPERATURE, _STRESS, _PLASTIC_STRAINS, _PEEQ, _DIRECTIONS = 1, 2, 11, 22, 73, 85
_AT_NODES = {101: "U", 104: "RF", 201: "NT"}
_INTEGRATION_POINT, _CENTROID = 0, 1
_STRESSES: dict[Modelling | None, tuple[str, ...]] = {
    Modelling.SOLID: ASTER_ORDER,
    Modelling.PLANE_STRESS: ("XX", "YY", "XY"),
}


def read(path: Path) -> list[Source]:
    """A step per increment of a general step, at its total time."""
    file = FilFile(path)
    model = read_model(file.records(file.parts[0]), path.name)
    openings = [file.opening(span).read(np.array([0]), "D------I") for span in file.parts[1:]]
    times = {span: float(time[0]) for span, (time, _) in zip(file.parts[1:], openings, strict=True)}
    spans = load_history(
        path.name, file.parts[1:], [not perturbation[0] for _, perturbation in openings]
    )
    steps = [Step(index, index, times[span]) for index, span in enumerate(spans)]
    increments = _Increments(file, model, spans)
    holding = increments.steps_by_key()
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
        field.in_local_axes = holding.get(_DIRECTIONS, set()).__contains__
    for key, name in _AT_NODES.items():
        if key in holding:
            components = ("TEMP",) if name == "NT" else ("DX", "DY", "DZ")[: model.mesh.dimension]
            listing_at = partial(increments.at_nodes, key, len(components))
            fields.append(nodal_field(model, name, components, holding[key], listing_at))
    return [
        Source(path.name, model.mesh, steps, fields, [path], model=model.model, forces=Forces.WHOLE)
    ]


class _Increments:
    """Decodes increments, and keeps the last one for its other fields."""

    def __init__(self, file: FilFile, model: NumberedMesh, spans: Sequence[Span]) -> None:
        self._file = file
        self._spans = spans
        self._model = model
        self._name = file.stamp.path.name
        self._records: dict[int, Records] = {}
        self._headers: dict[int, list[Indices]] = {}
        # The last elements that were all usable: each field and step repeats them.
        self._solids: Indices = np.empty(0, dtype=int)

    def records(self, index: int) -> Records:
        if index not in self._records:
            self._records, self._headers = {}, {}
            self._records[index] = self._file.records(self._spans[index])
        return self._records[index]

    def steps_by_key(self) -> dict[int, set[int]]:
        """The increments that hold each kind of record. Long ones of one size hold the same."""
        holding: dict[int, set[int]] = {}
        keys: list[int] = []
        for index, span in enumerate(self._spans):
            is_long = span[1] - span[0] > 100_000
            if not (index and is_long and self._file.has_size_of(span, self._spans[index - 1])):
                keys = np.flatnonzero(np.bincount(self.records(index).keys.clip(0, 300))).tolist()
            for key in keys:
                holding.setdefault(key, set()).add(index)
        return holding

    def field(
        self, key: int, name: str, components: tuple[str, ...], skipped: int, steps: set[int]
    ) -> Field:
        kinds = "-" * skipped + "D" * len(components)
        field = Field(name, Location.GAUSS_POINTS, components, lambda *_: (), steps=steps)
        try:
            first = self._at_points(key, kinds, min(steps))
            layout = PointLayout(self._model, [first], partial(_place, self._name), removed=True)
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
            self._headers[index] = [headers, *map(np.copy, records.read(headers, "II-I"))]
        headers, *described = self._headers[index]
        listed = np.flatnonzero(records.keys == key)
        if (
            len(listed) == len(headers)
            and (headers < listed).all()
            and (listed[:-1] < headers[1:]).all()
        ):
            elements, points, locations = described
        else:
            owners = np.searchsorted(headers, listed) - 1
            if (owners < 0).any():
                raise ValueError(f"a record {key} comes before any element's header")
            elements, points, locations = (values[owners] for values in described)
        kept = self._usable(elements, locations)
        if not kept.all():
            listed, elements, points, locations = (
                v[kept] for v in (listed, elements, points, locations)
            )
        points = np.where(locations == _CENTROID, 1, points)
        if key == _STRESS and (records.sizes[listed] != len(kinds)).any():
            raise ValueError(
                f"a stress of its {self._model.model} elements has not {len(kinds)} values"
            )
        return Listing(elements, points, np.array(records.read(listed, kinds)).T)

    def _usable(self, elements: Indices, locations: Indices) -> Mask:
        """A solid's values at its integration points or, if it has none there, at its centroid."""
        at_points = locations == _INTEGRATION_POINT
        if at_points.all() and np.array_equal(elements, self._solids):
            return at_points
        cells = self._model.cells.find(elements)
        kept = (cells >= 0) & at_points
        if kept.all():
            self._solids = elements
            return kept
        covered = np.bincount(cells[kept], minlength=len(self._model.cells)) > 0
        kept |= (cells >= 0) & (locations == _CENTROID) & ~covered[cells]
        covered[cells[kept]] = True
        at_nodes = (cells >= 0) & ~covered[cells]
        if at_nodes.any():
            raise BereminError(
                f"{self._name} has its element output at the nodes, as for the "
                f"element {elements[at_nodes][0]}.",
                "Remove POSITION from *EL FILE, so that it is at the integration points.",
            )
        return kept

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
