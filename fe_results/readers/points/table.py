"""A table with a row for each step and point, in any order, as arrays."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing
from catalogs.journal import log
from fe_results.naming.components import champ
from fe_results.naming.split_names import families
from fe_results.readers.points.arrays import GROUP, Stored, as_source
from fe_results.source import Source

# What a column may stand for besides a field, and its usual names.
ROLES = {
    "INST": "inst|(total_)?time|instant",
    "MAILLE": "maille|elem(ent)?(_(label|number|id))?|cell",
    "POINT": "point|ip|int_?pt|(integration|gauss)_point",
    "VOLUME": "volume|ivol",
    "GROUP_MA": "group_ma",
}
_AXES = [rf"(coord?_?)?{name}|coord?_?{number}" for number, name in enumerate("xyz", start=1)]
# The stems of SIXX in Code_Aster, and of S-S11 or S.S11 in the reports of Abaqus/CAE.
_STRESS = re.compile(r"si|sig|s[-.]s", re.IGNORECASE)


_MOST_ABSENT = 200
_OUT_OF_PLANE = (r"(?i)(xz|zx|13|31)\b", r"(?i)(yz|zy|23|32)\b")


def holds_points(table: Table) -> bool:
    """Whether a table looks like integration points, and not like a laboratory's tests."""
    columns = _Columns(table, {})
    has_tensor = any("XY" in members for members in families(table.columns).values())
    return has_tensor or (
        "VOLUME" in columns.roles and bool(columns.roles.keys() & {"MAILLE", "POINT"})
    )


def read_table(table: Table, chosen: Mapping[str, str]) -> Source:
    """`chosen` names the columns of some `ROLES`, in place of their usual names."""
    columns = _Columns(table, chosen)
    grid = _Grid(columns)
    arrays: dict[str, np.ndarray] = {"INST": grid.times, "VOLUME": _volumes(columns, grid)}
    arrays["PRESENT"] = grid.present
    if "MAILLE" in columns.roles:
        arrays["MAILLE"] = grid.cells
    axes = [name for pattern in _AXES if (name := columns.named(pattern))]
    if len(axes) > 1:
        arrays["COOR"] = np.column_stack([columns.numbers(name)[grid.rows[0]] for name in axes])
    stored = {name: Stored.of(values) for name, values in (arrays | _groups(columns, grid)).items()}
    taken = {*columns.roles.values(), *axes}
    others = [name for name in table.columns if name not in taken and columns.has_numbers(name)]
    grouped = {"S" if _STRESS.fullmatch(n) else n: own for n, own in families(others).items()}
    for stem, members in grouped.items():
        values = np.stack([columns.numbers(name)[grid.rows] for name in members.values()], axis=-1)
        stored[stem] = Stored.of(values, tuple(members))
    for name in others:
        stored.setdefault(name, Stored.of(columns.numbers(name)[grid.rows]))
    source = as_source(stored, columns.label)
    source.timed = "INST" in columns.roles
    is_solid = len(axes) == 3 and np.ptp(arrays["COOR"][:, 2]) > 1e-6 * np.ptp(arrays["COOR"])
    for field in (field for field in source.fields if field.name in grouped):
        field.members = list(grouped[field.name].values())
        field.defect = _if_not_plane(grouped[field.name], others, is_solid)
    return source


def _if_not_plane(
    members: Mapping[str, str], others: Sequence[str], is_solid: bool
) -> BereminError | None:
    """The refusal of a tensor with no XZ and no YZ, where the table shows that it has them."""
    if "XX" not in members or members.keys() & {"XZ", "ZX", "YZ", "ZY"}:
        return None
    unused = [name for name in others if name not in members.values()]
    shears = [[name for name in unused if re.search(pattern, name)] for pattern in _OUT_OF_PLANE]
    if not (is_solid or any(shears)):
        return None
    sign = f"has {listing(shears[0] + shears[1])}" if any(shears) else "varies in z"
    cause = f"{listing(members.values())} lack XZ and YZ, and the table {sign}, so it is not plane."
    cure = "Export all six components."
    if all(len(own) == 1 for own in shears):
        names = [*members.values(), shears[0][0], shears[1][0]]
        cure = (
            "If those are its XZ and YZ, write "
            f"{champ('SIEF_ELGA', names, [*members, 'XZ', 'YZ'])}."
        )
    return BereminError(cause, cure)


