"""Which command files make a suite, and the order that their files impose on them."""

import glob
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from beremin import workspace
from beremin.study import document
from beremin.study.entries import Entry
from beremin.study.includes import read_entries
from beremin.study.parameters import Settings, define
from beremin.study.study import MOST_RUNS, Study
from catalogs.commands import CATALOGS
from catalogs.errors import BereminError, suggest
from catalogs.text import decode


@dataclass
class Outline:
    """What a study holds, reads and writes, as far as that shows with no check of it."""

    path: Path
    entries: list[Entry] = field(default_factory=list)
    included: set[str] = field(default_factory=set)
    inputs: set[str] = field(default_factory=set)
    outputs: set[str] = field(default_factory=set)
    is_read: bool = False

    def reads_from(self, other: "Outline") -> bool:
        """Whether it reads a file that another study writes."""
        wanted = self.inputs - self.outputs
        return other is not self and any(
            o == i or fnmatch(o, i) for o in other.outputs for i in wanted
        )


def outline(path: Path, settings: Settings) -> Outline:
    """A study that has mistakes gives what can be read of it. They are told when it runs."""
    found, texts = Outline(path), dict[Path, str]()
    with workspace.one_run() as files, suppress(BereminError):
        try:
            found.entries, found.is_read = read_entries(path, texts), True
        finally:
            found.included = {os.path.realpath(one) for one in texts if one != path}
        study = Study(path, texts, found.entries)
        for entry in found.entries:
            files.folder = entry.file.parent
            if entry.command == "DEFI_PARAMETRE":
                study.parameters[entry.name] = define(entry, study.parameters, settings)
            elif entry.command in CATALOGS and entry.written("FICHIER"):
                names = {os.path.realpath(files.path(name)) for name in _files_of(study, entry)}
                (found.outputs if entry.command.startswith("IMPR_") else found.inputs).update(names)
    return found


def _files_of(study: Study, entry: Entry) -> Iterator[str]:
    axes = {study.parameters[name].axis or "" for name in study.written(entry, {}).used} - {""}
    for case in islice(study.cases(sorted(axes)), MOST_RUNS):
        own = replace(entry, keywords=study.written(entry, case).keywords)
        yield from (name for name in own.written("FICHIER") if "\0" not in name)


def _is_command_file(path: Path) -> bool:
    """Other YAML files, such as the settings of a tool, are mappings."""
    with suppress(BereminError, OSError):
        if path.stat().st_size <= document.MOST_BYTES:
            return bool(document.parse(decode(path.read_bytes(), ""), "").items)
    return True


def _matches(given: Path) -> list[Path] | None:
    """The command files in a folder, at any depth, or those of a glob. None for a plain file."""
    if os.path.isdir(given):
        every = (one for one in given.rglob("*") if one.suffix.lower() in (".yaml", ".yml"))
        shown = (p for p in every if not any(n.startswith(".") for n in p.relative_to(given).parts))
        return sorted(path for path in shown if path.is_file() and _is_command_file(path))
    if os.path.exists(given) or not glob.has_magic(str(given)):
        return None
    matched = map(Path, sorted(glob.glob(str(given), recursive=True)))
    return [path for one in matched for path in (_matches(one) or [] if one.is_dir() else [one])]


def find_suite(given: Sequence[Path], settings: Settings, text: str = "") -> list[Outline]:
    """The studies that some files, folders and globs name, and whose path holds `text`.

    A file that was found, and that another one includes, is no study. One that was found runs after
    those whose output it reads. Files that were named keep their order.
    """
    matches = {one: _matches(one) for one in given}
    for one in (one for one, own in matches.items() if own == []):
        raise BereminError(f"no command file is in {one}.", "A command file ends in .yaml or .yml.")
    paths = [path for one in given for path in matches[one] or [one]]
    every = [outline(path, settings) for path in paths]
    included = set().union(*(one.included for one in every))
    # Two files that include each other stay, to be refused.
    suite = [
        one
        for one in every
        if one.path in matches or not one.is_read or os.path.realpath(one.path) not in included
    ]
    if not (suite := [one for one in suite if text in one.path.as_posix()]):
        raise BereminError(f"no study has {text} in its path.", "Check -k: letter case counts.")
    known = {e.name for one in suite for e in one.entries if e.command == "DEFI_PARAMETRE"}
    for name in settings.keys() - known if all(one.is_read for one in suite) else ():
        cure = (
            suggest(name, sorted(known), "parameters")
            if known
            else "Define it with DEFI_PARAMETRE."
        )
        raise BereminError(f"{name} is set, and no study has such a parameter.", cure)
    return writers_first(suite) if any(matches.values()) else suite


def writers_first(suite: Sequence[Outline]) -> list[Outline]:
    """The same studies, in their order, but that each comes after those whose output it reads."""
    left, ordered = list(suite), []
    while left:
        free = (i for i, one in enumerate(left) if not any(map(one.reads_from, left)))
        ordered.append(left.pop(next(free, 0)))
    return ordered
