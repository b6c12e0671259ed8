"""What the template knows how to show: sections of paragraphs, grids and pictures."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import save
from beremin.presentation.headings import LEFT_OUT, heading_of
from beremin.units import Units
from catalogs.concepts.table import Table
from catalogs.errors import counted

_MOST_ROWS_UNFOLDED = 14
_MOST_COLUMNS_ACROSS = 9
_ANSWERS = {"OUI": "yes", "NON": "no"}


@dataclass(frozen=True)
class Paragraph:
    """A text. `kind` is its class in the style sheet."""

    text: str
    kind: str = ""


@dataclass(frozen=True)
class Grid:
    """A table of texts. With a `fold`, it is hidden behind that label until it is opened."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    kind: str = ""
    caption: str = ""
    fold: str = ""


@dataclass(frozen=True)
class Picture:
    """An image, as a data URL."""

    source: str
    description: str
    caption: str = ""

    @classmethod
    def of(cls, figure: Figure, kind: str, description: str, caption: str = "") -> "Picture":
        """From a figure, saved as svg or png."""
        data = base64.b64encode(save(figure, kind)).decode()
        media = "svg+xml" if kind == "svg" else kind
        return cls(f"data:image/{media};base64,{data}", description, caption)


Block = Paragraph | Grid | Picture


@dataclass(frozen=True)
class Section:
    """Blocks under a title. A `folded` one shows only its title until it is opened."""

    title: str
    blocks: Sequence[Block] = field(default_factory=list)
    folded: bool = False


def grid_of(rows: Sequence[Mapping[str, str]], kind: str = "", caption: str = "") -> Grid:
    """From rows that name their cells."""
    header = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[row.get(name, "") for name in header] for row in rows]
    fold = (
        f"{caption or 'Table'}: {counted(len(rows), 'row')}"
        if len(rows) > _MOST_ROWS_UNFOLDED
        else ""
    )
    return Grid(header, cells, kind, "" if fold else caption, fold)


def grids_of(table: Table, units: Units) -> list[Grid]:
    """A table's rows, to six digits. A few wide rows are turned upright, to fit a page."""
    grids = []
    if table.content:
        table = table.select(range(len(table)), [n for n in table.columns if n not in LEFT_OUT])
    for header, *rows in table.sections(digits=6):
        if table.content:
            header = [heading_of(column, units) for column in header]
            rows = [[_ANSWERS.get(cell, cell) for cell in row] for row in rows]
        if len(header) > _MOST_COLUMNS_ACROSS and len(rows) < _MOST_COLUMNS_ACROSS - 2:
            grids.append(
                Grid(
                    [],
                    list(zip(header, *rows, strict=True)),
                    "upright",
                    fold=f"{table.name}: {counted(len(header), 'column')}",
                )
            )
        else:
            named = [dict(zip(header, row, strict=True)) for row in rows]
            grids.append(grid_of(named, caption=f"The table {table.name}"))
    return grids
