"""What each table comes to, in a sentence."""

from collections.abc import Callable

from beremin.study.runner import Run
from beremin.units import Quantity, Units, chance, significant
from catalogs.concepts.calibrated import parameter_rows
from catalogs.concepts.table import Row, Table
from catalogs.errors import counted
from fe_results.maps import MappedTable
from post_elem_weibull.parameter_sweep import SweepTable
from reca_weibull.arguments import Origin, Probabilities
from reca_weibull.calibration_table import CalibrationTable
from reca_weibull.prediction import PredictionTable
from reca_weibull.toughness.reference_temperature import MasterCurveTable

_MOST_SENTENCES = 2


def headline(run: Run) -> list[str]:
    """The conclusions of the study's most telling tables: answers come before calibrations."""
    tables = by_importance(run)
    sentences = [conclusion(table, run.units) for table in tables[:_MOST_SENTENCES]]
    if len(tables) > _MOST_SENTENCES:
        sentences[-1] += f" ({len(tables) - _MOST_SENTENCES} more under Results.)"
    return sentences or ["This study computes no result."]


def by_importance(run: Run) -> list[Table]:
    """The computed tables. Among risks, the highest comes first."""

    def rank(table: Table) -> tuple[int, float]:
        is_history = isinstance(table, MappedTable) and "PROBA_WEIBULL" in table
        return _kind(table) or 0, -table["PROBA_WEIBULL"].max() if is_history else 0

    return sorted((t for t in run.tables.values() if _kind(t) is not None), key=rank)


def conclusion(table: Table, units: Units) -> str:
    """The sentence of a computed table."""
    return _KINDS[_kind(table) or 0][2](table, units)


def _kind(table: Table) -> int | None:
    fitting = (
        i
        for i, (kind, column, _) in enumerate(_KINDS)
        if isinstance(table, kind) and column in table
    )
    return next(fitting, None)


def number(row: Row, name: str) -> float | None:
    """A cell that holds a number, or None."""
    return float(row[name]) if name in row else None


def _largest(table: Table, name: str) -> Row:
    return max((row for row in table.rows if name in row), key=lambda row: float(row[name]))


def _at(load: Quantity, value: float) -> str:
    if load.name == "Instant":
        return f"instant {load.show(value)}"
    if load.name[1:2].islower():
        return f"a {load.name[0].lower()}{load.name[1:]} of {load.show(value)}"
    return f"{load.name} = {load.show(value)}"


def _prediction(table: PredictionTable, units: Units) -> str:
    prediction = table.prediction
    request, found = prediction.request, prediction.answers.found
    load, part = units.load(request.curve), request.part.result.label
    band = f"{100 * prediction.level:g} % band" if prediction.level else ""
    if request.proof:
        part = f"Having survived instant {units.load(None).show(request.proof.instant)}, {part}"
    answered = [row for row in table.rows if found in row]
    if not answered:
        return f"{part} reaches none of the risks asked for within its simulation."
    if isinstance(request.question, Origin):
        origin = request.question
        given, scaled = ([float(row[n]) for row in answered] for n in ("CHARGE_ORIGINE", found))
        theirs = units.load(origin.curve).show_range(min(given), max(given))
        return (
            f"{part} runs from {load.show_range(min(scaled), max(scaled))} the risks that "
            f"{origin.part.result.label} runs from {theirs}."
        )
    if isinstance(request.question, Probabilities):
        row = min(answered, key=lambda row: float(row["PROBA_WEIBULL"]))
        bounds = load.show_range(number(row, f"{found}_INF"), number(row, f"{found}_SUP"))
        return (
            f"{part} reaches a probability of cleavage of {chance(float(row['PROBA_WEIBULL']))} at "
            f"{_at(load, float(row[found]))}{f' ({band}: {bounds})' if band else ''}."
        )
    row = _largest(table, found)
    bounds = (
        f" ({band}: {chance(float(row['PROBA_INF']))} to {chance(float(row['PROBA_SUP']))})"
        if band
        else ""
    )
    at = _at(load, float(row["CHARGE" if request.curve else "INST"]))
    return f"{part} has a probability of cleavage of {chance(float(row[found]))} at {at}{bounds}."


def _zone(table: MappedTable, row: Row, name: str) -> str:
    label = table.maps.result.label
    return label if row["ENTITE"] == "TOUT" else f"{row[name]} of {label}"


def _risk(table: MappedTable, units: Units) -> str:
    row = _largest(table, "PROBA_WEIBULL")
    stress = number(row, "SIGMA_WEIBULL")
    return (
        f"The probability of cleavage in {_zone(table, row, 'LIEU')} reaches "
        f"{chance(float(row['PROBA_WEIBULL']))} at {_at(units.load(None), float(row['INST']))}"
        + ("." if stress is None else f", with σW = {units.weibull_stress.show(stress, 4)}.")
    )


