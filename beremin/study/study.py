"""A command file, checked as a whole before anything is computed."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

from beremin import workspace
from beremin.runs import filter_in_words
from beremin.study.entries import Entry
from beremin.study.includes import read_entries
from beremin.study.parameters import Case, Parameter, Settings, Substitution, define, in_words
from catalogs.commands import CATALOGS, FOREIGN_COMMANDS
from catalogs.commands.output import HAS_A_VALUE
from catalogs.concepts.concept import Concept, Placeholder
from catalogs.errors import BereminError, Mistakes, suggest
from catalogs.grammar.declarations import Catalog, Simple
from catalogs.grammar.validation import validate
from catalogs.grammar.values import FileName
from catalogs.journal import collecting

_MOST_MISTAKES, MOST_RUNS = 100, 10_000
# These take all the tables of a sweep at once, stacked.
STACKING = ("IMPR_TABLE", "IMPR_GRAPHE", "TEST_TABLE")


@dataclass(frozen=True)
class Step:
    """An `entry`, at its `position` in the study. It runs once for each case of its `axes`.

    `inputs` are the steps whose products it takes. If it `reads_back`, it reads a file that the
    study writes.
    """

    entry: Entry
    position: int
    axes: tuple[str, ...]
    inputs: Sequence["Step"]
    reads_back: bool = False

    @property
    def name(self) -> str:
        """That of its product."""
        return self.entry.name or f"{self.entry.command}_{self.entry.line}"


@dataclass
class Study:
    """A command file in which the catalogs find no mistake. `texts` has the included ones too."""

    path: Path
    texts: dict[Path, str]
    entries: list[Entry]
    parameters: dict[str, Parameter] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)

    def cases(self, axes: Sequence[str]) -> Iterator[dict[str, int]]:
        """Each combination of the values of some swept parameters. The last one varies fastest."""
        ranges = (range(len(self.parameters[axis].texts)) for axis in axes)
        return (dict(zip(axes, own, strict=True)) for own in product(*ranges))

    def count(self, axes: Sequence[str]) -> int:
        """How many cases they make."""
        return math.prod(len(self.parameters[axis].texts) for axis in axes)

    def written(self, entry: Entry, case: Case) -> Substitution:
        """An entry's keywords in one case."""
        return Substitution(entry, CATALOGS[entry.command].body, self.parameters, case)

    def file_of(self, entry: Entry) -> str:
        """The name of an entry's file, from the study's folder."""
        return os.path.relpath(entry.file, self.path.parent)

    def locate(self, error: BereminError, current: Entry, case: Case | None = None) -> BereminError:
        """Give a refusal its file and line, and the values of the run that met it.

        A group that AFFE_MATERIAU names is looked up later, so its line is in an earlier entry.
        """
        for mistake in error.mistakes:
            entry = self.entries[mistake.entry] if mistake.entry is not None else current
            mistake.place = f"{entry.file}:{entry.line_of(mistake.keyword)}"
            mistake.place += f": with {in_words(self.parameters, case)}" if case else ""
        return error


def names_of_tests(entries: Sequence[Entry]) -> dict[int, str]:
    """For CI, by position: a name for each TEST_TABLE that an edit of the file does not move."""
    names, seen = {}, Counter[str]()
    for position, entry in enumerate(entries):
        if entry.command == "TEST_TABLE" and isinstance(entry.keywords, dict):
            parts = [
                text
                for n in ("TABLE", "TYPE_TEST", "NOM_PARA", "FICHIER")
                for text in entry.written(n)
            ]
            name = " where ".join(filter(None, (" ".join(parts), filter_in_words(entry.keywords))))
            name = " ".join(entry.written("TITRE")) or name
            seen[name] += 1
            names[position] = name + f" ({seen[name]})" * (seen[name] > 1)
    return names


def catalog_of(entry: Entry) -> Catalog:
    """That of its command. Under --update a test needs no value, since it is to be given one."""
    catalog = CATALOGS[entry.command]
    if not workspace.current().is_updating:
        return catalog
    rules = (
        r for r in catalog.body.rules if r is not HAS_A_VALUE and r.conditions[0] != "TOLE_MACHINE"
    )
    return replace(catalog, body=replace(catalog.body, rules=tuple(rules)))


def load(path: Path, settings: Settings | None = None) -> Study:
    """Read and check a command file. Its mistakes are reported at once, up to 100."""
    texts: dict[Path, str] = {}
    study = Study(path, texts, read_entries(path, texts))
    checker, errors = _Checker(study, settings or {}), []
    for position, entry in enumerate(study.entries):
        workspace.current().folder = entry.file.parent
        found = [e if e.place else study.locate(e, entry) for e in checker.check(entry, position)]
        errors += sorted(found, key=lambda error: entry.line_of(error.keyword))
        if len(errors) > _MOST_MISTAKES:
            break
    if errors:
        raise Mistakes(errors[:_MOST_MISTAKES])
    return study


