"""POST_ELEM WEIBULL."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from catalogs.concepts.material import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn
from fe_results.maps import Arrays, CellMaps, Layer
from fe_results.result import Result
from fe_results.source import Step
from fe_results.zones import Partition, Zone, stressed_zones, union
from post_elem_weibull import formulas, survey
from post_elem_weibull.envelope import Contributions, Envelope
from post_elem_weibull.integrals import Sums, sum_by_cell, sum_by_piece
from post_elem_weibull.materials import Laws
from post_elem_weibull.survey import Survey

COLUMNS = (
    "NUME_ORDRE", "INST", "LIEU", "ENTITE",
    "SIGMA_WEIBULL", "PROBA_WEIBULL", "SIGMA_WEIBULL**M", "VOLUME_PLAST",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class _Request:
    zone: Zone
    options: EnvelopeOptions
    multiplier: float


def weibull_table(result: Result, steps: Sequence[Step], keywords: Keywords) -> Table:
    """A row per step and per zone. Zones with the same options share one pass."""
    requests = []
    for block in keywords["WEIBULL"]:
        options = EnvelopeOptions.of(block)
        requests += [
            _Request(z, options, block["COEF_MULT"]) for z in stressed_zones(result, block)
        ]
        survey.warn_of_setup(result, block)
    laws = Laws.of(result, keywords)
    rows: dict[tuple[Step, _Request], Row] = {}
    layers = []
    for options in dict.fromkeys(request.options for request in requests):
        with keywords.about("WEIBULL"):
            one_pass = _Pass(result, laws, [r for r in requests if r.options == options])
            layers += one_pass.run(steps, rows)
    ordered = [rows[step, request] for step in steps for request in requests]
    return Table(COLUMNS, ordered, CellMaps(result, steps, layers))


class _Pass:
    def __init__(self, result: Result, laws: Laws, requests: Sequence[_Request]) -> None:
        self.result = result
        self.laws = laws
        self.requests = requests
        self.zones = [request.zone for request in requests]
        self.options = requests[0].options
        self.partition = Partition(self.zones, laws.by_cell)

    def run(self, steps: Sequence[Step], rows: dict[tuple[Step, _Request], Row]) -> list[Layer]:
        """Fill in the rows, and give a layer for each COEF_MULT."""
        surveyed = Survey(self.result, self.laws, self.zones, self.options)
        pieces = {e: self.partition.within(e.chunk.cells) for e in surveyed.envelopes}
        wanted = {*steps, self.result.steps[-1]}
        by_cell: dict[Envelope, Sums] = {}

        def reduce(step: Step, envelope: Envelope, found: Contributions) -> Sums | None:
            if step == steps[-1]:
                by_cell[envelope] = sum_by_cell(envelope, found)
            return sum_by_piece(envelope, found, *pieces[envelope]) if step in wanted else None

        for step, parts in surveyed.run(reduce):
            if step in wanted:
                sums = Sums.joined([part for part in parts if part])
                for index, request in enumerate(self.requests):
                    rows[step, request] = self._row(surveyed, index, step, sums)
        for index in sorted(set(self.partition.kinds[sums.pieces].tolist())):
            law = self.laws.laws[index]
            peak = sums.peaks[self.partition.kinds[sums.pieces] == index].max()
            survey.warn_of_units(self.result, law, peak)
            survey.warn_of_other_options(law, self.options)
        last = self._arrays(surveyed, [by_cell[envelope] for envelope in surveyed.envelopes])
        for request in self.requests:
            self._warn_of_zone(request.zone, rows[self.result.steps[-1], request], last, steps[-1])
        return [self._layer(last, m) for m in dict.fromkeys(r.multiplier for r in self.requests)]

    def _row(self, surveyed: Survey, index: int, step: Step, sums: Sums) -> Row:
        zone, multiplier = self.zones[index], self.requests[index].multiplier
        in_zone = np.zeros(self.partition.count, dtype=bool)
        in_zone[self.partition.members[index]] = True
        inside = in_zone[sums.pieces]
        row: Row = {"NUME_ORDRE": step.number, "INST": step.time}
        row |= {"LIEU": zone.name, "ENTITE": zone.entity}
        risk = 0.0
        for kind in surveyed.zone_laws[index]:
            law = self.laws.laws[kind]
            own = inside & (self.partition.kinds[sums.pieces] == kind)
            factors = sums.scaled[own] * multiplier / law.reference_volume
            log_integral = formulas.log_sum(sums.log_powers(law.modulus)[own], factors)
            if np.isnan(log_integral):
                raise surveyed.negative_sum(zone)
            risk += float(formulas.risk(log_integral, law.modulus, law.cleavage_stress))
        # Risks of different laws add, but their Weibull stresses mean nothing together.
        if len(surveyed.zone_laws[index]) == 1:
            row["SIGMA_WEIBULL"] = float(formulas.weibull_stress(log_integral, law.modulus))
            row["SIGMA_WEIBULL**M"] = float(formulas.risk(log_integral, law.modulus, 1))
        row["PROBA_WEIBULL"] = float(formulas.probability(risk))
        row["VOLUME_PLAST"] = float(sums.volumes[inside].sum() * multiplier)
        return row

    def _arrays(self, surveyed: Survey, by_cell: Sequence[Sums]) -> Arrays:
        """Each cell's envelope, and its risk for a COEF_MULT of 1."""
        peaks, risks = np.zeros((2, self.result.mesh.cell_count))
        for envelope, sums in zip(surveyed.envelopes, by_cell, strict=True):
            law = envelope.law
            peaks[sums.pieces] = sums.peaks
            at_peak = formulas.risk(sums.log_powers(law.modulus), law.modulus, law.cleavage_stress)
            with np.errstate(over="ignore", invalid="ignore"):
                risks[sums.pieces] = at_peak * sums.scaled / law.reference_volume
        return {"SIGM_MAXI": peaks, "RISQUE": risks}

    def _layer(self, last: Arrays, multiplier: float) -> Layer:
        zones = [request.zone for request in self.requests if request.multiplier == multiplier]
        inside = union(self.result.mesh, zones)

        def restrict(arrays: Arrays) -> Arrays:
            risks = np.where(inside, arrays["RISQUE"], 0) * multiplier
            return {"SIGM_MAXI": arrays["SIGM_MAXI"] * inside, "RISQUE": risks}

        return Layer(inside, restrict(last), lambda steps: map(restrict, self._replay(steps)))

    def _replay(self, steps: Sequence[Step]) -> Iterator[Arrays]:
        surveyed = Survey(self.result, self.laws, self.zones, self.options)
        for step, parts in surveyed.run(partial(_cells_at, steps)):
            if step in steps:
                yield self._arrays(surveyed, [part for part in parts if part])

    def _warn_of_zone(self, zone: Zone, final: Row, last: Arrays, step: Step) -> None:
        if not final["VOLUME_PLAST"]:
            warn(
                f"{zone.name} never yields under tension, so its σW and its risk are 0. Check the "
                "zone and the plastic strain; for a brittle solid, use PLASTICITE: SANS."
            )
        risks = last["RISQUE"][zone.cells]
        if len(risks) > 1 and np.isfinite(risks).all() and risks.max() > 0.500001 * risks.sum() > 0:
            warn(
                f"one cell, {self.result.mesh.cell_name(zone.cells[risks.argmax()])}, carries "
                f"{risks.max() / risks.sum():.0%} of the risk of {zone.name} at instant "
                f"{step.time:g}: the mesh is too coarse there to trust. Refine it."
            )


def _cells_at(
    steps: Sequence[Step], step: Step, envelope: Envelope, found: Contributions
) -> Sums | None:
    return sum_by_cell(envelope, found) if step in steps else None
