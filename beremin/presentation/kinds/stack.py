"""The stacked tables of a sweep."""

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import Labels
from beremin.presentation.figures.columns import plot_columns
from beremin.presentation.headings import measure_of
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.units import Units
from catalogs.concepts.stack import swept_columns
from catalogs.concepts.table import Row, Table, show
from catalogs.errors import BereminError, listing

# The answer of each kind of table, the most telling first.
_ANSWERS = (
    "T0_RETENU", "T0", "SIGMA_U", "TX_CRITIQUE", "PROBA_WEIBULL", "PROBA_BORDET", "SIGMA_WEIBULL",
    "TX_CROIS_CAVITES", "G_MOY", "G",
)  # fmt: skip


def _runs(table: Table, answer: str) -> list[list[Row]]:
    swept, runs = swept_columns(table), dict[object, list[Row]]()
    for row in (row for row in table.rows if answer in row):
        runs.setdefault(tuple(row[name] for name in swept), []).append(row)
    return list(runs.values())


def answer_of(table: Table) -> str | None:
    """The column that a sweep is about. If it asked for probabilities, that is the load."""
    answer = next((name for name in _ANSWERS if name in table and table[name].size), None)
    if answer == "PROBA_WEIBULL" and "ECART_M" in table:
        asked = {tuple(row[answer] for row in run) for run in _runs(table, answer)}
        if len(asked) == 1:
            return next((name for name in ("CHARGE", "INST") if table[name].size), answer)
    return answer


def _plot(table: Table, labels: Labels) -> Figure:
    """A history has a curve for each run. Any other answer is drawn against the first parameter."""
    if (answer := answer_of(table)) is None:
        cause = f"no plot suits a sweep with the columns {listing(table.columns)}."
        raise BereminError(cause, "Name two of them with PARA_X and PARA_Y.")
    is_history = "NUME_ORDRE" in table and len(set(table["INST"].tolist())) > 1
    return plot_columns(
        table, "INST" if is_history else swept_columns(table)[0], answer, labels.units
    )


def _sentence(table: Table, units: Units) -> str:
    swept, answer = swept_columns(table), answer_of(table)
    start = f"Over the sweep of {' and '.join(swept)}, "
    if answer is None:
        return f"{start}{table.name} has {len(table)} rows."
    measure, runs = measure_of(answer, units), _runs(table, answer)
    peaks = sorted(
        (max(run, key=lambda row: row[answer]) for run in runs), key=lambda row: row[answer]
    )
    low, high = (
        f"{measure.show(float(row[answer]))} with "
        f"{', '.join(f'{n} = {show(row[n])}' for n in swept)}"
        for row in (peaks[0], peaks[-1])
    )
    largest = ", at its largest in each run," * any(run[1:] for run in runs)
    return f"{start}the column {measure.name} of {table.name}{largest} goes from {low} to {high}."


KIND = TableKind(Rank.SWEEP, (), _plot, _sentence, texts=None)
