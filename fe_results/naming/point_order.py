"""Integration points in another order than the format's usual one."""

from collections.abc import Sequence
from dataclasses import replace

from catalogs.errors import BereminError, listing
from fe_results.geometry.mesh import Mesh
from fe_results.source import Field, Patch, Source


def with_points_reordered(source: Source, cell_type: str, order: Sequence[int]) -> Source:
    """The source whose k-th value in each such cell lies at the usual point `order[k]`, from 1."""
    if sorted(order) != list(range(1, len(order) + 1)):
        raise BereminError(
            f"{listing(order)} is not an order of {len(order)} points.",
            f"Give each number from 1 to {len(order)} once.",
        )

    patches = (patch for field in source.fields for patch in field.patches if patch.rule)
    kinds = {_kind_of(source.mesh, patch) for patch in patches}
    if (cell_type, len(order)) not in kinds:
        raise BereminError(
            f"{source.label} has no {cell_type} with {len(order)} integration points.",
            f"It has: {listing(f'{name} with {count}' for name, count in sorted(kinds))}.",
        )
    fields = [reordered_field(source.mesh, field, cell_type, order) for field in source.fields]
    return replace(source, fields=fields)


def reordered_field(mesh: Mesh, field: Field, cell_type: str, order: Sequence[int]) -> Field:
    """The same for one field."""

    def reordered(patch: Patch) -> Patch:
        if patch.rule is None or _kind_of(mesh, patch) != (cell_type, len(order)):
            return patch
        rule = patch.rule.taken([point - 1 for point in order])
        return replace(patch, rule=rule, point_order=order, order_is_unknown=False)

    return replace(field, patches=list(map(reordered, field.patches)))


def _kind_of(mesh: Mesh, patch: Patch) -> tuple[str, int]:
    return mesh.blocks[patch.block].element.name, len(patch.rule or ())
