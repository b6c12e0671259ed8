"""The entries of a command file, as plain keywords that remember their lines."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from beremin.study.document import Node
from catalogs.errors import BereminError, KeywordPath
from catalogs.text import parse_number

_FORM = "An entry reads '- NAME = COMMAND: {KEYWORD: value}', or has its keywords indented below."


@dataclass
class Entry:
    """``- name = COMMAND: keywords``. `errors` are the mistakes in how it is written."""

    line: int
    name: str = ""
    command: str = ""
    keywords: object = None
    lines: dict[KeywordPath, int] = field(default_factory=dict)
    errors: list[BereminError] = field(default_factory=list)
    file: Path = field(default_factory=Path)

    def written(self, keyword: str) -> list[str]:
        """The texts that are written for one of the command's own keywords."""
        value = self.keywords.get(keyword) if isinstance(self.keywords, dict) else None
        return [
            one for one in (value if isinstance(value, list) else [value]) if isinstance(one, str)
        ]

    def line_of(self, path: KeywordPath) -> int:
        """The line of a keyword, or of the nearest block round it."""
        while path and path not in self.lines:
            path = path[:-1]
        return self.lines.get(path, self.line)


def read_entry(node: Node, file: Path) -> Entry:
    """One item of a file's list."""
    entry = Entry(node.line, file=file)
    if node.text is not None and re.fullmatch(r"[\w\s=]+(\(\s*\))?", node.text):
        heading, body = node.text.partition("(")[0], Node(node.line)
    elif node.pairs and len(node.pairs) == 1:
        heading, body = node.pairs[0][0].text or "", node.pairs[0][1]
    else:
        stray = f" {node.pairs[1][0].text} is not indented under it." if node.pairs else ""
        entry.errors.append(BereminError(f"this entry is not one command.{stray}", _FORM))
        entry.name = (node.pairs[0][0].text or "").rpartition("=")[0].strip() if node.pairs else ""
        return entry
    name, _, command = heading.rpartition("=")
    entry.name, entry.command = name.strip(), command.strip().upper()
    entry.keywords = _plain(entry, body, (entry.command,)) or {}
    return entry


def _plain(entry: Entry, node: Node, path: KeywordPath) -> object:
    if node.pairs is not None:
        return _mapping(entry, node.pairs, path)
    if node.items is None:
        return node.text
    _check_commas(entry, node.items, path)
    if len(node.items) == 1:
        return [_plain(entry, node.items[0], path)]
    entry.lines |= {(*path, index): item.line for index, item in enumerate(node.items)}
    return [_plain(entry, item, (*path, index)) for index, item in enumerate(node.items)]


def _mapping(entry: Entry, pairs: list[tuple[Node, Node]], path: KeywordPath) -> dict[str, object]:
    merged: dict[str, object] = {}
    own: dict[str, object] = {}
    previous = ("", Node(0))
    for key, value in pairs:
        name = (key.text or "?").strip().upper()
        where, first_line = (*path, name), entry.lines.get((*path, name))
        if name == "<<":
            for source in reversed(value.items or [value]):
                if source.pairs is None:
                    entry.errors.append(
                        BereminError("<< takes a block.", "Give an alias to one.", path)
                    )
                merged |= _mapping(entry, source.pairs or [], path)
            continue
        entry.lines[where] = key.line
        empty = value.text is None and value.items is None and value.pairs is None
        if empty and not name.isidentifier():
            entry.errors.append(_no_value(name, previous, path))
        elif name in own:
            cause = f"this keyword is given twice: it is at line {first_line} too."
            entry.errors.append(
                BereminError(cause, "Keep one; several values go in a list.", where)
            )
        else:
            own[name] = [] if empty else _plain(entry, value, where)
        previous = (name, value)
    return merged | own


def _no_value(name: str, previous: tuple[str, Node], path: KeywordPath) -> BereminError:
    """In a block between braces, a stray comma cuts a value in two."""
    keyword, value = previous
    if parse_number(name) is not None and parse_number(value.text or "") is not None:
        return BereminError(
            f"{value.text},{name} has a comma where a number takes a decimal point.",
            f"Write {value.text}.{name}; or, for several values, a list between brackets.",
            (*path, keyword),
        )
    cure = "Write KEYWORD: value, with a colon and a blank; a list goes between brackets."
    return BereminError("this is not a keyword with a value.", cure, (*path, name))


def _check_commas(entry: Entry, items: list[Node], path: KeywordPath) -> None:
    """[4,5, 10] may be two numbers or three."""
    touching = [right.span[0] == left.span[1] + 1 for left, right in pairwise(items)]
    if all(touching):
        return
    for (left, right), touches in zip(pairwise(items), touching, strict=True):
        joined = f"{left.text},{right.text}"
        if touches and re.fullmatch(r"[+-]?\d+,\d+([eEdD][+-]?\d+)?", joined):
            entry.errors.append(
                BereminError(
                    f"{joined} could be one number with a decimal comma, or two.",
                    f"Write {left.text}.{right.text} for one, or put a blank after the comma.",
                    path,
                )
            )
            return
