"""The table that operators produce and output commands take."""

import html
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from functools import cached_property
from typing import Any, ClassVar, Self, overload

import numpy as np
from numpy.typing import NDArray

from catalogs.concepts.aster_table import to_aster
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding, kinds_of
from catalogs.concepts.options import OPTIONS
from catalogs.errors import BereminError, suggest

Cell = float | int | str
Row = dict[str, Cell]


class Fact(StrEnum):
    """The columns in which a file keeps the `facts` of a table."""

    TEMPERATURE = "TEMP_CALCUL"
    HELD = "PARA_FIXE"
    T0 = "T0_ORIGINE"
    WEIGHT = "PONDERATION"
    UNITS = "UNITES_COLONNES"
    DOUBTS = "AVERTISSEMENTS"
    THICKNESS = "EPAISSEUR_CALCUL"
    LAW_FORMAT = "FORMAT_LOI"
    METHOD = "METHODE_LOI"
    OPTIONS = "OPTIONS_LOI"
    CONSTRAINT = "CONFINEMENT_MINI"
    SWEPT = "PARA_BALAYES"
    KIND = "TYPE_TABLE"
    VERSION = "VERSION_BEREMIN"
    INPUTS = "SHA256_ENTREES"


# No answer changes, and no doubt is hidden, if these are left out.
DESCRIPTIVE_FACTS = (
    Fact.LAW_FORMAT,
    Fact.METHOD,
    Fact.OPTIONS,
    Fact.CONSTRAINT,
    Fact.SWEPT,
    Fact.KIND,
    Fact.VERSION,
    Fact.INPUTS,
)


# What may differ between the blocks of one POST_ELEM. Where it does, it has a column.
BLOCK_SETTINGS = (*OPTIONS, "COEF_MULT", "INST_EPREUVE", "ALPHA", "LOCAL", "LONGUEUR_CARA")


def distinctions(settings: Sequence[Mapping[str, Any]]) -> list[Row]:
    """Of the `settings` of each block of a command, those in which the blocks differ."""
    names = dict.fromkeys(name for own in settings for name in own)
    differing = [name for name in names if len({own.get(name) for own in settings}) > 1]
    return [
        {name: own[name] for name in differing if own.get(name) is not None} for own in settings
    ]


class Places(Sequence[str]):
    """Where rows stood, such as "tests.csv, line 4", worded only when one is asked for."""

    def __init__(self, prefix: str, numbers: Sequence[int]) -> None:
        self._prefix, self._numbers = prefix, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [f"{self._prefix}{number}" for number in self._numbers[index]]
        return f"{self._prefix}{self._numbers[index]}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    def taken(self, rows: Iterable[int]) -> "Places":
        """Those of some rows."""
        return Places(self._prefix, [self._numbers[row] for row in rows])


