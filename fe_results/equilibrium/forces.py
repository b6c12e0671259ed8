"""The forces that cells exert on a sample of the inner nodes, and how far they cancel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.elements import linear_form
from fe_results.geometry.faces import free_faces
from fe_results.geometry.quadrature import Rule
from fe_results.result import Result
from fe_results.source import Patch

_CANDIDATES, _MOST_NODES, _LEAST_NODES = 2000, 120, 10
# The row and the column of XX, YY, ZZ, XY, XZ and YZ in the matrix of stress.
_PLACES = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


@dataclass(frozen=True, eq=False)
class NodeIncidence:
    """Where the cells of one patch touch the sampled nodes.

    Each contact has its cell's row in `chunk`, its corner in that cell, and its sampled node.
    """

    patch: Patch
    chunk: Chunk
    rows: Indices
    corners: Indices
    nodes: Indices

    @property
    def rule(self) -> Rule:
        """The points of a cell. A cell with one value has it at its centre."""
        element = self.chunk.element
        centre = element.nodes[: element.corner_count].mean(axis=0)
        return self.patch.rule or Rule.of([centre], element.full_rule.weights.sum())


def sample_incidences(result: Result, cells: Mask) -> list[NodeIncidence]:
    """The incidences of some inner nodes of some `cells`, drawn at random but always the same."""
    mesh, nodes = result.mesh, _inner_nodes(result, cells)
    position = np.full(mesh.node_count, -1)
    position[nodes] = np.arange(len(nodes))
    found = []
    for patch in result.patches:
        block = mesh.blocks[patch.block]
        local = np.arange(len(block)) if patch.cells is None else patch.cells
        touched = position[block.connectivity[local, : block.element.corner_count]]
        near = (touched >= 0).any(axis=1)
        if near.any():
            rows, corners = np.nonzero(touched[near] >= 0)
            chunk = Chunk(mesh, False, patch.block, local[near], patch.rule)
            found.append(NodeIncidence(patch, chunk, rows, corners, touched[near][rows, corners]))
    return found


def _inner_nodes(result: Result, cells: Mask) -> Indices:
    """Corners of some `cells` that lie on no free face of the cells that carry the stress.

    Those of collapsed cells are left out, since solvers give such cells other shape functions.
    """
    mesh, random = result.mesh, np.random.default_rng(0)
    corners = [block.connectivity[:, : block.element.corner_count] for block in mesh.blocks]
    chosen = np.zeros(mesh.node_count, dtype=bool)
    for own, carried in zip(corners, np.split(cells, mesh.starts[1:-1]), strict=True):
        chosen[own[carried]] = True
    chosen[random.permutation(np.flatnonzero(chosen))[_CANDIDATES:]] = False
    around = np.concatenate([chosen[own].any(axis=1) for own in corners]) & result.carried
    if around.any():
        chosen[free_faces(mesh, around)] = False
    for own, near in zip(corners, np.split(around, mesh.starts[1:-1]), strict=True):
        is_collapsed = (np.diff(np.sort(own[near], axis=1), axis=1) == 0).any(axis=1)
        chosen[own[near][is_collapsed]] = False
    # Where there are enough, nodes that no other kind of cell touches judge this one by itself.
    own_alone = chosen.copy()
    for own, other in zip(corners, np.split(around & ~cells, mesh.starts[1:-1]), strict=True):
        own_alone[own[other]] = False
    chosen = own_alone if np.count_nonzero(own_alone) >= _LEAST_NODES else chosen
    return random.permutation(np.flatnonzero(chosen))[:_MOST_NODES]


def force_operator(
    incidences: NodeIncidence, coordinates: Floats, radial_axis: int | None
) -> Floats:
    """The force of a unit stress, Bᵀ dV, as (incidences, axes, 6 components, points).

    `coordinates` are those of the nodes of the chunk's cells, as (axes, cells, nodes).
    `radial_axis` is the coordinate that is the radius, or None if the model has no axis.
    """
    element, corners, given = incidences.chunk.element, incidences.corners, incidences.patch.rule
    is_uniform = given is None or (len(given) == 1 and element.corner_count < len(element.nodes))
    rule = element.full_rule if given is None or is_uniform else given
    # A uniform stress does no work on the corners of some quadratic cells, so any would balance.
    # The functions of the linear cell are sums of the quadratic ones, and do feel it.
    virtual = linear_form(element) if is_uniform else element
    coordinates = coordinates[:, incidences.rows]
    jacobians = np.einsum("icn,knp->cpik", coordinates, element.gradients(rule.points))
    volumes = np.abs(np.linalg.det(jacobians)) * rule.weights
    jacobians[volumes == 0] = np.eye(element.dimension)
    local_gradients = virtual.gradients(rule.points)[:, corners]
    gradients = np.einsum("kcp,cpkj->jcp", local_gradients, np.linalg.inv(jacobians))
    operator = np.zeros((len(corners), element.dimension, len(_PLACES), len(rule)))
    if radial_axis is not None:
        operator[:, radial_axis, 2] = virtual.shapes(rule.points)[corners] * volumes
        volumes = volumes * (coordinates[radial_axis] @ element.shapes(rule.points))
    for component, (row, column) in enumerate(_PLACES):
        if column < element.dimension:
            operator[:, row, component] = gradients[column] * volumes
            operator[:, column, component] = gradients[row] * volumes
    return operator.sum(axis=3, keepdims=True) if is_uniform else operator


def imbalance(every: Sequence[NodeIncidence], forces: Sequence[Floats]) -> Floats:
    """The median and the 90th percentile over the nodes of |Σ f| / Σ |f|, as (2, readings).

    Each patch's `forces` are (incidences, axes, readings).
    """
    nodes = np.concatenate([incidences.nodes for incidences in every])
    readings = max(one.shape[2] for one in forces)
    joined = np.concatenate([np.broadcast_to(f, (*f.shape[:2], readings)) for f in forces])
    touches = (np.unique(nodes)[:, None] == nodes).astype(float)
    net = np.linalg.norm(np.tensordot(touches, joined, axes=1), axis=1)
    gross = touches @ np.linalg.norm(joined, axis=1)
    loaded = gross.max(axis=1) > 0
    if not loaded.any():
        return np.zeros((2, readings))
    return np.percentile((net / np.where(gross == 0, np.inf, gross))[loaded], (50, 90), axis=0)
