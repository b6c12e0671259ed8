"""Runs a command file, and keeps what a summary or a report needs."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from beremin import workspace
from beremin.commands import IMPR_TABLE
from beremin.commands.checking import Verdict
from beremin.commands.registry import execute
from beremin.study.entries import Entry
from beremin.study.study import Study, load
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.material import Material, WeibullLaw
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, BereminWarning
from catalogs.grammar.validation import validate
from catalogs.journal import log


@dataclass
class Run:
    """What came of one command file. A verdict goes with the line of its TEST_TABLE."""

    path: Path
    text: str = ""
    tables: dict[str, Table] = field(default_factory=dict)
    laws: dict[str, WeibullLaw] = field(default_factory=dict)
    verdicts: list[tuple[int, Verdict]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    refusal: BereminError | None = None
    seconds: float = 0.0

    @property
    def failures(self) -> int:
        """The number of TEST_TABLE that failed."""
        return sum(not verdict for _, verdict in self.verdicts)

    @property
    def status(self) -> int:
        """0 done, 1 a TEST_TABLE failed, 2 refused."""
        return 2 if self.refusal else int(self.failures > 0)


@contextmanager
def warnings_to(receive: Callable[[str], None]) -> Iterator[None]:
    """Hand the text of each warning to `receive`, as it comes."""
    with warnings.catch_warnings(action="always", category=BereminWarning):
        warnings.showwarning = lambda message, *_, **__: receive(str(message))
        yield


def run_study(path: Path, show_tables: bool = True) -> Run:
    """Run a command file in the current workspace. A refusal is kept in the run, not raised."""
    run, started = Run(path), time.perf_counter()
    try:
        study = load(path)
        run.text = study.text
        names: dict[str, Concept] = {}
        for position, entry in enumerate(study.entries):
            _run_entry(run, study, entry, position, names)
        if show_tables and all(CATALOGS[entry.command].produces for entry in study.entries):
            for table in run.tables.values():
                IMPR_TABLE(TABLE=table)
    except BereminError as error:
        run.refusal = error
    run.inputs = list(workspace.current().inputs)
    run.seconds = time.perf_counter() - started
    return run


def _run_entry(
    run: Run, study: Study, entry: Entry, position: int, names: dict[str, Concept]
) -> None:
    def receive(message: str) -> None:
        placed = f"{study.path.name}:{entry.line}: {message}"
        if placed not in run.warnings:
            run.warnings.append(placed)
            log.warning("%s", placed)

    try:
        keywords = validate(CATALOGS[entry.command], entry.keywords, names, position)
        if entry.name and keywords.get("INFO") != 0:
            log.info("%s = %s", entry.name, entry.command, extra={"heading": True})
        with warnings_to(receive):
            product = execute(entry.command, keywords)
    except BereminError as error:
        raise study.locate(error, entry) from error.__cause__
    if isinstance(product, Verdict):
        run.verdicts.append((entry.line, product))
    elif isinstance(product, Concept):
        product.name = entry.name or f"{entry.command}_{entry.line}"
        names[product.name] = product
        if isinstance(product, Table):
            run.tables[product.name] = product
        elif isinstance(product, Material) and product.law:
            run.laws[product.name] = product.law
