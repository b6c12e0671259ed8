"""What all plots share: their style, their probability axis, and their saving."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, cast

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from beremin.units import Units
from catalogs.arrays import Floats
from catalogs.concepts.function import Function
from catalogs.concepts.table import Row
from catalogs.text import printable
from post_elem_weibull.formulas import integral, probability, risk_at

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vP*X"
INK, GREY = "#1c2430", "#8c99a8"
_MOST_LEGEND_ENTRIES = 32
# The lines of a legend.
Entries = list[tuple[Artist, str]]
# Matplotlib's settings are those of the whole process.
_ONE_AT_A_TIME = threading.RLock()
_STYLE: Any = {
    # A group called $x$ is a name, not a formula.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e3e3e3",
    "legend.fontsize": 9,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#dddddd",
    "svg.hashsalt": "beremin",
    "savefig.dpi": 150,
}


@contextmanager
def styled() -> Iterator[None]:
    """The product's style, without touching the caller's. A missing glyph is no news."""
    with _ONE_AT_A_TIME, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@dataclass(frozen=True)
class Labels:
    """What a plot needs besides its table: the units, and a `load` to draw in place of time."""

    units: Units
    load: Function | None = None


def weibull_ordinate(probabilities: ArrayLike) -> Floats:
    """ln(-ln(1 - P)), on which a Weibull law is a straight line against ln σW."""
    return np.log(risk_at(np.clip(probabilities, 1e-300, 1 - 1e-15)))


def probability_axis(axes: Axes, lowest: float = 1e-6, highest: float = 0.999) -> None:
    """Make the ordinate a probability on Weibull's scale, which shows the small ones."""
    axes.set_yscale("function", functions=(weibull_ordinate, lambda y: probability(integral(y))))
    exponents = np.arange(-3, np.log10(lowest) - 0.01, -1, dtype=int)
    exponents = exponents[:: -(-len(exponents) // 7)] if len(exponents) else exponents
    ticks = {10.0**exponent: f"1e{exponent}" for exponent in exponents.tolist()}
    ticks |= {p: f"{100 * p:g} %" for p in (0.01, 0.05, 0.2, 0.5, 0.9, 0.999)}
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.set(ylim=(lowest / 1.5, highest), ylabel="Probability of failure")


class _ShownFigure(Figure):
    """A notebook shows it, although pyplot has never heard of it."""

    def _repr_png_(self) -> bytes:
        return save(self, "png")


# The axes that a caller has given to draw on, if any.
callers_axes: ContextVar[Axes | None] = ContextVar("axes", default=None)


class _StandIn(Figure):
    """Gives the caller's axes for a plot's last panel, the main one. The others are thrown away."""

    def subplots(self, *arguments: Any, **keywords: Any) -> Any:
        own = super().subplots(*arguments, **keywords)
        if not isinstance(own, np.ndarray):
            return callers_axes.get()
        own.flat[-1] = callers_axes.get()
        return own


def new_figure(height: float = 4.8) -> Figure:
    """A figure as wide as a page's text."""
    kind = _ShownFigure if callers_axes.get() is None else _StandIn
    return kind(figsize=(7.5, height), layout="constrained")


def titled(figure: Figure, title: str) -> Figure:
    """The figure, with a title if there is one."""
    if axes := callers_axes.get():
        axes.set_title(title or axes.get_title())
        return cast(Figure, axes.figure)
    if title:
        figure.suptitle(textwrap.fill(title, 76), x=0.02, ha="left", fontweight="bold", wrap=False)
    return figure


def save(figure: Figure, kind: str) -> bytes:
    """The figure as png, svg or pdf, with no date in it, so that runs can be compared."""
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    data = io.BytesIO()
    with styled():
        for text in figure.findobj(Text):
            text.set_text(printable(text.get_text()))
        figure.savefig(data, format=kind, metadata=metadata)
    return data.getvalue()


def column(rows: Sequence[Row], name: str) -> Floats:
    """A column of some rows, with NaN in its empty or infinite cells."""
    values = np.array([row.get(name, np.nan) for row in rows], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def colour(index: int, count: int = 0) -> str:
    """The colour of a series. More of them than there are colours go from dark to light."""
    if count > len(COLOURS):
        return to_hex(matplotlib.colormaps["viridis"](0.9 * index / (count - 1)))
    return COLOURS[index % len(COLOURS)]


def legend(axes: Axes, entries: Sequence[tuple[Artist, str]]) -> None:
    """A legend under the axes, where it covers no point. A name may start with an underscore."""
    title, count = None, len(entries)
    if count > _MOST_LEGEND_ENTRIES:
        entries = [entries[i] for i in np.linspace(0, count - 1, _MOST_LEGEND_ENTRIES).astype(int)]
        title = f"{len(entries)} of the {count} curves are named"
    if entries:
        columns = min(max(90 // (8 + max(len(label) for _, label in entries)), 1), 4)
        below = axes.transAxes + ScaledTranslation(0, -0.5, axes.figure.dpi_scale_trans)
        shown = axes.legend(
            [artist for artist, _ in entries], ["-"] * len(entries), loc="upper center",
            bbox_to_anchor=(0.5, 0), bbox_transform=below, ncols=columns, frameon=False,
            title=title,
        )  # fmt: skip
        for text, (_, label) in zip(shown.get_texts(), entries, strict=True):
            text.set_text(label)
