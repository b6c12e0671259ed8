"""The fields of a MED file, read a step and a range of cells at a time."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import h5py
import numpy as np

from catalogs.arrays import Floats, Indices
from catalogs.errors import BereminError
from fe_results.geometry.mesh import CellBlock, Mesh
from fe_results.geometry.quadrature import Rule
from fe_results.readers.common import hdf5
from fe_results.readers.common.damage import Unchanged, reading
from fe_results.readers.med.localisation import localise
from fe_results.readers.med.mesh import GEOMETRIES
from fe_results.readers.med.tables import StoredTable, stored_tables
from fe_results.source import (
    ASTER_ORDER,
    Field,
    Location,
    Patch,
    Rows,
    changed_layout,
    rows_of,
    same_layout,
)

Tables = Sequence[StoredTable]


class FieldReader:
    """Reads the fields that lie on one mesh of a file."""

    def __init__(self, stamp: Unchanged, mesh: Mesh, by_meshio: bool) -> None:
        self._stamp = stamp
        self._mesh = mesh
        self._by_meshio = by_meshio
        self._blocks = {block.element.name: index for index, block in enumerate(mesh.blocks)}
        self._profiles: dict[bytes, Indices] = {}
        self._rules: dict[str, Rule] = {}

    def field(self, group: h5py.Group, name: str, step_keys: Mapping[int, bytes]) -> Field:
        """A field, whose group for each of the source's steps is named by `step_keys`."""
        packed = hdf5.text(group.attrs.get("NOM", b"")).encode()
        width = int(group.attrs["NCO"])
        if not 0 < width < 100_000:
            raise ValueError(f"{name} claims {width} components")
        components = tuple(
            packed[16 * i : 16 * i + 16].decode(errors="replace").strip() for i in range(width)
        )
        field = Field(name, Location.CELLS, components, lambda *_: (), steps=step_keys)
        field.order = ASTER_ORDER
        field.doubt = (
            f"the components of {name} have no names, and are taken in Code_Aster's order, "
            "XX YY ZZ XY XZ YZ. If they come from VTK (YZ before XZ), give CHAMP's NOM_CMP."
        )
        root = h5py.h5i.get_name(group.id)
        paths = {index: b"/".join([root, key]) for index, key in step_keys.items()}
        last = stored_tables(group.file, paths.pop(max(step_keys)))
        earlier = cache(partial(self._index, paths))
        field.load = partial(self._load, field, lambda i: earlier()[i] if i in paths else last)
        try:
            field.location, field.patches, tables = self._layout(name, last)
        except BereminError as error:
            field.location, field.defect = Location.GAUSS_POINTS, error
            return field
        if field.location is Location.NODES and any(table.profile for table in tables):
            field.nodes = np.zeros(self._mesh.points.shape[1], dtype=bool)
            for table in tables:
                field.nodes[self._rows(table, len(field.nodes))] = True
        return field

    def _index(self, paths: Mapping[int, bytes]) -> dict[int, Tables]:
        with hdf5.open_file(self._stamp.path) as file:
            return {index: stored_tables(file, path) for index, path in paths.items()}

    def _array(self, path: str | bytes) -> np.ndarray:
        with hdf5.open_file(self._stamp.path) as file:
            return hdf5.read_array(file[path])

    def _layout(self, name: str, stored: Tables) -> tuple[Location, list[Patch], Tables]:
        """Where a step's values lie, and the table of each patch."""
        if nodal := [table for table in stored if (table.entity, table.geometry) == ("NOE", "")]:
            return Location.NODES, [], nodal
        locations, patches, tables = {Location.CELLS}, [], []
        for table in stored:
            index = self._blocks.get(GEOMETRIES.get(table.geometry, ""))
            if index is None:
                continue
            block, rule = self._mesh.blocks[index], None
            if table.entity == "NOE" or table.localisation == "MED_GAUSS_ELNO":
                locations = {Location.NODES_OF_CELLS}
            elif rule := self._rule(name, table, block):
                locations.add(Location.GAUSS_POINTS)
            cells = self._rows(table, len(block)) if table.profile else None
            patches.append(Patch(index, cells, rule))
            tables.append(table)
        return min(locations), patches, tables

    def _rows(self, table: StoredTable, count: int) -> Indices:
        if not table.profile:
            return np.arange(count)
        if table.profile not in self._profiles:
            self._profiles[table.profile] = self._array(b"PROFILS/%b/PFL" % table.profile) - 1
        rows = self._profiles[table.profile]
        if rows.min() < 0 or rows.max() >= count:
            raise ValueError(f"the profile {hdf5.text(table.profile)} points outside the mesh")
        return rows

    def _rule(self, field_name: str, table: StoredTable, block: CellBlock) -> Rule | None:
        name, element = table.localisation, block.element
        if not name and table.points == 1:
            return None
        if name and name not in self._rules:
            with hdf5.open_file(self._stamp.path) as file:
                stored = file["GAUSS"][name]
                weights, nodes, points = (hdf5.read_array(stored[n]) for n in ("VAL", "COO", "GAU"))
            nodes = nodes.reshape(-1, len(element.nodes))[: element.dimension].T
            points = points.reshape(-1, len(weights))[: element.dimension].T
            self._rules[name] = localise(name, element, nodes, Rule(points, weights))
        if not name or len(self._rules[name]) != table.points:
            raise BereminError(
                f"{field_name} has {table.points} values in each {element.name}, and "
                f"{self._stamp.path.name} does not say where they lie.",
                "Write the field with its Gauss localisation.",
            )
        return self._rules[name]

    def _load(
        self,
        field: Field,
        tables_at: Callable[[int], Tables],
        index: int,
        columns: Sequence[int],
    ) -> list[Rows]:
        with self._stamp.reading():
            location, patches, tables = self._layout(field.name, tables_at(index))
            if location is not field.location or not same_layout(patches, field.patches):
                raise changed_layout(field.name, f"the file's step {index + 1}")
            if location is Location.NODES:
                return [self._nodal(field, tables, columns)]
            loaded = []
            for patch, table in zip(patches, tables, strict=True):
                block = self._mesh.blocks[patch.block]
                count = len(block if patch.cells is None else patch.cells)
                by_node = location is Location.NODES_OF_CELLS
                points = len(block.element.nodes) if by_node else table.points
                loaded.append(self._values(field, table, (count, points), columns))
            return loaded

    def _nodal(self, field: Field, tables: Tables, columns: Sequence[int]) -> Rows:
        count = self._mesh.points.shape[1]
        if not any(table.profile for table in tables):
            return self._values(field, tables[0], (count, 1), columns)
        values = np.full((len(columns), count, 1), np.nan)
        for table in tables:
            nodes = self._rows(table, count)
            values[:, nodes] = self._values(field, table, (len(nodes), 1), columns)(slice(None))
        return lambda rows: values[:, rows]

    def _values(
        self, field: Field, table: StoredTable, shape: tuple[int, int], columns: Sequence[int]
    ) -> Rows:
        """Values are stored component by component, then cell by cell."""
        count, points = shape
        width = len(field.components)
        if table.size != width * count * points:
            raise ValueError(f"{field.name} has {table.size} values for {count} rows")
        if self._by_meshio and points > 1 and not any(field.components):
            # meshio writes the arrays that it is given with the cells running fastest.
            return rows_of(self._array(table.dataset).reshape(width, points, count).T, columns)
        if table.offset is None:
            stored = self._array(table.dataset).reshape(width, count, points)
            return rows_of(stored.transpose(1, 2, 0), columns)
        return partial(self._read_range, table.offset, shape, columns)

    def _read_range(
        self, offset: int, shape: tuple[int, int], columns: Sequence[int], rows: slice
    ) -> Floats:
        """Read straight from the file: h5py would let one thread through at a time."""
        count, points = shape
        start, stop, _ = rows.indices(count)
        values = np.empty((len(columns), stop - start, points))
        with reading(self._stamp.path), self._stamp.path.open("rb") as file:
            for column, target in zip(columns, values, strict=True):
                file.seek(offset + values.itemsize * points * (column * count + start))
                if file.readinto(target.data) != target.nbytes:
                    raise ValueError("it ends in the middle of a field")
        return values
