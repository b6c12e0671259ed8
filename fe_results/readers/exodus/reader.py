"""Exodus II results, a step at a time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing
from catalogs.journal import log, warn
from fe_results.geometry.mesh import Mesh
from fe_results.naming.quantities import Quantity, find_usual
from fe_results.readers.common.damage import Unchanged
from fe_results.readers.common.series import Member, join_steps
from fe_results.readers.exodus import netcdf
from fe_results.readers.exodus.file_names import stages_of
from fe_results.readers.exodus.mesh import JoinedMesh, Piece
from fe_results.readers.exodus.variables import Layout, cell_layouts, plain_layouts
from fe_results.source import (
    Curve,
    Field,
    Forces,
    Location,
    Modelling,
    Patch,
    Rows,
    Source,
    Step,
    rows_of,
)


def read(path: Path) -> list[Source]:
    """The whole run that a file belongs to."""
    stages = stages_of(path)
    if len(stages) == 1:
        return [_source(stages[0])]
    opened = _source
    if _is_displaced(_source(stages[0]), _source(stages[-1])):
        log.info("%s is written on the displaced mesh, which is moved back", path.name)
        opened = _undisplaced
    members = [Member(own[0].name, partial(opened, own), own, one_step=False) for own in stages]
    log.info("%s goes on in %s", members[0].label, listing(one.label for one in members[1:]))
    return [join_steps(members[0].label, members)]


def _source(paths: Sequence[Path]) -> Source:
    label = paths[0].name if len(paths) == 1 else f"{paths[0].stem}.*"
    return _Stage(paths, label).source()


def _initial_mesh(source: Source) -> Mesh | None:
    """The mesh of a file that has the coordinates X + u of its one step, moved back to X."""
    found = find_usual(source, Quantity.DISPLACEMENT) if len(source.steps) == 1 else None
    if found is None:
        return None
    (rows,) = found.field.load(0, [column for (column,) in found.columns])
    return replace(source.mesh, points=source.mesh.points - rows(slice(None))[..., 0])


def _is_displaced(first: Source, last: Source) -> bool:
    """MOOSE's use_displaced writes a file a step. Their meshes differ by the displacement alone."""
    if first.mesh.is_same_as(last.mesh):
        return False
    start, end = _initial_mesh(first), _initial_mesh(last)
    return bool(start and end and start.is_same_as(end))


def _undisplaced(paths: Sequence[Path]) -> Source:
    source = _source(paths)
    return replace(source, mesh=_initial_mesh(source) or source.mesh)


