"""RECA_WEIBULL and POST_WEIBULL."""

from dataclasses import replace
from typing import TYPE_CHECKING

from beremin.commands.arguments import load_of, load_points, options_of, part_of, proof_of, steps_of
from beremin.commands.filters import measurements, warn_of_untaken_rows
from beremin.commands.master_curve import median_load
from beremin.commands.registry import command
from beremin.commands.voids import instant_of_tearing
from catalogs.commands.common import OPTIONS
from catalogs.concepts.material import Assignment, Material, MaterialField, WeibullLaw
from catalogs.concepts.selection import CellSelection
from catalogs.concepts.table import Table
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from fe_results.instants import picked_steps
from fe_results.loads import LoadPoints
from post_elem_weibull.part import Part
from reca_weibull.arguments import (
    CalibrationRequest,
    Confidence,
    Convergence,
    IntervalKind,
    Method,
    Origin,
    PlainTests,
    PredictionRequest,
    Probabilities,
    SimulatedTests,
)

if TYPE_CHECKING:
    from global_approach.campaign.solving import SimulatedGroup


@command
def RECA_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.calibration.operator import calibrate
    from reca_weibull.calibration.table import CalibrationTable

    _check_master_curves(keywords)
    possible = keywords.get("PLAGE_M")
    if possible and not (len(possible) == 2 and possible[0] <= possible[1]):
        cure = "Give the least m, then the greatest, as in [15, 25]."
        raise keywords.error("PLAGE_M", f"{listing(possible)} is not a range.", cure)
    groups, of_groups = _campaign(keywords) if "ESSAI" in keywords else ([], [])
    request = CalibrationRequest(
        plain=[_plain_tests(block) for block in keywords.get("ECHANTILLON", ())],
        simulated=of_groups or [_simulated_tests(block) for block in keywords.get("RESU", ())],
        method=Method(keywords["METHODE"]),
        free_modulus="M" in keywords["LIST_PARA"],
        free_scale="SIGM_REFE" in keywords["LIST_PARA"],
        modulus=None if groups else keywords.get("M"),
        cleavage_stress=None if groups else keywords.get("SIGM_REFE"),
        modulus_range=possible,
        options=options_of(keywords),
        convergence=Convergence(keywords["INCO_GLOB_RELA"], keywords["ITER_GLOB_MAXI"]),
        unbiased=keywords["CORR_BIAIS"] == "OUI",
        confidence=_confidence(keywords),
        seed=keywords["GRAINE"],
        on_line=keywords["DEPENDANCE"] == "LOG_LINEAIRE",
        place=keywords.place,
    )
    warn_of_untaken_rows(keywords.get("RESU") or keywords.get("ECHANTILLON", []))
    if request.simulated and request.simulated[0].t0 is not None:
        from reca_weibull.calibration.from_t0 import law_from_t0

        return law_from_t0(request)
    table = CalibrationTable(calibrate(request))
    table.groups = groups
    return table


def _campaign(keywords: Keywords) -> tuple[list["SimulatedGroup"], list[SimulatedTests]]:
    """The groups of ESSAI, and the entry that each makes."""
    from beremin.campaigns import simulated_groups
    from post_elem_weibull.cleavage import LAWS

    # A σu that is free is only a start, and plays no part.
    modulus, scale = keywords.get("M", 20.0), keywords.get("SIGM_REFE", 3000.0)
    material = Material(WeibullLaw(modulus, keywords["VOLU_REFE"], scale))
    materials = MaterialField([Assignment(CellSelection(), material)], ())
    groups = simulated_groups(keywords, LAWS[options_of(keywords).law].least_tip_load(modulus))
    entries = []
    for one in groups:
        *sharper, (part, curve) = (
            (Part(result, materials, CellSelection(), result.multiplier, one.place), curve)
            for result, curve in zip(one.results, one.curves, strict=True)
        )
        loads, temperature = (
            (one.loads(broken=True), one.loads(broken=False)),
            one.group.temperature,
        )
        entries.append(SimulatedTests(part, curve, *loads, temperature, one.place, sharper=sharper))
    return groups, entries


