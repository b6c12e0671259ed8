"""Where the risk sits, at the instant that matters."""

import numpy as np

from beremin.presentation.blocks import Block, Grid, Picture, grid_of
from beremin.presentation.figures.risk_map import plot_risk_map
from beremin.presentation.kinds.kind import MappedRisk
from beremin.units import Units
from catalogs.arrays import Floats
from fe_results.geometry.cloud import Cloud
from fe_results.geometry.mesh import Mesh

_MOST_CELLS_LISTED = 8


def where_the_risk_sits(mapped: MappedRisk, units: Units) -> list[Block]:
    """A picture and the leading cells."""
    maps, step, reason = mapped.maps, mapped.step, mapped.reason
    blocks: list[Block] = []
    mesh = maps.result.mesh
    for name, risks in next(maps.at([step], mesh.is_cloud)).items():
        if name.startswith("RISQUE") and 0 < risks.sum() < np.inf:
            which = name.removeprefix("RISQUE").replace("_", ", with the options ")
            caption = f"Where the risk sits at instant {step.time:g}, {reason}{which}"
            if len(mesh.points):
                figure = plot_risk_map(mesh, risks, units)
                blocks.append(Picture.of(figure, "png", "A map of the risk", caption))
            blocks.append(_leading_cells(mesh, risks))
    return blocks


def _leading_cells(mesh: Mesh, risks: Floats) -> Grid:
    """The cells that carry 90 % of the risk, or the first of them."""
    if isinstance(mesh, Cloud):
        risks = np.bincount(mesh.cell_of_point, risks).astype(float)
    shares = 100 * risks / risks.sum()
    order = np.argsort(-shares, kind="stable")[:_MOST_CELLS_LISTED]
    order = order[shares[order].cumsum() - shares[order] < 90]
    names = {mesh.cell_name(cell): f"{shares[cell]:.3g}" for cell in order.tolist()}
    return grid_of([{"Cell": "Share of the risk (%)"} | names])
