"""How the library speaks without printing: a logger, findings and a hook for progress."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from catalogs.concepts.findings import Finding, doubt, merged
from catalogs.errors import BereminWarning

Advance = Callable[[int], None]
ProgressDisplay = Callable[[str, int], AbstractContextManager[Advance]]

log = logging.getLogger("beremin")
log.addHandler(logging.NullHandler())


_collected: ContextVar[list[Finding] | None] = ContextVar("findings", default=None)


def record(*findings: Finding | None) -> None:
    """Hand findings to the command in progress. Outside any, announce them at once."""
    found = [finding for finding in findings if finding]
    collected = _collected.get()
    if collected is None:
        announce(found)
    else:
        collected += found


def warn(kind: str, message: str, subject: str = "") -> None:
    """Record a doubt on what is being read."""
    record(doubt(kind, message, subject))


@contextmanager
def collecting() -> Iterator[list[Finding]]:
    """Keep the findings that are recorded meanwhile, and announce none."""
    collected: list[Finding] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


_listeners: ContextVar[tuple[Callable[[Finding], None], ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(receive: Callable[[Finding], None]) -> Iterator[None]:
    """Hand each doubt that is announced to `receive`, whatever Python's filters make of it."""
    token = _listeners.set((*_listeners.get(), receive))
    try:
        yield
    finally:
        _listeners.reset(token)


def announce(findings: Iterable[Finding], callers: int = 0) -> None:
    """Issue a `BereminWarning` for each kind of doubt, at the line that many `callers` up."""
    for finding in merged(finding for finding in findings if finding.is_doubt):
        for receive in _listeners.get():
            receive(finding)
        warnings.warn(BereminWarning(finding.message, finding.kind), stacklevel=2 + callers)


@contextmanager
def _no_display(label: str, total: int) -> Iterator[Advance]:
    yield lambda amount: None


progress_display: ContextVar[ProgressDisplay] = ContextVar("progress", default=_no_display)


def progress(label: str, total: int) -> AbstractContextManager[Advance]:
    """Announce `total` units of work. The context gives a function to call as they are done."""
    return progress_display.get()(label, total)
