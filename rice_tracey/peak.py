"""Whether the largest void growth of a zone is the material's, or the mesh's."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from rice_tracey.voids import Voids

# The largest ln(R/R0) is the mesh's if it is over twice the mean within 1 % of the zone's size.
_LARGEST_RATIO, _REACH = 2, 0.01
_FEWEST_NEIGHBOURS = 5


def _nodes(state: Voids) -> Indices:
    chunk = state.chunk
    return chunk.mesh.blocks[chunk.block].connectivity[chunk.local]


def _round_about(
    states: Sequence[Voids], inside: Mask, centre: Floats, reach: float
) -> tuple[Floats, Floats]:
    """The volumes and the growth of a zone's sites within `reach` of a point."""
    mesh = states[0].chunk.mesh
    # A cell whose nodes are all far off is too large to have many sites there.
    is_near = np.abs(mesh.points - centre[:, None]).max(axis=0) < 3 * reach
    found = [np.zeros((2, 0))]
    for state in states:
        rows = np.flatnonzero(is_near[_nodes(state)].any(axis=1) & inside[state.chunk.cells])
        if rows.size:
            sites = (rows[:, None] * state.per_cell + np.arange(state.per_cell)).ravel()
            sites = sites[np.linalg.norm(state.places(rows).T - centre, axis=1) < reach]
            found.append(np.array([np.abs(state.volumes[sites]), state.total[sites]]))
    volumes, totals = np.hstack(found)
    return volumes, totals


def _peak(states: Sequence[Voids], inside: Mask) -> tuple[float, Floats]:
    """The largest growth of a zone, and its place."""
    totals = [np.where(inside[s.chunk.cells].repeat(s.per_cell), s.total, -np.inf) for s in states]
    best = int(np.argmax([own.max() for own in totals]))
    site = int(totals[best].argmax())
    return float(totals[best][site]), np.array(states[best].position_of(site))


def mesh_decides(
    zone_name: str,
    inside: Mask,
    plain: Sequence[Voids],
    averaged: Sequence[Voids],
    length: float | None,
) -> Finding | None:
    """At a crack's tip, a `length` is needed, and a mesh that resolves it."""
    mesh = plain[0].chunk.mesh
    if not len(mesh.points):
        return None
    peak, place = _peak(plain, inside)
    in_zone = np.zeros(mesh.node_count, dtype=bool)
    for state in plain:
        in_zone[_nodes(state)[inside[state.chunk.cells]]] = True
    size = max(np.ptp(axis[in_zone]) for axis in mesh.points)
    volumes, totals = _round_about(plain, inside, place, _REACH * size)
    if not 0 < _LARGEST_RATIO * (volumes @ totals) < peak * volumes.sum() < np.inf:
        return None
    if length is None:
        return doubt(
            Kind.PEAK_OF_THE_MESH,
            f"the largest ln(R/R0) of {zone_name} is "
            f"{peak * volumes.sum() / (volumes @ totals):.2g} times its mean close by, as at a "
            "crack's tip, where it grows without bound on a finer mesh. Give LONGUEUR_CARA, the "
            "length over which voids must grow: 0.1 to 0.5 mm in steels.",
            zone_name,
        )
    count = len(_round_about(plain, inside, _peak(averaged, inside)[1], length / 2)[0]) - 1
    message = (
        f"the mesh of {zone_name} is too coarse for LONGUEUR_CARA = {length:g}: the site of the "
        f"largest R/R0 has {max(count, 0)} others within half of it, so the mesh still decides. "
        "Refine it at the tip, and check that length's unit."
    )
    return doubt(Kind.PEAK_OF_THE_MESH, message, zone_name) if count < _FEWEST_NEIGHBOURS else None
