"""The rows of an .xlsx sheet."""

import io
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import Any

from beremin.tables.splitting import Line
from catalogs.errors import BereminError, listing, suggest

MOST_UNPACKED_BYTES = 200 << 20
MOST_CELLS = 5_000_000

Sheet = list[tuple[Any, ...]]


def _filled(sheets: dict[str, Sheet]) -> list[str]:
    return [title for title, rows in sheets.items() if any(c is not None for r in rows for c in r)]


def filled_sheets(path: Path) -> list[str]:
    """The titles of the sheets that hold something. A file that is no workbook has none."""
    is_workbook = zipfile.is_zipfile(path) and path.stat().st_size <= MOST_UNPACKED_BYTES
    return _filled(_load(path.read_bytes(), path.name, values=True)) if is_workbook else []


def read_sheet(data: bytes, name: str, wanted: str | None) -> list[Line]:
    """A stored number becomes a text with an exponent, which no convention can misread."""
    sheets = _load(data, name, values=True)
    filled = _filled(sheets)
    if wanted is None and len(filled) > 1:
        raise BereminError(f"{name} has the sheets {listing(filled)}.", "Choose one with FEUILLE.")
    title = wanted or next(iter(filled or sheets), "")
    if title not in sheets:
        raise BereminError(f"{name} has no sheet {title}.", suggest(title, sheets, "sheets"))
    formulas = _load(data, name, values=False)[title]
    lines, previous = [], 0
    for number, (row, typed) in enumerate(zip(sheets[title], formulas, strict=False), 1):
        # A formula with no stored value stays as a text, which is refused where it is used.
        cells = [_text(t if v is None else v) for v, t in zip(row, typed, strict=False)]
        if any(cells):
            lines.append(Line(number, cells, number > previous + 1))
            previous = number
    width = max((len(line.cells) for line in lines), default=0)
    if width * len(lines) > MOST_CELLS:
        widest = max(lines, key=lambda line: len(line.cells)).number
        raise BereminError(
            f"{name} is larger than the limit for a workbook: it has {len(lines)} rows, and line "
            f"{widest} runs to column {width}.",
            "Clear the cells that stray to the right of the table, or save it as CSV.",
        )
    for line in lines:
        line.cells += [""] * (width - len(line.cells))
    return lines


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value) if "e" in repr(value) else f"{value!r}e0"
    return "" if value is None else str(value).strip()


def _stored_cells(archive: zipfile.ZipFile) -> int:
    """About as many as the sheets have cells and rows, counted without parsing them."""
    count = 0
    for entry in archive.namelist():
        if "worksheets/" in entry and entry.endswith(".xml"):
            with archive.open(entry) as sheet:
                while block := sheet.read(1 << 22):
                    count += sum(map(block.count, (b"<c ", b"<c>", b":c ", b"<row", b":row ")))
    return count


def _load(data: bytes, name: str, values: bool) -> dict[str, Sheet]:
    import openpyxl

    too_large = BereminError(f"{name} is larger than the limit for a workbook.", "Save it as CSV.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise too_large
            if values and _stored_cells(archive) > MOST_CELLS:
                raise too_large
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            sheets: dict[str, Sheet] = {}
            cells = 0
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = []
                for row in sheet.iter_rows(values_only=True):
                    sheets[sheet.title].append(row)
                    cells += len(row) + 1
                    if cells > MOST_CELLS:
                        raise too_large
            return sheets
    except (
        zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, RuntimeError,
        SyntaxError, TypeError, ValueError,
    ) as error:  # fmt: skip
        raise BereminError(
            f"{name} is damaged, or not an .xlsx workbook: {error}.",
            "Save it again as .xlsx or CSV.",
        ) from None
