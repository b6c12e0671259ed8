"""A material's law from a RECA_WEIBULL table, be it fresh or read from a file."""

from collections.abc import Sequence
from dataclasses import replace

from beremin.commands.arguments import options_of, threshold_of
from catalogs.commands.common import MODULUS, NOT_NEGATIVE, OPTIONS, POSITIVE, TYPE_SEUIL
from catalogs.concepts.calibrated import Identification, ParameterTable, parameter_rows
from catalogs.concepts.findings import merged
from catalogs.concepts.function import Function
from catalogs.concepts.material import Threshold, WeibullLaw
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from catalogs.errors import BereminError
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.values import Real
from catalogs.journal import warn
from post_elem_weibull.validity import INHERITED


def law_from_table(keywords: Keywords) -> WeibullLaw:
    """Several temperatures give σu(T), with the σu of the coldest as SIGM_CNV."""
    table: Table = keywords["TABLE"]
    rows = parameter_rows(table)
    with keywords.about("TABLE"):
        if len({row["M"] for row in rows}) != 1:
            raise BereminError(
                f"the table {table.name or 'given'} does not hold one M with its SIGMA_U.",
                "Give the table of a RECA_WEIBULL.",
            )
        first = rows[0]
        points = sorted(
            (Real().convert(row.get("TEMP"), {}) if rows[1:] else 0, _positive(row, "SIGMA_U"))
            for row in rows
        )
        temperatures, scales = zip(*points, strict=True)
        by_temperature = Function("TEMP", temperatures, scales) if rows[1:] else None
        if by_temperature:
            by_temperature.name = f"σu(T) of {table.name or 'the table'}"
        options = {n: OPTIONS[n].type.convert(first[n], {}) for n in OPTIONS if n in first}
        if (options.get("PLASTICITE") == "VON_MISES") != ("SY" in options):
            raise BereminError(
                "the table has only one of VON_MISES and SY.", "Keep all its columns."
            )
        modulus = MODULUS.convert(first["M"], {})
    volume, threshold = (_setting(keywords, first, n) for n in ("VOLU_REFE", "SEUIL_EPSP_CUMU"))
    if not volume:
        cause = "the table has no reference volume: it comes from plain values."
        raise keywords.error("TABLE", cause, "Add VOLU_REFE: the V0 behind those values.")
    identification = _identification(
        table, rows, options_of(options) if "VOLU_REFE" in first else None
    )
    if not identification.uncertainty and ("M_INF" in first or "SIGMA_U_INF" in first):
        warn(
            "no band",
            "this table keeps its intervals but not the draws behind them, so predictions get no "
            "band. For one, store the whole table as JSON, or run RECA_WEIBULL in the same file.",
        )
    held = _stress_threshold(keywords, rows)
    return WeibullLaw(modulus, volume, scales[0], by_temperature, threshold, held, identification)


def _stress_threshold(keywords: Keywords, rows: Sequence[Row]) -> Threshold | None:
    """The one that the calibration held. It knew no σu(T) factor, so this comes before that."""
    first = rows[0]
    if "VOLU_REFE" not in first:
        given = threshold_of(keywords)
        return given and replace(given, before_scaling=True)
    with keywords.about("TABLE"):
        if ("SIGM_SEUIL" in first) != ("TYPE_SEUIL" in first):
            cause = "the table has only one of SIGM_SEUIL and TYPE_SEUIL."
            raise BereminError(cause, "Keep all its columns.")
        kind = TYPE_SEUIL.type.convert(first.get("TYPE_SEUIL", "REDUIT"), {})
        stresses = [NOT_NEGATIVE.convert(row.get("SIGM_SEUIL", 0), {}) for row in rows]
        stress: float | Function = stresses[0]
        if len(set(stresses)) > 1:
            points = sorted(zip((float(row["TEMP"]) for row in rows), stresses, strict=True))
            stress = Function("TEMP", tuple(t for t, _ in points), tuple(s for _, s in points))
    held = Threshold.of(stress, kind)
    given = Threshold.of(
        keywords.get("SIGM_SEUIL"),
        keywords["TYPE_SEUIL"] if "TYPE_SEUIL" in keywords.given else kind,
    )
    if "SIGM_SEUIL" in keywords and given != held:
        cause = f"the table's parameters were identified with SIGM_SEUIL = {held or 'none'}."
        raise keywords.error("SIGM_SEUIL", cause, "They hold for no other: remove the keyword.")
    return held and replace(held, before_scaling=True)


def _identification(
    table: Table, rows: Sequence[Row], options: EnvelopeOptions | None
) -> Identification:
    from reca_weibull.checks.columns import from_cells

    declared = rows[0].get("TEMP") if len(rows) == 1 else None
    temperature = float(declared) if isinstance(declared, int | float) else None
    uncertainty = None
    if isinstance(table, ParameterTable):
        uncertainty = table.uncertainty
        if uncertainty and len(uncertainty.temperatures) != len(rows):
            uncertainty = uncertainty.for_rows(rows)
        temperature = temperature if "TEMP" in rows[0] else table.met_temperature
    # A table that was read from a file has only its columns to tell of its checks.
    known = {
        finding.kind.removeprefix(INHERITED) for finding in (*table.findings, *table.inherited)
    }
    stored = [finding for finding in from_cells(rows) if finding.kind not in known]
    tests = [row for row in table.rows if "PROBA_EXP" in row and "PROBA_THE" in row]
    findings = merged([*table.doubts, *stored])
    return Identification(
        table.name, options, temperature, declared is not None, uncertainty, findings, tests
    )


def _positive(row: Row, name: str) -> float:
    return POSITIVE.convert(row[name], {})


def _setting(keywords: Keywords, row: Row, name: str) -> float | None:
    """A value that the table fixes, unless it is one of plain values."""
    with keywords.about("TABLE"):
        tabled = NOT_NEGATIVE.convert(row[name], {}) if name in row else None
    if "VOLU_REFE" not in row:
        return keywords.get(name)
    if keywords.get(name, tabled) != tabled:
        cause = f"the table's parameters were identified with {name} = {tabled or 'none'}."
        raise keywords.error(name, cause, "They hold for no other: remove the keyword.")
    return tabled
