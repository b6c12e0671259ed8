"""POST_BORDET."""

from collections.abc import Mapping, Sequence

import numpy as np

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt, not_made
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row
from catalogs.journal import log
from fe_results.driver.model import Arrays
from fe_results.driver.tally import Request, Tally, tabulate
from fe_results.maps.layers import MappedTable
from fe_results.result import Result
from fe_results.source import Step
from fe_results.zones import union, whole_zone
from post_elem_weibull import checks, formulas
from post_elem_weibull.bordet import BordetModel, BordetParameters, BordetSums
from post_elem_weibull.model import negative_integral

COLUMNS = ("NUME_ORDRE", "INST", "SIG_BORDET", "PROBA_BORDET")


class BordetTable(MappedTable):
    """The table of POST_BORDET."""

    content = "bordet"


def bordet_table(
    result: Result, cells: CellSelection, law: BordetParameters, last: Step, multiplier: float
) -> MappedTable:
    """A row for each step up to `last`."""
    request = Request(whole_zone(result, cells), None, multiplier)
    steps = result.steps_until(last)
    rows, maps = tabulate(steps, [request], lambda _: _BordetTally(result, request, law, last))
    table = BordetTable(COLUMNS, rows, maps)
    if (np.diff(table["PROBA_BORDET"]) < -1e-9 * table["PROBA_BORDET"][1:]).any():
        log.info("the probability falls where σu rises, since σu applies to the whole history")
    return table


class _BordetTally(Tally[Request, BordetSums, tuple[float, float]]):
    """Keeps ln σB^m at each step."""

    def __init__(self, result: Result, request: Request, law: BordetParameters, last: Step) -> None:
        self.model = BordetModel(result, union(result.mesh, [request.zone]), law, last)
        self._request, self._law = request, law
        self._logs: dict[Step, float] = {}

    def summarise(self, state: BordetSums) -> tuple[float, float]:
        return state.scale, state.scaled_integral()

    def observe(self, step: Step, summaries: Sequence[tuple[float, float]]) -> None:
        scales, integrals = np.transpose(summaries)
        logs = formulas.log_risk(scales, self._law.modulus, 1.0)
        self._logs[step] = float(formulas.log_sum(logs, integrals * self._request.multiplier))

    def row(self, request: Request, step: Step) -> Row:
        law, log_integral = self._law, self._logs[step]
        if np.isnan(log_integral):
            cure = "Have the solver use another rule, or export the mean of each cell."
            raise negative_integral(request.zone.name, self.states, cure)
        # σu is asked for only where it matters: the unloaded state may lie outside its range.
        is_loaded = np.isfinite(log_integral)
        risk = formulas.risk(
            log_integral, law.modulus, law.cleavage_stress_at(step.time) if is_loaded else 1
        )
        return {
            "SIG_BORDET": float(formulas.weibull_stress(log_integral, law.modulus)),
            "PROBA_BORDET": float(formulas.probability(risk)),
        }

    def checks(self, step: Step, maps: Mapping[Request, Arrays]) -> list[Finding | None]:
        result, law, zone = self.model.result, self._law, self._request.zone
        peak = max(state.scale for state in self.states)
        if not peak:
            message = (
                f"{zone.name} never yields above the threshold SIG_CRIT = {law.critical_stress:g}, "
                "so its σB and its risk are 0. Check that value, its unit, and the zone."
            )
            return [doubt(Kind.THRESHOLD, message, zone.name)]
        as_weibull = WeibullLaw(
            law.modulus, law.reference_volume, law.cleavage_stress_at(step.time)
        )
        return [
            checks.stress_unit(result, as_weibull, peak),
            checks.length_unit(result, law.reference_volume),
            checks.risk_is_spread(result, zone, maps[self._request]["RISQUE"], step),
            not_made(Kind.FIT, "the parameters were given, with no tests to hold them against."),
        ]
