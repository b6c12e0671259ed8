"""Names for the array types used throughout, and the bound on what they may hold."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalogs.errors import BereminError

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

# Solvers mark a missing value with a huge one, and no unit makes a true one this large.
LARGEST_VALUE = 1e30


def checked(
    name: str, values: ArrayLike, shape: tuple[int, ...] | None = None, positive: bool = False
) -> Floats:
    """A caller's argument as an array of finite numbers, of a `shape` if one is needed."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise BereminError(
            f"{name} is no array of numbers.", "Give rows of equal length."
        ) from None
    if shape is not None and array.shape != shape:
        cause = f"{name} has the shape {array.shape}, and not {shape}."
        raise BereminError(cause, "Give arrays of matching lengths.")
    if not np.isfinite(array).all() or (positive and (array <= 0).any()):
        kind = "positive" if positive else "finite"
        raise BereminError(f"a value of {name} is not {kind}.", f"Give {kind} numbers.")
    return array
