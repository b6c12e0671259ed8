"""The plot of IMPR_FONCTION."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from beremin.presentation.figures.canvas import (
    Entries,
    colour,
    column,
    legend,
    new_figure,
    styled,
    titled,
)
from beremin.units import Units
from catalogs.concepts.function import ANY_PARAMETER, Function
from catalogs.concepts.table import Table


def plot_functions(table: Table, functions: Sequence[Function], units: Units) -> Figure:
    """`table` holds their parameter, then a column for each."""
    parameter, *names = table.columns
    with styled():
        figure = new_figure(4.2)
        axes, x = figure.subplots(), table[parameter]
        entries: Entries = []
        for index, (name, function) in enumerate(zip(names, functions, strict=True)):
            own = [i for i, at in enumerate(x) if at in function.abscissas] if len(x) < 200 else []
            if function.parameter == ANY_PARAMETER:
                line = axes.axhline(function.ordinates[0], color=colour(index, len(names)))
            else:
                values = column(table.rows, name)
                (line,) = axes.plot(
                    x, values, "o-", color=colour(index, len(names)), ms=3.5, markevery=own
                )
            entries.append((line, function.title or name))
        known = {"INST": units.load(None), "TEMP": units.temperatures}
        axes.set_xlabel(str(known.get(parameter, parameter)))
        if len(entries) == 1:
            axes.set_ylabel(entries[0][1])
        else:
            legend(axes, entries)
        return titled(figure, table.title)