class _Checker:
    def __init__(self, study: Study, settings: Settings) -> None:
        self.study, self.settings = study, settings
        self.names: dict[str, Concept] = {}
        self.makers: dict[str, Step] = {}
        self.outputs: set[str] = set()
        self.reads_back = False

    def check(self, entry: Entry, position: int) -> Iterator[BereminError]:
        yield from entry.errors
        catalog, parameters = CATALOGS.get(entry.command), self.study.parameters
        if entry.command == "DEFI_PARAMETRE":
            try:
                parameters[entry.name] = define(entry, parameters, self.settings)
            except BereminError as error:
                yield from error.mistakes
                parameters[entry.name] = Parameter(entry.name, ["1"], Path(), None)
        elif catalog:
            yield from self._check_step(entry, position)
        elif not entry.errors:
            cure = FOREIGN_COMMANDS.get(entry.command) or suggest(
                entry.command, CATALOGS, "commands"
            )
            yield BereminError(f"{entry.command:.80} is not a command.", cure)
        if catalog:
            yield from self._check_name(entry, catalog.produces)
        if entry.name:
            self.names[entry.name] = (
                Placeholder(catalog.produces or "", catalog.brings) if catalog else Placeholder("")
            )

    def _check_step(self, entry: Entry, position: int) -> Iterator[BereminError]:
        study, first = self.study, self.study.written(entry, {})
        inputs = [step for name, step in self.makers.items() if name in first.references]
        own = {study.parameters[name].axis for name in first.used}
        stacked = entry.written("TABLE") if entry.command in STACKING else []
        every = own.union(*(step.axes for step in inputs if step.name not in stacked))
        axes = tuple(name for name in study.parameters if name in every)
        self.reads_back = False
        if (count := study.count(axes)) > MOST_RUNS:
            cause = f"this sweep has {count} runs, and the limit is {MOST_RUNS}."
            yield BereminError(cause, "Sweep fewer values, or tie two parameters with AVEC.")
            axes = ()
        else:
            yield from self._check_cases(entry, [axis for axis in axes if axis in own])
        if entry.command.startswith("IMPR_") and entry.written("FICHIER"):
            yield from self._check_own_files(entry, axes)
        study.steps.append(step := Step(entry, position, axes, inputs, self.reads_back))
        self.makers |= {entry.name: step} if entry.name else {}

    def _check_cases(self, entry: Entry, axes: Sequence[str]) -> Iterator[BereminError]:
        """The mistakes of the first case that has any."""
        catalog = catalog_of(entry)
        for case in self.study.cases(axes):
            own = replace(entry, keywords=self.study.written(entry, case).keywords)
            errors: list[BereminError] = []
            try:
                validate(catalog, own.keywords, self.names)
            except BereminError as error:
                errors += error.mistakes
            if errors := [*errors, *self._check_files(own, catalog.body.keywords.get("FICHIER"))]:
                yield from (self.study.locate(error, entry, case) for error in errors)
                return

    def _check_own_files(self, entry: Entry, axes: Sequence[str]) -> Iterator[BereminError]:
        """Each run of an output writes a file of its own."""
        cases = self.study.cases(axes)
        files = {
            str(replace(entry, keywords=self.study.written(entry, c).keywords).written("FICHIER"))
            for c in cases
        }
        if len(files) < self.study.count(axes):
            marks = "_".join(f"{{{axis}}}" for axis in axes)
            cure = f'Put each swept name in it between braces, as in "risk_{marks}.vtu".'
            yield BereminError(
                "several runs of the sweep would write this file.", cure, (entry.command, "FICHIER")
            )

    def _check_name(self, entry: Entry, produces: str | None) -> Iterator[BereminError]:
        if not entry.name:
            if produces not in (None, "table"):
                cure = f"Write NAME = {entry.command}, so that later commands can refer to it."
                yield BereminError(f"the {produces} has no name.", cure, (entry.command,))
        elif not produces:
            yield BereminError(
                f"{entry.command} produces nothing to name.", f"Remove '{entry.name} ='."
            )
        elif entry.name in self.names:
            yield BereminError(f"the name {entry.name} is already taken.", "Choose another.")
        elif re.search(r"[\s=]", entry.name):
            yield BereminError(f"{entry.name!r} is not a name.", "Use letters, digits and _.")

    def _check_files(self, entry: Entry, declared: object) -> Iterator[BereminError]:
        """Inputs must exist, unless an earlier entry writes them. Outputs must be writable."""
        if not (isinstance(declared, Simple) and isinstance(entry.keywords, dict)):
            return
        files, written = workspace.current(), entry.keywords.get("FICHIER")
        if entry.command in ("IMPR_GRAPHE", "IMPR_RESU") and written is None:
            cure = "Add the file to write. Only Python can take the figure itself."
            yield BereminError("FICHIER is missing.", cure, (entry.command,))
        for name in written if isinstance(written, list) else [written]:
            if not isinstance(name, str) or not name.strip() or "\0" in name:
                continue
            real = os.path.realpath(files.path(name))
            try:
                if declared.type == FileName(written=True):
                    files.check_output(files.path(name))
                    self.outputs.add(real)
                elif real in self.outputs:
                    files.read_back.add(Path(real))
                    self.reads_back = True
                elif (
                    files.is_updating and entry.command == "TEST_TABLE" and not os.path.exists(real)
                ):
                    files.check_output(files.path(name))
                else:
                    # A doubt on the order of a series is raised when it is read.
                    with collecting():
                        files.remember(files.find(name))
            except BereminError as error:
                yield BereminError(error.cause, error.cure, (entry.command, "FICHIER"))
