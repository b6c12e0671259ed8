"""A picture of each cell's share of the risk."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from beremin.presentation.figures.canvas import new_figure, styled
from beremin.units import Measure, Units
from catalogs.arrays import Floats, Indices, Mask
from fe_results.geometry.faces import faces_of, free_faces
from fe_results.geometry.mesh import Mesh

_FAINTEST = 1e-3
_MOST_CELLS = 20_000
_GREY = "#8a8a8a"
# The screen's two axes in the mesh's three: a view from above, with z upright.
_VIEW = np.array([[0.819, -0.574, 0.0], [0.242, 0.346, 0.906]])


@dataclass(frozen=True)
class _Drawing:
    """Polygons on the screen: the body's `outline`, and coloured `shapes` with their `cells`."""

    outline: list[Floats]
    shapes: list[Floats]
    cells: Indices


def plot_risk_map(mesh: Mesh, risks: Floats, units: Units) -> Figure:
    """The whole mesh, and beside it the part that carries 99 % of the risk.

    `risks` are by cell, or by point in a cloud.
    A solid is drawn as if it were transparent, with its most critical cells in front.
    """
    per_cents = 100 * risks / risks.sum()
    order = np.argsort(-per_cents)
    shown = np.zeros(len(risks), dtype=bool)
    shown[order[:_MOST_CELLS]] = True
    is_plane = len(mesh.points) == 2
    if mesh.is_cloud:
        drawing = _cloud(mesh, shown & (per_cents >= _FAINTEST))
    else:
        drawing = (
            _plane(mesh, shown) if is_plane else _solid(mesh, shown & (per_cents >= _FAINTEST))
        )
    carrying = order[: np.searchsorted(per_cents[order].clip(min=0).cumsum(), 99) + 1]
    near = np.vstack([drawing.shapes[i] for i in np.flatnonzero(np.isin(drawing.cells, carrying))])
    centre, half = (near.min(0) + near.max(0)) / 2, 0.65 * np.ptp(near, axis=0).max()
    with styled():
        figure = new_figure(4.2)
        whole, close = figure.subplots(1, 2, width_ratios=(2, 3))
        for axes, title in ((whole, "Whole mesh"), (close, "Where 99 % of the risk is")):
            coloured = _draw(axes, drawing, per_cents)
            axes.set_title(title, fontsize=10)
            if is_plane:
                axes.set_xlabel(str(Measure("x", units.length)))
                axes.locator_params("x", nbins=4)
            else:
                axes.set_axis_off()
        if is_plane:
            whole.set_ylabel(str(Measure("y", units.length)))
        else:
            _draw_triad(whole)
        close.set(
            xlim=(centre[0] - half, centre[0] + half), ylim=(centre[1] - half, centre[1] + half)
        )
        bar = figure.colorbar(coloured, label="Share of the risk (%)", shrink=0.8)
        bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        bar.ax.yaxis.set_minor_locator(NullLocator())
    return figure


def _plane(mesh: Mesh, shown: Mask) -> _Drawing:
    shapes: list[Floats] = []
    for start, block in zip(mesh.starts, mesh.blocks, strict=False):
        corners = block.element.corner_count
        around = list(range(corners))
        if len(block.element.nodes) > corners:
            around = [node for corner in around for node in (corner, corners + corner)]
        own = block.connectivity[shown[start : start + len(block)]]
        shapes += list(mesh.points.T[own[:, around]])
    edges = free_faces(mesh, np.ones_like(shown))
    return _Drawing(list(mesh.points.T[edges]), shapes, np.flatnonzero(shown))


def _solid(mesh: Mesh, shown: Mask) -> _Drawing:
    on_screen = (_VIEW @ mesh.points).T
    skin = free_faces(mesh, np.ones_like(shown))
    skin = skin[:: 1 + len(skin) // (2 * _MOST_CELLS)]
    shapes: list[Floats] = []
    owners = []
    for cells, faces in faces_of(mesh, shown):
        shapes += list(on_screen[faces.reshape(-1, 4)])
        owners.append(cells.repeat(faces.shape[1]))
    return _Drawing(list(on_screen[skin[:, [0, 1, 2, 3, 0]]]), shapes, np.concatenate(owners))


def _cloud(cloud: Mesh, shown: Mask) -> _Drawing:
    """Each point is a small lozenge, which is only outlined if it carries next to no risk."""
    on_screen = cloud.points.T if len(cloud.points) == 2 else (_VIEW @ cloud.points).T
    radius = 0.004 * (np.ptp(on_screen, axis=0).max() or 1)
    lozenge = radius * np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
    faint = on_screen[:: 1 + len(on_screen) // _MOST_CELLS, None] + lozenge / 2
    return _Drawing(list(faint), list(on_screen[shown, None] + lozenge), np.flatnonzero(shown))


def _draw(axes: Axes, drawing: _Drawing, per_cents: Floats) -> Collection:
    shares = per_cents[drawing.cells]
    order = np.argsort(shares, kind="stable")
    is_sparse = len(drawing.outline) < 2000
    axes.add_collection(
        LineCollection(
            drawing.outline, colors=_GREY, linewidths=0.3 if is_sparse else 0.1, zorder=1
        )
    )
    coloured = PolyCollection(
        [drawing.shapes[index] for index in order],
        array=np.ma.masked_less(shares[order], _FAINTEST),
        cmap="YlOrRd",
        norm=LogNorm(_FAINTEST, max(float(per_cents.max()), 10 * _FAINTEST)),
        edgecolors=_GREY,
        linewidths=0.25 if len(order) < _MOST_CELLS else 0,
        zorder=2,
    )
    axes.add_collection(coloured)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.grid(False)
    return coloured


def _draw_triad(axes: Axes) -> None:
    for name, direction in zip("xyz", _VIEW.T, strict=True):
        tip = 34 * direction
        axes.annotate(
            name, (0.12, -0.02), tuple(tip), xycoords="axes fraction", textcoords="offset points",
            ha="center", va="center", arrowprops={"arrowstyle": "<-", "lw": 0.8, "shrinkB": 0},
        )  # fmt: skip
