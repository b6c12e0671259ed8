"""CalculiX's .frd file, in text or binary: values at nodes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError
from catalogs.journal import record
from fe_results.geometry.elements import ELEMENTS, Element
from fe_results.readers.calculix.deck import Deck, read_deck, sibling
from fe_results.readers.calculix.frd_blocks import Frame, FrdFile
from fe_results.readers.calculix.timeline import Output, Timeline
from fe_results.readers.common.history import load_history
from fe_results.readers.common.listings import Listing, nodal_field
from fe_results.readers.common.numbered_mesh import NumberedMesh, numbered_mesh
from fe_results.source import Field, Forces, Modelling, Source, Step

_TYPES = {
    1: "HEXA8", 2: "PENTA6", 3: "TETRA4", 4: "HEXA20", 5: "PENTA15", 6: "TETRA10",
    7: "TRIA3", 8: "TRIA6", 9: "QUAD4", 10: "QUAD8",
}  # fmt: skip
# Here the nodes of the upright edges come before those of the top face.
_NODE_ORDERS = {
    "HEXA20": [*range(12), 16, 17, 18, 19, 12, 13, 14, 15],
    "PENTA15": [*range(9), 12, 13, 14, 9, 10, 11],
}
_ALIASES = {"DISP": "U", "PE": "PEEQ", "NDTEMP": "NT", "FORC": "RF"}


def read(path: Path, earlier: Sequence[Path] = ()) -> list[Source]:
    """The deck of the same name, if it is there, gives the sets and the kind of a 2D model."""
    file, deck_path = FrdFile(path), sibling(path, ".inp")
    deck = (
        read_deck(deck_path, earlier)
        if deck_path.exists()
        else Deck(deck_path, timeline=Timeline(now=None))
    )
    model = _model(file, deck)
    kept = [not (one.is_mode or deck.timeline.is_perturbation(one.time)) for one in file.frames]
    frames = load_history(path.name, file.frames, kept)
    if frames:
        record(deck.timeline.reaches_its_end(Output.FRD, path.name, frames[-1].time))
    names = dict.fromkeys(name for frame in frames for name in frame.blocks)
    fields = [_field(file, deck, model, frames, name) for name in names]
    steps = [Step(index, index, frame.time) for index, frame in enumerate(frames)]
    files = [path, *deck.files]
    return [
        Source(path.name, model.mesh, steps, fields, files, model=model.model, forces=Forces.WHOLE)
    ]


def _field(
    file: FrdFile, deck: Deck, model: NumberedMesh, frames: Sequence[Frame], name: str
) -> Field:
    blocks = {index: one.blocks[name] for index, one in enumerate(frames) if name in one.blocks}
    components = blocks[min(blocks)].components

    def listing_at(index: int) -> Listing:
        with file.stamp.reading():
            if blocks[index].components != components:
                raise ValueError(f"the components of {name} change")
            numbers, values = file.rows(blocks[index])
        return Listing(numbers, numbers, values)

    field = nodal_field(model, name, components, blocks, listing_at)
    field.alias = _ALIASES.get(name, name)
    # The file does not show its axes, but the deck does.
    if name == "STRESS":
        field.nodes = np.zeros(len(model.nodes), dtype=bool)
        nodes = model.nodes.find(listing_at(min(blocks)).numbers)
        field.nodes[nodes[nodes >= 0]] = True
        is_local = deck.has_orientations and bool(deck.local_requests & {"ELFILE", "ELEMENTOUTPUT"})
        field.in_local_axes = lambda index: is_local
    elif (
        name in ("DISP", "FORC")
        and deck.has_transforms
        and deck.local_requests & {"NODEFILE", "NODEOUTPUT"}
    ):
        cause = f"{name} of {file.stamp.path.name} is in the local axes of *TRANSFORM."
        field.defect = BereminError(cause, "Remove GLOBAL=NO from *NODE FILE.")
    return field


def _elements(file: FrdFile) -> list[tuple[Element, Modelling | None, Indices]]:
    """Beams are left out."""
    elements: list[tuple[Element, Modelling | None, Indices]] = []
    for code, rows in file.elements_by_type().items():
        if name := _TYPES.get(code):
            order = [0, *(1 + node for node in _NODE_ORDERS.get(name, range(rows.shape[1] - 1)))]
            elements.append((ELEMENTS[name], None, rows[:, order]))
    return elements


def _model(file: FrdFile, deck: Deck) -> NumberedMesh:
    path, nodes, elements = file.stamp.path, file.rows(file.nodes), _elements(file)
    if not deck.files or deck.is_restart:
        return numbered_mesh(path.name, *nodes, elements, {}, {})
    solids = deck.model(path.name)
    # Shells and beams are written expanded to solids too.
    elements = [(e, m, rows[solids.cells.find(rows[:, 0]) >= 0]) for e, m, rows in elements]
    model = numbered_mesh(path.name, *nodes, elements, deck.members("ELSET"), deck.members("NSET"))
    if solids.mesh.dimension != model.mesh.dimension:
        raise BereminError(
            f"{path.name} holds the plane elements of {deck.path.name} expanded to solids, whose "
            "volumes are not those of the model.",
            "Add OUTPUT=2D to *NODE FILE and *EL FILE, or read the .dat file.",
        )
    return replace(model, model=solids.model)
