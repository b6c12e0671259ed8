"""A cache-sized run of like cells, with the geometry of its sites."""

from functools import cached_property

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from fe_results.geometry.mesh import Mesh
from fe_results.geometry.quadrature import Rule
from fe_results.tensors import dot, green_lagrange


class Chunk:
    """Cells `local` of a block, whose sites are the points of `rule`.

    Arrays over sites are (cells, points). A cell with one value, or no rule, is one site:
    its volume, and the mean of a nodal field over it, are integrated exactly.
    """

    def __init__(
        self, mesh: Mesh, axisymmetric: bool, block: int, local: Indices, rule: Rule | None
    ) -> None:
        self.mesh = mesh
        self.axisymmetric = axisymmetric
        self.block = block
        self.local = local
        self.cells = mesh.starts[block] + local
        self.rule = rule
        self.element = mesh.blocks[block].element
        self.lumped = rule is None or len(rule) == 1
        self._integration = self.element.full_rule if rule is None or self.lumped else rule
        self._shapes = self.element.shapes(self._integration.points)
        self._gradients = self.element.gradients(self._integration.points)
        self._measure()

    def _measure(self) -> None:
        coordinates = self.at_nodes(self.mesh.points)
        determinant = _determinant(self._derivatives(coordinates))
        weights = np.abs(determinant) * self._integration.weights
        self.behind_axis = self.cells[:0]
        if self.axisymmetric:
            radii = coordinates[self.mesh.radial_axis] @ self._shapes
            weights *= np.abs(radii)
            self.behind_axis = self.cells[(radii < 0).any(axis=1)]
        self._weights = weights
        self.volumes = weights.sum(axis=1, keepdims=True) if self.lumped else weights

        # A product with ones is much faster than a sum along a short axis.
        ones = np.ones(len(self._integration))
        net, gross = determinant @ ones, np.abs(determinant) @ ones
        diagonal = coordinates[:, :, self.element.corner_count - 2] - coordinates[:, :, 0]
        flat = gross <= 1e-10 * dot(diagonal, diagonal) ** (len(diagonal) / 2)
        self.flat = self.cells[flat]
        self.tangled = self.cells[(np.abs(net) < (1 - 1e-9) * gross) & ~flat]
        self.mirrored = net < 0

    def part(self, cells: Mask | Indices) -> "Chunk":
        """The chunk of some of its cells."""
        return Chunk(self.mesh, self.axisymmetric, self.block, self.local[cells], self.rule)

    def at_nodes(self, nodal: Floats) -> Floats:
        """A nodal field, (components, nodes), as (components, cells, nodes of a cell)."""
        return nodal.take(self.mesh.blocks[self.block].connectivity[self.local], axis=1)

    def interpolate(self, at_nodes: Floats) -> Floats:
        """Values at the nodes of each cell, at its sites."""
        return self._to_sites(at_nodes @ self._shapes)

    def gradient(self, at_nodes: Floats) -> Floats:
        """∂value_i/∂X_j at the integration points, as (i, j, cells, points)."""
        return np.einsum("ik...,kj...->ij...", self._derivatives(at_nodes), self._inverse)

    def over_radius(self, values: Floats) -> Floats:
        """Values at the integration points, each over its distance from the axis."""
        radii = self.at_nodes(self.mesh.points[[self.mesh.radial_axis]])[0] @ self._shapes
        return values / np.where(radii == 0, np.inf, radii)

    def hoop_strain(self, displacement: Floats) -> Floats:
        """ur/r at the integration points."""
        return self.over_radius(displacement[self.mesh.radial_axis] @ self._shapes)

    def nodal_integrals(self, flux: Floats, source: Floats) -> Floats:
        """∫ (flux_kj·∂N/∂X_j + source_k·N) dV for each node of each cell, as (k, cells, nodes)."""
        local = np.einsum("kj...,lj...->kl...", flux, self._inverse) * self._weights
        through = (local @ self._gradients.transpose(0, 2, 1)).sum(axis=1)
        return through + (source * self._weights) @ self._shapes.T

    def strain(self, displacement: Floats) -> Floats:
        """The Green-Lagrange strain at the sites, from the displacement at each cell's nodes."""
        hoop = self.hoop_strain(displacement) if self.axisymmetric else None
        return self._to_sites(green_lagrange(self.gradient(displacement), hoop))

    def positions(self, rows: slice | Indices = slice(None), centroids: bool = False) -> Floats:
        """The coordinates of the sites of some cells, as (axes, cells, sites of a cell).

        With `centroids`, or with no rule, a cell has one site: its centre of volume.
        """
        nodes = self.mesh.blocks[self.block].connectivity[self.local[rows]]
        coordinates = self.mesh.points.take(nodes, axis=1)
        if self.rule is None:
            return cell_mean(coordinates @ self._shapes, self._weights[rows])
        if centroids:
            return Chunk(
                self.mesh, self.axisymmetric, self.block, self.local[rows], None
            ).positions()
        return coordinates @ (
            self.element.shapes(self.rule.points) if self.lumped else self._shapes
        )

    def _to_sites(self, values: Floats) -> Floats:
        return cell_mean(values, self._weights) if self.lumped else values

    def _derivatives(self, at_nodes: Floats) -> Floats:
        """∂value_i/∂ξ_k, as (i, k, cells, points)."""
        return at_nodes[:, None] @ self._gradients

    @cached_property
    def _inverse(self) -> Floats:
        """∂ξ_k/∂X_j, as (k, j, cells, points); zero in a flat cell."""
        adjugate, determinant = adjugate_of(self._derivatives(self.at_nodes(self.mesh.points)))
        adjugate /= np.where(determinant == 0, np.inf, determinant)
        return adjugate


def adjugate_of(j: Floats) -> tuple[Floats, Floats]:
    """det J·J⁻¹ and det J, for matrices of size 2 or 3 on the first two axes."""
    if len(j) == 2:
        adjugate = np.array([[j[1, 1], -j[0, 1]], [-j[1, 0], j[0, 0]]])
    else:
        adjugate = np.array([[_cofactor(j, row, k) for row in range(3)] for k in range(3)])
    return adjugate, dot(j[0], adjugate[:, 0])


def _cofactor(j: Floats, row: int, column: int) -> Floats:
    a, b, c, d = (row + 1) % 3, (row + 2) % 3, (column + 1) % 3, (column + 2) % 3
    return j[a, c] * j[b, d] - j[a, d] * j[b, c]


def _determinant(j: Floats) -> Floats:
    if len(j) == 2:
        return j[0, 0] * j[1, 1] - j[0, 1] * j[1, 0]
    return sum((j[0, k] * _cofactor(j, 0, k) for k in (1, 2)), j[0, 0] * _cofactor(j, 0, 0))


def cell_mean(values: Floats, volumes: Floats) -> Floats:
    """The mean over each cell's points, weighted by volume; 0 in a cell with no volume."""
    if values.shape[-1] == 1:
        return values
    total = volumes @ np.ones(volumes.shape[-1])
    weighted = np.einsum("...cp,cp->...c", values, volumes)
    return (weighted / np.where(total == 0, np.inf, total))[..., None]
