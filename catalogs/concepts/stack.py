"""The tables of a sweep, as one."""

from collections.abc import Sequence

from catalogs.concepts.findings import merged
from catalogs.concepts.table import DESCRIPTIVE_FACTS, Fact, Row, Table
from catalogs.errors import BereminError


class StackedTable(Table):
    """The rows of each run, after a first column for each swept parameter."""

    content = "stack"

    def __init__(self, runs: Sequence[tuple[Row, Table]]) -> None:
        swept, first = list(runs[0][0]), runs[0][1]
        columns = list(dict.fromkeys(name for _, table in runs for name in table.columns))
        for name in swept:
            if name in columns:
                cause = f"the swept parameter {name} is also a column of the table {first.name}."
                raise BereminError(cause, f"Give the parameter another name, such as {name}_SWEPT.")
        super().__init__(
            [*swept, *columns], (own | row for own, table in runs for row in table.rows)
        )
        self.name, self.title = first.name, first.title * (first.title == runs[-1][1].title)
        self.findings = merged(one for _, table in runs for one in table.findings)
        self.inherited = merged(one for _, table in runs for one in table.inherited)
        self.facts = {Fact.SWEPT: "/".join(swept)} | {
            name: value
            for name, value in first.facts.items()
            if name not in DESCRIPTIVE_FACTS and all(t.facts.get(name) == value for _, t in runs)
        }


def swept_columns(table: Table) -> list[str]:
    """The columns of a table, stored or not, that hold swept parameters."""
    return [name for name in str(table.facts.get(Fact.SWEPT, "")).split("/") if name in table]
