"""The one refusal of a crack that is longer than its specimen."""

import numpy as np
from numpy.typing import ArrayLike

from catalogs.errors import BereminError


def check_crack_length(cracks: ArrayLike, widths: ArrayLike) -> None:
    """Refuse a crack that leaves no ligament."""
    for crack, width in np.broadcast(cracks, widths):
        if crack >= width:
            cause = f"a crack of {crack:g} is no shorter than its specimen's W = {width:g}."
            raise BereminError(cause, "A crack cannot be longer than W: check the unit.", ("A0",))
