"""The table of RECA_RICE_TRACEY."""

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    GREY,
    INK,
    Entries,
    Labels,
    colour,
    column,
    legend,
    new_figure,
)
from beremin.presentation.kinds.kind import Rank, TableKind
from beremin.presentation.kinds.wording import number
from beremin.units import Measure, Units
from catalogs.concepts.table import Table
from catalogs.errors import counted


def _plot(table: Table, labels: Labels) -> Figure:
    figure, entries = new_figure(4.2), Entries()
    axes, names = figure.subplots(), list(dict.fromkeys(table["RESULTAT"].tolist()))
    for index, name in enumerate(names):
        ratios = column([r for r in table.rows if r.get("RESULTAT") == name], "TX_CROIS_CAVITES")
        entries.append(
            (axes.plot([index] * len(ratios), ratios, "o", color=colour(index))[0], name)
        )
    entries += [(axes.axhline(one, color=INK), "critical ratio") for one in table["TX_CRITIQUE"]]
    for low, high in zip(*(column(table.rows[-1:], n) for n in ("TX_INF", "TX_SUP")), strict=True):
        if low < high:
            entries.append((axes.axhspan(low, high, color=GREY, alpha=0.25, lw=0), "its interval"))
    axes.set(xticks=[], xlim=(-0.5, len(names) - 0.5), ylabel="Void growth R/R0 at fracture")
    legend(axes, entries)
    return figure


def _ratio(table: Table, units: Units) -> str:
    last, ratio = table.rows[-1], Measure("R/R0")
    text = (
        f"From {counted(len(table) - 1, 'test')}, the critical ratio is "
        f"R/R0 = {ratio.show(float(last['TX_CRITIQUE']), 4)}"
    )
    if level := number(last, "NIVEAU_CONF"):
        bounds = ratio.show_range(number(last, "TX_INF"), number(last, "TX_SUP"), 4)
        text += f" ({100 * level:g} % interval: {bounds})"
    if length := number(last, "LONGUEUR_CARA"):
        text += f", over a length of {Measure('', units.length).show(length)}"
    return f"{text}."


KIND = TableKind(Rank.LAW, ("RESULTAT", "TX_CROIS_CAVITES", "TX_CRITIQUE"), _plot, _ratio, None)
