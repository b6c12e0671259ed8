"""From a text to rows of cells: which character separates the columns."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

from beremin.tables.numbers import is_number
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from catalogs.journal import warn

SEPARATORS = {
    "VIRGULE": ",",
    "POINT_VIRGULE": ";",
    "TABULATION": "\t",
    "BARRE": "|",
    "ESPACE": " ",
    "AUCUN": "",
}
_QUOTED = re.compile(r'"[^"\n]*"')
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?:(?<![-)\]]) [(\[][^)\]]*[)\]])?')
_THOUSANDS = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_RULE = re.compile(r"[\s|+:;,]*[-=_*]{3}[-=_*\s|+:;,]*")


@dataclass
class Line:
    """A row of a file that is not blank, with its cells as texts.

    `apart` says that a blank line comes before it, and `comment` that it starts with #.
    """

    number: int
    cells: list[str]
    apart: bool = False
    comment: bool = False
    text: str = ""


def split(text: str, name: str, asked: str | None) -> tuple[list[Line], str]:
    """The rows of a text, and their separator: a blank for any run of them, empty for none."""
    hint = re.match(r'"?sep=(.)"?\n', text)
    if hint:
        text = text[hint.end() - 1 :]
    text = "\n".join("" if _RULE.fullmatch(line) else line for line in text.split("\n"))
    separator = SEPARATORS[asked] if asked else hint[1] if hint else _detect(text, name)
    lines, previous = [], 0
    for number, last, cells, raw in _records(text, name, separator):
        cells = [cell.strip().strip("\u200b\ufeff") for cell in cells]
        if any(cells):
            comment = raw.lstrip().startswith("#") and not raw.lstrip().startswith("#N/A")
            lines.append(Line(number, cells, number > previous + 1, comment, raw))
            previous = last
    return lines, separator


def words(text: str) -> list[str]:
    """Blank-separated cells. Quotes keep one whole, and a unit in brackets stays with its name."""
    return [word.strip('"') for word in _WORD.findall(text)]


def _records(text: str, name: str, separator: str) -> list[tuple[int, int, list[str], str]]:
    raw = text.split("\n")
    if separator in (" ", ""):
        cut = words if separator else lambda line: [line.strip().strip('"')]
        return [(number, number, cut(line), line) for number, line in enumerate(raw, 1)]
    records, start = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if sum(cell.count("\n") for cell in cells) > 3 or any(
                is_number(part.strip())
                for c in cells
                if "\n" in c
                for part in re.split("[\n;,\t]", c)
            ):
                raise csv.Error("a quotation mark is not closed, and swallows the next rows")
            records.append((start, reader.line_num, cells, raw[start - 1]))
            start = reader.line_num + 1
    except (csv.Error, TypeError, ValueError) as error:
        raise BereminError(f"{name}, line {start}: {error}.", "Mend that line.") from None
    return records


def _detect(text: str, name: str) -> str:
    """The data are at the end, so the last half of the lines with a digit decides."""
    lines = [
        line for line in text.split("\n") if line.strip() and not line.lstrip().startswith("#")
    ]
    # Specimens may be numbered #1, #2...
    lines = lines or [line for line in text.split("\n") if re.match(r"\s*#\w", line)]
    bare = [_QUOTED.sub("x", line) for line in lines]
    filled = [i for i, line in enumerate(lines) if re.search(r"\d", line)] or list(
        range(len(lines))
    )
    body = [bare[index] for index in filled[len(filled) // 2 :]]
    for separator in ";\t|":
        if 2 * sum(separator in line.strip("\t") for line in body) >= len(body) > 0:
            return separator
    numeric = [i for i, line in enumerate(bare) if _is_row_of_numbers(line)]
    header = bare[numeric[0] - 1].strip() if numeric and numeric[0] else None
    commas = [line for line in body if "," in line]
    if _has_spaced_thousands(body) and "," not in (header or "") and not _is_one_column(body):
        example = next(line.strip() for line in body if _THOUSANDS.search(line))
        cause = f"{name}: in the line {example!r}, the blank is taken to mark thousands."
        warn(Kind.THOUSANDS, f"{cause} If it parts two columns, give SEPARATEUR: ESPACE.")
        return ","
    if commas and not all(_is_row_of_numbers(line) or _commas_in_numbers(line) for line in commas):
        return "," if 2 * len(commas) >= len(body) or any("," in line for line in bare[:1]) else " "
    one_number = [line.strip() for line in body if is_number(line.strip())]
    if 2 * len(one_number) <= len(body):
        spaced = all(_commas_in_numbers(line) and len(words(line)) > 1 for line in commas)
        return " " if spaced and "," not in (header or "") else ","
    cut = [line for line in one_number if re.search("[, ]", line)]
    if not cut:
        return ""
    mark = " " if " " in cut[0] else ","
    counts_rows = _counts_rows([bare[index].strip().split(mark)[0] for index in numeric])
    if header is not None:
        names = len(words(header) if mark == " " else re.sub(r"\([^)]*\)", "", header).split(","))
        if names == 1 and not counts_rows:
            return ""
        # "Stress, MPa" over 1717,9 is one column; "id,stress" over 1,1717 is two.
        if names > 1 and mark == "," and not re.search(r",\s", header):
            return ","
        if names > 1 and counts_rows:
            return mark
    if len(cut) < len(one_number):
        return ""
    raise BereminError(
        f"{name}: the line {cut[0]!r} could be one number or two.",
        "Add a header with one name a column, or give SEPARATEUR: AUCUN for one column, "
        f"{'ESPACE' if mark == ' ' else 'VIRGULE'} for two.",
    )


def _has_spaced_thousands(lines: Sequence[str]) -> bool:
    """Whether every line has a comma, and some have blanks, each before three digits: 2,1 717."""
    joined = [_THOUSANDS.sub("", line.strip()) for line in lines]
    is_csv = all("," in line and not re.search(r"(?<!,) ", line) for line in joined)
    return is_csv and any(map(_THOUSANDS.search, lines))


def _is_one_column(lines: Sequence[str]) -> bool:
    return all(is_number(line.strip()) for line in lines)


def _is_row_of_numbers(line: str) -> bool:
    return all(map(is_number, re.split(r"[,\s]+", line.strip()))) or is_number(line.strip())


def _commas_in_numbers(line: str) -> bool:
    return all(is_number(word) and not word.endswith(",") for word in words(line) if "," in word)


def _counts_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if re.fullmatch(r"\d{1,9}", cell)]
    return len(numbers) == len(cells) > 2 and numbers == list(
        range(numbers[0], numbers[0] + len(cells))
    )
