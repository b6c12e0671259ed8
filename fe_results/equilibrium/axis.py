"""Which of x and y is the axis of an axisymmetric model.

On the axis of a solid body, the radial stress equals the hoop stress. A hollow body has no point
there, and cannot be judged so.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError, per_cent
from fe_results.fields.last_loaded import last_loaded
from fe_results.fields.sampling import FieldSampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Modelling, Source, Step

# As shares of the stress: the least gap that rules an axis out, and the most that confirms one.
_UNEQUAL, _EQUAL = 0.1, 0.05
_LEAST_CONTRAST = 5


def with_radius_along(source: Source, radial_axis: int) -> Source:
    """The source whose radius is x (0) or y (1)."""
    mesh = copy(source.mesh)
    mesh.radial_axis = radial_axis
    return replace(source, mesh=mesh)


def sign_of_other_axis(result: Result) -> str:
    """What shows that a 2D result's axis is not the one taken; empty if nothing does."""
    taken, silent = result.mesh.radial_axis, result.silent_copy(Modelling.AXISYMMETRIC)
    try:
        beside = [_cells_beside_axis(silent, radial_axis) for radial_axis in (taken, 1 - taken)]
        if not all(beside):
            return ""
        own = _gap(silent, beside[0], taken)
        other = _gap(silent, beside[1], 1 - taken) if own > _UNEQUAL else np.inf
    except BereminError:
        # A stress that cannot be read is refused by the command that needs it.
        return ""
    if not other <= min(_EQUAL, own / _LEAST_CONTRAST):
        return ""
    radius, axis = "yx" if taken else "xy"
    return (
        f"the axis is taken to be {axis}, but the stresses say that it is {radius}. On an axis the "
        f"radial and hoop stresses are equal: they differ by {per_cent(own)} along {axis}, and by "
        f"{per_cent(other)} along {radius}. Write AXE: {radius.upper()} in LIRE_RESU, or every "
        "volume is wrong."
    )


def _cells_beside_axis(result: Result, radial_axis: int) -> list[Chunk]:
    """The cells that have a side on the line where that coordinate is 0."""
    mesh, chunks = result.mesh, []
    on_line = np.abs(mesh.points[radial_axis]) <= 1e-7 * mesh.extent
    for patch in result.patches if on_line.any() else ():
        block = mesh.blocks[patch.block]
        corners = block.connectivity[:, : block.element.corner_count]
        local = np.flatnonzero(on_line[corners].sum(axis=1) >= 2)
        local = local if patch.cells is None else np.intersect1d(local, patch.cells)
        if local.size:
            chunks.append(Chunk(mesh, False, patch.block, local, patch.rule))
    return chunks


def _gap(result: Result, chunks: list[Chunk], radial_axis: int) -> float:
    """Σ |σrr - σθθ| over Σ of the largest normal stress, on the means of some cells."""
    sampler = FieldSampler(result, Quantity.STRESS)

    def means_at(step: Step) -> list[Floats]:
        at_sites = sampler.at(step)
        return [at_sites(chunk)[:3].mean(axis=2) for chunk in chunks]

    normal = np.hstack(last_loaded(result, means_at)[1])
    size = np.abs(normal).max(axis=0).sum()
    return float(np.abs(normal[radial_axis] - normal[2]).sum() / size) if size else np.nan