class Table(Concept):
    """Named columns, and `rows` as dictionaries without their empty cells.

    ``table["M"]`` gives a column's non-empty values as a NumPy array, and `part` columns that
    line up. `places` says where each
    row of a file stood, and `origin` is the caller's own: the product never reads it.
    An operator gives a subclass, whose `content` says what kind of table it is.

    `facts` hold for the whole table and have no column here, such as the temperature of a
    prediction: a file keeps them as further columns. `dropped` names the columns with a value
    that `select` has left out.
    """

    kind = "table"
    content = ""
    facts: Mapping[str, Cell] = {}
    dropped: tuple[str, ...] = ()
    _is_part = False
    # The attributes that refer to a result, and so to open files.
    live_parts: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self,
        columns: Sequence[str],
        rows: Iterable[Mapping[str, Any]],
        origin: object = None,
        places: Sequence[str] = (),
    ) -> None:
        self.columns = list(columns)
        self.rows: list[Row] = [_cleaned(row, self.columns) for row in rows]
        self.origin = origin
        self.places = places if len(places) else Places("row ", range(1, len(self.rows) + 1))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: tuple[str, int]) -> Cell | None: ...
    def __getitem__(self, key: str | tuple[str, int]) -> NDArray[Any] | Cell | None:
        """A column or, as in Code_Aster, ``table["M", 3]``: its cell in the row 3, from 1."""
        if not (isinstance(key, tuple) and len(key) == 2):
            return self._values(key)
        name, number = key
        if not (isinstance(number, int | np.integer) and 1 <= number <= len(self)):
            cause = f"the table has no row {number!r:.40}."
            raise BereminError(cause, f"As in Code_Aster, its rows go from 1 to {len(self)}.")
        return self.rows[number - 1].get(self.column(name))

    def _values(self, name: str) -> NDArray[Any]:
        column = self.column(name)
        cells = [row[column] for row in self.rows if column in row]
        if self._is_part:
            empty = "" if any(isinstance(cell, str) for cell in cells) else math.nan
            cells = [row.get(column, empty) for row in self.rows]
        return np.array(cells)

    def part(self, column: str) -> "Table":
        """The rows that have a value in `column`, as a table whose columns line up.

        Each of its columns has one value a row, with NaN or "" for an empty cell. Of a calibration,
        ``fit.part("SIGMA_U")`` has a row a temperature, and ``fit.part("ROMPU")`` a row a test.

        Parameters
        ----------
        column : the name of a column that only that part has.
        """
        name = self.column(column)
        kept = [index for index, row in enumerate(self.rows) if name in row]
        rows = [self.rows[index] for index in kept]
        filled = set().union(*rows)
        columns = [one for one in self.columns if one in filled]
        view = Table(columns, rows, places=[self.places[index] for index in kept])
        view.name, view._is_part = self.name, True
        return view

    def numbers(self, column: str) -> NDArray[np.float64]:
        """A column with a value for each row: NaN for an empty cell, or a text.

        Parameters
        ----------
        column : the column's exact name.
        """
        cells = (row.get(column, "") for row in self.rows)
        return np.array([math.nan if isinstance(c, str) else c for c in cells], dtype=float)

    def sites(self, INST: float | None = None) -> dict[str, NDArray[Any]]:
        """The values at each point, which only a table that still has its result can give.

        Parameters
        ----------
        INST : an instant of the table, or None for its last.
        """
        raise BereminError(
            f"the table {self.name or 'given'} has no values at points.",
            "Ask a table that has a map, such as POST_ELEM's, before it is stored or pickled.",
        )

    def without_result(self) -> "Table":
        """The same rows, doubts and draws, with nothing that keeps the result in memory."""
        make, (kind,), state = self.__reduce__()
        table = make(kind)
        vars(table).update(state)
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled, a table keeps its rows, its doubts and its draws, but not the result."""
        kind = next(one for one in type(self).__mro__ if not getattr(one, "live_parts", ()))
        state = {name: value for name, value in vars(self).items() if name not in self.live_parts}
        return object.__new__, (kind,), state | {"content": self.content}

    def __copy__(self) -> Self:
        return self.select(range(len(self)))

    def __deepcopy__(self, memo: object) -> Self:
        return self.__copy__()

    def column(self, name: str) -> str:
        """The column that `name` means: itself, or the only one like it but for case and blanks."""
        if name in self.columns:
            return name
        if not isinstance(name, str):
            cause = f"a table is indexed by the name of a column, and {name!r:.40} is none."
            raise BereminError(cause, "For a row, write table.rows[0].")
        alike = [c for c in self.columns if c.casefold().split() == name.casefold().split()]
        if len(alike) != 1:
            raise BereminError(
                f"the table {self.name or 'given'} has no column {name}.",
                suggest(name, self.columns, "columns"),
            )
        return alike[0]

    def select(self, rows: Iterable[int], columns: Sequence[str] | None = None) -> Self:
        """The table cut down to some rows, by position, and some columns.

        Parameters
        ----------
        rows : positions, from 0, in the order wanted.
        columns : names, or None for all.
        """
        kept = list(rows)
        every, part = self.rows, object.__new__(type(self))
        vars(part).update(vars(self))
        part.columns = [self.column(name) for name in columns or self.columns]
        own = (every[index] for index in kept)
        part.rows = [_cleaned(row, part.columns) if columns else dict(row) for row in own]
        gone = (name for name in self.columns if name not in part.columns)
        part.dropped += tuple(name for name in gone if any(name in every[i] for i in kept))
        places = self.places
        part.places = (
            places.taken(kept) if isinstance(places, Places) else [places[i] for i in kept]
        )
        return part

    def to_pandas(self) -> Any:
        """The table as a `pandas.DataFrame`, with NaN in its empty cells."""
        try:
            import pandas
        except ImportError:
            raise BereminError("pandas is not installed.", "Run: pip install pandas") from None
        return pandas.DataFrame(self.rows, columns=self.columns)

    def to_aster(self) -> Any:
        """Inside a Code_Aster job: the table as one that Code_Aster's commands take."""
        return to_aster(self.columns, self.rows, self.title)

    def sections(self, digits: int = 9) -> list[list[list[str]]]:
        """For reading: each run of like rows as a header and texts, without its empty columns."""
        runs: list[list[Row]] = []
        previous: Row = {}
        for row in self.rows:
            ours, theirs = row.keys(), previous.keys()
            if not runs or (ours != theirs and ours - theirs and len(theirs - ours) > 1):
                runs.append([])
            runs[-1].append(row)
            previous = row
        sections = []
        for run in runs:
            filled = set().union(*run)
            header = [name for name in self.columns if name in filled]
            texts = ([show(row.get(name), digits) for row in run] for name in header)
            sections.append([header, *map(list, zip(*texts, strict=True))])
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


