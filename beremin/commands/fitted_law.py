"""DEFI_MATERIAU's law from a RECA_WEIBULL table, and the keywords that may go with it."""

from dataclasses import replace

from catalogs.concepts.calibrated import LawRecord, parameter_rows
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.function import Extension
from catalogs.concepts.material import WeibullLaw
from catalogs.concepts.table import Table
from catalogs.concepts.threshold import Threshold
from catalogs.errors import listing
from catalogs.grammar.keywords import Keywords
from catalogs.journal import warn


def law_from_table(keywords: Keywords, name: str = "TABLE") -> WeibullLaw:
    """The table's law. Keywords complete one of plain values, and must agree with any other.

    A refusal points at the keyword `name`.
    """
    from reca_weibull.law.cells import read_law, what_is_lost

    table: Table = keywords["TABLE"]
    with keywords.about(name):
        record = read_law(table)
    if not (record.reference_volume or "VOLU_REFE" in keywords):
        cause = "the table has no reference volume: it comes from plain values."
        cure = "Add VOLU_REFE beside TABLE in DEFI_MATERIAU: the V0 behind those values."
        raise keywords.error(name, cause, cure)
    record = _prolonged(_completed(record, keywords), keywords)
    if lost := what_is_lost(table):
        message = f"this table has lost {listing(lost)}, which its law needs. Give it whole."
        warn(Kind.INCOMPLETE_LAW, message)
    if not record.uncertainty and {"M_INF", "SIGMA_U_INF"} & parameter_rows(table)[0].keys():
        warn(
            Kind.NO_BAND,
            "this table keeps its intervals but not the draws behind them, so predictions get no "
            "band. For one, store the whole table as JSON, or run RECA_WEIBULL in the same file.",
        )
    with keywords.about(name):
        return WeibullLaw.of(record)


def _completed(record: LawRecord, keywords: Keywords) -> LawRecord:
    held = record.stress_threshold()
    kind = keywords["TYPE_SEUIL"] if "TYPE_SEUIL" in keywords.given else record.threshold_kind
    given = Threshold.of(keywords.get("SIGM_SEUIL"), kind)
    if weight := keywords.get("PONDERATION"):
        with keywords.about("PONDERATION"):
            weight.expect_parameter("EPSP")
    # By keyword: what the table holds, and what the keyword asks for.
    settings: dict[str, tuple[object, object]] = {
        "VOLU_REFE": (record.reference_volume, keywords.get("VOLU_REFE")),
        "SEUIL_EPSP_CUMU": (record.plastic_threshold, keywords.get("SEUIL_EPSP_CUMU")),
        "PONDERATION": (record.weight, weight),
        "SIGM_SEUIL": (held, given and replace(given, before_scaling=True)),
    }
    for name, (tabled, asked) in settings.items():
        is_fixed = record.reference_volume or tabled is not None
        if name in keywords and is_fixed and asked != tabled:
            cause = f"the table's parameters were identified with {name} = {tabled or 'none'}."
            raise keywords.error(name, cause, "They hold for no other: remove the keyword.")
    if record.reference_volume:
        return record
    if given:
        stresses = [keywords["SIGM_SEUIL"]] * len(record.temperatures)
        record = replace(record, stress_thresholds=stresses, threshold_kind=given.kind)
    return replace(
        record,
        reference_volume=keywords["VOLU_REFE"],
        weight=keywords.get("PONDERATION", record.weight),
        plastic_threshold=keywords.get("SEUIL_EPSP_CUMU", record.plastic_threshold),
    )


def _prolonged(record: LawRecord, keywords: Keywords) -> LawRecord:
    names, count = ("PROL_GAUCHE", "PROL_DROITE"), len(record.temperatures)
    cold, warm = (Extension(keywords.get(name, "EXCLU")) for name in names)
    for name, extension in zip(names, (cold, warm), strict=True):
        if extension is Extension.LINEAR and count < 2:
            cause = "LINEAIRE needs a table with two temperatures."
            raise keywords.error(name, cause, "Calibrate at another one, or use CONSTANT.")
        if extension is Extension.CONSTANT and count < 2 and record.temperature is None:
            cause = "the table has no temperature to go on from."
            raise keywords.error(name, cause, "Give TEMPE in the calibration, or remove this.")
    return replace(record, extensions=(cold, warm))
