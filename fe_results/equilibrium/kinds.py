"""The kinds of cell in a result, and how much of the risk each carries."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask
from fe_results.driver.sweep import split
from fe_results.fields.sampling import FieldSampler
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Step
from fe_results.tensors import largest_principal

# A usual Weibull modulus, since no material is known here.
_MODULUS = 20


@dataclass(frozen=True, eq=False)
class CellKind:
    """The `cells` of one type with one number of points, collapsed ones apart."""

    element: str
    points: int
    is_collapsed: bool
    cells: Mask

    def __str__(self) -> str:
        return f"collapsed {self.element}" if self.is_collapsed else self.element


def kinds_of_cell(result: Result) -> list[CellKind]:
    """Those that carry the stress."""
    mesh = result.mesh
    masks: dict[tuple[str, int, bool], Mask] = {}
    for patch in result.patches:
        block = mesh.blocks[patch.block]
        local = np.arange(len(block)) if patch.cells is None else patch.cells
        corners = np.sort(block.connectivity[local, : block.element.corner_count])
        is_collapsed = (np.diff(corners) == 0).any(axis=1)
        for flag in np.unique(is_collapsed).tolist():
            key = block.element.name, len(patch.rule or [0]), flag
            mask = masks.setdefault(key, np.zeros(mesh.cell_count, dtype=bool))
            mask[mesh.starts[patch.block] + local[is_collapsed == flag]] = True
    return [CellKind(*key, cells) for key, cells in masks.items()]


def shares_of_risk(result: Result, kinds: Sequence[CellKind], step: Step) -> Floats:
    """Each kind's share of Σ σI^m·V at a step."""
    if len(kinds) == 1:
        return np.ones(1)
    at_sites, logs = (
        FieldSampler(result, Quantity.STRESS).at(step),
        np.full(result.mesh.cell_count, -np.inf),
    )
    for chunk in split(result, result.carried):
        stress = at_sites(chunk)
        largest = largest_principal(stress.reshape(len(stress), -1)).reshape(chunk.volumes.shape)
        terms = _MODULUS * np.log(largest.clip(min=1e-300)) + np.log(np.abs(chunk.volumes) + 1e-300)
        logs[chunk.cells] = np.logaddexp.reduce(terms, axis=1)
    risks = np.exp(logs - logs.max())
    return np.array([risks[kind.cells].sum() for kind in kinds]) / risks.sum()
