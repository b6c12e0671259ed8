"""RECA_WEIBULL and POST_WEIBULL."""

from beremin.commands.arguments import function_of, options_of, part_of, proof_of
from beremin.commands.filters import measurements
from beremin.commands.registry import command
from catalogs.commands.common import OPTIONS
from catalogs.concepts.table import Table
from catalogs.grammar.keywords import Keywords
from reca_weibull.arguments import (
    CalibrationRequest,
    Confidence,
    Convergence,
    IntervalKind,
    Method,
    Moments,
    Origin,
    PlainTests,
    PredictionRequest,
    Probabilities,
    SimulatedTests,
)


@command
def RECA_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.calibration.operator import calibrate
    from reca_weibull.calibration.table import CalibrationTable

    request = CalibrationRequest(
        plain=[_plain_tests(block) for block in keywords.get("ECHANTILLON", ())],
        simulated=[_simulated_tests(block) for block in keywords.get("RESU", ())],
        method=Method(keywords["METHODE"]),
        free_modulus="M" in keywords["LIST_PARA"],
        free_scale="SIGM_REFE" in keywords["LIST_PARA"],
        modulus=keywords.get("M"),
        cleavage_stress=keywords.get("SIGM_REFE"),
        options=options_of(keywords),
        convergence=Convergence(keywords["INCO_GLOB_RELA"], keywords["ITER_GLOB_MAXI"]),
        unbiased=keywords["CORR_BIAIS"] == "OUI",
        confidence=_confidence(keywords),
        seed=keywords["GRAINE"],
        place=keywords.place,
    )
    return CalibrationTable(calibrate(request))


def _plain_tests(block: Keywords) -> PlainTests:
    failures, stops = measurements(block, "VALE"), measurements(block, "VALE_CENS")
    return PlainTests(failures, stops, block.get("TEMPE"), block.place)


def _simulated_tests(block: Keywords) -> SimulatedTests:
    return SimulatedTests(
        part_of(block, result_keyword="EVOL_NOLI"),
        function_of(block, "CHARGE", "INST"),
        _moments(block, "LIST_CHAR_RUPT", "LIST_INST_RUPT"),
        _moments(block, "LIST_CHAR_CENS", "LIST_INST_CENS"),
        block.get("TEMPE"),
        block.place,
    )


def _moments(block: Keywords, loads: str, instants: str) -> Moments:
    by_load = loads in block
    return Moments(measurements(block, loads if by_load else instants), by_load)


def _confidence(keywords: Keywords) -> Confidence | None:
    if "NIVEAU_CONF" not in keywords:
        return None
    kind = IntervalKind(keywords["INTERVALLE"]) if "INTERVALLE" in keywords else None
    return Confidence(keywords["NIVEAU_CONF"], kind, keywords.get("NB_TIRAGE"))


@command
def POST_WEIBULL(keywords: Keywords) -> Table:
    from reca_weibull.prediction.operator import predict

    written = {name: keywords[name] for name in keywords.given & OPTIONS.keys()}
    curve = function_of(keywords, "CHARGE", "INST")
    return predict(
        PredictionRequest(
            part_of(keywords), curve, _question(keywords), written, proof_of(keywords)
        )
    )


def _question(keywords: Keywords) -> Probabilities | Moments | Origin:
    if "LIST_PROBA" in keywords:
        return Probabilities(keywords["LIST_PROBA"])
    if "ORIGINE" not in keywords:
        return _moments(keywords, "LIST_CHARGE", "LIST_INST")
    origin = keywords["ORIGINE"]
    loads = measurements(origin, "LIST_CHAR_RUPT")
    return Origin(part_of(origin), function_of(origin, "CHARGE", "INST"), loads)
