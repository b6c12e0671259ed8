"""Cells whose law lacks the indicator of plasticity, or lacks p.

Code_Aster pads with 0 a variable that a cell's law does not have, and some laws leave theirs idle.
Taken as it is, such a cell would never yield.
"""

from contextlib import suppress
from weakref import WeakKeyDictionary

import numpy as np

from catalogs.arrays import Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from fe_results.geometry.mesh import Mesh
from fe_results.naming.quantities import Pick, Quantity
from fe_results.result import Result
from fe_results.source import Location, Step

_IDLE: WeakKeyDictionary[Result, Mask] = WeakKeyDictionary()


def _is_positive(result: Result, pick: Pick, step: Step) -> Mask:
    """For each cell, whether a scalar is above 0 at one of its points."""
    mesh, field = result.mesh, pick.field
    found = np.zeros(mesh.cell_count, dtype=bool)
    if field.has_step(step.index):
        with result.source.lock:
            loaded = field.load(step.index, pick.columns[0])
        for patch, rows in zip(field.patches, loaded, strict=True):
            local = np.arange(len(mesh.blocks[patch.block])) if patch.cells is None else patch.cells
            positive = rows(slice(None))[0] > 0
            found[mesh.starts[patch.block] + local] = positive @ np.ones(positive.shape[1], bool)
    return found


def _both_picks(result: Result) -> tuple[Pick, Pick] | None:
    """The indicator and p, if the result has both on its cells."""
    with suppress(BereminError):
        indicator, strain = result.find(Quantity.INDICATOR), result.find(Quantity.PLASTIC_STRAIN)
        if (
            indicator
            and strain
            and max(indicator.field.location, strain.field.location) <= Location.CELLS
        ):
            return indicator, strain
    return None


def _touching(mesh: Mesh, cells: Mask) -> Mask:
    """Those of some cells that share a node with another. Points with no mesh all may."""
    if mesh.is_cloud or not cells.any():
        return cells & (np.count_nonzero(cells) > 1)
    parts = np.split(cells, mesh.starts[1:-1])
    nodes = [
        np.sort(block.connectivity[own]) for block, own in zip(mesh.blocks, parts, strict=True)
    ]
    # A collapsed cell lists a node twice, and does not touch itself.
    distinct = np.concatenate([own[np.diff(own, prepend=-1) != 0] for own in nodes])
    is_shared = np.bincount(distinct, minlength=mesh.node_count) > 1
    touching = np.zeros_like(cells)
    touching[cells] = np.concatenate([is_shared[own].any(axis=1) for own in nodes])
    return touching


def idle_cells(result: Result) -> Mask:
    """The cells in which p grows, though the indicator is 0 at every point and step.

    One such cell alone has merely yielded between two archived steps, and is not counted.
    """
    if result not in _IDLE:
        idle = np.zeros(result.mesh.cell_count, dtype=bool)
        if picks := _both_picks(result):
            idle = _is_positive(result, picks[1], result.steps[-1])
            for step in reversed(result.steps):
                if not idle.any():
                    break
                idle = _touching(result.mesh, idle & ~_is_positive(result, picks[0], step))
            if idle.any():
                result.note(
                    f"the indicator is always 0 in {np.count_nonzero(idle)} cells where p grows, "
                    f"such as {result.mesh.cell_name(int(idle.argmax()))}: their law has none, so "
                    "they count as yielding wherever p grows"
                )
        _IDLE[result] = idle
    return _IDLE[result]


def check_every_law_has_p(result: Result) -> None:
    """Warn of cells that yield by the indicator, and whose p stays 0."""
    picks = _both_picks(result)
    # Only a field that has the variables of several laws is padded.
    if picks is None or picks[0].presumed or len(picks[1].field.components) <= 2:
        return
    never = ~_is_positive(result, picks[1], result.steps[-1])
    for step in reversed(result.steps if never.any() else ()):
        if (lacking := never & _is_positive(result, picks[0], step)).any():
            result.caution(
                Kind.LAW_WITH_NO_P,
                f"{np.count_nonzero(lacking)} cells yield, such as "
                f"{result.mesh.cell_name(int(lacking.argmax()))}, but their law has no cumulated "
                "plastic strain, as VMIS_CINE_LINE has none. They pass for elastic here, so the "
                "answer is too low. Use a law with p, or PLASTICITE: ACTIVE with no "
                "SEUIL_EPSP_CUMU.",
            )
            return
