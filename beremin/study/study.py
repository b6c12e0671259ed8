"""A command file, checked as a whole before anything is computed."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from beremin import workspace
from beremin.study import document
from beremin.study.entries import Entry, read_entry
from catalogs.commands import CATALOGS, FOREIGN_COMMANDS
from catalogs.concepts.concept import Concept, Placeholder
from catalogs.errors import BereminError, Mistakes, suggest
from catalogs.grammar.declarations import Simple
from catalogs.grammar.validation import validate
from catalogs.grammar.values import FileName
from catalogs.journal import collecting
from catalogs.text import decode

_MOST_MISTAKES = 100
# At the start of a line, where a command of ours has a dash.
_ASTER_COMMAND = re.compile(r"(?m)^((DEBUT|POURSUITE)|\w+ *= *[A-Z_]{4,}) *\(")


@dataclass(frozen=True)
class Study:
    """A command file in which the catalogs find no mistake."""

    path: Path
    text: str
    entries: list[Entry]

    def locate(self, error: BereminError, current: Entry) -> BereminError:
        """Give a refusal its file and line.

        A group that AFFE_MATERIAU names is looked up later, so its line is in an earlier entry.
        """
        for mistake in error.mistakes:
            entry = self.entries[mistake.entry] if mistake.entry is not None else current
            mistake.place = f"{self.path}:{entry.line_of(mistake.keyword)}"
        return error


def load(path: Path) -> Study:
    """Read and check a command file. Its mistakes are reported at once, up to 100."""
    files = workspace.current()
    text = decode(files.read(path, document.MOST_BYTES), str(path))
    if _ASTER_COMMAND.search(text):
        raise BereminError(
            f"{path} is a command file of Code_Aster, which is not run as it is.",
            f"Convert its post-processing: beremin convert {path} --result FILE.rmed > study.yaml",
        )
    files.folder = path.parent
    root = document.parse(text, str(path))
    if not root.items:
        raise document.mistake_at(
            str(path),
            root.line,
            "this is not a list of commands.",
            "Start each command with a dash: '- U = LIRE_RESU: {FICHIER: bar.rmed}'. "
            "'beremin example --to DIR' gives a file to start from.",
        )
    study = Study(path, text, [read_entry(item) for item in root.items])
    checker, errors = _Checker(), []
    for entry in study.entries:
        found = [study.locate(error, entry) for error in checker.check(entry)]
        errors += sorted(found, key=lambda error: entry.line_of(error.keyword))
        if len(errors) > _MOST_MISTAKES:
            break
    if errors:
        raise Mistakes(errors[:_MOST_MISTAKES])
    return study


class _Checker:
    def __init__(self) -> None:
        self.names: dict[str, Concept] = {}
        self.outputs: set[str] = set()

    def check(self, entry: Entry) -> Iterator[BereminError]:
        yield from entry.errors
        catalog = CATALOGS.get(entry.command)
        if catalog:
            try:
                validate(catalog, entry.keywords, self.names)
            except BereminError as error:
                yield from error.mistakes
            yield from self._check_files(entry, catalog.body.keywords.get("FICHIER"))
            yield from self._check_name(entry, catalog.produces)
        elif not entry.errors:
            cure = FOREIGN_COMMANDS.get(entry.command) or suggest(
                entry.command, CATALOGS, "commands"
            )
            yield BereminError(f"{entry.command:.80} is not a command.", cure)
        if entry.name:
            self.names[entry.name] = (
                Placeholder(catalog.produces or "", catalog.brings) if catalog else Placeholder("")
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
        if entry.command == "IMPR_GRAPHE" and written is None:
            cure = "Add it: a .png, .svg or .pdf file. Only Python can take the figure itself."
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
                else:
                    # A doubt on the order of a series is raised when it is read.
                    with collecting():
                        files.remember(files.find(name))
            except BereminError as error:
                yield BereminError(error.cause, error.cure, (entry.command, "FICHIER"))
