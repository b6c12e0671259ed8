"""Checks of a result itself, whatever is computed on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import listing
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.mesh import Mesh


def doubtful_cells(mesh: Mesh, chunks: Sequence[Chunk]) -> Iterator[Finding]:
    """Cells whose volume means little: flat, inverted, or behind the axis."""
    against_the_rest, (radius, axis) = [], "yx" if mesh.radial_axis else "xy"
    for block in {chunk.block for chunk in chunks}:
        cells = np.concatenate([chunk.cells for chunk in chunks if chunk.block == block])
        mirrored = np.concatenate([chunk.mirrored for chunk in chunks if chunk.block == block])
        against_the_rest.append(cells[mirrored != (mirrored.mean() > 0.5)])
    faults = (
        (
            Kind.FLAT_CELLS,
            [chunk.flat for chunk in chunks],
            "flat cells, which add no volume: {}. Check the mesh.",
        ),
        (
            Kind.TANGLED_CELLS,
            [chunk.tangled for chunk in chunks],
            "cells inverted in part (det J changes sign), whose volume means little: {}. "
            "Check their nodes' order.",
        ),
        (
            Kind.INVERTED_CELLS,
            against_the_rest,
            "cells inverted with respect to the others: {}. That is harmless in a mirrored part "
            "of the mesh; if they overlap their neighbours, mend it.",
        ),
        (
            Kind.NEGATIVE_RADIUS,
            [chunk.behind_axis for chunk in chunks],
            f"cells at a negative radius ({radius} < 0), counted with |{radius}|: {{}}. The axis "
            f"is taken to be {axis}, and a mesh on both sides of it is counted twice. If the "
            f"axis is {radius}, write AXE: {radius.upper()} in LIRE_RESU.",
        ),
    )
    for kind, parts, message in faults:
        cells = np.concatenate([np.empty(0, dtype=int), *parts])
        if cells.size:
            names = listing(map(mesh.cell_name, cells[:5].tolist()))
            more = f" and {cells.size - 5} more" if cells.size > 5 else ""
            yield doubt(kind, "the mesh has " + message.format(names + more))
