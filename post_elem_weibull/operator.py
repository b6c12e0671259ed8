"""POST_ELEM WEIBULL."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from catalogs.arrays import Indices
from catalogs.concepts.findings import Finding
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row
from catalogs.journal import record
from fe_results.driver.model import Arrays, Model
from fe_results.driver.tally import Request, Tally, tabulate
from fe_results.driver.threads import threaded_map
from fe_results.geometry.front import Front
from fe_results.maps.layers import MappedTable
from fe_results.source import Step
from fe_results.zones import Partition, stressed_zones, union
from post_elem_weibull import checks, formulas, validity
from post_elem_weibull.along_front import FRONT_COLUMNS, risks_along
from post_elem_weibull.cleavage.contributions import Contributions
from post_elem_weibull.cleavage.sites import Sites, errors_of_the_sum
from post_elem_weibull.integrals import Sums
from post_elem_weibull.materials import Laws
from post_elem_weibull.model import (
    Region,
    WeibullModel,
    negative_integral,
    prolonged_share,
    temperatures_of,
)
from post_elem_weibull.part import Part, Proof
from post_elem_weibull.risk import AfterProof, RiskHistory

COLUMNS = (
    "NUME_ORDRE", "INST", "LIEU", "ENTITE",
    "SIGMA_WEIBULL", "PROBA_WEIBULL", "SIGMA_WEIBULL**M", "VOLUME_PLAST",
)  # fmt: skip
_MEDIAN_RISK = np.log(2)


# ln σW^m for each law of a zone.
_LogIntegrals = dict[WeibullLaw, float]


@dataclass(frozen=True)
class WeibullBlock:
    """One WEIBULL block. Those of one command share their result and their materials."""

    part: Part
    options: EnvelopeOptions
    proof: Proof | None = None
    front: Front | None = None
    # The cells that tell its rows from those of the other blocks.
    distinction: Row = field(default_factory=dict, compare=False)


@dataclass(frozen=True, eq=False)
class _ZoneRequest(Request):
    block: WeibullBlock
    proof_step: float | None

    @property
    def map_settings(self) -> Hashable:
        return self.multiplier, self.proof_step


class RiskTable(MappedTable):
    """The table of POST_ELEM WEIBULL. `proofs` holds each row's INST_EPREUVE, and `laws` those
    used.
    """

    content = "risk"
    proofs: Sequence[Proof | None] = ()
    laws: Sequence[WeibullLaw] = ()
    options: Sequence[EnvelopeOptions] = ()


def weibull_table(steps: Sequence[Step], blocks: Sequence[WeibullBlock]) -> MappedTable:
    """A row per step and per zone. Zones with the same options share one pass."""
    requests = []
    for block in blocks:
        part = block.part
        zones = stressed_zones(part.result, part.cells)
        proof = block.proof.step_in(part.result) if block.proof else None
        requests += [_ZoneRequest(z, block.options, part.multiplier, block, proof) for z in zones]
    tallies: dict[Hashable, _RiskTally] = {}

    def tally_of(sharing: Sequence[_ZoneRequest]) -> _RiskTally:
        return tallies.setdefault(sharing[0].settings, _RiskTally(sharing))

    rows, maps = tabulate(steps, requests, tally_of)
    for request in requests:
        if front := request.block.front:
            model = tallies[request.settings].mapped_model([request])
            inside = union(model.result.mesh, [request.zone])
            along = risks_along(front, model, inside, request.multiplier, steps)
            rows += (row | {"LIEU": request.zone.name} | request.block.distinction for row in along)
    has_front = any(block.front for block in blocks)
    settings = dict.fromkeys(name for block in blocks for name in block.distinction)
    table = RiskTable([*COLUMNS, *FRONT_COLUMNS * has_front, *settings], rows, maps)
    table.options = [block.options for block in blocks]
    table.laws = [region.law for tally in tallies.values() for region in tally.model.regions]
    table.proofs = [request.block.proof for request in requests] * len(steps)
    return table


class _RiskTally(Tally[_ZoneRequest, Sites, Sums]):
    """Keeps the sums of each piece of the zones, at every step."""

    model: WeibullModel

    def __init__(self, requests: Sequence[_ZoneRequest]) -> None:
        part, self._options = requests[0].block.part, requests[0].block.options
        self._requests, self._result = requests, part.result
        self._laws = laws = Laws.of(part.result.mesh, part.materials)
        zones = [request.zone for request in requests]
        inside = union(part.result.mesh, zones)
        present = sorted({index for zone in zones for index in laws.within(zone)})
        regions = [Region(laws.laws[index], inside & (laws.by_cell == index)) for index in present]
        self.model = WeibullModel(part.result, regions, self._options, part.materials.temperatures)
        self._partition = Partition(zones, laws.by_cell)
        self._sums: dict[Step, Sums] = {}
        self._logs: dict[tuple[_ZoneRequest, Step], _LogIntegrals] = {}
        self._mesh_checks: dict[_ZoneRequest, Finding] = {}
        self._probabilities: dict[_ZoneRequest, dict[Step, float]] = {}

    def begin(self, states: Sequence[Sites]) -> None:
        super().begin(states)
        partition = self._partition
        self._pieces_of = {state: partition.within(state.chunk.cells) for state in states}
        pieces = np.concatenate([own for own, _ in self._pieces_of.values()])
        law_of_piece = partition.kinds[pieces]
        # For each request and each of its laws: where its pieces are among the joined sums.
        self._members: dict[_ZoneRequest, dict[WeibullLaw, Indices]] = {
            request: {
                self._laws.laws[index]: own[law_of_piece[own] == index]
                for index in sorted(set(law_of_piece[own].tolist()))
            }
            for request, own in zip(
                self._requests, partition.positions_by_zone(pieces), strict=True
            )
        }

    def summarise(self, state: Sites) -> Sums:
        return self._sums_of(state, state.contributions())

    def _sums_of_means(self, state: Sites) -> Sums:
        return self._sums_of(state, state.cell_means())

    def _sums_of(self, state: Sites, found: Contributions) -> Sums:
        pieces, piece_of_cell = self._pieces_of[state]
        return Sums.of(found, state.law.modulus, len(pieces), piece_of_cell)

    def observe(self, step: Step, summaries: Sequence[Sums]) -> None:
        self._sums[step] = sums = Sums.joined(summaries)
        due = []
        for request in self._requests:
            self._logs[request, step] = logs = self._log_integrals(request, sums)
            matters = step == self._result.steps[-1] or sum(_risks(logs).values()) > _MEDIAN_RISK
            if matters and request not in self._mesh_checks:
                due.append(request)
        if due:
            self._check_mesh(due, step)

    def _check_mesh(self, requests: Sequence[_ZoneRequest], step: Step) -> None:
        """On the law that carries most of each zone's risk, while the envelopes are at `step`."""
        averaged = None
        if any(state.per_cell > 1 for state in self.states):
            with threaded_map(len(self.states)) as threaded:
                averaged = Sums.joined(list(threaded(self._sums_of_means, self.states)))
        for request in requests:
            logs, excess = self._logs[request, step], None
            if averaged:
                risks = _risks(logs)
                law = max(risks, key=risks.__getitem__)
                gap = logs[law] - self._log_integrals(request, averaged)[law]
                excess = float(np.expm1(gap / law.modulus))
            subject = f"{request.zone.name} at instant {step.time:g}"
            self._mesh_checks[request] = checks.mesh_resolves_stress(self._result, subject, excess)
            for law in self._members[request]:
                errors = errors_of_the_sum([one for one in self.states if one.law is law])
                record(None if errors is None else checks.sum_is_fine(subject, errors[-1]))

    def row(self, request: _ZoneRequest, step: Step) -> Row:
        logs = self._logs[request, step]
        if np.isnan(list(logs.values())).any():
            raise negative_integral(request.zone.name, self.states)
        row: Row = {"LIEU": request.zone.name, "ENTITE": request.zone.entity.value}
        row |= request.block.distinction
        # Risks of different laws add, but their Weibull stresses mean nothing together.
        if len(logs) == 1:
            ((law, log_integral),) = logs.items()
            row["SIGMA_WEIBULL"] = float(formulas.weibull_stress(log_integral, law.modulus))
            row["SIGMA_WEIBULL**M"] = float(formulas.integral(log_integral))
        if request not in self._probabilities:
            steps = self._result.steps
            chances = self._history(request).probabilities(np.arange(float(len(steps))))
            self._probabilities[request] = dict(zip(steps, chances.tolist(), strict=True))
        row["PROBA_WEIBULL"] = self._probabilities[request][step]
        row["VOLUME_PLAST"] = self._volume(request, step)
        return row

    def mapped_model(self, requests: Sequence[_ZoneRequest]) -> Model[Any]:

        if requests[0].proof_step is None:
            return self.model
        zones = [(one.zone.cells, [*self._members[one]], self._history(one)) for one in requests]
        return AfterProof(self.model, zones)

    def checks(self, step: Step, maps: Mapping[_ZoneRequest, Arrays]) -> list[Finding | None]:
        result, end = self._result, self._result.steps[-1]
        findings: list[Finding | None] = []
        peaks: dict[WeibullLaw, float] = {}
        for request in self._requests:
            zone = request.zone
            for law, own in self._members[request].items():
                peaks[law] = max(peaks.get(law, 0.0), float(self._sums[end].peaks[own].max()))
            findings += [
                checks.materials_everywhere(self._laws, zone),
                checks.zone_is_loaded(
                    zone.name, self._volume(request, end) != 0, self._members[request]
                ),
                self._mesh_checks[request],
                checks.risk_is_spread(result, zone, maps[request]["RISQUE"], step),
            ]
        for law, peak in peaks.items():
            own_sites = [one for one in self.states if one.law is law]
            met, share = temperatures_of(own_sites, loaded=True), prolonged_share(own_sites)
            least = own_sites[0].cleavage.least_tip_load(law.modulus)
            findings += checks.specimen_serves(result, step.time, least)
            findings += checks.law_in_use(result, law, self._options, peak, met, share)
            findings.append(validity.held_modulus_is_unchecked(law))
        return findings

    def _log_integrals(self, request: _ZoneRequest, sums: Sums) -> _LogIntegrals:
        return {
            law: sums.log_integral(own, law.modulus, request.multiplier / law.reference_volume)
            for law, own in self._members[request].items()
        }

    def _history(self, request: _ZoneRequest) -> RiskHistory:
        """A negative integral is refused in the rows that have it, and is 0 at any other step."""
        laws = list(self._members[request])
        logs = [[self._logs[request, step][law] for step in self._result.steps] for law in laws]
        stresses = formulas.weibull_stress(logs, [[law.modulus] for law in laws])
        return RiskHistory.of(laws, np.nan_to_num(stresses), request.proof_step)

    def _volume(self, request: _ZoneRequest, step: Step) -> float:
        pieces = np.concatenate(list(self._members[request].values()))
        return float(self._sums[step].volumes[pieces].sum() * request.multiplier)


def _risks(log_integrals: _LogIntegrals) -> dict[WeibullLaw, float]:
    return {
        law: float(formulas.risk(log_integral, law.modulus, law.cleavage_stress))
        for law, log_integral in log_integrals.items()
    }
