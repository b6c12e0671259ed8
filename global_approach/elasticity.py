"""The elastic constant that links J to the stress intensity K."""

from typing import TypeVar

from catalogs.arrays import Floats

Number = TypeVar("Number", float, Floats)


def plane_strain_modulus(young: Number, poisson: Number) -> Number:
    """Return E' = E/(1 - ν²), in the unit of E. In plane strain, J = K²/E'."""
    return young / (1 - poisson**2)
