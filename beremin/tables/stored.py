"""Tables in the strict formats that IMPR_TABLE and Code_Aster write."""

import json
import re

from beremin.tables.writing import TABLEAU_MARK
from catalogs.concepts.table import Cell, Table
from catalogs.errors import BereminError
from catalogs.text import parse_number
from reca_weibull.law.attachments import MEMBERS, with_members

_WORD = re.compile(r'"(?:[^"\\]|\\.)*"(?!\S)|\S+')
_INFINITE = {"inf": float("inf"), "-inf": float("-inf")}


def read_stored(text: str, name: str) -> Table | None:
    """The table, or None if the text is in none of these formats."""
    try:
        if re.match(r'\s*(\{\s*["}]|\[\s*\{)', text):
            return _from_json(json.loads(text), name)
        aster = "#DEBUT_TABLE" in text and re.search(r"(?m)^ *#DEBUT_TABLE", text)
        if aster or text.startswith(TABLEAU_MARK):
            return _from_words(text, name, typed=bool(aster))
    except (ValueError, RecursionError) as error:
        raise BereminError(f"{name} is damaged: {error}.", "Write the table again.") from None
    return None


def _from_json(content: object, name: str) -> Table:
    if isinstance(content, dict):
        if len(content) != 1:
            raise BereminError(f"{name} holds {len(content)} tables.", "Write one with IMPR_TABLE.")
        (content,) = content.values()
    rows_read = content if isinstance(content, list) else []
    members = {
        name: [row.pop(name) for row in rows_read if isinstance(row, dict) and name in row]
        for name in MEMBERS
    }
    if not isinstance(content, list) or not all(
        isinstance(row, dict) and all(isinstance(c, int | float | str | None) for c in row.values())
        for row in content
    ):
        raise ValueError("it is not a list of rows")
    texts = {
        n for row in content for n, c in row.items() if isinstance(c, str) and c not in _INFINITE
    }
    rows = [{n: c if n in texts else _INFINITE.get(c, c) for n, c in r.items()} for r in content]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    table = Table(columns, rows, places=[f"{name}, row {i + 1}" for i in range(len(rows))])
    return with_members(table, members) if any(members.values()) else table


def _from_words(text: str, name: str, typed: bool) -> Table:
    if typed and re.findall(r"(?m)^ *#(DEBUT|FIN)_TABLE", text) != ["DEBUT", "FIN"]:
        raise ValueError("it does not hold exactly one table, from #DEBUT_TABLE to #FIN_TABLE")
    lines = [
        (number, _WORD.findall(line))
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.lstrip().startswith("#")
    ]
    if len(lines) < 1 + typed:
        raise ValueError("it has no header")
    columns = [str(_cell(word, "K")) for word in lines[0][1]]
    kinds = lines[1][1] if typed else [""] * len(columns)
    for number, words in lines:
        if len(words) != len(columns):
            raise ValueError(f"line {number} has {len(words)} cells for {len(columns)} columns")
    body = lines[1 + typed :]
    rows = [dict(zip(columns, map(_cell, words, kinds), strict=True)) for _, words in body]
    return Table(columns, rows, places=[f"{name}, line {number}" for number, _ in body])


def _cell(word: str, kind: str) -> Cell | None:
    if word == "-":
        return None
    if word.startswith('"'):
        return str(json.loads(word))
    number = None if kind.startswith("K") else _INFINITE.get(word, parse_number(word))
    if number is None:
        return word
    return int(word) if re.fullmatch(r"-?\d{1,18}", word) and kind != "R" else number
