"""The growth of voids in ductile fracture. These functions take plain arrays."""

from rice_tracey.on_arrays import triaxiality, void_growth

__all__ = ["triaxiality", "void_growth"]
