"""Where the risk sits, at the instant that matters."""

import numpy as np

from beremin.figures.risk_map import plot_risk_map
from beremin.report.blocks import Block, Grid, Picture, grid_of
from beremin.units import Units
from catalogs.arrays import Floats
from catalogs.concepts.table import Table
from fe_results.cloud import Cloud
from fe_results.maps import CellMaps, Layer, MappedTable
from fe_results.mesh import Mesh
from fe_results.source import Step
from reca_weibull.prediction import PredictionTable

_MOST_CELLS_LISTED = 8


def where_the_risk_sits(table: Table, units: Units) -> list[Block]:
    """A picture and the leading cells, for a table that has a risk on a mesh."""
    found = _maps_and_step(table)
    if found is None:
        return []
    maps, step, reason = found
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


def _maps_and_step(table: Table) -> tuple[CellMaps, Step, str] | None:
    if isinstance(table, PredictionTable):
        prediction = table.prediction
        answers, model = prediction.answers, prediction.model
        answered = np.flatnonzero(np.isfinite(answers.steps))
        if not answered.size:
            return None
        # As in the conclusion: the highest of the risks found, or the lowest of those given.
        pick = np.argmax if answers.found == "PROBA_WEIBULL" else np.argmin
        row = answered[pick(answers.columns["PROBA_WEIBULL"][answered])]
        step = model.result.steps[int(np.ceil(answers.steps[row]))]
        inside = np.any([region.cells for region in model.regions], axis=0)
        maps = CellMaps([step], [Layer(model, inside, prediction.request.part.multiplier)])
        return maps, step, "the first step from the answer on"
    if not isinstance(table, MappedTable):
        return None
    chances = [column for column in table.columns if column.startswith("PROBA_")]
    if not chances:
        return None
    by_step = table[chances[0]].reshape(len(table.maps.steps), -1).max(axis=1)
    if by_step.max() > 0.5:
        return (
            table.maps,
            table.maps.steps[int((by_step > 0.5).argmax())],
            "when it has passed 50 %",
        )
    return table.maps, table.maps.steps[-1], "the table's last"


def _leading_cells(mesh: Mesh, risks: Floats) -> Grid:
    """The cells that carry 90 % of the risk, or the first of them."""
    if isinstance(mesh, Cloud):
        risks = np.bincount(mesh.cell_of_point, risks).astype(float)
    shares = 100 * risks / risks.sum()
    order = np.argsort(-shares, kind="stable")[:_MOST_CELLS_LISTED]
    order = order[shares[order].cumsum() - shares[order] < 90]
    names = {mesh.cell_name(cell): f"{shares[cell]:.3g}" for cell in order.tolist()}
    return grid_of([{"Cell": "Share of the risk (%)"} | names])
