"""The entries of a command file, with those of the files that it includes."""

import os
import re
from pathlib import Path

from beremin import workspace
from beremin.study import document
from beremin.study.entries import Entry, read_entry
from catalogs.commands.studies import INCLUDE
from catalogs.errors import BereminError
from catalogs.grammar.validation import validate
from catalogs.text import decode

_MOST_LEVELS = 30
# At the start of a line, where a command of ours has a dash.
_ASTER_COMMAND = re.compile(r"(?m)^((DEBUT|POURSUITE)|\w+ *= *[A-Z_]{4,}) *\(")


def read_entries(path: Path, texts: dict[Path, str], within: tuple[Path, ...] = ()) -> list[Entry]:
    """The entries in their order. `texts` gains that of each file, and a file is read once."""
    files = workspace.current()
    texts[path] = text = decode(files.read(path, document.MOST_BYTES), str(path))
    entries = []
    for entry in (read_entry(item, path) for item in _items(path, text)):
        if entry.command != "INCLUDE" or entry.errors or entry.name:
            entries.append(entry)
            continue
        files.folder = path.parent
        try:
            target = _target(entry, (*within, path))
        except BereminError as error:
            for mistake in error.mistakes:
                mistake.place = f"{path}:{entry.line}"
            raise
        if not any(map(target.samefile, texts)):
            entries += read_entries(target, texts, (*within, path))
    return entries


def _target(entry: Entry, within: tuple[Path, ...]) -> Path:
    target, *others = workspace.current().find(validate(INCLUDE, entry.keywords)["FICHIER"])
    if others:
        raise BereminError(f"{len(others) + 1} files match.", "Write an INCLUDE for each.")
    if any(map(target.samefile, within)) or len(within) > _MOST_LEVELS:
        chain = " includes ".join(one.name for one in (*within, target))
        cause = f"a file includes itself, or the chain is over {_MOST_LEVELS} files long: {chain}."
        raise BereminError(cause, "Move what they share into a file that includes neither.")
    plain = Path(os.path.normpath(target))
    return plain if plain.exists() and plain.samefile(target) else target


def _items(path: Path, text: str) -> list[document.Node]:
    if _ASTER_COMMAND.search(text):
        raise BereminError(
            f"{path} is a command file of Code_Aster, which is not run as it is.",
            f"Convert its post-processing: beremin convert {path} --result FILE.rmed > study.yaml",
        )
    root = document.parse(text, str(path))
    if not root.items:
        raise document.mistake_at(
            str(path),
            root.line,
            "this is not a list of commands.",
            "Start each command with a dash: '- U = LIRE_RESU: {FICHIER: bar.rmed}'. "
            "'beremin example --to DIR' gives a file to start from.",
        )
    return root.items
