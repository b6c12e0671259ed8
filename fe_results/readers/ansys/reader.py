"""From an Ansys result to a source."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats, Indices, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError
from catalogs.journal import log, warn
from fe_results.readers.ansys.library import Records, ResultFile
from fe_results.readers.ansys.nodes import Nodes
from fe_results.readers.ansys.solids import LINES, SHELLS, Solids, is_read, solids_of
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.history import load_history
from fe_results.readers.common.numbered_mesh import numbered_mesh
from fe_results.source import VTK_ORDER, Field, Forces, Location, Patch, Rows, Source, Step, rows_of

_STRESS, _NONLINEAR, _PLASTIC_STRAIN, _TEMPERATURE, _ANGLES = "ENS", "ENL", "EPL", "EPT", "EUL"
# Among the nonlinear values of a corner.
_CUMULATED_STRAIN = 3


def read(path: Path) -> list[Source]:
    """The file's one result."""
    return [Conversion(ResultFile(path), Unchanged(path)).source()]


class Conversion:
    """Makes the mesh of a file's solids, and fields from the records of their elements."""

    def __init__(self, file: ResultFile, stamp: Unchanged) -> None:
        self._file, self._stamp, self._label = file, stamp, stamp.path.name
        self._sets = self._history()
        self._nodes = Nodes(file.node_numbers, file.node_angles)
        self._solids = self._find_solids()
        # The stress and p of a step both need its nonlinear records.
        self._records = lru_cache(maxsize=1)(file.records)
        elements = [(one.element, one.model, self._definitions(one)) for one in self._solids]
        self._numbered = numbered_mesh(
            self._label,
            self._nodes.numbers,
            self._nodes.extended(file.points),
            elements,
            file.element_sets,
            file.node_sets,
        )

    def _history(self) -> list[int]:
        file, label = self._file, self._label
        if file.is_one_piece:
            raise BereminError(
                f"{label} is one piece of a distributed run, with a part of the mesh.",
                "Name the combined file, file.rst. Ansys's COMBINE,RST makes it.",
            )
        indices = load_history(label, range(len(file.sets)), [file.is_history] * len(file.sets))
        if file.sector_count > 1:
            log.info(
                "%s is one of %d cyclic sectors: COEF_MULT counts them", label, file.sector_count
            )
        for failed in (one for one in file.sets if not one.has_converged):
            message = (
                f"{label}: Ansys did not converge at instant {failed.time:g}, which is left out."
            )
            warn(Kind.NOT_CONVERGED, f"{message} The load may not have been reached.")
        return [index for index in indices if file.sets[index].has_converged]

    def _find_solids(self) -> list[Solids]:
        solids: list[Solids] = []
        for kind in self._file.element_types():
            if is_read(kind):
                solids += solids_of(kind, self._label)
            elif kind.number in LINES or not self._sets_with(_STRESS, kind.positions[0]):
                log.info("%s: the elements of type %d are no solids", self._label, kind.number)
            elif kind.number in SHELLS:
                message = f"{self._label} has a stress in shells (SHELL{kind.number}), which"
                warn(
                    Kind.SHELLS,
                    f"{message} are left out of the risk. Mesh them as solids to count.",
                )
            else:
                raise BereminError(
                    f"{self._label} has a stress in elements of the type {kind.number}, whose "
                    "points cannot be placed.",
                    "Use SOLID185, 186 or 187, or PLANE182 or 183.",
                )
        dimension = max((one.element.dimension for one in solids), default=0)
        return [one for one in solids if one.element.dimension == dimension]

    def _definitions(self, solids: Solids) -> Indices:
        kind = solids.kind
        nodes = np.pad(kind.nodes[solids.rows], ((0, 0), (0, 20)))[:, solids.kept]
        return np.column_stack(
            [kind.numbers[solids.rows], self._nodes.completed(solids.element, nodes)]
        )

    def _sets_with(self, key: str, position: int) -> set[int]:
        return {index for index in self._sets if self._file.are_written(index, key, [position])[0]}

    def source(self) -> Source:
        """The result. Its steps have the numbers of Ansys's sets."""
        steps = [Step(index, index + 1, self._file.sets[index].time) for index in self._sets]
        fields = [*self._element_fields(), *self._nodal_fields()]
        mesh, model = self._numbered.mesh, self._numbered.model
        files = [self._stamp.path]
        return Source(self._label, mesh, steps, fields, files, model=model, forces=Forces.WHOLE)

    def _element_fields(self) -> Iterator[Field]:
        stressed = self._carriers(_STRESS)
        if stress := self._field("S", _STRESS, stressed, self._stress, VTK_ORDER):
            stress.in_local_axes = self._in_local_axes
            yield stress
        # An elastic material has no nonlinear record, and its p is 0.
        if strain := self._field("EPEQ", _NONLINEAR, self._carriers(_NONLINEAR), self._strain):
            strain.patches = self._patches(self._everywhere(), at_points=True)
            strain.load = partial(self._load, self._everywhere(), self._strain)
            yield strain
        heated = self._carriers(_TEMPERATURE)
        if temperature := self._field("TEMP", _TEMPERATURE, heated, self._temperature):
            temperature.location = Location.NODES_OF_CELLS
            temperature.patches = self._patches(heated, at_points=False)
            yield temperature

    def _everywhere(self) -> dict[Solids, Mask]:
        return {one: np.ones(len(one.rows), dtype=bool) for one in self._solids}

    def _carriers(self, key: str) -> dict[Solids, Mask]:
        """The elements that have a kind of record, at the last set at which any has."""
        for index in reversed(self._sets):
            records, carriers = self._records(index, key), {}
            for solids in self._solids:
                has = np.array([records[position] is not None for position in solids.positions])
                has[~has] = self._file.are_written(index, key, solids.positions[~has].tolist())
                if has.any():
                    carriers[solids] = has
            if carriers:
                return carriers
        return {}

    def _field(
        self,
        name: str,
        key: str,
        carriers: dict[Solids, Mask],
        values_of: Callable[[int, Solids], Floats],
        components: tuple[str, ...] = ("",),
    ) -> Field | None:
        if not carriers:
            return None
        solids, has = next(iter(carriers.items()))
        steps = self._sets_with(key, solids.positions[has][0])
        load, patches = partial(self._load, carriers, values_of), self._patches(carriers, True)
        return Field(name, Location.GAUSS_POINTS, components, load, patches, steps)

    def _patches(self, carriers: dict[Solids, Mask], at_points: bool) -> list[Patch]:
        mesh, patches = self._numbered.mesh, []
        for solids, has in carriers.items():
            cells = self._numbered.cells.find(solids.kind.numbers[solids.rows[has]])
            block = int(np.searchsorted(mesh.starts, cells[0], side="right")) - 1
            patches.append(
                Patch(block, cells - mesh.starts[block], solids.rule if at_points else None)
            )
        return patches

    def _load(
        self,
        carriers: dict[Solids, Mask],
        values_of: Callable[[int, Solids], Floats],
        index: int,
        columns: Sequence[int],
    ) -> list[Rows]:
        with self._stamp.reading():
            return [rows_of(values_of(index, one)[has], columns) for one, has in carriers.items()]

    def _stacked(self, records: Records, solids: Solids, least_width: int) -> Floats:
        """Some elements' records as (elements, values), with zeros for those that have none."""
        own = [records[position] for position in solids.positions]
        width = max((len(record) for record in own if record is not None), default=least_width)
        zeros = np.zeros(width, dtype=np.float32)
        return np.array([zeros if record is None else record for record in own], dtype=float)

    def _at_corners(self, index: int, key: str, solids: Solids) -> Floats:
        records = self._records(index, key)
        return solids.at_corners(self._stacked(records, solids, 6 * solids.stored_corners))

    def _stress(self, index: int, solids: Solids) -> Floats:
        at_corners = self._at_corners(index, _STRESS, solids)[..., :6]
        has_yielded = self._strain(index, solids).max(axis=(1, 2)) > 0
        if not self._file.are_written(index, _NONLINEAR, solids.positions[:1].tolist())[0]:
            has_yielded |= self._at_corners(index, _PLASTIC_STRAIN, solids).any(axis=(1, 2))
        return solids.at_gauss_points(at_corners, self._file.sets[index].extrapolation, has_yielded)

    def _strain(self, index: int, solids: Solids) -> Floats:
        """Ansys always copies it to the corners."""
        return solids.as_copied(
            self._at_corners(index, _NONLINEAR, solids)[..., [_CUMULATED_STRAIN]]
        )

    def _temperature(self, index: int, solids: Solids) -> Floats:
        records = self._stacked(self._records(index, _TEMPERATURE), solids, solids.stored_corners)
        return solids.at_nodes(records)[..., None]

    def _in_local_axes(self, index: int) -> bool:
        """An element's axes are its own, or else they turn with it in large deflection."""
        with self._stamp.reading():
            records = self._file.records(index, _ANGLES)
        return any(
            one.kind.has_own_axes or np.abs(self._stacked(records, one, 3)).max() > 0.1
            for one in self._solids
        )

    def _nodal_fields(self) -> Iterator[Field]:
        file = self._file
        for name, is_there, vectors_at in (
            ("U", file.has_solution, self._displacements),
            ("RF", file.has_reactions, self._reactions),
        ):
            if steps := {index for index in self._sets if is_there(index)}:
                load = partial(self._load_vectors, vectors_at)
                yield Field(name, Location.NODES, ("X", "Y", "Z"), load, steps=steps)

    def _load_vectors(
        self, vectors_at: Callable[[int], Floats], index: int, columns: Sequence[int]
    ) -> list[Rows]:
        with self._stamp.reading():
            return [rows_of(vectors_at(index)[:, None], columns)]

    def _displacements(self, index: int) -> Floats:
        numbers, values = self._file.solution(index)
        vectors = np.zeros((len(numbers), 3))
        for column, code in enumerate(self._file.degrees_of_freedom(index)):
            if code <= 3:
                vectors[:, code - 1] = values[:, column]
        return self._nodes.displacements(numbers, vectors)

    def _reactions(self, index: int) -> Floats:
        numbers, columns, values = self._file.reactions(index)
        axes = np.array(self._file.degrees_of_freedom(index))[columns] - 1
        return self._nodes.forces(numbers, axes, values)
