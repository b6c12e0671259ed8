"""POST_ELEM RICE_TRACEY."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.concepts.function import first_crossing
from catalogs.concepts.table import Row, Table
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.maps import Arrays, CellMaps, Layer
from fe_results.quantities import Quantity
from fe_results.result import Result
from fe_results.sampling import FieldSampler
from fe_results.source import Step
from fe_results.sweep import Frame, split, sweep
from fe_results.zones import Partition, Zone, stressed_zones, union
from rice_tracey import formulas
from rice_tracey.voids import Voids

RATIO = "TX_CROIS_CAVITES"
_COORDINATES = ("COOR_X", "COOR_Y", "COOR_Z")
# A sharp crack in plane strain reaches about 3.
_ABSURD_TRIAXIALITY = 10


@dataclass(eq=False)
class _Request:
    zone: Zone
    block: Keywords
    rows: dict[Step, Row] = field(default_factory=dict)
    mean_field_growth: float = 0.0

    @property
    def settings(self) -> tuple[bool, float]:
        return self.block["OPTION"] == "SIGM_ELMOY", self.block["ALPHA"]

    @property
    def is_local(self) -> bool:
        return self.block["LOCAL"] == "OUI"

    @property
    def heading(self) -> Row:
        return {"ZONE": self.zone.name, "LIEU": self.zone.name, "ENTITE": self.zone.entity}


def rice_tracey_table(result: Result, steps: Sequence[Step], keywords: Keywords) -> Table:
    """A row per step and per zone. Zones with the same OPTION and ALPHA share one pass."""
    blocks = keywords["RICE_TRACEY"]
    requests = [_Request(zone, block) for block in blocks for zone in stressed_zones(result, block)]
    with keywords.about("RICE_TRACEY"):
        layers = [
            _Pass(result, [r for r in requests if r.settings == settings]).run(steps[-1])
            for settings in dict.fromkeys(request.settings for request in requests)
        ]
        rows = [request.rows[step] for step in steps for request in requests]
        critical = [_initiation(result, r) for r in requests if "TX_CRITIQUE" in r.block]
    columns = ["NUME_ORDRE", "INST", "ZONE", "LIEU", "ENTITE", RATIO, "VOLUME_CONCERNE"]
    columns += [
        name for name in (*_COORDINATES, "TX_CROIS_CHAMP_MOY") if any(name in r for r in rows)
    ]
    columns += ["INST_AMORCAGE"] if critical else []
    return Table(columns, rows + critical, CellMaps(result, steps, layers))


def _initiation(result: Result, request: _Request) -> Row:
    critical = request.block["TX_CRITIQUE"]
    ratios = np.array([request.rows[step][RATIO] for step in result.steps], dtype=float)
    instant = float(first_crossing(result.rising_times(), ratios.clip(max=1e300), critical))
    if np.isnan(instant):
        warn(
            f"R/R0 never reaches TX_CRITIQUE = {critical:g} in {request.zone.name}: its largest "
            f"value is {ratios.max():.6g}. INST_AMORCAGE is left empty."
        )
    elif ratios[0] > critical:
        warn(
            f"R/R0 is past TX_CRITIQUE at the first step in {request.zone.name}: it began earlier."
        )
    return request.heading | {"INST_AMORCAGE": instant}


class _Pass:
    def __init__(self, result: Result, requests: Sequence[_Request]) -> None:
        self.result = result
        self.requests = requests
        self.cell_means, self.alpha = requests[0].settings
        zones = [request.zone for request in requests]
        self.inside = union(result.mesh, zones)
        self.partition = Partition(zones, np.zeros(result.mesh.cell_count, dtype=int))
        self.samplers = {
            quantity: FieldSampler(result, quantity)
            for quantity in (Quantity.STRESS, Quantity.PLASTIC_STRAIN)
        }

    def _start(self) -> list[Voids]:
        chunks = split(self.result, self.inside)
        return [Voids(self.result, chunk, self.cell_means, self.partition) for chunk in chunks]

    def run(self, last_step: Step) -> Layer:
        """Fill in the requests' rows at every step."""
        voids = self._start()
        pieces = np.concatenate([part.pieces for part in voids])
        owners = [part for part in voids for _ in part.pieces]
        members = [np.flatnonzero(np.isin(pieces, own)) for own in self.partition.members]
        for step, parts in sweep(self.result, self.samplers, voids, self._summarise):
            peaks, sites, integrals = (np.hstack(arrays) for arrays in zip(*parts, strict=True))
            for request, own in zip(self.requests, members, strict=True):
                row = {"NUME_ORDRE": step.number, "INST": step.time} | request.heading
                if request.is_local:
                    best = own[peaks[own].argmax()]
                    request.rows[step] = row | self._at_site(owners[best], int(sites[best]))
                else:
                    request.rows[step] = row | self._mean(request, integrals[:, own])
            if step == last_step:
                last = self._arrays(voids)
        self._warn(voids)
        return Layer(self.inside, last, self._replay)

    def _summarise(self, frame: Frame, voids: Voids) -> tuple[Floats, Indices, Floats]:
        triaxiality, increment = voids.advance(frame)
        integrals: Floats = np.empty((0, len(voids.pieces)))
        if not all(request.is_local for request in self.requests):
            ratios = formulas.ratio(voids.total, self.alpha)
            integrals = voids.integrals(1.0, ratios, triaxiality, increment)
        return *voids.peaks(), integrals

    def _at_site(self, voids: Voids, site: int) -> Row:
        return {
            "LIEU": self.result.mesh.cell_name(voids.cell_of(site)),
            RATIO: float(formulas.ratio(voids.total[site], self.alpha)),
            "VOLUME_CONCERNE": float(voids.volumes[site]),
            **dict(zip(_COORDINATES, voids.position_of(site).tolist(), strict=False)),
        }

    def _mean(self, request: _Request, integrals: Floats) -> Row:
        with np.errstate(invalid="ignore", over="ignore"):
            volume, *sums = integrals.sum(axis=1)
            ratio, triaxiality, increment = np.array(sums) / volume
        request.mean_field_growth += float(formulas.growth(triaxiality, increment))
        return {
            # An infinite ratio at a point of negative weight must not vanish from the table.
            RATIO: ratio if np.isfinite(ratio) else np.inf,
            "VOLUME_CONCERNE": volume,
            "TX_CROIS_CHAMP_MOY": float(
                formulas.ratio(np.array(request.mean_field_growth), self.alpha)
            ),
        }

    def _arrays(self, voids: Sequence[Voids]) -> Arrays:
        totals = np.zeros(self.result.mesh.cell_count)
        for part in voids:
            totals[part.chunk.cells] = part.largest_by_cell()
        return {RATIO: formulas.ratio(totals, self.alpha)}

    def _replay(self, steps: Sequence[Step]) -> Iterator[Arrays]:
        voids = self._start()
        for step, _ in sweep(self.result, self.samplers, voids, lambda f, v: v.advance(f) and None):
            if step in steps:
                yield self._arrays(voids)

    def _warn(self, voids: Sequence[Voids]) -> None:
        extreme = max(part.extreme for part in voids)
        ratios = [{row[RATIO] for row in request.rows.values()} for request in self.requests]
        if extreme.size > _ABSURD_TRIAXIALITY or any(np.inf in values for values in ratios):
            cure = "quadratic cells" if self.cell_means else "OPTION: SIGM_ELMOY"
            warn(
                f"the triaxiality T reaches {extreme.triaxiality:.4g} in the yielding cell "
                f"{self.result.mesh.cell_name(extreme.cell)} at instant {extreme.time:g}, so R/R0 "
                f"is absurd or infinite there. Locked linear elements do that: use {cure}."
            )
        for request, values in zip(self.requests, ratios, strict=True):
            if np.allclose(np.array(list(values), dtype=float), 1, rtol=1e-14, atol=0):
                warn(f"{request.zone.name} never yields under tension, so no void grows there.")
