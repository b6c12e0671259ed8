"""POST_ELEM WEIBULL."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Indices
from catalogs.concepts.findings import Finding
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row
from catalogs.journal import record
from fe_results.driver import Request, Tally, tabulate
from fe_results.maps import MappedTable
from fe_results.model import Arrays
from fe_results.source import Step
from fe_results.zones import Partition, stressed_zones, union
from post_elem_weibull import checks, formulas
from post_elem_weibull.envelope import Envelope
from post_elem_weibull.integrals import Sums
from post_elem_weibull.materials import Laws
from post_elem_weibull.model import Region, WeibullModel, negative_integral
from post_elem_weibull.part import Part

COLUMNS = (
    "NUME_ORDRE", "INST", "LIEU", "ENTITE",
    "SIGMA_WEIBULL", "PROBA_WEIBULL", "SIGMA_WEIBULL**M", "VOLUME_PLAST",
)  # fmt: skip


@dataclass(frozen=True)
class WeibullBlock:
    """One WEIBULL block. Those of one command share their result and their materials."""

    part: Part
    options: EnvelopeOptions


@dataclass(frozen=True, eq=False)
class _ZoneRequest(Request):
    block: WeibullBlock


def weibull_table(steps: Sequence[Step], blocks: Sequence[WeibullBlock]) -> MappedTable:
    """A row per step and per zone. Zones with the same options share one pass."""
    requests = []
    for block in blocks:
        part = block.part
        zones = stressed_zones(part.result, part.cells)
        requests += [_ZoneRequest(zone, block.options, part.multiplier, block) for zone in zones]
        record(checks.whole_revolution(part.result, part.given_multiplier))
    return MappedTable(COLUMNS, *tabulate(steps, requests, _RiskTally))


class _RiskTally(Tally[_ZoneRequest, Envelope, Sums]):
    """Keeps the sums of each piece of the zones, at every step."""

    def __init__(self, requests: Sequence[_ZoneRequest]) -> None:
        part, self._options = requests[0].block.part, requests[0].block.options
        self._requests, self._result = requests, part.result
        self._laws = laws = Laws.of(part.result.mesh, part.materials)
        zones = [request.zone for request in requests]
        inside = union(part.result.mesh, zones)
        present = sorted({index for zone in zones for index in laws.within(zone)})
        regions = [Region(laws.laws[index], inside & (laws.by_cell == index)) for index in present]
        self.model = WeibullModel(part.result, regions, self._options, part.materials.temperature)
        self._partition = Partition(zones, laws.by_cell)
        self._sums: dict[Step, Sums] = {}

    def begin(self, states: Sequence[Envelope]) -> None:
        super().begin(states)
        partition = self._partition
        self._pieces_of = {state: partition.within(state.chunk.cells) for state in states}
        pieces = np.concatenate([own for own, _ in self._pieces_of.values()])
        law_of_piece = partition.kinds[pieces]
        # For each request and each of its laws: where its pieces are among the joined sums.
        self._members: dict[_ZoneRequest, dict[WeibullLaw, Indices]] = {
            request: {
                self._laws.laws[index]: own[law_of_piece[own] == index]
                for index in np.unique(law_of_piece[own]).tolist()
            }
            for request, own in zip(
                self._requests, partition.positions_by_zone(pieces), strict=True
            )
        }

    def summarise(self, state: Envelope) -> Sums:
        pieces, piece_of_cell = self._pieces_of[state]
        return Sums.of(state.contributions(), state.law.modulus, len(pieces), piece_of_cell)

    def observe(self, step: Step, summaries: Sequence[Sums]) -> None:
        self._sums[step] = Sums.joined(summaries)

    def row(self, request: _ZoneRequest, step: Step) -> Row:
        logs = self._log_integrals(request, self._sums[step])
        if np.isnan(list(logs.values())).any():
            raise negative_integral(request.zone.name, self.states)
        row: Row = {"LIEU": request.zone.name, "ENTITE": request.zone.entity.value}
        # Risks of different laws add, but their Weibull stresses mean nothing together.
        if len(logs) == 1:
            ((law, log_integral),) = logs.items()
            row["SIGMA_WEIBULL"] = float(formulas.weibull_stress(log_integral, law.modulus))
            row["SIGMA_WEIBULL**M"] = float(formulas.integral(log_integral))
        row["PROBA_WEIBULL"] = float(formulas.probability(_total_risk(logs)))
        row["VOLUME_PLAST"] = self._volume(request, step)
        return row

    def checks(self, step: Step, by_cell: Arrays) -> list[Finding | None]:
        result, end = self._result, self._result.steps[-1]
        findings: list[Finding | None] = []
        peaks: dict[WeibullLaw, float] = {}
        for request in self._requests:
            zone = request.zone
            for law, own in self._members[request].items():
                peaks[law] = max(peaks.get(law, 0.0), float(self._sums[end].peaks[own].max()))
            findings += [
                checks.materials_everywhere(self._laws, zone),
                checks.zone_is_loaded(zone.name, self._volume(request, end) != 0),
                checks.risk_is_spread(result, zone, by_cell["RISQUE"], step),
            ]
        for law, peak in peaks.items():
            findings += checks.law_in_use(result, law, self._options, peak)
        return findings

    def _log_integrals(self, request: _ZoneRequest, sums: Sums) -> dict[WeibullLaw, float]:
        """ln σW^m for each law of a zone."""
        return {
            law: sums.log_integral(own, law.modulus, request.multiplier / law.reference_volume)
            for law, own in self._members[request].items()
        }

    def _volume(self, request: _ZoneRequest, step: Step) -> float:
        pieces = np.concatenate(list(self._members[request].values()))
        return float(self._sums[step].volumes[pieces].sum() * request.multiplier)


def _total_risk(log_integrals: dict[WeibullLaw, float]) -> float:
    return sum(
        float(formulas.risk(log_integral, law.modulus, law.cleavage_stress))
        for law, log_integral in log_integrals.items()
    )
