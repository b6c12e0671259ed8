"""Runs a command file, and keeps what a summary or a report needs."""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from beremin import workspace
from beremin.commands.output import IMPR_TABLE
from beremin.commands.registry import execute
from beremin.runs import Checked, Comparison, Executed, Run
from beremin.study.parameters import Case, Settings, in_words
from beremin.study.products import Products, schedule
from beremin.study.study import Step, Study, catalog_of, load, names_of_tests
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.errors import BereminError, BereminWarning, Mistakes, listing
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.validation import validate
from catalogs.journal import listening, log
from catalogs.place import Place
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


@dataclass(frozen=True)
class RunOptions:
    """How to run a study. With `for_report`, a sweep keeps its results for the report."""

    settings: Settings = field(default_factory=dict)
    show_tables: bool = True
    strict: bool = False
    for_report: bool = False


def run_file(path: Path, options: RunOptions) -> Run:
    """Run a command file in the current workspace. A refusal is kept in the run, not raised."""
    run, started, files = Run(path, options.strict), time.perf_counter(), workspace.current()
    refusals: list[BereminError] = []
    try:
        study = load(path, options.settings)
        run.text = study.texts[path]
        own = (name for name in options.settings if name in study.parameters)
        run.settings = "; ".join(f"{name} = {listing(options.settings[name])}" for name in own)
        run.included = {
            os.path.relpath(p, path.parent): t for p, t in study.texts.items() if p != path
        }
        _Runner(run, study, options.for_report, refusals).run_all()
        commands = {entry.command for entry in study.entries}
        if options.show_tables and not any(n.startswith(("IMPR_", "TEST_")) for n in commands):
            for table in run.tables.values():
                IMPR_TABLE(TABLE=table)
    except BereminError as error:
        refusals.append(error)
    if refusals:
        run.refusal = (
            Mistakes([m for e in refusals for m in e.mistakes]) if refusals[1:] else refusals[0]
        )
    run.inputs, run.units = list(files.inputs), files.units
    run.seconds = time.perf_counter() - started
    return run


class _Runner:
    """Adds each step to a run. A refused TEST_TABLE joins `refusals`, and the others go on."""

    def __init__(
        self, run: Run, study: Study, for_report: bool, refusals: list[BereminError]
    ) -> None:
        self._run, self._study, self._for_report, self._refusals = run, study, for_report, refusals
        self._products, self._test_names = Products(study), names_of_tests(study.entries)
        self._executed: dict[int, Executed] = {}

    def run_all(self) -> None:
        try:
            for step, case in schedule(self._study):
                self._run_step(step, case)
            for step in self._study.steps:
                if step.axes and CATALOGS[step.entry.command].produces == "table":
                    try:
                        self._executed[step.position].product = self._products.stacked(step, {})
                    except BereminError as error:
                        raise self._study.locate(error, step.entry) from None
        finally:
            self._run.commands[:0] = (self._executed[key] for key in sorted(self._executed))

    def _run_step(self, step: Step, case: Case) -> None:
        study, entry, files = self._study, step.entry, workspace.current()
        values, file = in_words(study.parameters, case), study.file_of(entry)
        with_values = f", with {values}" * bool(values)
        files.folder, files.location = entry.file.parent, f"{file}:{entry.line}{with_values}"
        command = Executed(entry.command, entry.line, Keywords(Place()), file=file)
        command = self._executed.setdefault(step.position, command)

        def receive(one: Finding) -> None:
            command.doubts.append(
                replace(one, message=f"with {values}, " * bool(values) + one.message)
            )

        try:
            names = self._products.inputs_of(step, case)
            keywords = validate(
                catalog_of(entry), study.written(entry, case).keywords, names, step.position
            )
            if entry.name and keywords.get("INFO") != 0:
                log.info(
                    "%s = %s%s", entry.name, entry.command, with_values, extra={"heading": True}
                )
            with warnings_to(receive):
                product = execute(entry.command, keywords)
        except BereminError as error:
            study.locate(error, entry, case)
            if entry.command != "TEST_TABLE":
                raise
            self._refusals.append(product := error)
        if entry.command == "TEST_TABLE":
            found = product if isinstance(product, Comparison) else None
            name, report = (
                self._test_names[step.position],
                found.report if found is not None else str(product),
            )
            self._run.verdicts.append(
                Checked(step.position, name, f"{file}:{entry.line}", found, report, values)
            )
        elif isinstance(product, Concept):
            product.name = step.name
            if not case or (self._for_report and not command.keywords):
                command.keywords = keywords
            if not case:
                command.product = product
            elif self._for_report and isinstance(product, Result):
                self._run.commands.append(
                    Executed(entry.command, entry.line, keywords, product, file=file)
                )
        self._products.add(step, case, product)
