"""Work spread over the cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any

from catalogs.errors import BereminError
from catalogs.floating_point import untrapped

_MOST_THREADS = 4


def thread_count() -> int:
    """BEREMIN_THREADS, or else the cores that the process may use."""
    asked = os.environ.get("BEREMIN_THREADS")
    if asked is None:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return min(len(usable) or os.cpu_count() or 1, _MOST_THREADS)
    if not (asked.isdecimal() and int(asked) > 0):
        raise BereminError(f"BEREMIN_THREADS is {asked!r}.", "Set it to a whole number from 1.")
    return int(asked)


@contextmanager
def threaded_map(items: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """Like `map`, on as many threads as pay for that many items."""
    threads = min(thread_count(), items)
    if threads <= 1:
        yield map
        return
    pool = ThreadPoolExecutor(threads)

    def in_threads(work: Callable[[Any], Any], every: Iterable[Any]) -> Iterator[Any]:
        # In the caller's context, so that a finding reaches the command in progress.
        context = copy_context()
        return pool.map(lambda item: context.copy().run(untrapped(work), item), every)

    try:
        yield in_threads
    finally:
        pool.shutdown(cancel_futures=True)
