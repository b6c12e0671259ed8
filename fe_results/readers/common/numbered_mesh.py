"""A mesh whose nodes and elements a file calls by number."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError, listing
from fe_results.geometry.elements import Element
from fe_results.geometry.mesh import CellBlock, Mesh, Numbering
from fe_results.source import Modelling


@dataclass
class NumberedMesh:
    """A mesh whose nodes and elements the file calls by number."""

    mesh: Mesh
    model: Modelling | None
    nodes: Numbering
    cells: Numbering


def numbered_mesh(
    label: str,
    node_numbers: Indices,
    points: Floats,
    elements: Iterable[tuple[Element, Modelling | None, Indices]],
    element_sets: Mapping[str, Indices],
    node_sets: Mapping[str, Indices],
) -> NumberedMesh:
    """`points` is (nodes, axes). An element's row holds its number, then those of its nodes."""
    listed = [entry for entry in elements if len(entry[2])]
    dimension = max((element.dimension for element, _, _ in listed), default=0)
    listed = [entry for entry in listed if entry[0].dimension == dimension]
    models = {model for _, model, _ in listed}
    if len(models) > 1:
        raise BereminError(
            f"{label} mixes {listing(sorted(map(str, models)))} elements.",
            "Their volumes do not add up: keep one kind in a model.",
        )
    nodes, blocks = Numbering(node_numbers), []
    for element in dict.fromkeys(element for element, _, _ in listed):
        rows = np.vstack([rows for other, _, rows in listed if other is element])
        blocks.append(CellBlock(element, nodes.find(rows[:, 1:]), rows[:, 0]))
    mesh = Mesh(label, points.T, blocks, ignores_case=True)
    cells = Numbering(np.concatenate([block.numbers for block in blocks]))
    mesh.cell_groups, mesh.node_groups = _groups(cells, element_sets), _groups(nodes, node_sets)
    return NumberedMesh(mesh, models.pop(), nodes, cells)


def _groups(numbering: Numbering, sets: Mapping[str, Indices]) -> dict[str, Indices]:
    found = {name.upper(): np.unique(numbering.find(numbers)) for name, numbers in sets.items()}
    return {name: members[members >= 0] for name, members in found.items()}


def joined(parts: Sequence[Indices]) -> Indices:
    """Numbers from several lines or records."""
    return np.concatenate([np.empty(0, dtype=int), *parts])
