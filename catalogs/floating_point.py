"""Lifts the processor's floating-point traps while we compute, inside a Code_Aster job alone.

Code_Aster has a division by zero or an overflow kill its job. Here ln 0 = -∞ is an ordinary value,
as it is in NumPy, SciPy and Matplotlib. The traps belong to a thread, and a new thread starts with
those of the one that made it, so that lifting them in the caller covers our own threads too.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

# More than C's fenv_t takes on any system.
_Environment = ctypes.c_uint64 * 16


class _Thread(threading.local):
    is_untrapped = False


_thread = _Thread()


@cache
def _c_library() -> ctypes.PyDLL:
    # PyDLL keeps the interpreter's lock, which is much quicker for so short a call.
    return ctypes.PyDLL("ucrtbase" if os.name == "nt" else None)


@contextmanager
def traps_lifted() -> Iterator[None]:
    """No trap within, and afterwards the setting that there was, whatever changed it meanwhile."""
    if "libaster" not in sys.modules:
        yield
        return
    saved, library, before = _Environment(), _c_library(), _thread.is_untrapped
    library.feholdexcept(saved)
    _thread.is_untrapped = True
    try:
        yield
    finally:
        _thread.is_untrapped = before
        library.fesetenv(saved)


def untrapped(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """For a function that users call, and that computes."""

    @wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        if _thread.is_untrapped or "libaster" not in sys.modules:
            return function(*arguments, **keywords)
        with traps_lifted():
            return function(*arguments, **keywords)

    return call
