"""What a kind of table declares."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

from matplotlib.figure import Figure

from beremin.presentation.blocks import Block
from beremin.presentation.figures.canvas import Labels
from beremin.units import Units
from catalogs.concepts.table import Table
from fe_results.maps.layers import CellMaps, MappedTable
from fe_results.source import Step


class Rank(IntEnum):
    """How much a table tells, the most first. A report opens with the most telling."""

    TOUGHNESS = auto()
    PREDICTION = auto()
    RISK = auto()
    SWEEP = auto()
    DRIVING_FORCE = auto()
    LAW = auto()
    OTHER = auto()


@dataclass(frozen=True)
class MappedRisk:
    """Where a report shows the risk: some maps, their one `step`, and the `reason` for that."""

    maps: CellMaps
    step: Step
    reason: str


@dataclass(frozen=True)
class TableKind:
    """A kind of table. Its `plot` needs some `columns`, and numbers in all but its `texts`.

    With None for those, any column may hold texts.

    The plot serves stored tables too. The other functions are for the report, and take the table
    that the operator has just made: its conclusion in a `sentence`, the `premises` that were held
    or typed in, any `details` to show above
    its rows, `remarks` to show below them, and its `risk_map`. `probability` names the column of
    a history's Pf.
    """

    rank: Rank
    columns: Sequence[str]
    plot: Callable[[Table, Labels], Figure]
    sentence: Callable[[Any, Units], str]
    texts: Sequence[str] | None = ()
    is_history: bool = False
    probability: str = ""
    premises: Callable[[Any], Iterable[str]] = lambda table: ()
    details: Callable[[Any, Units], Iterable[Block]] = lambda table, units: ()
    remarks: Callable[[Any, Units], Iterable[Block]] = lambda table, units: ()
    risk_map: Callable[[Any], MappedRisk | None] = lambda table: None

    def can_draw(self, table: Table) -> bool:
        """Whether a table has what the plot needs."""
        texts = {name for row in table.rows for name, cell in row.items() if isinstance(cell, str)}
        return (
            bool(table.rows)
            and texts <= {*(texts if self.texts is None else self.texts)}
            and {*self.columns} <= {*table.columns}
        )


def history_map(table: MappedTable, probability: str) -> MappedRisk:
    """The map of a history: where its column `probability` passes 50 %, or else at its end."""
    steps = table.maps.steps
    passed = table[probability].reshape(len(steps), -1).max(axis=1) > 0.5
    if passed.any():
        return MappedRisk(table.maps, steps[int(passed.argmax())], "when it has passed 50 %")
    return MappedRisk(table.maps, steps[-1], "the table's last")
