"""The term of Π(θ) that a pressure on the lips adds: -∫ t·(∇u·θ) dS, with t = -p·n."""

import numpy as np

from catalogs.arrays import Floats, Mask
from fe_results.geometry.chunk import Chunk, adjugate_of
from fe_results.geometry.elements import ELEMENTS
from fe_results.geometry.faces import Boundary, alike_faces
from fe_results.geometry.mesh import Mesh
from fe_results.geometry.quadrature import Rule, box, gauss


class LipPatch:
    """Faces that are the same side of their cells. `chunk` has its points on that side."""

    def __init__(
        self, mesh: Mesh, block: int, local: np.ndarray, corners: Floats, axisymmetric: bool
    ) -> None:
        rule, tangents = _rule_on(corners)
        self.chunk = chunk = Chunk(mesh, False, block, local, rule)
        element, nodes = chunk.element, chunk.at_nodes(mesh.points)
        self._shapes = element.shapes(rule.points)
        first, *second = np.einsum(
            "icn,knp,apk->aicp", nodes, element.gradients(rule.points), tangents
        )
        areas = np.cross(first, second[0], axis=0) if second else np.array([first[1], -first[0]])
        places = nodes @ self._shapes
        outward = np.sign((areas * (places - nodes.mean(axis=2, keepdims=True))).sum(axis=(0, 2)))
        # n dS, as (axes, cells, points).
        radii = places[mesh.radial_axis] if axisymmetric else 1
        self._areas = areas * outward[:, None] * rule.weights * radii

    def forces(self, displacement: Floats, is_large: bool) -> Floats:
        """For a unit pressure, ∫ nᵢ·∂uᵢ/∂Xₖ·N dS at each node, as (k, cells, nodes)."""
        gradient = self.chunk.gradient(displacement)
        return (
            np.einsum("i...,ik...->k...", self._areas_at(gradient, is_large), gradient)
            @ self._shapes.T
        )

    def loads(self, displacement: Floats, is_large: bool) -> Floats:
        """For a unit pressure, the force -∫ n·N dS on each node, as (axes, cells, nodes)."""
        return -self._areas_at(self.chunk.gradient(displacement), is_large) @ self._shapes.T

    def _areas_at(self, gradient: Floats, is_large: bool) -> Floats:
        areas = self._areas
        if is_large:
            # The pressure follows the lip: n da = det F·F⁻ᵀ·N dS.
            adjugate, _ = adjugate_of(gradient + np.eye(len(gradient))[..., None, None])
            areas = np.einsum("ji...,j...->i...", adjugate, areas)
        return areas


def _rule_on(corners: Floats) -> tuple[Rule, Floats]:
    """Gauss's rule on a side of a reference cell, and its tangents as (tangents, points, axes)."""
    if len(corners) == 2:
        line = gauss(3)
        half = (corners[1] - corners[0]) / 2
        return Rule(corners.mean(axis=0) + line.points * half, line.weights), np.tile(
            half, (1, 3, 1)
        )
    square, quad = box(gauss(3), 2), ELEMENTS["QUAD4"]
    tangents = quad.gradients(square.points).transpose(0, 2, 1) @ corners
    return Rule(quad.shapes(square.points).T @ corners, square.weights), tangents


def lip_patches(mesh: Mesh, lips: Boundary, cells: Mask, axisymmetric: bool) -> list[LipPatch]:
    """The lips of some `cells`."""
    patches = []
    for faces, block, corners in alike_faces(mesh, lips):
        own = np.sort(lips.cells[faces][cells[lips.cells[faces]]])
        if own.size:
            patches.append(LipPatch(mesh, block, own - mesh.starts[block], corners, axisymmetric))
    return patches
