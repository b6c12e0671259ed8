"""A job's mesh, and where its cells are in ours."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from catalogs.arrays import Indices
from catalogs.errors import BereminError
from fe_results.geometry.elements import ELEMENTS
from fe_results.geometry.mesh import CellBlock, Mesh

# By MED's code of a geometry, which is 100 times the dimension plus the number of nodes.
_ELEMENTS = {100 * one.dimension + len(one.nodes): one for one in ELEMENTS.values()}


class JobMesh:
    """`mesh` is ours. `cells` gives, for each of its blocks, Code_Aster's index of each cell."""

    def __init__(self, theirs: Any) -> None:
        name = theirs.userName or theirs.getName().strip()
        if theirs.isParallel():
            raise BereminError(
                f"the mesh {name} is split over MPI processes, and each holds only a part of it.",
                "Read it without a PARTITIONNEUR, or write the result to one MED file for "
                "LIRE_RESU.",
            )
        self.theirs = theirs
        codes = np.array(theirs.getMedCellsTypes())
        solid = [c for c in np.unique(codes).tolist() if c // 100 == codes.max() // 100 > 1]
        if unknown := [code for code in solid if code not in _ELEMENTS]:
            kind = theirs.getCellTypeName(int(np.argmax(codes == unknown[0])))
            cause = f"the mesh {name} has cells of the type {kind}, whose points cannot be placed."
            raise BereminError(cause, "Use linear or quadratic cells.")
        self.cells = [np.flatnonzero(codes == code) for code in solid]
        nodes, blocks = theirs.getMedConnectivity(), []
        for code, own in zip(solid, self.cells, strict=True):
            flat = np.fromiter(chain.from_iterable(nodes[cell] for cell in own.tolist()), np.int32)
            blocks.append(CellBlock(_ELEMENTS[code], flat.reshape(len(own), -1), own + 1))
        positions = np.full(len(codes), -1)
        if blocks:
            positions[np.concatenate(self.cells)] = np.arange(sum(map(len, blocks)))

        def cells_of(group: str) -> Indices:
            own = np.unique(positions[theirs.getCells(group)])
            return own[own >= 0]

        self._added: dict[str, Indices] = {}
        own_groups: Any = _Groups(
            theirs.getGroupsOfNodes(), lambda g: np.unique(theirs.getNodes(g)).astype(int)
        )
        self.mesh = Mesh(
            name,
            np.array(theirs.getCoordinates().toNumpy().T),
            blocks,
            _Groups(theirs.getGroupsOfCells(), cells_of),
            ChainMap(self._added, own_groups),
        )

    def add_node_group(self, name: str, nodes: Indices) -> None:
        """Name some nodes in our mesh, and not in the job's."""
        self._added[name] = np.unique(nodes)


class _Groups(Mapping[str, Indices]):
    """Groups whose members are fetched when they are asked for."""

    def __init__(self, names: Sequence[str], fetch: Callable[[str], Indices]) -> None:
        self._names, self._fetch = sorted(names), fetch

    def __getitem__(self, name: str) -> Indices:
        if name not in self._names:
            raise KeyError(name)
        return self._fetch(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
