"""A pandas DataFrame, wherever a command takes a table."""

import sys
from typing import Any

from beremin.tables.facts import with_columns_as_facts
from catalogs.concepts.table import Cell, Table
from catalogs.errors import BereminError


def with_tables(written: Any, made: dict[int, Table] | None = None) -> Any:
    """Some keywords, with a table for each data frame. One that is given twice makes one table."""
    made = {} if made is None else made
    if isinstance(written, getattr(sys.modules["pandas"], "DataFrame", ())):
        if id(written) not in made:
            made[id(written)] = _table_of(written)
        return made[id(written)]
    if type(written) is dict:
        return {
            n: one if str(n).upper() == "POINTS" else with_tables(one, made)
            for n, one in written.items()
        }
    is_blocks = isinstance(written, list | tuple) and any(
        isinstance(one, dict) for one in written[:1]
    )
    return [with_tables(one, made) for one in written] if is_blocks else written


def _table_of(frame: Any) -> Table:
    """An index that has a name is a column too."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    columns = [str(name) for name in frame.columns]
    if len(set(columns)) < len(columns):
        raise BereminError("the data frame has two columns of one name.", "Rename one of them.")
    values = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    rows = (dict(zip(columns, map(_cell, row), strict=True)) for row in values)
    return with_columns_as_facts(Table(columns, rows, places=[f"row {i}" for i in frame.index]))


def _cell(value: Any) -> Cell | None:
    if isinstance(value, bool):
        return "OUI" if value else "NON"
    return value if value is None or isinstance(value, int | float | str) else str(value)
