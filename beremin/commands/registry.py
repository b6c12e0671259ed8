"""Joins each operator to its catalog."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import update_wrapper
from typing import Any, TypeVar

from beremin import signatures
from beremin.commands.diverged import on_sound_steps
from beremin.tables.data_frames import with_tables
from catalogs.commands import CATALOGS
from catalogs.concepts.aster_table import is_in_job
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding
from catalogs.concepts.material import Material, MaterialField
from catalogs.floating_point import traps_lifted
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.reference import as_text
from catalogs.grammar.validation import validate
from catalogs.journal import announce, collecting, listening, log

Product = TypeVar("Product")

_OPERATORS: dict[str, Callable[[Keywords], Any]] = {}
_LEVELS = {0: logging.WARNING, 2: logging.DEBUG}
_LEVEL_LOCK = threading.RLock()

# The functions that `beremin` exports, by name.
COMMANDS: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True)
class Call:
    """A command that was called from Python, at some `line`, and the doubts that it announced."""

    command: str
    keywords: Keywords
    product: object
    doubts: list[Finding]
    line: int


# A list while a report is being gathered.
recorded_calls: ContextVar[list[Call] | None] = ContextVar("calls", default=None)


def command(operator: Callable[[Keywords], Product]) -> Callable[..., Product]:
    """Turn an operator, named as its catalog is, into a function that takes the keywords."""
    catalog = CATALOGS[operator.__name__]
    _OPERATORS[catalog.name] = operator

    def call(**written: Any) -> Product:
        with traps_lifted(), ExitStack() as stack:
            met: list[Finding] = []
            if is_in_job():
                from beremin.aster.allocator import keep_freed_memory
                from beremin.aster.keywords import JobKeywords
                from beremin.aster.log import in_the_job_log

                keep_freed_memory()
                job = JobKeywords(catalog.name)
                stack.enter_context(in_the_job_log(catalog.name, lambda: job.has_result_in_memory))
                with collecting() as met:
                    written = job.command(written)
            keywords = validate(
                catalog, with_tables(written) if "pandas" in sys.modules else written
            )
            doubts: list[Finding] = []
            with listening(doubts.append):
                product = execute(catalog.name, keywords, met)
        if (calls := recorded_calls.get()) is not None:
            calls.append(Call(catalog.name, keywords, product, doubts, sys._getframe(1).f_lineno))
        return product

    # The catalog does the checking, so a keyword may have any letter case.
    update_wrapper(call, getattr(signatures, catalog.name))
    call.__module__, call.__doc__ = "beremin", as_text(catalog)
    COMMANDS[catalog.name] = call
    return call


def execute(name: str, keywords: Keywords, met: Sequence[Finding] = ()) -> Any:
    """Run a command on validated keywords. Its doubts become warnings, also if it is refused.

    `met` are the findings of the reading of its keywords.
    """
    findings: list[Finding] = []
    try:
        with (
            _logging_at(keywords.get("INFO", 1)),
            collecting() as findings,
            keywords.place.blamed(),
        ):
            if "TITRE" in keywords:
                log.info("%s", keywords["TITRE"])
            findings += met
            product = on_sound_steps(name, _OPERATORS[name], keywords)
    finally:
        announce(findings, callers=2)
    if isinstance(product, Concept):
        product.title = keywords.get("TITRE", product.title)
        inherited = [doubt for concept in inputs_of(keywords) for doubt in concept.doubts]
        product.take_findings(findings, [one for one in inherited if one not in findings])
    return product


@contextmanager
def _logging_at(info: int) -> Iterator[None]:
    """The level of INFO. The logger is shared, so threads that change it take turns."""
    if info not in _LEVELS:
        yield
        return
    with _LEVEL_LOCK:
        level = log.level
        log.setLevel(_LEVELS[info])
        try:
            yield
        finally:
            log.setLevel(level)


def inputs_of(value: object) -> Iterator[Concept]:
    """The results, tables and functions among some keywords.

    A material's doubts count only where its parameters do, which the operator alone knows.
    """
    if isinstance(value, Keywords | list):
        for item in value.values() if isinstance(value, Keywords) else value:
            yield from inputs_of(item)
    elif isinstance(value, Concept) and not isinstance(value, Material | MaterialField):
        yield value