class _Columns:
    """The columns of a table as arrays, and those that have one of the `ROLES`."""

    def __init__(self, table: Table, chosen: Mapping[str, str]) -> None:
        self.table, self.label = table, table.name or "the table"
        if not len(table):
            raise BereminError(f"{self.label} has no row.", "Give a row for each step and point.")
        found = {
            role: table.column(chosen[role]) if role in chosen else self.named(pattern, role)
            for role, pattern in ROLES.items()
        }
        self.roles = {role: name for role, name in found.items() if name}

    def named(self, pattern: str, role: str = "") -> str | None:
        """The column with a usual name, but for letter case and a unit in brackets."""
        plain = {n: "_".join(re.sub(r"[(\[].*", "", n).lower().split()) for n in self.table.columns}
        names = [name for name in plain if re.fullmatch(pattern, plain[name])]
        if len(names) > 1:
            cure = f"Choose with CHAMP: {{NOM_CHAM: {role}, SOURCE: ...}}." if role else "Keep one."
            raise BereminError(f"in {self.label}, {listing(names)} mean the same.", cure)
        return names[0] if names else None

    def has_numbers(self, name: str) -> bool:
        return not np.isnan(self.table.numbers(name)).all()

    def numbers(self, name: str, needed: bool = False) -> Floats:
        """NaN stands for an empty cell or a text. It is refused here if `needed`, else in use."""
        values = self.table.numbers(name)
        if name == self.roles.get("MAILLE"):
            # Code_Aster calls the cell 12 M12.
            for row in np.flatnonzero(np.isnan(values)):
                if found := re.fullmatch(r"M(\d{1,15})", str(self.table.rows[row].get(name))):
                    values[row] = int(found[1])
        if needed and not np.isfinite(values).all():
            place = self.table.places[int(np.isfinite(values).argmin())]
            raise BereminError(f"{place} has no number in the column {name}.", "Correct that cell.")
        return values

    def of_role(self, role: str) -> Floats:
        """Zeros, if no column has that role."""
        name = self.roles.get(role)
        return self.numbers(name, needed=True) if name else np.zeros(len(self.table))


class _Grid:
    """The table's row for each step and point, as `rows` (steps, points), and each point's cell.

    Where a point is not `present`, its row is the one in which it first appears.
    """

    def __init__(self, columns: _Columns) -> None:
        self.times, steps = np.unique(columns.of_role("INST"), return_inverse=True)
        cells, points = columns.of_role("MAILLE"), columns.of_role("POINT")
        if len(self.times) == 1 and not columns.roles.keys() & {"MAILLE", "POINT"}:
            points = np.arange(len(steps), dtype=float)
        # Complex numbers sort by their real part, then by the other.
        keys, sites = np.unique(cells + 1j * points, return_inverse=True)
        self.cells, self._columns = keys.real, columns
        self._refuse_twins(steps * len(keys) + sites)
        if len(self.times) * len(keys) > _MOST_ABSENT * len(steps) + 1000:
            raise BereminError(
                f"in {columns.label}, nearly every point is absent at nearly every instant.",
                "Check the columns of the instant, the cell and the point.",
            )
        rows = np.full((len(self.times), len(keys)), -1)
        rows[steps, sites] = np.arange(len(steps))
        self.present = rows >= 0
        first = rows[self.present.argmax(axis=0), np.arange(len(keys))]
        self.rows = np.where(self.present, rows, first)

    def _refuse_twins(self, slots: Indices) -> None:
        order, places = np.argsort(slots, kind="stable"), self._columns.table.places
        twice = np.flatnonzero(np.diff(slots[order]) == 0)
        if twice.size:
            first, second = order[twice[0] : twice[0] + 2]
            lacking = [
                role for role in ("INST", "MAILLE", "POINT") if role not in self._columns.roles
            ]
            raise BereminError(
                f"{places[first]} and {places[second]} are the same point at the same instant.",
                f"Add what tells rows apart, or name its column with CHAMP: {listing(lacking)}."
                if lacking
                else "Give the total time, and different numbers to the cells of different parts.",
            )


def _volumes(columns: _Columns, grid: _Grid) -> Floats:
    name = columns.roles.get("VOLUME") or columns.named("evol")
    if name is None:
        raise BereminError(
            f"{columns.label} has no column of volumes. It has: {listing(columns.table.columns)}.",
            "Export VOLUME or IVOL, or name it with CHAMP: {NOM_CHAM: VOLUME, SOURCE: ...}.",
        )
    is_by_cell = "MAILLE" in columns.roles and len(np.unique(grid.cells)) == len(grid.cells)
    if name == columns.named("evol") and not is_by_cell:
        raise BereminError(
            f"{name} is the volume of a whole element, and {columns.label} does not have one row "
            "for each element.",
            "Export IVOL, the volume of each integration point.",
        )
    columns.roles["VOLUME"] = name
    volumes = columns.numbers(name)[grid.rows]
    # Some solvers have no volumes yet in their initial state.
    first = int((np.nan_to_num(volumes) * grid.present).any(axis=1).argmax())
    log.info("%s: volumes = %s from instant %g", columns.label, name, grid.times[first])
    # A point that is absent by then has its volume where it next appears, if it ever does.
    later = grid.present[first:]
    return volumes[first + later.argmax(axis=0), np.arange(volumes.shape[1])]


def _groups(columns: _Columns, grid: _Grid) -> dict[str, Floats]:
    if "GROUP_MA" not in columns.roles:
        return {}
    cells = grid.cells if "MAILLE" in columns.roles else np.arange(1.0, len(grid.cells) + 1)
    names = np.array([str(row.get(columns.roles["GROUP_MA"], "")) for row in columns.table.rows])
    of_site = names[grid.rows]
    return {GROUP + name: cells[(of_site == name).any(axis=0)] for name in np.unique(names) if name}
