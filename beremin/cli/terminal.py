"""The log, refusals and progress on standard error, and command files on standard output."""

import codecs
import logging
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from catalogs.errors import BereminError
from catalogs.journal import Advance, log, progress_display

_PATIENCE = 1.0


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            _say("warning", "33", record.getMessage())
        else:
            indent = "" if getattr(record, "heading", False) else "  "
            print(indent + record.getMessage(), file=sys.stderr)


def _say(label: str, colour: str, message: str) -> None:
    shown = f"\x1b[1;{colour}m{label}\x1b[0m" if sys.stderr.isatty() else label
    print(f"{shown}: {message}", file=sys.stderr)


def show_refusal(error: BereminError) -> None:
    """Each mistake with its place, cause and cure."""
    for mistake in error.mistakes:
        _say("error", "31", str(mistake))


def print_command_file(lines: Iterable[str]) -> None:
    """Print YAML that still runs when a console in another code page has saved it.

    There, what is not ASCII is written as an escape, which YAML reads between double quotes.
    """
    text = "\n".join(lines)
    if codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8":
        text = text.encode("ascii", "backslashreplace").decode()
    print(text)


@contextmanager
def attached() -> Iterator[None]:
    """Show the log and, on a terminal, the progress of long work."""
    handler, level = _Handler(), log.level
    with ExitStack() as stack:
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        stack.callback(log.removeHandler, handler)
        stack.callback(log.setLevel, level)
        if sys.stderr.isatty():
            stack.callback(progress_display.reset, progress_display.set(_progress_bar))
        yield


@contextmanager
def _progress_bar(label: str, total: int) -> Iterator[Advance]:
    """A bar that appears once the work has taken a second, and leaves no trace."""
    started, done = time.monotonic(), 0
    shown: list[Advance] = []

    def show() -> Advance:
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
        task = stack.enter_context(bar).add_task(escape(label), total=total, completed=done)
        return lambda completed: bar.update(task, completed=completed)

    def advance(amount: int) -> None:
        nonlocal done
        done += amount
        if shown:
            shown[0](done)
        elif time.monotonic() - started > _PATIENCE:
            shown.append(show())

    with ExitStack() as stack:
        yield advance
