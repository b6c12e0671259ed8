"""A `LawRecord` as the cells of a table, and back. The table may have been through a file."""

import math
from collections.abc import Mapping, Sequence

from catalogs.concepts.calibrated import Attachments, LawRecord, ParameterTable, parameter_rows
from catalogs.concepts.findings import INHERITED, Finding, merged
from catalogs.concepts.function import Extension, Function
from catalogs.concepts.options import OPTIONS, EnvelopeOptions
from catalogs.concepts.table import DESCRIPTIVE_FACTS, Cell, Fact, Row, Table
from catalogs.concepts.threshold import ThresholdKind
from catalogs.errors import BereminError, suggest
from reca_weibull.checks import columns as check_columns
from reca_weibull.law.ranks import at_one_temperature

# The version of the stored law. A table that states none is of version 1.
_FORMAT = 2
_CHOICES = {name: tuple(one.choices) for name, one in OPTIONS.items() if one.choices}
# Without one of these that it had, a table gives another law, or hides a doubt on it.
_ESSENTIAL = (
    "TEMP",
    *OPTIONS,
    "SEUIL_EPSP_CUMU",
    "SIGM_SEUIL",
    "TYPE_SEUIL",
    "DOUTES",
    "DEPENDANCE",
)
_DEPENDENCES = _FREE, _LINE = "LIBRE", "LOG_LINEAIRE"
_PARAMETERS = ("TEMP", "M", "SIGMA_U", "VOLU_REFE")
# The PLASTICITE of a law other than Beremin's. Version 1.2 knows no LOI, and refuses this word.
_NOT_APPLICABLE = "SANS_OBJET"
_KEEP_ALL = "Keep all its columns."

# The columns of a law that hold words, and no numbers.
WORDS = (*_CHOICES, "TYPE_SEUIL", "DOUTES", "DEPENDANCE")


def law_cells(law: LawRecord) -> list[Row]:
    """A row for each temperature."""
    settings: Row = {}
    if law.reference_volume and law.options:
        settings = {"VOLU_REFE": law.reference_volume, **law.options.departures()}
    if "LOI" in settings:
        settings["PLASTICITE"] = _NOT_APPLICABLE
    if law.plastic_threshold is not None:
        settings["SEUIL_EPSP_CUMU"] = law.plastic_threshold
    if law.on_line:
        settings["DEPENDANCE"] = _LINE
    rows: list[Row] = [
        {"TEMP": math.nan if at is None else at, "M": law.modulus, "SIGMA_U": scale} | settings
        for at, scale in zip(law.temperatures, law.cleavage_stresses, strict=True)
    ]
    for row, stress in zip(rows, law.stress_thresholds, strict=False):
        row |= {"SIGM_SEUIL": stress, "TYPE_SEUIL": law.threshold_kind.value}
    return rows


def law_facts(law: LawRecord) -> Row:
    """What has no column in the table."""
    facts: Row = {}
    if law.met_temperature is not None and not law.declares_temperature:
        facts[Fact.TEMPERATURE] = law.met_temperature
    if law.held:
        facts[Fact.HELD] = law.held
    if law.t0 is not None:
        facts[Fact.T0] = law.t0
    if law.weight:
        facts[Fact.WEIGHT] = _weight_as_text(law.weight)
    facts[Fact.LAW_FORMAT] = _FORMAT
    if law.least_constraint:
        facts[Fact.CONSTRAINT] = law.least_constraint
    if law.method:
        facts[Fact.METHOD] = law.method
    if options := [name for name in law_cells(law)[0] if name not in _PARAMETERS]:
        facts[Fact.OPTIONS] = "/".join(options)
    return facts


def _weight_as_text(weight: Function) -> str:
    """PROL_GAUCHE, each point as p:w, and PROL_DROITE, in one word that every format keeps."""
    points = (f"{p!r}:{w!r}" for p, w in zip(weight.abscissas, weight.ordinates, strict=True))
    return "/".join([weight.left, *points, weight.right])


def _weight_of(table: Table) -> Function | None:
    if Fact.WEIGHT not in table.facts:
        return None
    try:
        left, *points, right = str(table.facts[Fact.WEIGHT]).split("/")
        strains, weights = zip(*(map(float, point.split(":")) for point in points), strict=True)
        weight = Function("EPSP", strains, weights, Extension(left), Extension(right))
        if not all(map(math.isfinite, strains + weights)):
            raise ValueError
    except ValueError:
        cause = "the table's PONDERATION is not a list of points."
        raise BereminError(
            cause, "Write the table again, and leave that column as it is."
        ) from None
    weight.name = f"PONDERATION of {table.name or 'the table'}"
    return weight


def what_is_lost(table: Table, keeps_facts: bool = True) -> list[str]:
    """The columns and facts that a law needs, and that were cut from its table."""
    if not parameter_rows(table):
        return []
    lost = [name for name in table.dropped if name in _ESSENTIAL]
    # With no V0, a table only sums a calibration up, and need not say how that was made.
    facts = [name for name in table.facts if name not in DESCRIPTIVE_FACTS]
    needed = [name for name in facts if "VOLU_REFE" in table or name == Fact.TEMPERATURE]
    return lost if keeps_facts else [*lost, *map(str, needed)]


