"""CalculiX's .dat file, with the mesh of the .inp file of the same name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from catalogs.journal import record
from fe_results.geometry.elements import Element
from fe_results.geometry.quadrature import Rule, gauss
from fe_results.readers.calculix import dat_tables
from fe_results.readers.calculix.dat_tables import DatFile, Increment, local_axes
from fe_results.readers.calculix.deck import Deck, read_deck, sibling
from fe_results.readers.calculix.timeline import Output
from fe_results.readers.common.history import load_history
from fe_results.readers.common.listings import Listing, PointLayout, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh
from fe_results.readers.common.solid_elements import RULES, unknown_rule
from fe_results.source import (
    Curve,
    Field,
    Forces,
    Location,
    Modelling,
    Rows,
    Source,
    Step,
    total_of,
)

_TENSOR = ("SXX", "SYY", "SZZ", "SXY", "SXZ", "SYZ")
_VECTOR = ("DX", "DY", "DZ")
_AT_POINTS = {dat_tables.STRESSES: ("S", _TENSOR), dat_tables.PLASTIC_STRAIN: ("PEEQ", ("PEEQ",))}
_AT_NODES = {
    dat_tables.DISPLACEMENTS: ("U", _VECTOR),
    dat_tables.FORCES: ("RF", _VECTOR),
    dat_tables.TEMPERATURES: ("NT", ("TEMP",)),
}
# An axisymmetric model is solved as a wedge of two degrees, and its forces are printed for that.
_HALF_WEDGE = np.radians(1)
_WEDGES_PER_TURN = 180
# A plane element is solved as a solid one. By its shape and the number of points printed:
# how many layers of points that solid has through its thickness.
_LAYERS = {("TRIA", 2): 2, ("TRIA", 9): 3, ("QUAD", 1): 1, ("QUAD", 8): 2, ("QUAD", 27): 3}


def read(path: Path, earlier: Sequence[Path] = ()) -> list[Source]:
    """`path` is either of the two files, and `earlier` the runs that it restarts."""
    listing = sibling(path, ".dat") if path.suffix.lower() == ".inp" else path
    deck = read_deck(sibling(path, ".inp"), earlier)
    job = _Job(DatFile(listing, deck.removes_elements), deck, deck.model(listing.name))
    record(deck.timeline.reaches_its_end(Output.DAT, listing.name, job.increments[-1].time))
    fields = [job.field(kind) for kind in (*_AT_POINTS, *_AT_NODES) if job.steps_with(kind)]
    steps = [Step(index, index, one.time) for index, one in enumerate(job.increments)]
    source = Source(listing.name, job.model.mesh, steps, fields, [listing, *deck.files])
    return [replace(source, model=job.model.model, curves=job.totals(), forces=Forces.WHOLE)]


class _Job:
    def __init__(self, file: DatFile, deck: Deck, model: NumberedMesh) -> None:
        self._file = file
        self._deck = deck
        self._path = file.stamp.path
        self.model = model
        timeline = deck.timeline
        kept = [not (one.is_mode or timeline.is_perturbation(one.time)) for one in file.increments]
        self.increments: list[Increment] = load_history(self._path.name, file.increments, kept)
        self._force_factor = _WEDGES_PER_TURN if model.model is Modelling.AXISYMMETRIC else 1

    def steps_with(self, kind: bytes) -> list[int]:
        return [index for index, one in enumerate(self.increments) if kind in one.spans]

    def field(self, kind: bytes) -> Field:
        if kind in _AT_POINTS:
            return self._field_at_points(kind)
        name, components = _AT_NODES[kind]
        return nodal_field(
            self.model, name, components, set(self.steps_with(kind)), partial(self._listing, kind)
        )

    def totals(self) -> dict[str, Curve]:
        """The sums that TOTALS=YES or ONLY prints, a curve for each set."""
        names = {
            name for one in self.increments for name in one.spans.get(dat_tables.TOTAL_FORCE, {})
        }
        return {
            total_of("RF", name.decode(errors="replace")): Curve(
                _VECTOR, partial(self._total, name)
            )
            for name in sorted(names)
        }

    def _total(self, name: bytes) -> Floats:
        values = np.full((len(self.increments), 3), np.nan)
        for row, increment in zip(values, self.increments, strict=True):
            if name in increment.spans.get(dat_tables.TOTAL_FORCE, {}):
                row[:] = self._file.table(dat_tables.TOTAL_FORCE, increment, name).values[0]
        return self._force_factor * values

    def _listing(self, kind: bytes, index: int) -> Listing:
        listing = self._file.listing(kind, self.increments[index])
        if kind == dat_tables.FORCES:
            return replace(listing, values=self._force_factor * listing.values)
        if self.increments[index].in_local_axes and self.model.model is not Modelling.SOLID:
            raise local_axes(self._path)
        return listing

    def _field_at_points(self, kind: bytes) -> Field:
        (name, components), steps, model = _AT_POINTS[kind], self.steps_with(kind), self.model
        removed = self._deck.removes_elements
        first = self._file.listing(kind, self.increments[steps[0]])
        # Elements that are added later are in no listing before.
        later = (self._file.listing(kind, self.increments[index]) for index in steps[1:] if removed)
        self._check_elements(first, kind, steps[0])
        layout = PointLayout(
            model, chain([first], later), partial(_place, self._path.name, model.model), removed
        )

        def load(index: int, columns: Sequence[int]) -> list[Rows]:
            where = f"{self._path.name} at instant {self.increments[index].time:g}"
            return layout.arrange(self._listing(kind, index), columns, where)

        if model.model in (Modelling.AXISYMMETRIC, Modelling.PLANE_STRAIN):
            components = components[:4]
        field = Field(name, Location.GAUSS_POINTS, components, load, layout.patches, set(steps))
        field.in_local_axes = lambda index: self.increments[index].in_local_axes
        return field

    def _check_elements(self, first: Listing, kind: bytes, index: int) -> None:
        mesh, cells = self.model.mesh, self.model.cells.find(first.numbers)
        listed = np.bincount(cells[cells >= 0], minlength=mesh.cell_count) > 0
        sets = [printed.decode(errors="replace") for printed in self.increments[index].spans[kind]]
        is_whole = self._deck.removes_elements or all(
            listed[mesh.cell_groups.get(name, [])].all() for name in sets
        )
        if not is_whole or ((cells < 0).any() and not self._deck.skipped):
            raise BereminError(
                f"{self._path.name} does not list the elements that {self._deck.path.name} has in "
                f"{sets[0]}.",
                "If it is truncated, copy it again; else put beside it the deck that produced it.",
            )


def _place(
    label: str, model: Modelling | None, element: Element, count: int
) -> tuple[Rule, Callable[[Floats], Floats]]:
    layers = _LAYERS.get((element.shape, count), 0) if element.dimension == 2 else 1
    rule = next((rule for rule in RULES[element.shape] if len(rule) * layers == count), None)
    if rule is None:
        raise unknown_rule(label, element, count)
    if model == Modelling.SOLID:
        return rule, lambda values: values
    through = gauss(layers)
    if model == Modelling.PLANE_STRESS:
        # The stress varies through the thickness, so each point stays a site of its own.
        solid = rule * through
        return Rule(solid.points[:, :2], solid.weights / 2), lambda values: values
    return rule, partial(_merge_layers, through, model == Modelling.AXISYMMETRIC)


@np.errstate(invalid="ignore", over="ignore")
def _merge_layers(through: Rule, axisymmetric: bool, values: Floats) -> Floats:
    """The layers repeat one state; in AXIS each is first turned back to the plane z = 0."""
    layered = values.reshape(len(values), len(through), -1, values.shape[-1])
    if axisymmetric and values.shape[-1] == len(_TENSOR):
        angle = _HALF_WEDGE * through.points
        c, s = np.cos(angle), np.sin(angle)
        xx, yy, zz, xy, xz, yz = np.moveaxis(layered, -1, 0)
        radial = c * c * xx + s * s * zz + 2 * c * s * xz
        layered = np.stack([radial, yy, xx + zz - radial, c * xy + s * yz], axis=-1)
    return np.einsum("l,clpv->cpv", through.weights / 2, layered)
