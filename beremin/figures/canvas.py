"""What all plots share: their style, their probability axis, and their saving."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from catalogs.arrays import Floats
from catalogs.concepts.table import Row

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vP*X"
_MOST_LEGEND_ENTRIES = 16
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
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_figure(height: float = 4.8) -> Figure:
    """A figure as wide as a page's text."""
    return Figure(figsize=(7.5, height), layout="constrained")


def save(figure: Figure, kind: str) -> bytes:
    """The figure as png, svg or pdf, with no date in it, so that runs can be compared."""
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    data = io.BytesIO()
    with styled():
        figure.savefig(data, format=kind, metadata=metadata)
    return data.getvalue()


def column(rows: Sequence[Row], name: str) -> Floats:
    """A column of some rows, with NaN in its empty or infinite cells."""
    values = np.array([row.get(name, np.nan) for row in rows], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)


def colour(index: int) -> str:
    """The colour of a series."""
    return COLOURS[index % len(COLOURS)]


def legend(axes: Axes, entries: Sequence[tuple[Artist, str]], place: Any = "best") -> None:
    """A legend that also takes names starting with an underscore."""
    if 0 < len(entries) <= _MOST_LEGEND_ENTRIES:
        shown = axes.legend([artist for artist, _ in entries], ["-"] * len(entries), loc=place)
        for text, (_, label) in zip(shown.get_texts(), entries, strict=True):
            text.set_text(label)
