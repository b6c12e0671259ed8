"""POST_ELEM RICE_TRACEY."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from catalogs.arrays import Floats, Indices
from catalogs.concepts.findings import Finding
from catalogs.concepts.function import Function, first_crossing
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row
from catalogs.journal import record
from fe_results.driver.model import Arrays
from fe_results.driver.tally import Request, Tally, tabulate
from fe_results.geometry.mesh import COORDINATES
from fe_results.maps.layers import MappedTable
from fe_results.result import Result
from fe_results.source import Step
from fe_results.zones import Partition, stressed_zones, union, whole_zone
from rice_tracey import checks, formulas
from rice_tracey.peak import mesh_decides
from rice_tracey.voids import RATIO, GrowthModel, GrowthOptions, Voids

_AT_INITIATION = ("CHARGE_AMORCAGE", "CHARGE_INF", "CHARGE_SUP")


@dataclass(frozen=True)
class GrowthBlock:
    """One RICE_TRACEY block. If `local`, a zone's largest ratio is wanted; else its mean."""

    cells: CellSelection
    options: GrowthOptions
    local: bool = True
    critical_ratio: float | None = None
    # The interval of that ratio, and the load as a function of INST.
    critical_bounds: Sequence[float] = ()
    load: Function | None = None
    # The cells that tell its rows from those of the other blocks.
    distinction: Row = field(default_factory=dict, compare=False)


class GrowthTable(MappedTable):
    """The table of POST_ELEM RICE_TRACEY."""

    content = "voids"
    blocks: Sequence[GrowthBlock] = ()
    live_parts = ("maps", "blocks")


@dataclass(frozen=True, eq=False)
class _ZoneRequest(Request):
    block: GrowthBlock
    # Filled in by the pass, for every step of the result.
    rows: dict[Step, Row] = field(default_factory=dict)

    @property
    def heading(self) -> Row:
        zone = {"ZONE": self.zone.name, "LIEU": self.zone.name, "ENTITE": self.zone.entity.value}
        return {**zone, **self.block.distinction}

    @property
    def ratios(self) -> Floats:
        return np.array([row[RATIO] for row in self.rows.values()], dtype=float)


def rice_tracey_table(
    result: Result, steps: Sequence[Step], blocks: Sequence[GrowthBlock]
) -> MappedTable:
    """A row per step and per zone. Zones with the same options share one pass."""
    requests = [
        # A mean over a length keeps to its own zone.
        _ZoneRequest(zone, (block.options, block.options.length and id(zone)), 1.0, block)
        for block in blocks
        for zone in stressed_zones(result, block.cells)
    ]
    rows, maps = tabulate(steps, requests, partial(_GrowthTally, result))
    rows += [
        _initiation(result, r, r.block.critical_ratio) for r in requests if r.block.critical_ratio
    ]
    optional = (*COORDINATES, "TX_CROIS_CHAMP_MOY", "INST_AMORCAGE")
    columns = ["NUME_ORDRE", "INST", "ZONE", "LIEU", "ENTITE", RATIO, "VOLUME_CONCERNE"]
    columns += [name for name in optional if any(name in row for row in rows)]
    columns += dict.fromkeys(name for block in blocks for name in block.distinction)
    columns += [name for name in _AT_INITIATION if any(name in row for row in rows)]
    table = GrowthTable(columns, rows, maps)
    table.blocks = blocks
    return table


def largest_ratios(result: Result, cells: CellSelection, options: GrowthOptions) -> Floats:
    """The largest R/R0 of some cells, at every step."""
    request = _ZoneRequest(whole_zone(result, cells), None, 1.0, GrowthBlock(cells, options))
    tabulate(result.steps, [request], partial(_GrowthTally, result))
    return request.ratios


def instants_at(result: Result, ratios: Floats, levels: ArrayLike) -> Floats:
    """When R/R0, given at every step, first reaches some levels. It is NaN if it never does."""
    instants = first_crossing(result.rising_times(), ratios.clip(max=1e300), np.asarray(levels))
    return np.where(np.isfinite(instants), instants, np.nan)


def _initiation(result: Result, request: _ZoneRequest, critical: float) -> Row:
    record(checks.initiation_is_seen(request.zone.name, request.ratios, critical))
    block = request.block
    instants = instants_at(result, request.ratios, [critical, *block.critical_bounds])
    row = request.heading | {"INST_AMORCAGE": float(instants[0])}
    if block.load:
        loads = block.load.where_defined(instants)
        # A load may fall as the voids grow.
        loads[1:] = loads[:0:-1] if len(loads) > 1 and loads[1] > loads[2] else loads[1:]
        row |= dict(zip(_AT_INITIATION, loads.tolist(), strict=False))
    return row


@dataclass(frozen=True)
class _PieceValues:
    """For each piece of a chunk: its largest ln(R/R0)/α, and the first site that has it.

    If a mean is wanted, `integrals` holds ΣV, ΣV·R/R0, ΣV·T and ΣV·Δp as (4, pieces).
    """

    peaks: Floats
    sites: Indices
    integrals: Floats


