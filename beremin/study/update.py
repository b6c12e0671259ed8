"""--update: writes what each failed test found in place of its recorded value."""

import os
import re
import shutil
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from beremin import workspace
from beremin.runs import Checked, Comparison, Run
from beremin.staging import output_errors
from beremin.study import document
from beremin.study.entries import Entry, read_entry
from beremin.study.includes import read_entries
from beremin.tables.writing import FORMAT_BY_SUFFIX, WRITERS
from catalogs.concepts.table import Cell, Table
from catalogs.errors import BereminError
from catalogs.text import decode, encoding_of, parse_number


def update(run: Run) -> None:
    """Record the values of a run. A test that has then nothing left to fail counts as passed."""
    entries, times = read_entries(run.path, {}), Counter(one.position for one in run.verdicts)
    source = _Source(run.path)
    # From the end, so that a line that is added moves none that is still to change.
    for index, one in reversed(list(enumerate(run.verdicts))):
        found = one.comparison
        recorded = (
            [name for name in found.failed if name != "VALE_REFE"] if found is not None else []
        )
        if found is None or not recorded:
            continue
        entry = entries[one.position]
        try:
            if times[one.position] > 1:
                raise BereminError("it depends on a swept parameter")
            change = _record(source, entry, recorded[0], found)
        except BereminError as error:
            print(f"left {one.location}: {recorded[0]} is not updated, since {error.cause}")
            continue
        print(f"updated {one.location}: {change}")
        run.verdicts[index] = _as_recorded(one, found)
    source.save()


def _as_recorded(one: Checked, found: Comparison) -> Checked:
    return replace(one, comparison=replace(found, passed="VALE_REFE" not in found.failed))


def _record(source: "_Source", entry: Entry, keyword: str, found: Comparison) -> str:
    old = entry.written(keyword)
    if isinstance(found.found, Table):
        workspace.current().folder = entry.file.parent
        path = workspace.current().path(old[0])
        if "{" in old[0] or path.suffix.lower() in (".xlsx", ".xlsm", ""):
            raise BereminError("it is a parameter, or a workbook")
        text = WRITERS[FORMAT_BY_SUFFIX.get(path.suffix.lower(), "TABLEAU")](found.found)
        _replace_file(path, text.encode())
        return f"{old[0]} now holds the table"
    if entry.file != source.path:
        raise BereminError("it is in an included file")
    if old and keyword != "VALE_CALC_K" and parse_number(old[0].rstrip(", ")) is None:
        raise BereminError("it is a parameter")
    assert found.found is not None
    new = _as_text(found.found, keyword, entry)
    source.write(entry, keyword, new)
    return f"{keyword} {old[0] if old else 'none'} -> {new}"


def _as_text(value: Cell, keyword: str, entry: Entry) -> str:
    if isinstance(value, str):
        return value
    if not abs(value) < float("inf") or (keyword == "VALE_CALC_I" and value != int(value)):
        raise BereminError(f"{value} is no value for it")
    tolerance = parse_number("".join(entry.written("TOLE_MACHINE")))
    is_tight = (tolerance is not None and tolerance < 1e-10) or "ABSOLU" in str(
        entry.keywords
    ).upper()
    return (
        str(int(value))
        if keyword == "VALE_CALC_I"
        else repr(value)
        if is_tight
        else f"{value:.12g}"
    )


class _Source:
    """A command file's text as it was typed, with its own encoding and line ends."""

    def __init__(self, path: Path) -> None:
        self.path, self._data = path, path.read_bytes()
        self._encoding = encoding_of(self._data)
        self._text = self._data.decode(self._encoding)

    def write(self, entry: Entry, keyword: str, value: str) -> None:
        """Give a keyword of an entry a value. The edit is kept only if it changes nothing else."""
        old = entry.written(keyword)
        anchor = keyword if old else "TABLE"
        starts = [0, *(end.end() for end in re.finditer(r"\r*\n|\r", self._text))]
        key = rf"""(?i:\b{anchor})["']?\s*:\s*(?:#.*\s*)*"""
        pattern = re.compile(rf"""{key}((["']?){re.escape(entry.written(anchor)[0])}\2)""")
        line = entry.line_of((entry.command, anchor))
        typed = value if re.fullmatch(r"[\w.+-]+", value) else "'" + value.replace("'", "''") + "'"
        expected = self._keywords(self._text)
        expected[next(i for i, (at, _) in enumerate(expected) if at == entry.line)][1][keyword] = (
            value
        )
        for found in pattern.finditer(self._text, starts[line - 1]):
            before, after = self._text[: found.start(1)], self._text[found.end(1) :]
            edits = [before + typed + after]
            if not old:
                indent = re.sub(r"\S", " ", self._text[starts[line - 1] : found.start()])
                ending = "\r\n" if "\r\n" in self._text else "\n"
                rest = re.split(r"(?=[\r\n])|$", after, maxsplit=1)
                edits = [
                    f"{before}{found[1]}, {keyword}: {typed}{after}",
                    f"{before}{found[1]}{rest[0]}{ending}{indent}{keyword}: {typed}{rest[1]}",
                ]
            for text in edits:
                if [own for _, own in self._keywords(text)] == [own for _, own in expected]:
                    self._text = text
                    return
        raise BereminError("it is an alias, or is shared through one")

    def _keywords(self, text: str) -> list[tuple[int, dict[str, object]]]:
        """Each entry's line and keywords; none if the text is no longer sound."""
        try:
            root = document.parse(decode(text.encode(self._encoding), ""), "")
        except (BereminError, UnicodeEncodeError):
            return []
        entries = (read_entry(item, self.path) for item in root.items or ())
        return [(e.line, e.keywords if isinstance(e.keywords, dict) else {}) for e in entries]

    def save(self) -> None:
        if (data := self._text.encode(self._encoding)) != self._data:
            _replace_file(self.path, data)


def _replace_file(path: Path, data: bytes) -> None:
    """All at once, so that an interruption leaves the old file or the new one."""
    path = Path(os.path.realpath(path))
    with (
        output_errors(path),
        tempfile.TemporaryDirectory(prefix=".beremin-", dir=path.parent) as folder,
    ):
        new = Path(folder, path.name)
        new.write_bytes(data)
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
