"""POST_BEREMIN: σW for lists of m, σu and σth, from one reading of the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from catalogs.arrays import Mask
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.function import Function
from catalogs.concepts.material import ImposedTemperature, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row, Table
from catalogs.concepts.threshold import Threshold
from catalogs.errors import listing
from catalogs.journal import log, record
from fe_results.result import Result
from fe_results.zones import stressed_zones, union
from post_elem_weibull import checks, formulas, validity
from post_elem_weibull.history import StressHistory, read_histories
from post_elem_weibull.model import Region, WeibullModel

COLUMNS = (
    "NUME_ORDRE", "INST", "GROUP_MA", "M", "SIGM_REFE", "SIGM_SEUIL",
    "SIGMA_WEIBULL", "SIGMA_WEIBULL**M", "PROBA_WEIBULL",
)  # fmt: skip


@dataclass(frozen=True)
class SweepBlock:
    """Zones, and the parameters to try on each. With `by_temperature`, the one σu is SIGM_CNV.

    A σu that is None gives σW and no probability.
    """

    cells: CellSelection
    moduli: Sequence[float]
    reference_volume: float
    cleavage_stresses: Sequence[float | None]
    thresholds: Sequence[Threshold | None]
    by_temperature: Function | None = None

    def region(self, inside: Mask) -> Region:
        """A threshold that depends on temperature has to enter the envelope step by step."""
        first = self.thresholds[0]
        scale = self.cleavage_stresses[0] or 1.0
        law = WeibullLaw(self.moduli[0], self.reference_volume, scale, self.by_temperature)
        if first and isinstance(first.stress, Function):
            return Region(replace(law, stress_threshold=first), inside)
        return Region(law, inside, self.thresholds)


class SweepTable(Table):
    """The table of POST_BEREMIN."""

    content = "sweep"


def sweep_table(
    result: Result,
    blocks: Sequence[SweepBlock],
    options: EnvelopeOptions,
    given_multiplier: float | None,
    temperatures: Sequence[ImposedTemperature],
) -> SweepTable:
    """A row for each zone, each combination of its parameters, and each step."""
    _tell_of_defaults(options)
    record(checks.whole_revolution(result, given_multiplier))
    zones = [(block, zone) for block in blocks for zone in stressed_zones(result, block.cells)]
    regions = [block.region(union(result.mesh, [zone])) for block, zone in zones]
    model = WeibullModel(result, regions, options, temperatures)
    names = listing(zone.name for _, zone in zones)
    histories = iter(read_histories(model, names, given_multiplier or 1.0))
    rows: list[Row] = []
    for block, zone in zones:
        own = [next(histories) for _ in block.thresholds]
        for modulus, scale, history in product(block.moduli, block.cleavage_stresses, own):
            rows += ({"GROUP_MA": zone.name} | row for row in _rows(history, modulus, scale))
        for history in own:
            record(*_checks(block, zone.name, history, options))
    return SweepTable(COLUMNS, rows)


def _tell_of_defaults(options: EnvelopeOptions) -> None:
    lacking = ["no maximum in time (HIST_MAXI: NON)"] * (not options.keeps_maximum)
    lacking += ["no condition on plasticity (NUME_VARI: 0)"] * (
        options.plasticity is Plasticity.NONE
    )
    if lacking:
        log.info("unlike POST_ELEM, this takes %s", " and ".join(lacking))


def _rows(history: StressHistory, modulus: float, scale: float | None) -> Iterator[Row]:
    stresses, threshold = history.at(modulus), history.law.stress_threshold
    log_integrals = formulas.log_risk(stresses, modulus, 1.0)
    cut_off = threshold.stress if threshold else 0.0
    parameters: Row = {
        "M": modulus,
        "SIGM_SEUIL": np.nan if isinstance(cut_off, Function) else cut_off,
    }
    for step, stress, log_integral in zip(
        history.result.steps, stresses, log_integrals, strict=True
    ):
        row = parameters | {"NUME_ORDRE": step.number, "INST": step.time, "SIGMA_WEIBULL": stress}
        row["SIGMA_WEIBULL**M"] = float(formulas.integral(log_integral))
        if scale is not None:
            risk = formulas.risk(log_integral, modulus, scale)
            row |= {"SIGM_REFE": scale, "PROBA_WEIBULL": float(formulas.probability(risk))}
        yield row


def _checks(
    block: SweepBlock, zone_name: str, history: StressHistory, options: EnvelopeOptions
) -> Iterator[Finding | None]:
    result, law = history.result, history.law
    yield checks.length_unit(result, law.reference_volume)
    yield validity.law_was_tested(law)
    for scale in filter(None, block.cleavage_stresses):
        yield checks.stress_unit(result, replace(law, cleavage_stress=scale), history.peak)
    if not history.peak and law.stress_threshold:
        yield checks.zone_is_loaded(zone_name, False, [law])
    elif not history.peak:
        sign = (
            "is never in tension"
            if options.plasticity is Plasticity.NONE
            else "never yields under tension"
        )
        message = f"{zone_name} {sign}, so its σW is 0. Check the zone, and NUME_VARI."
        yield doubt("no yielding", message, zone_name)
    else:
        # The highest m is the most sensitive to peaks.
        modulus = max(block.moduli)
        step = int(history.at(modulus).argmax())
        excess = history.excess_over_cell_means(modulus, step)
        subject = f"{zone_name} at instant {result.steps[step].time:g}, with m = {modulus:g},"
        yield checks.mesh_resolves_stress(subject, excess)
