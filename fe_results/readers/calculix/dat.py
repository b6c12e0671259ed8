"""CalculiX's .dat file, with the mesh of the .inp file of the same name."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from catalogs.journal import warn
from fe_results.elements import Element
from fe_results.quadrature import Rule, gauss
from fe_results.readers.calculix.deck import Deck, read_deck
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.listings import Listing, PointLayout, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh
from fe_results.readers.common.solid_elements import RULES, unknown_rule
from fe_results.readers.common.text_blocks import Span, mapped, read_span
from fe_results.source import Field, Location, Modelling, Rows, Source, Step

_TENSOR = ("SXX", "SYY", "SZZ", "SXY", "SXZ", "SYZ")
_AT_POINTS = {b"stresses": ("S", _TENSOR), b"equivalent plastic strain": ("PEEQ", ("PEEQ",))}
_AT_NODES = {
    b"displacements": ("U", ("DX", "DY", "DZ")),
    b"forces": ("RF", ("DX", "DY", "DZ")),
    b"temperatures": ("NT", ("TEMP",)),
}
_HEADING = re.compile(rb"\s*([a-z ]+?) ?(?:\(.*\))? ?for set (.*?) and time\s+(\S+)\s*")
_LOST_EXPONENT = re.compile(rb"(\d)([-+]\d{3})")
_HALF_WEDGE = np.radians(1)
# A plane element is solved as a solid one. By its shape and the number of points printed:
# how many layers of points that solid has through its thickness.
_LAYERS = {("TRIA", 2): 2, ("TRIA", 9): 3, ("QUAD", 1): 1, ("QUAD", 8): 2, ("QUAD", 27): 3}


@dataclass
class _Increment:
    time: float
    spans: dict[bytes, dict[bytes, Span]] = field(default_factory=dict)


def sibling(path: Path, suffix: str) -> Path:
    """The job's file with another extension, in either letter case."""
    upper = path.with_suffix(suffix.upper())
    return (
        upper
        if upper.exists() and not path.with_suffix(suffix).exists()
        else path.with_suffix(suffix)
    )


def read(path: Path) -> list[Source]:
    """`path` is either of the two files."""
    listing = sibling(path, ".dat") if path.suffix.lower() == ".inp" else path
    file = _File(listing)
    deck = read_deck(sibling(path, ".inp"))
    model = deck.model(listing.name)
    fields = []
    for kind, (name, components) in (_AT_POINTS | _AT_NODES).items():
        held = {i for i, increment in enumerate(file.increments) if kind in increment.spans}
        if held and kind in _AT_NODES:
            fields.append(nodal_field(model, name, components, held, partial(file.listing, kind)))
        elif held:
            fields.append(_field_at_points(file, deck, model, kind, held))
    if len(file.increments) < deck.printing_steps:
        warn(
            "stopped run",
            f"{deck.path.name} prints in {deck.printing_steps} steps, and {listing.name} holds "
            f"{len(file.increments)} increments: the run stopped early, or the file is truncated.",
        )
    steps = [Step(i, i, increment.time) for i, increment in enumerate(file.increments)]
    files = [listing, *deck.files]
    return [Source(listing.name, model.mesh, steps, fields, files, model=model.model)]


def _field_at_points(
    file: "_File", deck: Deck, model: NumberedMesh, kind: bytes, steps: set[int]
) -> Field:
    path, (name, components) = file.stamp.path, _AT_POINTS[kind]
    first = file.listing(kind, min(steps))
    cells = model.cells.find(first.numbers)
    listed = np.bincount(cells[cells >= 0], minlength=model.mesh.cell_count) > 0
    sets = [printed.decode(errors="replace") for printed in file.increments[min(steps)].spans[kind]]
    if ((cells < 0).any() and not deck.skipped) or not all(
        listed[model.mesh.cell_groups.get(printed, [])].all() for printed in sets
    ):
        raise BereminError(
            f"{path.name} does not list the elements that {deck.path.name} has in {sets[0]}.",
            "If it is truncated, copy it again; else put beside it the deck that produced it.",
        )
    layout = PointLayout(model, first, partial(_place, path.name, model.model))
    if model.model in (Modelling.AXISYMMETRIC, Modelling.PLANE_STRAIN):
        components = components[:4]
    load = partial(_load, file, layout, kind)
    found = Field(name, Location.GAUSS_POINTS, components, load, layout.patches, steps)
    found.local_axes = kind in file.in_local_axes
    if found.local_axes and model.model != Modelling.SOLID:
        found.defect = _local_axes(path)
    return found


