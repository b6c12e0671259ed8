"""Void growth for a caller who has plain arrays, and needs no file or table."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, checked
from catalogs.errors import BereminError, suggest
from fe_results.tensors import stress_history
from rice_tracey import formulas


def triaxiality(stresses: ArrayLike) -> Floats:
    """T, the mean stress over von Mises's stress, as (steps, points).

    `stresses` is (steps, points, 4 or 6), in the order XX, YY, ZZ, XY, XZ, YZ.

    Parameters
    ----------
    stresses : (steps, points, 4 or 6) the Cauchy stress, in any one unit.

    >>> triaxiality([[[600, 0, 0, 0], [600, 600, 0, 0]]]).round(3).tolist()
    [[0.333, 0.667]]
    """
    tensors, shape = stress_history(stresses)
    return formulas.triaxiality(tensors).reshape(shape)


def void_growth(
    stresses: ArrayLike,
    plastic_strain: ArrayLike,
    law: Literal["RICE_TRACEY", "HUANG"] = "RICE_TRACEY",
    alpha: float | None = None,
) -> Floats:
    """R/R0 as (steps, points), from the cumulated `plastic_strain` as (steps, points).

    `alpha` is by default the law's own. In the example, simple tension gives exp(0.283·√e·p).

    Parameters
    ----------
    stresses : (steps, points, 4 or 6) the Cauchy stress, in any one unit.
    plastic_strain : (steps, points) the cumulated plastic strain p, as a fraction.
    law : Rice and Tracey's (1969), Δ ln(R/R0) = α·exp(1.5 T)·Δp, or Huang's (1991).
    alpha : α, or None.

    >>> void_growth([[[600, 0, 0, 0]], [[700, 0, 0, 0]]], [[0.1], [0.5]]).round(4).tolist()
    [[1.0478], [1.2628]]
    """
    if law not in formulas.LAWS:
        raise BereminError(f"{law} is no law of growth.", suggest(law, formulas.LAWS, "laws"))
    growth, usual_alpha = formulas.LAWS[law]
    triaxialities = triaxiality(stresses)
    strains = checked("plastic_strain", plastic_strain, triaxialities.shape)
    increments = np.diff(strains, axis=0, prepend=0).clip(min=0)
    total = growth(triaxialities, increments).cumsum(axis=0)
    return formulas.ratio(total, usual_alpha if alpha is None else alpha)