class SourceTable(Table):
    """A table that later commands take, so that its doubts must follow it through a file."""

    def take_findings(self, own: Sequence[Finding], inherited: Sequence[Finding]) -> None:
        super().take_findings(own, inherited)
        if self.doubts:
            self.facts = {**self.facts, Fact.DOUBTS: kinds_of(self.doubts)}


class ColumnTable(Table):
    """A large table with no empty cell, which keeps arrays until its `rows` are asked for."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]], places: Sequence[str]) -> None:
        self.columns, self.origin, self.places = list(arrays), None, places
        self._arrays = arrays

    @cached_property
    def rows(self) -> list[Row]:  # type: ignore[override]
        """From now on they are the table, since the caller may change them."""
        cells = zip(*(values.tolist() for values in self._arrays.values()), strict=True)
        rows = [dict(zip(self._arrays, row, strict=True)) for row in cells]
        self._arrays = {}
        return rows

    def __len__(self) -> int:
        return len(self.places) if self._arrays else len(self.rows)

    def _values(self, name: str) -> NDArray[Any]:
        return self._arrays[self.column(name)].copy() if self._arrays else super()._values(name)

    def numbers(self, column: str) -> NDArray[np.float64]:
        if not self._arrays:
            return super().numbers(column)
        values = self._arrays[column]
        return values.astype(float) if values.dtype.kind in "if" else np.full(len(values), math.nan)


def show(cell: Cell | None, digits: int = 9) -> str:
    """A cell for reading: rounded, and a dash if it is empty."""
    if cell is None:
        return "-"
    return f"{cell:.{digits}g}" if isinstance(cell, float) else str(cell)


def align(lines: Sequence[Sequence[str]]) -> str:
    """Rows of texts in right-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _cleaned(row: Mapping[str, Any], columns: Sequence[str]) -> Row:
    """A row in the columns' order, with plain Python values, and without None and NaN."""
    return {
        name: cell.item() if isinstance(cell, np.generic) else cell
        for name in columns
        if (cell := row.get(name)) is not None and cell == cell
    }
