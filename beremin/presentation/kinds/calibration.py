"""The table of RECA_WEIBULL, from tests."""

from collections.abc import Iterator

from beremin.presentation.blocks import Block, Paragraph, Picture, grid_of
from beremin.presentation.figures.cleavage_stress import plot_cleavage_stress
from beremin.presentation.figures.weibull_plot import plot_calibration
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import cleavage_stresses, law_premises, number
from beremin.units import Measure, Units, significant
from catalogs.concepts.calibrated import parameter_rows
from catalogs.concepts.table import Row
from catalogs.errors import counted
from reca_weibull.calibration.table import CalibrationTable
from reca_weibull.law.cells import WORDS


def scale_of(table: CalibrationTable, units: Units) -> Measure:
    """σu for simulated tests. Plain values, which may be loads, have a scale in their own unit."""
    return Measure("σu", units.stress) if table.calibration.request.simulated else Measure("scale")


def _calibration(table: CalibrationTable, units: Units) -> str:
    laws, scale = parameter_rows(table), scale_of(table, units)
    request, outcomes = table.calibration.request, table["ROMPU"].tolist()

    def stated(law: Row, name: str, quantity: Measure, digits: int) -> str:
        text = f"{quantity.name} = {quantity.show(float(law[name]), digits)}"
        if not (request.free_modulus if name == "M" else request.free_scale):
            return f"{text} (held)"
        if not request.confidence:
            return text
        bounds = quantity.show_range(number(law, f"{name}_INF"), number(law, f"{name}_SUP"), digits)
        return f"{text} ({100 * request.confidence.level:g} % interval: {bounds})"

    scales = (
        cleavage_stresses(laws, scale, units) if laws[1:] else stated(laws[0], "SIGMA_U", scale, 4)
    )
    if "VOLU_REFE" in laws[0]:
        scales += f" for V0 = {units.volume.show(float(laws[0]['VOLU_REFE']))}"
    if request.on_line:
        scales += f", ln {scale.name} being a line in the temperature"
    stopped = (
        f" and {counted(outcomes.count('NON'), 'unbroken specimen')}" if "NON" in outcomes else ""
    )
    return (
        f"{counted(outcomes.count('OUI'), 'failure')}{stopped} give "
        f"{stated(laws[0], 'M', Measure('m'), 3)} and {scales}."
    )


def _parameters(table: CalibrationTable, units: Units) -> Iterator[Block]:
    calibration, laws, scale = table.calibration, parameter_rows(table), scale_of(table, units)
    intervals, estimator = calibration.intervals, calibration.estimator
    rows = []
    for law in laws:
        shown = {str(units.temperatures): f"{law['TEMP']:g}"} if "TEMP" in law else {}
        for name, quantity, held in (
            ("M", Measure("m"), estimator.held_modulus),
            ("SIGMA_U", scale, estimator.held_log_scales),
        ):
            shown[str(quantity)] = significant(float(law[name]), 5) + " (held)" * (held is not None)
            if intervals and held is None:
                label = f"{100 * intervals.uncertainty.level:g} % interval of {quantity.name}"
                shown[label] = quantity.show_range(
                    number(law, f"{name}_INF"), number(law, f"{name}_SUP"), 4
                )
        volume = number(law, "VOLU_REFE")
        rows.append(shown | ({str(units.volume): significant(volume, 4)} if volume else {}))
    yield grid_of(rows)
    facts = f"Method: {estimator.method}"
    if estimator.unbiasing != 1:
        facts += f", with the unbiasing factor {estimator.unbiasing:.4g}"
    if intervals:
        draws = len(intervals.uncertainty.draws.moduli)
        facts += f". Intervals: {intervals.source}. Bands: {draws} conditional draws."
    else:
        facts += ". No interval was asked for, so the answers that rest on it have no band."
    yield Paragraph(facts, "quiet")
    if len(laws) > 1 and not calibration.request.on_line:
        yield Picture.of(
            plot_cleavage_stress(laws, scale, units), "svg", f"{scale.name} against temperature"
        )


KIND = TableKind(
    Rank.LAW,
    ("SIGMA_WEIBULL", "PROBA_EXP", "M", "SIGMA_U"),
    plot_calibration,
    _calibration,
    texts=("RESULTAT", "ROMPU", *WORDS),
    premises=lambda table: law_premises([table.calibration.request.options]),
    details=_parameters,
)
