"""Whether a file that an output would replace is of the same kind, so that nothing is lost."""

import re
from contextlib import suppress
from pathlib import Path

from catalogs.concepts.table import Fact
from catalogs.errors import BereminError
from catalogs.journal import collecting

# By summary: its suffixes, and how its content starts.
_SUMMARIES = {
    "report": ((".html", ".htm"), rb"(?i)<!DOCTYPE html|<html"),
    "JUnit summary": ((".xml",), rb"(<\?xml[^>]*>\s*)?<testsuite"),
}
_COMMAND_FILES = (".yaml", ".yml", ".comm")
# These columns come and go with the doubts of a run.
_OPTIONAL_COLUMNS = {*Fact, "DOUTES"}


def check_summary(target: Path, kind: str) -> None:
    """Refuse to write a "report" or a "JUnit summary" over a file of another kind.

    That is what `--report *.yaml` asks for, once a shell has expanded it.
    """
    suffixes, start = _SUMMARIES[kind]
    head = b""
    with suppress(OSError), target.open("rb") as file:
        head = file.read(1000).strip()
    is_other_xml = head.startswith(b"<") and ".xml" in suffixes
    has_its_name = target.suffix.lower() in suffixes and not is_other_xml
    is_other = bool(head) and not (has_its_name or re.match(start, head))
    if is_other or target.suffix.lower() in _COMMAND_FILES:
        raise BereminError(
            f"{target} would be lost: it is an input of this run, or another file that is no "
            f"{kind}.",
            f"Name the file to write, as in {target.stem}_summary{suffixes[0]}, and then the "
            "studies.",
        )


def is_earlier_version(text: str, path: Path) -> bool:
    """Whether a file holds the table `text` as an earlier run wrote it, by their columns.

    A later release may have added a few.
    """
    from beremin.tables.reading import MOST_BYTES, read_table

    with suppress(BereminError, OSError), collecting():
        if path.stat().st_size <= MOST_BYTES:
            old, new = (
                set(read_table(data, path.name, {}).columns) - _OPTIONAL_COLUMNS
                for data in (path.read_bytes(), text.encode(errors="replace"))
            )
            return old <= new and len(old) >= 0.8 * len(new)
    return False
