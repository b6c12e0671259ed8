"""From values at the integration points of some chunks to a continuous field at the nodes."""

from collections.abc import Sequence

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.geometry.chunk import Chunk


def nodes_of(chunk: Chunk) -> Indices:
    """The nodes of each cell, as (cells, nodes of a cell)."""
    return chunk.mesh.blocks[chunk.block].connectivity[chunk.local]


def extrapolated(chunk: Chunk, at_points: Floats) -> Floats:
    """At the nodes of each cell, by the plane that fits its points best."""
    if at_points.shape[-1] == 1:
        return at_points.repeat(len(chunk.element.nodes), axis=-1)
    rule = chunk.element.full_rule if chunk.rule is None or chunk.lumped else chunk.rule
    points, nodes = (np.insert(x, 0, 1, axis=1) for x in (rule.points, chunk.element.nodes))
    return at_points @ (nodes @ np.linalg.pinv(points)).T


def summed_at_nodes(chunks: Sequence[Chunk], by_cell: Sequence[Floats]) -> Floats:
    """From each chunk's (components, cells, nodes of a cell) to (components, nodes of the mesh)."""
    nodes = np.concatenate([nodes_of(chunk).ravel() for chunk in chunks])
    joined = np.hstack([own.reshape(len(own), -1) for own in by_cell])
    return np.array([np.bincount(nodes, along, chunks[0].mesh.node_count) for along in joined])


def averaged_at_nodes(chunks: Sequence[Chunk], at_points: Sequence[Floats]) -> Floats:
    """The mean at each node of what its cells extrapolate there, as (components, nodes)."""
    own = list(map(extrapolated, chunks, at_points))
    counts = summed_at_nodes(chunks, [np.ones_like(one[:1]) for one in own])
    return summed_at_nodes(chunks, own) / counts.clip(min=1)