class _Stage:
    """The pieces of one mesh. A variable's name in the file holds its position among the names."""

    def __init__(self, paths: Sequence[Path], label: str) -> None:
        self._label, self._stamps = label, [Unchanged(path) for path in paths]
        self._stored: list[set[str]] = []
        pieces, headings = [], []
        for position in range(len(paths)):
            with self._open(position) as file:
                pieces.append(Piece(file, position, label))
                self._stored.append(set(file))
                times = file.read("time_whole").tolist() if "time_whole" in file else []
                names = [file.texts(f"name_{kind}_var") for kind in ("elem", "nod", "glo")]
                headings.append((times, names))
                if not position:
                    self._model = _model_of(file.texts("info_records"), label)
        if any(heading != headings[0] for heading in headings):
            raise ValueError("its pieces do not have the same steps and variables")
        self._times, (self._of_cells, self._of_nodes, self._global) = headings[0]
        self._joined = JoinedMesh(pieces, label)

    @contextmanager
    def _open(self, piece: int) -> Iterator[netcdf.Variables]:
        stamp = self._stamps[piece]
        with stamp.reading(), netcdf.opened(stamp.path) as file:
            yield file

    def source(self) -> Source:
        mesh = self._joined.mesh
        nodal = [
            Field(
                one.name,
                Location.NODES,
                one.components,
                partial(self._load_nodes, one),
                is_member=one.is_member,
            )
            for one in plain_layouts(self._of_nodes)
        ]
        return Source(
            self._label,
            mesh,
            [Step(index, index, float(time)) for index, time in enumerate(self._times)],
            [*self._cell_fields(), *nodal],
            [stamp.path for stamp in self._stamps],
            model=self._model if mesh.dimension == 2 else None,
            curves={
                name: Curve(("",), partial(self._load_global, column))
                for column, name in enumerate(self._global)
            },
            forces=Forces.WHOLE if self._model else None,
        )

    def _cell_variable(self, name: str, slot: int) -> str:
        return f"vals_elem_var{self._of_cells.index(name) + 1}eb{slot}"

    def _cell_fields(self) -> Iterator[Field]:
        """A block may lack a variable, and has its own number of points."""
        by_field: dict[tuple[str, tuple[str, ...]], dict[int, list[Layout]]] = {}
        for block, (part, *_) in enumerate(self._joined.parts):
            stored = self._stored[part.piece]
            names = [n for n in self._of_cells if self._cell_variable(n, part.slot) in stored]
            for layout in cell_layouts(names, part.element):
                by_block = by_field.setdefault((layout.name, layout.components), {})
                by_block.setdefault(block, []).append(layout)
        for (name, components), by_block in by_field.items():
            # Values at a block's points come first, and beat its values by cell.
            layouts = {block: own[0] for block, own in by_block.items()}
            patches = [Patch(block, rule=layout.rule) for block, layout in layouts.items()]
            location = Location.GAUSS_POINTS if any(p.rule for p in patches) else Location.CELLS
            if any(layout.has_presumed_points for layout in layouts.values()):
                warn(
                    Kind.ORDER_OF_THE_POINTS,
                    f"{self._label} does not say where the points of {name} lie, so their order "
                    "is presumed. 'beremin info' tells by equilibrium whether it is right, and "
                    "ORDRE_POINTS gives another.",
                )
            first = next(iter(layouts.values()))
            yield Field(
                name,
                location,
                components,
                partial(self._load_cells, layouts),
                patches,
                members=[own[0] for own in first.variables] if components[1:] else (),
                is_member=first.is_member,
                must_be_symmetric=first.is_stored,
            )

    def _load_cells(
        self, layouts: dict[int, Layout], step: int, columns: Sequence[int]
    ) -> list[Rows]:
        by_block: dict[int, list[Floats]] = {block: [] for block in layouts}
        for piece in range(len(self._stamps)):
            with self._open(piece) as file:
                for block, layout in layouts.items():
                    for part in (p for p in self._joined.parts[block] if p.piece == piece):
                        values = [
                            [file.read(self._cell_variable(name, part.slot), step) for name in own]
                            for own in (layout.variables[column] for column in columns)
                        ]
                        shape = (len(columns), len(layout.variables[0]), len(part.numbers))
                        by_block[block].append(np.reshape(values, shape))
        joined = (np.concatenate(parts, axis=2).T for parts in by_block.values())
        return [rows_of(values, range(len(columns))) for values in joined]

    def _load_nodes(self, layout: Layout, step: int, columns: Sequence[int]) -> list[Rows]:
        values = np.empty((len(columns), self._joined.mesh.node_count))
        positions = [self._of_nodes.index(layout.variables[column][0]) for column in columns]
        for piece, nodes in enumerate(self._joined.nodes):
            with self._open(piece) as file:
                if "vals_nod_var" in file:
                    values[:, nodes] = file.read("vals_nod_var", step)[positions]
                else:
                    values[:, nodes] = [file.read(f"vals_nod_var{p + 1}", step) for p in positions]
        return [rows_of(values.T[:, None], range(len(columns)))]

    def _load_global(self, column: int) -> Floats:
        with self._open(0) as file:
            values = file.read("vals_glo_var")[:, column]
            return values.astype(float).reshape(len(self._times), 1)


def _model_of(records: Sequence[str], label: str) -> Modelling | None:
    """MOOSE copies its input into the file. XYZ leaves plane strain and plane stress open."""

    def settings(name: str) -> list[list[str]]:
        found = (re.fullmatch(rf"{name}\s*=(.*)", record.partition("#")[0]) for record in records)
        return [re.findall(r"\w+", one[1].upper()) for one in found if one]

    revolved = [kinds for kinds in settings("coord_type") if "RZ" in kinds]
    if not revolved:
        return None
    has_other_axis = ["X"] in settings("rz_coord_axis") or any(
        words not in ([], ["INVALID"]) for words in settings("rz_coord_directions")
    )
    if has_other_axis or any(set(kinds) != {"RZ"} for kinds in revolved):
        raise BereminError(
            f"{label} is axisymmetric, but not about the y axis in all its blocks.",
            "Run it with coord_type = RZ everywhere, and rz_coord_axis = Y.",
        )
    return Modelling.AXISYMMETRIC
