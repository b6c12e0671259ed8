"""The nodes of an Ansys model: those that it leaves out of an edge, and those with turned axes."""

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.geometry.elements import Element, linear_form
from fe_results.geometry.mesh import Numbering


class Nodes:
    """The file's nodes, then one that is added in the middle of each edge that has none."""

    def __init__(self, numbers: Indices, angles: Floats) -> None:
        self._numbering, self._angles = Numbering(numbers), angles
        self.numbers = numbers
        self._edges = np.empty((0, 2), dtype=int)

    def completed(self, element: Element, nodes: Indices) -> Indices:
        """The numbers of some cells' nodes, with those of new nodes in place of 0."""
        cells, places = np.nonzero(nodes == 0)
        if not cells.size:
            return nodes
        weights = linear_form(element).shapes(element.nodes).T
        ends = np.argsort(-weights, axis=1)[places, :2]
        edges = self._numbering.find(nodes[cells[:, None], ends])
        if (edges < 0).any():
            raise ValueError("an element lacks a corner")
        nodes, added = nodes.copy(), self.numbers.max() + 1 + np.arange(len(edges))
        nodes[cells, places] = added
        self.numbers, self._edges = np.append(self.numbers, added), np.vstack([self._edges, edges])
        return nodes

    def extended(self, values: Floats) -> Floats:
        """Values at the file's nodes as (nodes, components), then at the added ones."""
        return np.vstack([values, values[self._edges].mean(axis=1)])

    def displacements(self, numbers: Indices, values: Floats) -> Floats:
        """In global axes at every node, from (nodes, 3) in their own axes at some of them."""
        every = np.full((len(self._numbering), 3), np.nan)
        positions = self._numbering.find(numbers)
        every[positions[positions >= 0]] = values[positions >= 0]
        return self.extended(self._in_global_axes(every))

    def forces(self, numbers: Indices, axes: Indices, values: Floats) -> Floats:
        """In global axes at every node, from forces each along an own axis of a node."""
        every = np.zeros((len(self._numbering), 3))
        positions = self._numbering.find(numbers)
        known = (positions >= 0) & (axes < 3)
        every[positions[known], axes[known]] = values[known]
        return np.pad(self._in_global_axes(every), ((0, len(self._edges)), (0, 0)))

    def _in_global_axes(self, vectors: Floats) -> Floats:
        """A node's axes are turned about z, then about the new x, then about the new y."""
        turned = np.flatnonzero(self._angles.any(axis=1))
        if turned.size:
            from scipy.spatial.transform import Rotation

            rotations = Rotation.from_euler("ZXY", self._angles[turned], degrees=True)
            vectors[turned] = rotations.apply(vectors[turned])
        return vectors
