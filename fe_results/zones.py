"""Zones: the cells that TOUT, GROUP_MA and MAILLE name."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from catalogs.arrays import Indices, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.selection import CellSelection, Entity
from catalogs.errors import BereminError
from fe_results.geometry.mesh import Mesh
from fe_results.result import Result


@dataclass(frozen=True, eq=False)
class Zone:
    """Cells with the LIEU and the ENTITE of their rows."""

    name: str
    entity: Entity
    cells: Indices


def named_zones(mesh: Mesh, selection: CellSelection) -> list[Zone]:
    """A zone per group or cell that is named, or the whole mesh."""
    entity = selection.entity
    if entity is Entity.ALL:
        return [Zone(mesh.name, entity, np.arange(mesh.cell_count))]
    find = mesh.group if entity is Entity.GROUP else lambda name: np.array([mesh.find_cell(name)])
    with selection.place.blamed():
        return [Zone(name, entity, find(name)) for name in dict.fromkeys(selection.names)]


def stressed_zones(result: Result, selection: CellSelection) -> list[Zone]:
    """The same zones, for an operator: every cell of theirs carries the stress."""
    mesh, carried = result.mesh, result.carried
    if selection.entity is Entity.ALL:
        if not carried.any():
            raise BereminError(
                f"no {mesh.dimension}D cell of {result.label} carries the stress.",
                "Have the solver write it on the solid cells.",
            )
        if not carried.all():
            _tell_of_bare_cells(result)
        return [Zone(mesh.name, Entity.ALL, np.flatnonzero(carried))]
    zones = named_zones(mesh, selection)
    for zone in zones:
        bare = zone.cells[~carried[zone.cells]]
        if bare.size:
            raise selection.place.error(
                f"{bare.size} of the {zone.cells.size} cells of {zone.name} carry no stress, "
                f"such as {mesh.cell_name(bare[0])}.",
                "Have the solver write it there, name a smaller group, or write TOUT: OUI "
                "for the cells that carry it.",
            )
    return zones


def _tell_of_bare_cells(result: Result) -> None:
    """Output that was asked for on one group is meant to be partial. Any other gap is a doubt."""
    carried = result.carried
    cells = np.flatnonzero(carried)
    meaning = f"TOUT means the {len(cells)} of {carried.size} cells with a stress"
    groups = result.mesh.cell_groups
    group = next(
        (name for name in islice(groups, 1000) if np.array_equal(groups[name], cells)), None
    )
    result.note(meaning + (f", which are the group {group}" if group else ""))
    if group is None:
        result.caution(
            Kind.CELLS_WITHOUT_STRESS,
            f"{meaning}. The others, such as {result.mesh.cell_name(int(carried.argmin()))}, are "
            "left out, so the answer may be too low. Have the solver write the stress there, or "
            "name the zone with GROUP_MA.",
        )


def whole_zone(result: Result, selection: CellSelection) -> Zone:
    """All the groups or cells that are named, as one zone."""
    zones = stressed_zones(result, selection)
    cells = np.flatnonzero(union(result.mesh, zones))
    return Zone(" and ".join(zone.name for zone in zones[:5]), selection.entity, cells)


def union(mesh: Mesh, zones: Sequence[Zone]) -> Mask:
    """For each cell, whether it lies in one of the zones."""
    inside = np.zeros(mesh.cell_count, dtype=bool)
    for zone in zones:
        inside[zone.cells] = True
    return inside


class Partition:
    """Cuts overlapping zones into pieces that do not overlap, so that a site is summed once.

    `pieces` gives each cell's piece. A piece also has a single value of `kinds`.
    """

    def __init__(self, zones: Sequence[Zone], kinds: Indices) -> None:
        pieces = kinds - kinds.min()
        count = int(pieces.max()) + 1
        for zone in zones:
            present, renumbered = _compact(pieces[zone.cells], count)
            pieces[zone.cells] = count + renumbered
            count += len(present)
        present, self.pieces = _compact(pieces, count)
        self.count = len(present)
        self.kinds = np.zeros(self.count, dtype=int)
        self.kinds[self.pieces] = kinds
        self.members = [np.flatnonzero(np.bincount(self.pieces[zone.cells])) for zone in zones]

    def within(self, cells: Indices) -> tuple[Indices, Indices]:
        """The pieces that some cells lie in, and each cell's position among those."""
        return _compact(self.pieces[cells], self.count)

    def positions_by_zone(self, pieces: Indices) -> list[Indices]:
        """For each zone, the positions in `pieces` of its own. A piece may be listed many times."""
        order = np.argsort(pieces, kind="stable")
        edges = np.searchsorted(pieces[order], np.arange(self.count + 1))
        return [
            np.sort(np.concatenate([order[edges[piece] : edges[piece + 1]] for piece in own]))
            for own in self.members
        ]


def _compact(labels: Indices, count: int) -> tuple[Indices, Indices]:
    """`np.unique` with its inverse, without the sort."""
    present = np.bincount(labels, minlength=count) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[labels]
