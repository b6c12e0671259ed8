"""The kinds of table. Each module here but `kind` and `wording` declares one, as its `KIND`.

An operator's table names its module in `content`, and so gets its plot, its sentence in the
report and its map.
"""

import importlib
import pkgutil

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels, styled, titled
from beremin.presentation.kinds.kind import TableKind
from beremin.units import Units
from catalogs.concepts.function import Function
from catalogs.concepts.table import Fact, Table
from catalogs.errors import BereminError, listing
from fe_results.maps.layers import MappedTable

# Up to version 1.2 a stored table did not declare its kind. No later kind joins these.
_RELEASED = (
    "bordet", "calibration", "energy_release", "law_from_t0", "master_curve", "prediction", "risk",
    "sweep", "voids",
)  # fmt: skip


def kind_of(table: Table) -> TableKind | None:
    """The kind that an operator's table declares. Any other table has none."""
    return importlib.import_module(f"{__name__}.{table.content}").KIND if table.content else None


def _kind_to_draw(table: Table) -> TableKind | None:
    """The kind that a table declares, also in its file; else the released one that it fits."""
    declared = table.content or table.facts.get(Fact.KIND)
    known = {module.name for module in pkgutil.iter_modules(__path__)}
    names = {declared} & known if declared else _RELEASED
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names)
    kinds = [one.KIND for one in modules if hasattr(one, "KIND")]
    fitting = (kind for kind in kinds if kind.can_draw(table))
    return max(fitting, key=lambda kind: len(kind.columns), default=None)


def plot_table(
    table: Table, title: str | None = None, load: Function | None = None, units: Units | None = None
) -> Figure:
    """The plot that suits a table. `load`, a function of INST, replaces time in a history."""
    kind = _kind_to_draw(table)
    if kind is None:
        raise BereminError(
            f"no plot suits a table with the columns {listing(table.columns)}.",
            "Give the table of a POST_ or RECA_ command. IMPR_FONCTION draws a function.",
        )
    if load and not kind.is_history:
        raise BereminError("CHARGE serves with a history, such as POST_ELEM's.", "Remove it.")
    if isinstance(table, MappedTable) and (own := table.maps.result.own_load):
        load = load or own.curve
    with styled():
        labels = Labels(units or Units(), load and load.expect_parameter("INST"))
        return titled(kind.plot(table, labels), title or table.title or table.name)