def _bordet(table: MappedTable, units: Units) -> str:
    row = _largest(table, "PROBA_BORDET")
    return (
        f"By Bordet's model, the probability of cleavage in {table.maps.result.label} reaches "
        f"{chance(float(row['PROBA_BORDET']))} at {_at(units.load(None), float(row['INST']))}, "
        f"with σB = {units.weibull_stress.show(float(row['SIG_BORDET']), 4)}."
    )


def _sweep(table: SweepTable, units: Units) -> str:
    has_risk = bool(table["PROBA_WEIBULL"].size)
    name = "PROBA_WEIBULL" if has_risk else "SIGMA_WEIBULL"
    worst = _largest(table, name)
    alike = (row for row in table.rows if all(row[n] == worst[n] for n in ("INST", "GROUP_MA")))
    values = sorted(float(row[name]) for row in alike if name in row)
    low, high = (
        chance(v) if has_risk else units.weibull_stress.show(v, 4) for v in (values[0], values[-1])
    )
    spread = (
        f"{high}"
        if len(values) == 1
        else f"{low} to {high}, over {len(values)} sets of parameters,"
    )
    return (
        f"{'The probability of cleavage' if has_risk else 'σW'} in {worst['GROUP_MA']} reaches "
        f"{spread} at {_at(units.load(None), float(worst['INST']))}."
    )


def _master_curve(table: MasterCurveTable, units: Units) -> str:
    *tests, found = table.rows
    t0 = f"T0 = {float(found['T0']):.1f} °C"
    if not tests:
        bounds = Quantity("T0", "°C").show_range(
            number(found, "T0_INF"), number(found, "T0_SUP"), 4
        )
        band = f" (band: {bounds})" if found.keys() & {"T0_INF", "T0_SUP"} else ""
        return f"The predicted median toughness gives the Master Curve {t0}{band}."
    counting = sum(test["RETENU"] == "OUI" for test in tests)
    return (
        f"{counting} of {counted(len(tests), 'test')} give the Master Curve "
        f"{'a valid' if found['VALIDE'] == 'OUI' else 'a provisional'} {t0}, with a standard "
        f"deviation of {float(found['ECART_TYPE']):.1f} °C."
    )


def _voids(table: MappedTable, units: Units) -> str:
    row, instant = _largest(table, "TX_CROIS_CAVITES"), units.load(None)
    critical = table["INST_AMORCAGE"].tolist() if "INST_AMORCAGE" in table else []
    return (
        f"Voids grow to R/R0 = {significant(float(row['TX_CROIS_CAVITES']), 4)} in "
        f"{_zone(table, row, 'ZONE')} at {_at(instant, float(row['INST']))}"
        + (f", and reach the critical ratio at {_at(instant, min(critical))}." if critical else ".")
    )


def scale_of(table: CalibrationTable, units: Units) -> Quantity:
    """σu for simulated tests. Plain values, which may be loads, have a scale in their own unit."""
    return (
        Quantity("σu", units.stress) if table.calibration.request.simulated else Quantity("scale")
    )


def _calibration(table: CalibrationTable, units: Units) -> str:
    laws, scale = parameter_rows(table), scale_of(table, units)
    request, outcomes = table.calibration.request, table["ROMPU"].tolist()

    def stated(law: Row, name: str, quantity: Quantity, digits: int) -> str:
        text = f"{quantity.name} = {quantity.show(float(law[name]), digits)}"
        if not (request.free_modulus if name == "M" else request.free_scale):
            return f"{text} (held)"
        if not request.confidence:
            return text
        bounds = quantity.show_range(number(law, f"{name}_INF"), number(law, f"{name}_SUP"), digits)
        return f"{text} ({100 * request.confidence.level:g} % interval: {bounds})"

    scales = stated(laws[0], "SIGMA_U", scale, 4)
    if laws[1:]:
        first, last = (
            f"{scale.show(float(law['SIGMA_U']), 4)} at "
            f"{units.temperatures.show(float(law['TEMP']))}"
            for law in (laws[0], laws[-1])
        )
        scales = f"{scale.name} from {first} to {last}"
    stopped = (
        f" and {counted(outcomes.count('NON'), 'unbroken specimen')}" if "NON" in outcomes else ""
    )
    return (
        f"{counted(outcomes.count('OUI'), 'failure')}{stopped} give "
        f"{stated(laws[0], 'M', Quantity('m'), 3)} and {scales}."
    )


# The most telling first: a class of table, a column that it has, and its sentence.
_KINDS: list[tuple[type[Table], str, Callable[..., str]]] = [
    (MasterCurveTable, "T0", _master_curve),
    (PredictionTable, "INST", _prediction),
    (MappedTable, "PROBA_WEIBULL", _risk),
    (MappedTable, "PROBA_BORDET", _bordet),
    (SweepTable, "M", _sweep),
    (CalibrationTable, "M", _calibration),
    (MappedTable, "TX_CROIS_CAVITES", _voids),
]
