"""The facts of a whole table, as the last columns of a file and back."""

from catalogs.concepts.findings import recalled_doubts
from catalogs.concepts.table import Fact, Row, Table
from catalogs.errors import BereminError, listing


def with_facts_as_columns(table: Table) -> Table:
    """The table to write. Its facts stand in the rows of results, which are like the last."""
    if not (table.facts and table.rows):
        return table
    written = table.select(range(len(table)))
    # In the order of their declaration, so that those of a later release come last.
    facts = {str(name): table.facts[name] for name in Fact if name in table.facts}
    written.columns += facts
    for row in written.rows:
        if row.keys() >= table.rows[-1].keys():
            row |= facts
    return written


def with_columns_as_facts(table: Table) -> Table:
    """The table that was read, as it was before it was written."""
    names = [name for name in Fact if name in table]
    others = [name for name in table.columns if name not in names]
    if not (names and others):
        return table
    facts: Row = {}
    for name in names:
        values = list(dict.fromkeys(table[name].tolist()))
        if len(values) > 1:
            cause = f"{name} holds for a whole table, and its rows give {listing(values, 4)}."
            raise BereminError(cause, "Keep the rows of one table in each file.")
        facts |= {str(name): value for value in values}
    restored = table.select(range(len(table)), others)
    restored.facts, restored.dropped = facts, ()
    restored.inherited = recalled_doubts(str(facts.get(Fact.DOUBTS, "")))
    return restored
