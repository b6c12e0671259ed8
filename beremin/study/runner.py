"""Runs a command file, and keeps what a summary or a report needs."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from beremin import IMPR_TABLE, workspace
from beremin.commands.checking import Comparison
from beremin.commands.registry import execute
from beremin.study.entries import Entry
from beremin.study.study import Study, load
from beremin.units import Units
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, BereminWarning, listing
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.validation import validate
from catalogs.journal import log
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.result import Result

# From this many commands with a doubt of one kind, one warning stands for all.
_MANY = 4


@dataclass
class Executed:
    """A command that was run, what it produced, and the doubts that it announced."""

    entry: Entry
    keywords: Keywords
    product: Concept | None = None
    doubts: list[Finding] = field(default_factory=list)


@dataclass
class Run:
    """What came of one command file. A verdict goes with the line of its TEST_TABLE.

    If it is `strict`, a warning fails it.
    """

    path: Path
    strict: bool = False
    text: str = ""
    commands: list[Executed] = field(default_factory=list)
    verdicts: list[tuple[int, Comparison]] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    units: Units = field(default_factory=Units)
    refusal: BereminError | None = None
    seconds: float = 0.0

    @property
    def tables(self) -> dict[str, Table]:
        """The tables that it produced, by name."""
        products = (command.product for command in self.commands)
        return {product.name: product for product in products if isinstance(product, Table)}

    @property
    def warnings(self) -> list[str]:
        """Each doubt with its file and line. Many of one kind become one, with a count."""
        by_kind: dict[str, dict[str, list[int]]] = {}
        for command in self.commands:
            for one in command.doubts:
                lines = by_kind.setdefault(one.kind, {}).setdefault(one.message, [])
                lines.append(command.entry.line)
        placed = []
        for messages in by_kind.values():
            groups = list(messages.items())
            if len(groups) >= _MANY:
                groups = [(groups[0][0], [line for _, lines in groups for line in lines])]
            for message, (line, *others) in groups:
                more = f" ({len(others)} more of this kind, at the lines {listing(others, 8)}.)"
                placed.append((line, f"{self.path.name}:{line}: {message}{more if others else ''}"))
        return [text for _, text in sorted(placed, key=lambda pair: pair[0])]

    @property
    def failures(self) -> int:
        """The number of TEST_TABLE that failed."""
        return sum(not verdict for _, verdict in self.verdicts)

    @property
    def fails_by_warning(self) -> bool:
        """Whether it is strict and has a warning."""
        return self.strict and any(command.doubts for command in self.commands)

    @property
    def status(self) -> int:
        """0 done, 1 a TEST_TABLE failed or a strict run warned, 2 refused."""
        return 2 if self.refusal else int(self.failures > 0 or self.fails_by_warning)


@contextmanager
def warnings_to(receive: Callable[[Finding], None]) -> Iterator[None]:
    """Hand each warning to `receive` as a doubt, as it comes."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        kind = message.kind if isinstance(message, BereminWarning) else type(message).__name__
        receive(doubt(kind, str(message)))

    with warnings.catch_warnings(action="always", category=BereminWarning):
        warnings.showwarning = show
        yield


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
        if isinstance(result := command.product, Result):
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
        command = Executed(entry, keywords)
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
