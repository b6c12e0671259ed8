"""What is done to the values of a field as they are read, as (columns, cells, points or nodes)."""

from typing import Any

import numpy as np

from catalogs.arrays import LARGEST_VALUE, Floats, Indices
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing
from fe_results.geometry.elements import Element, linear_form
from fe_results.naming.quantities import Pick, Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Source, Step

# Above this share of the largest component, one that should be 0 is no rounding.
_NEGLIGIBLE = 0.01


def with_corner_values_spread(
    result: Result, pick: Pick, quantity: Quantity, element: Element, at_nodes: Floats
) -> Floats:
    """Nodal values of quadratic cells, made linear if they were written at the corners alone.

    Such writers leave NaN at the other nodes, or 0.
    """
    corners, others = np.split(at_nodes, [element.corner_count], axis=-1)
    if not others.size or (np.abs(others[0, 0, 0]) > 0):
        return at_nodes
    if np.isnan(others).all() and not np.isnan(corners).all():
        result.note(f"{pick.field.name} has values at the corners alone, and is taken as linear")
    elif not others.any() and _zeros_are_gaps(result, quantity, corners):
        result.caution(
            Kind.CORNER_VALUES,
            f"{pick.field.name} is 0 at every mid-side node of its {element.name}, so it is taken "
            "as written at the corners alone, and as linear. Check how it was written.",
        )
    else:
        return at_nodes
    result.has_corner_values |= quantity is Quantity.STRESS
    return corners @ linear_form(element).shapes(element.nodes)


def _zeros_are_gaps(result: Result, quantity: Quantity, corners: Floats) -> bool:
    """A plastic zone may touch a few corners and no other node. A stress cannot."""
    share = corners.any(axis=0).mean()
    return bool(share > (0 if quantity is Quantity.STRESS or result.has_corner_values else 0.5))


class NotFinite(BereminError):
    """The refusal of a value that is not finite at a `step`. Earlier ones of `source` may serve."""

    def __init__(self, cause: str, cure: str, source: Source, step: Step) -> None:
        super().__init__(cause, cure)
        self.source, self.step = source, step

    def __reduce__(self) -> tuple[Any, ...]:
        """Sent to another process, it leaves the open files behind."""
        return BereminError, (self.cause, self.cure, self.keyword)


def require_finite(result: Result, pick: Pick, values: Floats, cells: Indices, step: Step) -> None:
    """Refuse a NaN, and the huge number by which some solvers mark a missing value."""
    if -LARGEST_VALUE < values.min() <= values.max() < LARGEST_VALUE:
        return
    wrong = ~(np.abs(values) < LARGEST_VALUE)
    row = wrong.any(axis=(0, 2)).argmax()
    problem = what_is_wrong(values[:, row][wrong[:, row]][0])
    raise NotFinite(
        f"{pick.field.name} of {result.source.label} {problem} "
        f"at instant {step.time:.10g} in the cell {result.mesh.cell_name(cells[row])}.",
        "The solver diverged there, removed the cell or did not write it: compute the result "
        "again, pick earlier instants, or name a zone without that cell.",
        result.source,
        step,
    )


def what_is_wrong(value: float) -> str:
    """For a message: what a value that cannot be used is."""
    if np.isnan(value):
        return "is NaN or missing"
    if np.isinf(value):
        return "is infinite"
    return f"has the value {value:.3g}, beyond the limit of {LARGEST_VALUE:g} for a true one,"


def assembled(result: Result, pick: Pick, values: Floats) -> Floats:
    """A tensor's components: 0 for one with no column, and the mean for one with two."""
    by_column = dict(zip([c for columns in pick.columns for c in columns], values, strict=True))
    tensor = np.zeros((len(pick.columns), *values.shape[1:]))
    for component, columns in zip(tensor, pick.columns, strict=True):
        for column in columns:
            component += by_column[column] / len(columns)
    for upper, lower in (columns for columns in pick.columns if len(columns) == 2):
        if np.abs(by_column[upper] - by_column[lower]).max() > 1e-3 * np.abs(values).max():
            if pick.field.must_be_symmetric:
                raise BereminError(
                    f"read as matrices, {listing(pick.field.members, 4)} are not symmetric, so "
                    "they are stored in another way.",
                    "Name a variable for each component in CHAMP's SOURCE, and their axes in "
                    "NOM_CMP.",
                )
            result.caution(
                Kind.UNSYMMETRIC_TENSOR,
                f"{pick.field.name} is not symmetric, and its symmetric part is used. "
                "Check that it is the Cauchy stress.",
            )
    return tensor


def check_plane(result: Result, pick: Pick, quantity: Quantity, tensor: Floats) -> None:
    """In 2D, the components that the model takes to be 0 are."""
    # A solver that says so itself may solve plane stress as a thin solid, whose σzz is not quite 0.
    has_no_zz = (
        quantity is Quantity.STRESS
        and result.model is Modelling.PLANE_STRESS
        and not result.source.model
    )
    if not (has_no_zz or len(pick.order) == 6):
        return
    sizes = np.abs(tensor).max(axis=(1, 2))
    if len(pick.order) == 6 and sizes[4:].max() > _NEGLIGIBLE * sizes.max():
        result.caution(
            Kind.SHEAR_OUT_OF_THE_PLANE,
            f"read as {' '.join(pick.order)}, {pick.field.name} has shears out of "
            "the plane of a 2D model. If its columns are in another order, give NOM_CMP.",
        )
    if has_no_zz and sizes[2] > _NEGLIGIBLE * sizes.max():
        result.caution(
            Kind.STRESS_OUT_OF_THE_PLANE,
            f"σzz reaches {sizes[2]:.4g} in {pick.field.name}, though it is 0 in C_PLAN. Check "
            "MODELISATION, and the order of the columns, which CHAMP's NOM_CMP can give.",
        )
