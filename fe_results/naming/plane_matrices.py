"""A 2D tensor that was written as a full 2 × 2 matrix, with nothing to say so but its values.

Four unnamed columns are usually XX YY ZZ XY, and nine a 3 × 3 matrix. But they may be XX XY YX YY,
which dolfinx pads with five zeros. The matrix is symmetric, so equal middle columns give it away.
"""

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from catalogs.journal import warn
from fe_results.naming.components import tensor_columns
from fe_results.naming.quantities import Pick
from fe_results.source import PLANE_MATRIX, Field, Modelling, Source

_EITHER = "Say which with CHAMP's NOM_CMP: [XX, YY, ZZ, XY], or [XX, XY, YX, YY]."


def reconsidered(pick: Pick, source: Source, model: Modelling | None) -> Pick:
    """The pick of a tensor, as a 2 × 2 matrix if its values show that it is one."""
    if source.mesh.dimension != 2 or len(pick.order) not in (4, 9):
        return pick
    values = loaded_values(pick.field, source)
    tolerance = 1e-6 * np.abs(values).max(initial=0)

    def is_zero(part: Floats) -> bool:
        return bool(np.abs(part).max(initial=0) <= tolerance)

    if not (is_zero(values[1] - values[2]) and is_zero(values[4:])) or is_zero(values[1:]):
        return pick
    order = (*PLANE_MATRIX, *["0"] * (len(values) - 4))
    as_matrix = Pick(pick.field, tensor_columns(pick.field, order, 2), order=order)
    # No symmetric 3 × 3 matrix has this pattern, and in plane stress a σzz would be 0.
    has_shear = not is_zero(values[1])
    if len(values) == 9 or (has_shear and model in (Modelling.PLANE_STRESS, None)):
        return as_matrix
    # Equal σyy and σzz with no shear are those of a body held at its sides.
    if is_zero(values[3]):
        return pick
    sign = f"{pick.field.name} has two equal middle columns, so it may be a full 2 × 2 matrix"
    if has_shear:
        raise BereminError(f"{sign}, which lacks the σzz of {model}.", _EITHER)
    chosen = as_matrix if model is Modelling.PLANE_STRESS else pick
    warn(Kind.PLANE_MATRIX, f"{sign}. It is read as {' '.join(chosen.order)}. {_EITHER}")
    return chosen


def loaded_values(field: Field, source: Source) -> Floats:
    """The columns at the last step at which they are not all 0, as (columns, values)."""
    columns = range(len(field.components))
    values = np.zeros((len(columns), 0))
    for step in reversed(source.steps):
        if field.has_step(step.index):
            parts = [rows(slice(None)) for rows in field.load(step.index, columns)]
            values = np.hstack([values[:, :0], *(part.reshape(len(columns), -1) for part in parts)])
            values = values[:, np.isfinite(values).all(axis=0)]
            if values.any():
                break
    return values
