"""The table that operators produce and output commands take."""

import html
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from catalogs.concepts.concept import Concept
from catalogs.errors import BereminError, suggest

Cell = float | int | str
Row = dict[str, Cell]


class Table(Concept):
    """Named columns, and `rows` as dictionaries without their empty cells.

    ``table["M"]`` gives a column's non-empty values as a NumPy array. `places` says where each
    row of a file stood, and `origin` is the caller's own: the product never reads it.
    An operator that keeps more than rows gives a subclass.
    """

    kind = "table"

    def __init__(
        self,
        columns: Sequence[str],
        rows: Iterable[Mapping[str, Any]],
        origin: object = None,
        places: Sequence[str] = (),
    ) -> None:
        self.columns = list(columns)
        self.rows: list[Row] = [
            {name: _plain(row[name]) for name in self.columns if not _is_empty(row.get(name))}
            for row in rows
        ]
        self.origin = origin
        self.places = list(places) or [f"row {index + 1}" for index in range(len(self.rows))]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> NDArray[Any]:
        column = self.column(name)
        return np.array([row[column] for row in self.rows if column in row])

    def column(self, name: str) -> str:
        """The column that `name` means: itself, or the only one like it but for case and blanks."""
        if name in self.columns:
            return name
        alike = [c for c in self.columns if c.casefold().split() == name.casefold().split()]
        if len(alike) != 1:
            raise BereminError(
                f"the table {self.name or 'given'} has no column {name}.",
                suggest(name, self.columns, "columns"),
            )
        return alike[0]

    def select(self, rows: Iterable[int], columns: Sequence[str] | None = None) -> Self:
        """The table cut down to some rows, by position, and some columns."""
        kept = list(rows)
        cut = Table(
            [self.column(name) for name in columns or self.columns],
            [self.rows[index] for index in kept],
            self.origin,
            [self.places[index] for index in kept],
        )
        part = object.__new__(type(self))
        vars(part).update(vars(self) | vars(cut))
        return part

    def to_pandas(self) -> Any:
        """The table as a `pandas.DataFrame`, with NaN in its empty cells."""
        try:
            import pandas
        except ImportError:
            raise BereminError("pandas is not installed.", "Run: pip install pandas") from None
        return pandas.DataFrame(self.rows, columns=self.columns)

    def sections(self, digits: int = 9) -> list[list[list[str]]]:
        """For reading: each run of like rows as a header and texts, without its empty columns."""
        runs: list[list[Row]] = []
        previous: Row = {}
        for row in self.rows:
            if not runs or (row.keys() - previous.keys() and len(previous.keys() - row.keys()) > 1):
                runs.append([])
            runs[-1].append(row)
            previous = row
        sections = []
        for run in runs:
            header = [name for name in self.columns if any(name in row for row in run)]
            sections.append(
                [header, *([show(row.get(name), digits) for name in header] for row in run)]
            )
        return sections or [[self.columns]]

    def __repr__(self) -> str:
        return "\n\n".join(align(section) for section in self.sections())

    def _repr_html_(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        return "\n".join(
            f"<table>{line(header, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"
            for header, *rows in self.sections()
        )


def show(cell: Cell | None, digits: int = 9) -> str:
    """A cell for reading: rounded, and a dash if it is empty."""
    if cell is None:
        return "-"
    return f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell)


def align(lines: Sequence[Sequence[str]]) -> str:
    """Rows of texts in right-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _plain(value: Any) -> Cell:
    return value.item() if isinstance(value, np.generic) else value