class _GrowthTally(Tally[_ZoneRequest, Voids, _PieceValues]):
    """Fills in the rows of its requests, step after step."""

    def __init__(self, result: Result, requests: Sequence[_ZoneRequest]) -> None:
        zones = [request.zone for request in requests]
        self._requests, self._mesh = requests, result.mesh
        self._options = requests[0].block.options
        self._partition = Partition(zones, np.zeros(result.mesh.cell_count, dtype=int))
        self._needs_means = not all(request.block.local for request in requests)
        inside = union(result.mesh, zones)
        if self._options.length:
            # It loads SciPy.
            from rice_tracey.averaged import AveragedGrowth

            self.model = AveragedGrowth(result, inside, self._options, self._needs_means)
        else:
            self.model = GrowthModel(result, inside, self._options)
        self._mean_field_growth = dict.fromkeys(requests, 0.0)

    def begin(self, states: Sequence[Voids]) -> None:
        super().begin(states)
        self._pieces_of = {state: self._partition.within(state.chunk.cells) for state in states}
        self._owners = [state for state, (own, _) in self._pieces_of.items() for _ in own]
        pieces = np.concatenate([own for own, _ in self._pieces_of.values()])
        self._members = self._partition.positions_by_zone(pieces)

    def summarise(self, state: Voids) -> _PieceValues:
        pieces, piece_of_cell = self._pieces_of[state]
        terms = []
        if self._needs_means:
            with np.errstate(invalid="ignore", over="ignore"):
                integrands = (1.0, state.ratios(), state.triaxiality, state.increment)
                terms = [integrand * state.volumes for integrand in integrands]
        if len(pieces) == 1:
            sites = state.total.argmax(axis=0, keepdims=True)
            with np.errstate(invalid="ignore", over="ignore"):
                sums = [term.sum(keepdims=True) for term in terms]
        else:
            labels = piece_of_cell.repeat(state.per_cell)
            sites = _first_largest(state.total, labels, len(pieces))
            sums = [np.bincount(labels, term) for term in terms]
        return _PieceValues(state.total[sites], sites, np.reshape(sums, (-1, len(pieces))))

    def observe(self, step: Step, summaries: Sequence[_PieceValues]) -> None:
        peaks = np.hstack([summary.peaks for summary in summaries])
        sites = np.hstack([summary.sites for summary in summaries]).tolist()
        integrals = np.hstack([summary.integrals for summary in summaries])
        ratios = formulas.ratio(peaks, self._options.alpha).tolist()
        for request, own in zip(self._requests, self._members, strict=True):
            if request.block.local:
                best = own[peaks[own].argmax()]
                values = self._site(self._owners[best], sites[best]) | {RATIO: ratios[best]}
            else:
                values = self._mean(request, integrals[:, own])
            request.rows[step] = request.heading | values

    def row(self, request: _ZoneRequest, step: Step) -> Row:
        return request.rows[step]

    def checks(self, step: Step, maps: Mapping[_ZoneRequest, Arrays]) -> list[Finding | None]:
        extreme = max(state.extreme for state in self.states)
        overflows = any(np.isinf(request.ratios).any() for request in self._requests)
        return [
            checks.sound_triaxiality(self._mesh, extreme, overflows, self._options.cell_means),
            *(checks.voids_grow(request.zone.name, request.ratios) for request in self._requests),
            self._mesh_decides(),
        ]

    def _mesh_decides(self) -> Finding | None:
        """For the zone with the largest maximum."""
        local = (one for one in self._requests if one.block.local)
        if not (request := max(local, key=lambda one: one.ratios[-1], default=None)):
            return None
        zone, plain = request.zone, getattr(self.model, "plain_states", self.states)
        inside = union(self._mesh, [zone])
        return mesh_decides(zone.name, inside, plain, self.states, self._options.length)

    def _site(self, voids: Voids, site: int) -> Row:
        return {
            "LIEU": self._mesh.cell_name(voids.cell_of(site)),
            "VOLUME_CONCERNE": float(voids.volumes[site]),
            **dict(zip(COORDINATES, voids.position_of(site), strict=False)),
        }

    def _mean(self, request: _ZoneRequest, integrals: Floats) -> Row:
        with np.errstate(invalid="ignore", over="ignore"):
            volume, *sums = integrals.sum(axis=1)
            ratio, triaxiality, increment = np.array(sums) / volume
        self._mean_field_growth[request] += float(self._options.law(triaxiality, increment))
        mean_field = formulas.ratio(np.array(self._mean_field_growth[request]), self._options.alpha)
        return {
            # An infinite ratio at a point of negative weight must not vanish from the table.
            RATIO: ratio if np.isfinite(ratio) else np.inf,
            "VOLUME_CONCERNE": volume,
            "TX_CROIS_CHAMP_MOY": float(mean_field),
        }


def _first_largest(values: Floats, labels: Indices, count: int) -> Indices:
    """For each label from 0 to `count`, the position of the first of its largest values."""
    peaks = np.full(count, -np.inf)
    np.maximum.at(peaks, labels, values)
    at_peak = np.flatnonzero(values == peaks.take(labels))
    return at_peak[np.unique(labels[at_peak], return_index=True)[1]]
