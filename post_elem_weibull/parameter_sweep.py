"""POST_BEREMIN: σW for lists of m, σu and σth, from one reading of the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.concepts.function import Function
from catalogs.concepts.material import ImposedTemperature, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions, Plasticity
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Row, Table, distinctions
from catalogs.concepts.threshold import Threshold
from catalogs.journal import log, record
from fe_results.result import Result
from fe_results.zones import stressed_zones
from post_elem_weibull import checks, formulas, validity
from post_elem_weibull.many_zones import ZoneCase, ZoneIntegrals, integrate_zones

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

    @property
    def envelope_law(self) -> WeibullLaw:
        """What its envelope depends on. Blocks that agree in it share one pass over their cells.

        A constant threshold is taken off afterwards. One that depends on temperature has to enter
        the envelope step by step.
        """
        first, curve = self.thresholds[0], self.by_temperature
        varying = first if first and isinstance(first.stress, Function) else None
        scale = (self.cleavage_stresses[0] if curve else None) or 1.0
        return WeibullLaw(1.0, 1.0, scale, curve, stress_threshold=varying)


class SweepTable(Table):
    """The table of POST_BEREMIN."""

    content = "sweep"


def sweep_table(
    result: Result,
    blocks: Sequence[SweepBlock],
    options: EnvelopeOptions,
    multiplier: float,
    temperatures: Sequence[ImposedTemperature],
) -> SweepTable:
    """A row for each zone, each combination of its parameters, and each step."""
    _tell_of_defaults(options)
    pairs = [(block, zone) for block in blocks for zone in stressed_zones(result, block.cells)]
    cases = [
        [
            ZoneCase(zone, block.envelope_law, threshold, block.moduli)
            for threshold in block.thresholds
        ]
        for block, zone in pairs
    ]
    found = integrate_zones(result, [case for own in cases for case in own], options, temperatures)
    rows: list[Row] = []
    settings = distinctions(
        [
            {
                "VOLU_REFE": b.reference_volume,
                "TYPE_SEUIL": next((t.kind.value for t in b.thresholds if t), "REDUIT"),
            }
            for b, _ in pairs
        ]
    )
    for (block, zone), own, distinction in zip(pairs, cases, settings, strict=True):
        log_factor = np.log(multiplier / block.reference_volume)
        for (index, modulus), scale, case in product(
            enumerate(block.moduli), block.cleavage_stresses, own
        ):
            shared: Row = {
                "GROUP_MA": zone.name,
                "M": modulus,
                "SIGM_SEUIL": _cut_off(case.threshold),
            }
            logs = found[case].logs[:, index] + log_factor
            rows += (shared | distinction | row for row in _rows(result, logs, modulus, scale))
        for case in own:
            record(*_checks(result, block, case, found[case], options))
    return SweepTable([*COLUMNS, *settings[0]], rows)


def _tell_of_defaults(options: EnvelopeOptions) -> None:
    lacking = ["no maximum in time (HIST_MAXI: NON)"] * (not options.keeps_maximum)
    lacking += ["no condition on plasticity (NUME_VARI: 0)"] * (
        options.plasticity is Plasticity.NONE
    )
    if lacking:
        log.info("unlike POST_ELEM, this takes %s", " and ".join(lacking))


def _cut_off(threshold: Threshold | None) -> float:
    stress = threshold.stress if threshold else 0.0
    return np.nan if isinstance(stress, Function) else stress


def _rows(result: Result, logs: Floats, modulus: float, scale: float | None) -> Iterator[Row]:
    """`logs` holds ln σW^m at each step."""
    columns = {
        "SIGMA_WEIBULL": formulas.weibull_stress(logs, modulus),
        "SIGMA_WEIBULL**M": formulas.integral(logs),
    }
    if scale is not None:
        columns["SIGM_REFE"] = np.full(len(logs), scale)
        columns["PROBA_WEIBULL"] = formulas.probability(formulas.risk(logs, modulus, scale))
    for step, *cells in zip(result.steps, *(one.tolist() for one in columns.values()), strict=True):
        yield {"NUME_ORDRE": step.number, "INST": step.time} | dict(
            zip(columns, cells, strict=True)
        )


def _checks(
    result: Result,
    block: SweepBlock,
    case: ZoneCase,
    found: ZoneIntegrals,
    options: EnvelopeOptions,
) -> Iterator[Finding | None]:
    law, zone_name = replace(case.law, stress_threshold=case.threshold), case.zone.name
    yield checks.length_unit(result, block.reference_volume)
    yield validity.law_was_tested(law)
    for scale in filter(None, block.cleavage_stresses):
        yield checks.stress_unit(result, replace(law, cleavage_stress=scale), found.peak)
    if not found.peak and law.stress_threshold:
        yield checks.zone_is_loaded(zone_name, False, [law])
    elif not found.peak:
        sign = (
            "is never in tension"
            if options.plasticity is Plasticity.NONE
            else "never yields under tension"
        )
        message = f"{zone_name} {sign}, so its σW is 0. Check the zone, and NUME_VARI."
        yield doubt(Kind.NO_YIELDING, message, zone_name)
    else:
        # The highest m is the most sensitive to peaks.
        modulus = max(block.moduli)
        logs = found.logs[:, block.moduli.index(modulus)]
        step, excess = int(logs.argmax()), None
        if found.averaged_logs is not None:
            excess = float(np.expm1((logs[step] - found.averaged_logs[step]) / modulus))
        subject = f"{zone_name} at instant {result.steps[step].time:g}, with m = {modulus:g},"
        yield checks.mesh_resolves_stress(result, subject, excess)
