"""CalculiX's .frd file, in ASCII: values at nodes, in columns of fixed width."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.elements import ELEMENTS, Element
from fe_results.readers.calculix.dat import sibling
from fe_results.readers.calculix.deck import read_deck
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.listings import Listing, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh, numbered_mesh
from fe_results.readers.common.text_blocks import Span, mapped, read_span
from fe_results.source import Modelling, Source, Step

_TYPES = {
    1: "HEXA8", 2: "PENTA6", 3: "TETRA4", 4: "HEXA20", 5: "PENTA15", 6: "TETRA10",
    7: "TRIA3", 8: "TRIA6", 9: "QUAD4", 10: "QUAD8",
}  # fmt: skip
_BEAMS = (11, 12)
# Here the nodes of the upright edges come before those of the top face.
_NODE_ORDERS = {
    "HEXA20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
    "PENTA15": [*range(9), 12, 13, 14, 9, 10, 11],
}
_ALIASES = {"DISP": "U", "PE": "PEEQ", "NDTEMP": "NT", "FORC": "RF"}
_BLOCK = re.compile(rb"\n( {4}2C| {4}3C|  100C)([^\n]*)((?:\n -[45][^\n]*)*)")
_VALUE = 12


def read(path: Path) -> list[Source]:
    """The deck of the same name, if it is there, gives the sets and the kind of a 2D model."""
    stamp = Unchanged(path)
    spans: dict[bytes, Span] = {}
    blocks: dict[str, dict[int, Span]] = {}
    components: dict[str, tuple[str, ...]] = {}
    times: dict[bytes, float] = {}
    with mapped(path) as data:
        at = 0
        while found := _BLOCK.search(data, at):
            kind, heading, names = found.groups()
            at = data.find(b"\n -3", found.end())
            if int(heading.split()[-1]) != 1:
                cause = f"{path.name} is a binary or short-format .frd file."
                raise BereminError(
                    cause, "Ask for *NODE FILE and *EL FILE, which ccx writes as text."
                )
            if at < 0:
                raise ValueError("it ends within a block")
            if kind != b"  100C":
                spans[kind.strip()] = (found.end() + 1, at)
                continue
            name, *listed = (line[5:13].decode().strip() for line in names.split(b"\n")[1:])
            times.setdefault(heading[:18], float(heading[6:18]))
            blocks.setdefault(name, {})[list(times).index(heading[:18])] = (found.end() + 1, at)
            components[name] = tuple(component for component in listed if component != "ALL")
        if not data[-20:].rstrip().endswith(b"9999"):
            raise ValueError("it has no end mark")
    model, files = _model(stamp, spans)
    fields = []
    for name, by_step in blocks.items():
        listing_at = partial(_listing, stamp, by_step, len(components[name]))
        field = nodal_field(model, name, components[name], by_step, listing_at)
        field.alias = _ALIASES.get(name, name)
        if name == "STRESS":
            field.nodes = np.zeros(len(model.nodes), dtype=bool)
            nodes = model.nodes.find(listing_at(min(by_step)).numbers)
            field.nodes[nodes[nodes >= 0]] = True
        fields.append(field)
    steps = [Step(index, index, time) for index, time in enumerate(times.values())]
    return [Source(path.name, model.mesh, steps, fields, files, model=model.model)]


def _table(text: bytes, width: int) -> tuple[Indices, Floats]:
    """Rows of " -1", a number of 10 characters and values; " -2" continues a row past six."""
    text = re.sub(rb"\n -2 {10}", b"", text.replace(b"\r", b""))
    row = np.dtype(
        [("key", "S3"), ("number", "S10"), ("values", f"S{_VALUE}", (width,)), ("end", "S1")]
    )
    rows = np.frombuffer(text + b"\n" if text else b"", dtype=row)
    if (rows["key"] != b" -1").any() or (rows["end"] != b"\n").any():
        raise ValueError("its values are not in columns of 12 characters")
    return rows["number"].astype(int), rows["values"].astype(float)


def _listing(stamp: Unchanged, spans: dict[int, Span], width: int, index: int) -> Listing:
    with stamp.reading():
        start, end = spans[index]
        numbers, values = _table(read_span(stamp, (start, max(start, end))), width)
    return Listing(numbers, numbers, values)


def _elements(text: bytes) -> list[tuple[Element, Modelling | None, Indices]]:
    by_type: dict[int, list[list[int]]] = {}
    for record in (b"\n" + text.replace(b"\r", b"")).split(b"\n -1")[1:]:
        heading, _, listed = record.partition(b"\n -2")
        listed = listed.replace(b"\n -2", b"")
        nodes = [int(listed[at : at + 10]) for at in range(0, len(listed), 10)]
        by_type.setdefault(int(heading[10:15]), []).append([int(heading[:10]), *nodes])
    elements: list[tuple[Element, Modelling | None, Indices]] = []
    for code, listed_rows in by_type.items():
        if code not in _BEAMS:
            rows, name = np.array(listed_rows), _TYPES[code]
            order = [0, *(1 + node for node in _NODE_ORDERS.get(name, range(rows.shape[1] - 1)))]
            elements.append((ELEMENTS[name], None, rows[:, order]))
    return elements


def _model(stamp: Unchanged, spans: dict[bytes, Span]) -> tuple[NumberedMesh, list[Path]]:
    path, deck_path = stamp.path, sibling(stamp.path, ".inp")
    nodes = _table(read_span(stamp, spans[b"2C"]), 3)
    elements = _elements(read_span(stamp, spans[b"3C"]))
    if not deck_path.exists():
        return numbered_mesh(path.name, *nodes, elements, {}, {}), [path]
    deck = read_deck(deck_path)
    solids = deck.model(path.name)
    kind = solids.model
    # Shells and beams are written expanded to solids too.
    elements = [(e, m, rows[solids.cells.find(rows[:, 0]) >= 0]) for e, m, rows in elements]
    model = numbered_mesh(path.name, *nodes, elements, deck.members("ELSET"), deck.members("NSET"))
    if (kind == Modelling.SOLID) != (model.mesh.dimension == 3):
        raise BereminError(
            f"{path.name} holds the plane elements of {deck_path.name} expanded to solids, whose "
            "volumes are not those of the model.",
            "Add OUTPUT=2D to *NODE FILE and *EL FILE, or read the .dat file.",
        )
    return replace(model, model=kind), [path, *deck.files]
