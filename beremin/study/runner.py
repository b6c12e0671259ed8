"""Runs a command file, and keeps what a summary or a report needs."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from beremin import workspace
from beremin.commands.output import IMPR_TABLE
from beremin.commands.registry import execute
from beremin.runs import Comparison, Executed, Run
from beremin.study.entries import Entry
from beremin.study.study import Study, load
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import BereminError, BereminWarning
from catalogs.grammar.validation import validate
from catalogs.journal import listening, log
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.result import Result


@contextmanager
def warnings_to(receive: Callable[[Finding], None]) -> Iterator[None]:
    """Hand each doubt to `receive`. A warning of a library that we call is a doubt too."""
    with listening(receive, alone=True), warnings.catch_warnings(record=True) as others:
        warnings.simplefilter("always", BereminWarning)
        try:
            yield
        finally:
            for other in others:
                receive(doubt(Kind.LIBRARY, str(other.message)))


@contextmanager
def warnings_logged() -> Iterator[list[Finding]]:
    """Log each warning as it comes, and keep it."""
    doubts: list[Finding] = []

    def receive(one: Finding) -> None:
        doubts.append(one)
        log.warning("%s", one.message)

    with warnings_to(receive):
        yield doubts


def check_readings(run: Run) -> None:
    """Add the verdict of equilibrium to each result that a run has read."""
    for command in run.commands:
        # A simulated specimen is read from our own deck, so that check would show nothing.
        if isinstance(result := command.product, Result) and not result.own_load:
            found = check_equilibrium(result)
            found = replace(found, message=f"{result.label}: {found.message}", subject=result.label)
            result.findings = [*result.findings, found]
            command.doubts += [found] if found.is_doubt else []


def run_study(path: Path, show_tables: bool = True, strict: bool = False) -> Run:
    """Run a command file in the current workspace. A refusal is kept in the run, not raised."""
    run, started = Run(path, strict), time.perf_counter()
    try:
        study = load(path)
        run.text = study.text
        names: dict[str, Concept] = {}
        for position, entry in enumerate(study.entries):
            _run_entry(run, study, entry, position, names)
        commands = {entry.command for entry in study.entries}
        if show_tables and not any(name.startswith(("IMPR_", "TEST_")) for name in commands):
            for table in run.tables.values():
                IMPR_TABLE(TABLE=table)
    except BereminError as error:
        run.refusal = error
    files = workspace.current()
    run.inputs, run.units = list(files.inputs), files.units
    run.seconds = time.perf_counter() - started
    return run


def _run_entry(
    run: Run, study: Study, entry: Entry, position: int, names: dict[str, Concept]
) -> None:
    try:
        keywords = validate(CATALOGS[entry.command], entry.keywords, names, position)
        if entry.name and keywords.get("INFO") != 0:
            log.info("%s = %s", entry.name, entry.command, extra={"heading": True})
        command = Executed(entry.command, entry.line, keywords)
        run.commands.append(command)
        with warnings_to(command.doubts.append):
            product = execute(entry.command, keywords)
    except BereminError as error:
        raise study.locate(error, entry) from error.__cause__
    if isinstance(product, Comparison):
        run.verdicts.append((entry.line, product))
    elif isinstance(product, Concept):
        product.name = entry.name or f"{entry.command}_{entry.line}"
        names[product.name] = command.product = product
