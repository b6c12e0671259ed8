"""All that is asked of ansys-mapdl-reader, private names included, behind plain values."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.readers.ansys.records import check_records

_STATIC, _TRANSIENT, _BY_MODES = 0, 4, 5
_TEMPERATURE = 20
# The flags of a record that is compressed, and whose length the library therefore works out.
_SPARSE = 0x18 << 24
_NOT_CONVERGED = 999_999
# In an element's definition: its type, its axes, its number, and where its nodes start.
_TYPE, _AXES, _NUMBER, _NODES = 1, 4, 8, 10

Records = Sequence[np.ndarray | None]


@dataclass(frozen=True)
class ElementType:
    """Such as 186, with its `options` from KEYOPT(1) on, and its elements.

    `positions` are theirs in the file's order, and `nodes` is (elements, nodes), 0 for none.
    """

    number: int
    options: Sequence[int]
    positions: Indices
    numbers: Indices
    nodes: Indices
    has_own_axes: bool = False


@dataclass(frozen=True)
class ResultSet:
    """A stored step. `extrapolation` is 0 if corner values are copies, 2 if none is, else 1."""

    time: float
    extrapolation: int
    has_converged: bool = True


class ResultFile:
    """An open .rst file. Sets count from 0. Vectors at nodes are in those nodes' own axes."""

    def __init__(self, path: Path) -> None:
        check_records(path)
        try:
            from ansys.mapdl.reader import rst
        except ImportError:
            raise BereminError(
                f"{path.name} is an Ansys result, and the extra that reads those is not installed.",
                "Run: pip install 'beremin[ansys]'. "
                "In a checkout: .venv/bin/pip install -e '.[ansys]'",
            ) from None
        self._keys = rst.ELEMENT_INDEX_TABLE_KEYS
        self._file = file = rst.Result(str(path), parse_vtk=False)
        header, mesh = file._resultheader, file.mesh
        self._path = path
        self._refuse_what_is_no_stress_history()
        self.is_history = header["kan"] in (_STATIC, _TRANSIENT) and header["kPerturb"] <= 0
        self.is_one_piece = 0 < header["nnod"] < header["Glbnnod"]
        self.sector_count = int(header["nSector"])
        # A cyclic model may hold a duplicate of its sector, which is numbered after it.
        has_duplicate = self.sector_count > 1 and header["csEls"] > 0
        self._last_element = header["csEls"] if has_duplicate else np.inf
        last_node = header["csNds"] if has_duplicate and header["csNds"] > 0 else np.inf
        self.node_numbers: Indices = mesh.nnum.astype(int)
        self.points: Floats = mesh.nodes
        self.node_angles: Floats = mesh.node_angles
        self.element_sets = dict(mesh.element_components)
        self.node_sets = {name: own[own <= last_node] for name, own in mesh.node_components.items()}
        self.sets = [
            ResultSet(
                float(time),
                int(file._result_solution_header(index)["rxtrap"]),
                header["ls_table"][index][1] != _NOT_CONVERGED,
            )
            for index, time in enumerate(file.time_values)
        ]

    def _refuse_what_is_no_stress_history(self) -> None:
        file, name = self._file, self._path.name
        headers = [file._result_solution_header(index) for index in range(len(file.time_values))]
        if headers and list(headers[0]["DOFS"]) == [_TEMPERATURE]:
            raise BereminError(
                f"{name} is the result of a thermal analysis (.rth), which is not read.",
                "Name the structural .rst file: its field TEMP holds the temperatures that it was "
                "given.",
            )
        if file._resultheader["kan"] == _BY_MODES:
            raise BereminError(
                f"{name} is a transient by mode superposition, which is linear, and is not read.",
                "Solve it as a full transient, with TRNOPT,FULL.",
            )
        if len({(int(one["geomID"]), int(one["ptrGEO"])) for one in headers}) > 1:
            raise BereminError(
                f"the mesh of {name} changes between its sets.",
                "Each point's history needs one mesh: solve with no rezoning and no adaptivity.",
            )

    def element_types(self) -> list[ElementType]:
        """Those that have elements."""
        definitions = self._file.mesh.elem
        types = np.array([one[_TYPE] * (one[_NUMBER] <= self._last_element) for one in definitions])
        found = []
        for local, number in self._file.mesh.ekey.tolist():
            positions = np.flatnonzero(types == local)
            if positions.size:
                rows = np.zeros((len(positions), max(len(definitions[p]) for p in positions)), int)
                for row, position in zip(rows, positions, strict=True):
                    row[: len(definitions[position])] = definitions[position]
                options = self._file._element_table["keyopts"][local].tolist()
                numbers, nodes, turned = rows[:, _NUMBER], rows[:, _NODES:], rows[:, _AXES].any()
                found.append(ElementType(number, options, positions, numbers, nodes, bool(turned)))
        return found

    def records(self, index: int, key: str) -> Records:
        """Each element's record of a kind, such as ENS: None where it has none, or only zeros."""
        if not self._has_element_results(index):
            return [None] * len(self._file.mesh.enum)
        starts, base = self._element_pointers(index)
        # The public element_solution_data also lists each element's nodes, at thrice the time.
        column = self._keys.index(key)
        records = self._file._cfile.read_element_data(starts, column, base)
        if not any(record is not None and record.dtype == np.float64 for record in records):
            return records
        words = np.memmap(self._path, dtype="<i4", mode="r", shape=self._path.stat().st_size // 4)
        for position, record in enumerate(records):
            if record is not None and record.dtype == np.float64:
                # The library counts a double as two values, and fills the rest with stray memory.
                table = base + int(starts[position])
                at = table + int(self._file.read_record(table)[column])
                if not words[at + 1] & _SPARSE:
                    records[position] = record[: words[at] // 2].copy()
        return records

    def are_written(self, index: int, key: str, positions: Sequence[int]) -> list[bool]:
        """Whether some elements have a record of a kind, be it only zeros."""
        if not self._has_element_results(index):
            return [False] * len(positions)
        starts, base = self._element_pointers(index)
        column = self._keys.index(key)
        return [
            bool(starts[position] and self._file.read_record(base + starts[position])[column])
            for position in positions
        ]

    def _element_pointers(self, index: int) -> tuple[Indices, int]:
        """Where each element's results start, and the position that those count from."""
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            starts, _, base = self._file._element_solution_header(index)
        return starts, base

    def _has_element_results(self, index: int) -> bool:
        return bool(self._file._result_solution_header(index)["ptrESL"])

    def degrees_of_freedom(self, index: int) -> list[int]:
        """What the columns of nodal results are: 1, 2 and 3 for UX, UY and UZ."""
        return [int(code) for code in self._file._result_solution_header(index)["DOFS"]]

    def has_solution(self, index: int) -> bool:
        """Whether a set has displacements."""
        return bool(self._file._result_solution_header(index)["ptrNSL"])

    def has_reactions(self, index: int) -> bool:
        """Whether a set has reactions."""
        header = self._file._result_solution_header(index)
        return bool(header["ptrRF"] and header["nrf"])

    def solution(self, index: int) -> tuple[Indices, Floats]:
        """The numbers of the nodes, and their values as (nodes, degrees of freedom)."""
        return tuple(self._file.nodal_solution(index, in_nodal_coord_sys=True))

    def reactions(self, index: int) -> tuple[Indices, Indices, Floats]:
        """For each reaction: its node's number, its degree of freedom's column, and its value."""
        forces, numbers, columns = self._file.nodal_reaction_forces(index)
        return numbers[: len(forces)], columns[: len(forces)] - 1, forces
