"""Keeps the memory of one step for the next."""

import ctypes
import sys
from functools import cache

# glibc's names for the settings, and the highest values that it would choose by itself.
_TRIM_THRESHOLD, _MMAP_THRESHOLD = (-1, 64 << 20), (-3, 32 << 20)


@cache
def keep_freed_memory() -> None:
    """Inside a job, glibc hands our arrays back to the system at each step.

    Asking for them again takes up to half our time. This lets it keep 64 MB at hand.
    """
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        tune(*_TRIM_THRESHOLD)
        tune(*_MMAP_THRESHOLD)
