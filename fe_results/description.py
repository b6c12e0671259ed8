"""What a result holds, for ``beremin info``, the report and a notebook."""

from collections import Counter
from collections.abc import Iterator

from catalogs.errors import BereminError, counted, listing
from fe_results.geometry.cloud import Cloud
from fe_results.geometry.mesh import Mesh
from fe_results.naming.quantities import Quantity
from fe_results.source import Field, Location, Source

Taken = dict[Quantity, str | BereminError | None]


def facts_of(source: Source, taken: Taken) -> Iterator[tuple[str, str]]:
    """Facts on a source and on what its fields are `taken` for, each with its heading."""
    mesh, steps = source.mesh, source.steps
    if isinstance(mesh, Cloud):
        yield "model", f"points with no mesh, whose volumes sum to {mesh.volumes.sum():.6g}"
    else:
        yield "model", source.model or "2D: LIRE_RESU needs MODELISATION"
    bounds = zip("xyz", mesh.points.min(axis=1), mesh.points.max(axis=1), strict=False)
    box = ", ".join(f"{axis} {low:.6g} to {high:.6g}" for axis, low, high in bounds)
    count = counted(mesh.node_count, "point" if mesh.is_cloud else "node")
    yield "mesh", f"{mesh.name}: {count}, {box or 'with no coordinates'}"
    kinds = Counter[str]()
    for block in mesh.blocks:
        kinds[block.element.name] += len(block)
    yield "cells", listing(f"{count} {kind}" for kind, count in kinds.items())
    yield "cell groups", listing(mesh.cell_groups, 60)
    yield "node groups", listing(mesh.node_groups, 60)
    times = listing(step.time for step in steps) if source.timed else "none in the file"
    yield "steps", f"{len(steps)}; instants: {times}"
    yield (
        "fields",
        "\n".join(_field(field, mesh) for field in source.fields if not field.is_member) or "none",
    )
    if source.curves:
        yield "curves", listing(source.curves, 60)
    lines = []
    for quantity, found in taken.items():
        text = f"none: {found.cause} {found.cure}" if isinstance(found, BereminError) else found
        lines.append(f"{quantity.value} ({quantity}): {text or '-'}")
    yield "taken for", "\n".join(lines)


def _field(field: Field, mesh: Mesh) -> str:
    names = listing(field.components) if any(field.components) else len(field.components)
    counts = sorted({len(patch.rule) for patch in field.patches if patch.rule})
    points = f" ({listing(counts)} a cell)" if counts else ""
    return f"{field.name}: {field.location}{points}; components: {names}{_extent(field, mesh)}"


def _extent(field: Field, mesh: Mesh) -> str:
    if field.location is Location.NODES:
        covered, count, noun = (
            mesh.node_count if field.nodes is None else field.nodes.sum(),
            mesh.node_count,
            "nodes",
        )
    else:
        sizes = (len(mesh.blocks[p.block] if p.cells is None else p.cells) for p in field.patches)
        covered, count, noun = sum(sizes), mesh.cell_count, "cells"
    is_partial = covered < count and not field.defect
    return f"; on part of the mesh only: {covered} of {count} {noun}" if is_partial else ""