def _local_axes(path: Path) -> BereminError:
    cure = "Add GLOBAL=YES to *EL PRINT and *NODE PRINT."
    return BereminError(f"{path.name} has values in local axes.", cure)


class _File:
    def __init__(self, path: Path) -> None:
        self.stamp = Unchanged(path)
        self.increments: list[_Increment] = []
        self.in_local_axes: set[bytes] = set()
        if not path.stat().st_size:
            raise BereminError(f"{path.name} is empty.", "Add *EL PRINT with S, PEEQ to the deck.")
        with mapped(path) as data:
            if data[-1:] != b"\n":
                raise ValueError("it ends in the middle of a line")
            gap = b"\n\r\n" if data[-2:] == b"\r\n" else b"\n\n"
            at, cut_short = 0, False
            sizes: dict[tuple[bytes, ...], int] = {}
            while (at := data.find(b" and time ", at)) >= 0:
                start, end = data.rfind(b"\n", 0, at) + 1, data.find(b"\n", at)
                heading = _HEADING.fullmatch(data[start:end][:500])
                start = end + len(gap)
                at = data.find(gap, start - 1) if data[start : start + 1] else start
                at = len(data) if at < 0 else at
                if heading and heading[1] in _AT_POINTS | _AT_NODES:
                    self._add(heading[1], heading[2], float(heading[3]), (start, at))
                if heading:
                    cut_short = at - start < sizes.setdefault(heading.group(1, 2), at - start)
            if cut_short:
                raise ValueError("its last table is shorter than at the first increment")
        if not self.increments:
            raise BereminError(
                f"{path.name} has none of the output of CalculiX's *EL PRINT or *NODE PRINT.",
                "Add *EL PRINT with S, PEEQ to the deck. For Abaqus, name the .fil file.",
            )

    def _add(self, kind: bytes, name: bytes, time: float, span: Span) -> None:
        last = self.increments[-1] if self.increments else None
        if last is None or last.time != time or name in last.spans.get(kind, {}):
            self.increments.append(_Increment(time))
        self.increments[-1].spans.setdefault(kind, {})[name] = span

    def listing(self, kind: bytes, index: int) -> Listing:
        """One quantity at one increment, over all the sets printed."""
        spans = self.increments[index].spans[kind].values()
        with self.stamp.reading():
            rows = np.vstack([self._rows(kind, read_span(self.stamp, span)) for span in spans])
            labels = 2 if kind in _AT_POINTS else 1
            if not (np.abs(rows[:, :labels]) < 2**31).all():
                raise ValueError("an element or a node has no valid number")
            numbers = rows[:, :labels].astype(int)
            return Listing(numbers[:, 0], numbers[:, -1], rows[:, labels:])

    def _rows(self, kind: bytes, text: bytes) -> Floats:
        width = 2 + len(_AT_POINTS[kind][1]) if kind in _AT_POINTS else 1 + len(_AT_NODES[kind][1])
        if not text.strip():
            raise ValueError(f"its {kind.decode()} end at their heading")
        try:
            rows = np.loadtxt(io.BytesIO(text), ndmin=2, comments=None)
        except ValueError:
            # A row in local axes ends with the name of its orientation.
            plain, marked = re.subn(rb"(?m)(?<=\d) +(?!NaN|Inf)[A-Za-z_]\S*[ \r]*$", b"", text)
            if marked and kind in _AT_NODES:
                raise _local_axes(self.stamp.path) from None
            self.in_local_axes |= {kind} if marked and kind == b"stresses" else set()
            plain = _LOST_EXPONENT.sub(rb"\1E\2", plain)
            rows = np.loadtxt(io.BytesIO(plain), ndmin=2, comments=None)
        if rows.shape[1] != width:
            raise ValueError(f"its {kind.decode()} have {rows.shape[1]} columns")
        return rows


def _load(
    file: _File, layout: PointLayout, kind: bytes, index: int, columns: Sequence[int]
) -> list[Rows]:
    where = f"{file.stamp.path.name} at instant {file.increments[index].time:g}"
    return layout.arrange(file.listing(kind, index), columns, where)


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
