"""How the library speaks without printing: a logger, findings and a hook for progress."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from catalogs.concepts.finding_kinds import Kind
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


def warn(kind: Kind, message: str, subject: str = "") -> None:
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


# Each receiver of doubts, and whether it takes the place of Python's warnings.
_listeners: ContextVar[tuple[tuple[Callable[[Finding], None], bool], ...]] = ContextVar(
    "listeners", default=()
)


@contextmanager
def listening(receive: Callable[[Finding], None], alone: bool = False) -> Iterator[None]:
    """Hand each doubt that is announced to `receive`. If `alone`, it gives no Python warning."""
    token = _listeners.set((*_listeners.get(), (receive, alone)))
    try:
        yield
    finally:
        _listeners.reset(token)


def announce(findings: Iterable[Finding], callers: int = 0) -> None:
    """Make each kind of doubt known: by default as a `BereminWarning`, that many `callers` up."""
    listeners = _listeners.get()
    for finding in merged(finding for finding in findings if finding.is_doubt):
        for receive, _ in listeners:
            receive(finding)
        if not any(alone for _, alone in listeners):
            warning = BereminWarning(finding.message, str(finding.kind))
            warnings.warn(warning, stacklevel=2 + callers)


@contextmanager
def no_display(label: str, total: int) -> Iterator[Advance]:
    """Shows no progress."""
    yield lambda amount: None


progress_display: ContextVar[ProgressDisplay] = ContextVar("progress", default=no_display)


def progress(label: str, total: int) -> AbstractContextManager[Advance]:
    """Announce `total` units of work. The context gives a function to call as they are done."""
    return progress_display.get()(label, total)