def _check_master_curves(keywords: Keywords) -> None:
    """A T0 gives one point of the law, and no scatter to estimate m or an interval from."""
    has_curve = ["COURBE_MAITRE" in block for block in keywords.get("RESU", ())]
    if not any(has_curve):
        return
    if not all(has_curve):
        cause = "some entries have COURBE_MAITRE, and others have tests."
        raise keywords.error(
            "RESU", cause, "Give it on all or on none: RECA_T0 turns tests into a T0."
        )
    if "M" in keywords["LIST_PARA"]:
        cause = "COURBE_MAITRE gives σu for an m that is held, and here m is free."
        raise keywords.error("LIST_PARA", cause, "Write LIST_PARA: SIGM_REFE.")
    if keywords["DEPENDANCE"] != "LIBRE":
        cause = "a line is fitted to tests, and COURBE_MAITRE gives σu itself at each TEMPE."
        raise keywords.error("DEPENDANCE", cause, "Remove it.")
    for name in sorted(keywords.given & {"NIVEAU_CONF", "METHODE"}):
        cause = "it needs tests, and COURBE_MAITRE stands in their place."
        raise keywords.error(name, cause, "Remove it. For a margin, give the T0_MARGE of RECA_T0.")


def _plain_tests(block: Keywords) -> PlainTests:
    failures, stops = measurements(block, "VALE"), measurements(block, "VALE_CENS")
    return PlainTests(failures, stops, block.get("TEMPE"), block.place)


def _simulated_tests(block: Keywords) -> SimulatedTests:
    part, curve = part_of(block, result_keyword="EVOL_NOLI"), load_of(block)
    if (steps := steps_of(block)).values:
        picked, result = picked_steps(part.result, steps), part.result
        if len(picked) < len(result.steps):
            result.note(f"only {len(picked)} of its {len(result.steps)} steps are used, as asked")
        part = replace(part, result=result.with_steps(picked))
    failures, t0 = load_points(block, "LIST_CHAR_RUPT", "LIST_INST_RUPT"), None
    if "COURBE_MAITRE" in block:
        t0, median = median_load(block, part.thickness)
        failures = LoadPoints(median, by_load=True)
    stops = load_points(block, "LIST_CHAR_CENS", "LIST_INST_CENS")
    return SimulatedTests(part, curve, failures, stops, block.get("TEMPE"), block.place, t0)


def _confidence(keywords: Keywords) -> Confidence | None:
    if "NIVEAU_CONF" not in keywords:
        return None
    kind = IntervalKind(keywords["INTERVALLE"]) if "INTERVALLE" in keywords else None
    return Confidence(keywords["NIVEAU_CONF"], kind, keywords.get("NB_TIRAGE"))


@command
def POST_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.prediction.operator import predict

    written = {name: keywords[name] for name in keywords.given & OPTIONS.keys()}
    curve, part = load_of(keywords), part_of(keywords)
    return predict(
        PredictionRequest(
            part,
            curve,
            _question(keywords),
            written,
            proof_of(keywords),
            measurements(keywords, "LIST_CHAR_RUPT").values.tolist(),
            instant_of_tearing(keywords, part) if "AMORCAGE" in keywords else None,
        )
    )


def _question(keywords: Keywords) -> Probabilities | LoadPoints | Origin:
    if "LIST_PROBA" in keywords:
        return Probabilities(keywords["LIST_PROBA"])
    if "ORIGINE" not in keywords:
        return load_points(keywords, "LIST_CHARGE", "LIST_INST")
    origin = keywords["ORIGINE"]
    loads = measurements(origin, "LIST_CHAR_RUPT")
    curve = load_of(origin)
    assert curve
    return Origin(part_of(origin), curve, loads)