def read_law(table: Table) -> LawRecord:
    """The record that a table holds. One that is not a whole calibration's is refused."""
    rows = parameter_rows(table)
    if len({row["M"] for row in rows}) != 1:
        cause = f"the table {table.name or 'given'} does not hold one M with its SIGMA_U."
        raise BereminError(cause, "Give the table of a RECA_WEIBULL.")
    if rows[1:] or "TEMP" in rows[0]:
        rows.sort(key=lambda row: _number(row, "TEMP", least=-math.inf))
    first = rows[0]
    _check_format(table)
    is_simulated = "VOLU_REFE" in first
    for name in ("VOLU_REFE", *OPTIONS, "SEUIL_EPSP_CUMU", "TYPE_SEUIL", "DEPENDANCE"):
        if any(row.get(name) != first.get(name) for row in rows):
            cause = f"the rows of the table differ in {name}, so they are not one law."
            raise BereminError(cause, "Give the table of one RECA_WEIBULL.")
    if ("SIGM_SEUIL" in first) != ("TYPE_SEUIL" in first):
        raise BereminError("the table has only one of SIGM_SEUIL and TYPE_SEUIL.", _KEEP_ALL)
    options = _options(first)
    attached = (
        table.attachments.for_rows(rows) if isinstance(table, ParameterTable) else Attachments()
    )
    met_temperature, t0, least_constraint = (
        _number(table.facts, name, least=-math.inf) if name in table.facts else None
        for name in (Fact.TEMPERATURE, Fact.T0, Fact.CONSTRAINT)
    )
    # A table of version 1.1 does not say that it held m, but then gives it no interval.
    seems_held = "SIGMA_U_INF" in first and "M_INF" not in first
    on_line = _word(first, "DEPENDANCE", _DEPENDENCES) == _LINE
    tests = at_one_temperature(table) if on_line else table.rows
    return LawRecord(
        _number(first, "M", least=0.01, most=10_000),
        [float(row["TEMP"]) if "TEMP" in row else None for row in rows],
        [_number(row, "SIGMA_U", least=math.ulp(0)) for row in rows],
        _number(first, "VOLU_REFE", least=math.ulp(0)) if is_simulated else None,
        options if is_simulated or options.departures() else None,
        _number(first, "SEUIL_EPSP_CUMU") if "SEUIL_EPSP_CUMU" in first else None,
        [_number(row, "SIGM_SEUIL") for row in rows] if "SIGM_SEUIL" in first else (),
        ThresholdKind(_word(first, "TYPE_SEUIL", tuple(map(str, ThresholdKind)))),
        met_temperature,
        str(table.facts.get(Fact.HELD, "M" if seems_held else "")),
        t0,
        attached.uncertainty,
        attached.other_moduli,
        _findings(table, rows),
        [row for row in tests if "PROBA_EXP" in row and "PROBA_THE" in row],
        table.name,
        weight=_weight_of(table),
        on_line=on_line,
        method=str(table.facts.get(Fact.METHOD, "")),
        least_constraint=least_constraint,
    )


def _check_format(table: Table) -> None:
    """Refuse a law that this version would read as another one."""
    version, cure = table.facts.get(Fact.LAW_FORMAT, 1), "Use the version of beremin that wrote it."
    if version not in range(1, _FORMAT + 1):
        cause = f"the law is stored in format {version}, and formats 1 to {_FORMAT} are known here."
        raise BereminError(cause, cure)
    for name in filter(None, str(table.facts.get(Fact.OPTIONS, "")).split("/")):
        if name not in _ESSENTIAL:
            raise BereminError(f"the law has the option {name}, which is not known here.", cure)
        if name not in (*table.columns, *table.dropped):
            raise BereminError(f"the law's option {name} is missing from the table.", _KEEP_ALL)


def _options(row: Row) -> EnvelopeOptions:
    if row.get("PLASTICITE") == _NOT_APPLICABLE:
        if row.get("LOI", "BEREMIN") == "BEREMIN":
            raise BereminError(
                "the table is not one of Beremin's law, and has lost its LOI.", _KEEP_ALL
            )
        row = {name: cell for name, cell in row.items() if name != "PLASTICITE"}
    words: Row = {name: _word(row, name, choices) for name, choices in _CHOICES.items()}
    if (words["PLASTICITE"] == "VON_MISES") != ("SY" in row):
        raise BereminError("the table has only one of VON_MISES and SY.", _KEEP_ALL)
    return EnvelopeOptions().with_keywords(
        words
        | {name: _number(row, name) for name in OPTIONS.keys() - _CHOICES.keys() if name in row}
    )


def _findings(table: Table, rows: Sequence[Row]) -> list[Finding]:
    """A table that was read from a file has only its columns to tell of its checks."""
    known = {one.kind.removeprefix(INHERITED) for one in (*table.findings, *table.inherited)}
    stored = [one for one in check_columns.from_cells(rows) if one.kind not in known]
    return merged([*table.doubts, *stored])


def _number(row: Mapping[str, Cell], name: str, least: float = 0, most: float = math.inf) -> float:
    cell = row.get(name, "empty")
    if isinstance(cell, str) or not (least <= cell <= most and math.isfinite(cell)):
        cause = f"the table's {name} is {cell}, which is out of range or not a finite number."
        raise BereminError(cause, "Correct that cell, or write the table again.")
    return float(cell)


def _word(row: Row, name: str, choices: Sequence[str]) -> str:
    """An empty cell stands for the first choice."""
    word = str(row.get(name, choices[0])).upper()
    if word not in choices:
        cause = f"the table's {name} is {word}, which is not one of the choices."
        raise BereminError(cause, suggest(word, choices, "choices"))
    return word
