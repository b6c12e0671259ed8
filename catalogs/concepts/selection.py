"""Which cells and which steps a command asks for, before they are looked up in a result."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from catalogs.place import Place


class Entity(StrEnum):
    """How cells are named."""

    ALL = "TOUT"
    GROUP = "GROUP_MA"
    CELL = "MAILLE"


@dataclass(frozen=True)
class CellSelection:
    """Every cell, or the groups or the cells of some `names`."""

    entity: Entity = Entity.ALL
    names: tuple[str, ...] = ()
    place: Place = field(default=Place(), compare=False)


@dataclass(frozen=True)
class StepSelection:
    """Steps by number, or by instant within a `tolerance`. With no `values`, every step."""

    values: Sequence[float] = ()
    by_number: bool = False
    tolerance: float = 1e-6
    relative: bool = True
    place: Place = field(default_factory=Place)
