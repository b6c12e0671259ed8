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
# Work on many moduli or draws is done on about so many values at a time, to bound its memory.
VALUES_PER_BATCH = 400_000


def checked(
    name: str, values: ArrayLike, shape: tuple[int, ...] | None = None, positive: bool = False
) -> Floats:
    """A caller's argument as an array of finite numbers, of a `shape` if one is needed."""
    try:
        with_mask: Floats = np.ma.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise BereminError(
            f"{name} is no array of numbers.", "Give rows of equal length."
        ) from None
    if np.ma.is_masked(with_mask):
        raise BereminError(
            f"{name} has masked values, and every value counts here.",
            "Leave them out of every argument, as values.compressed() does, or fill them.",
        )
    array = np.asarray(with_mask)
    if shape is not None and array.shape != shape:
        cause = f"{name} has the shape {array.shape}, and not {shape}."
        raise BereminError(cause, "Give arrays of matching lengths.")
    if not np.isfinite(array).all() or (positive and (array <= 0).any()):
        kind = "positive" if positive else "finite"
        raise BereminError(f"a value of {name} is not {kind}.", f"Give {kind} numbers.")
    return array


def without_mask(values: Any) -> Any:
    """A masked array as a plain one, with NaN for what is masked. Anything else as it is."""
    if not hasattr(values, "mask") or not isinstance(values, np.ma.MaskedArray):
        return values
    return np.ma.filled(values.astype(float), np.nan) if np.ma.is_masked(values) else values.data


def snapshot(values: ArrayLike) -> np.ndarray:
    """A caller's array, which the caller can no longer change: a copy, unless it is read-only."""
    array = np.asarray(without_mask(np.ma.asarray(values)))
    if not isinstance(values, np.ndarray):
        return array.copy()
    owner = values
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    return array.copy() if values.flags.writeable or owner.flags.writeable else array
