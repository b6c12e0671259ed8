"""The nodes, elements and sets of an Abaqus .fil file."""

from collections.abc import Iterator

import numpy as np

from catalogs.arrays import Floats, Indices
from fe_results.geometry.elements import Element
from fe_results.readers.abaqus.records import Records
from fe_results.readers.common.numbered_mesh import NumberedMesh, joined, numbered_mesh
from fe_results.readers.common.solid_elements import solid_type
from fe_results.source import Modelling

_ELEMENT, _MORE_NODES, _NODE, _LONG_NAME = 1900, 1990, 1901, 1940
_NODE_SET, _ELEMENT_SET = 1931, 1933


def read_model(records: Records, label: str) -> NumberedMesh:
    """The mesh, from the records before the first increment."""
    numbers: list[Indices] = []
    points: list[Floats] = [np.empty((0, 3))]
    for group, size in records.by_size(_NODE):
        # A shell's node has its normal after its coordinates.
        number, *axes = records.read(group, "I" + "D" * min(size - 1, 3))
        numbers.append(number)
        points.append(np.pad(np.column_stack(axes), ((0, 0), (0, 3 - len(axes)))))
    names = {}
    for group, size in records.by_size(_LONG_NAME):
        for number, *words in zip(*records.read(group, "I" + "A" * (size - 1)), strict=True):
            names[str(number)] = _text(b"".join(word.ljust(8) for word in words))
    sets = (_sets(records, key, names) for key in (_ELEMENT_SET, _NODE_SET))
    return numbered_mesh(
        label, joined(numbers), np.vstack(points), _elements(records, label), *sets
    )


def _text(word: bytes) -> str:
    return word.decode(errors="replace").strip()


def _continued(records: Records, key: int, more: int, heading: str) -> dict[int, Indices]:
    """For each record of `key`: its integers after the heading, then those of its `more`."""
    rows: dict[int, Indices] = {}
    for kind, skipped in ((key, heading), (more, "")):
        for group, size in records.by_size(kind):
            columns = records.read(group, "-" * len(skipped) + "I" * (size - len(skipped)))
            table = np.array(columns, dtype=int).reshape(-1, len(group)).T
            rows |= zip(group.tolist(), table, strict=True)
    parts: dict[int, list[Indices]] = {}
    for record in sorted(rows):
        if records.keys[record] == key:
            parts[record] = []
        parts[next(reversed(parts), -1)].append(rows[record])
    return {record: own[0] if len(own) == 1 else joined(own) for record, own in parts.items()}


def _elements(records: Records, label: str) -> Iterator[tuple[Element, Modelling | None, Indices]]:
    listed = np.flatnonzero(records.keys == _ELEMENT)
    numbers, types = records.read(listed, "IA")
    nodes = _continued(records, _ELEMENT, _MORE_NODES, "IA")
    for name in np.unique(types):
        solid = solid_type(_text(name), label)
        if solid:
            connectivity = np.array([nodes[record] for record in listed[types == name].tolist()])
            yield *solid, np.column_stack([numbers[types == name], connectivity])


def _sets(records: Records, key: int, long_names: dict[str, str]) -> dict[str, Indices]:
    """A name that is a number points to a long name."""
    members = _continued(records, key, key + 1, "A")
    (names,) = records.read(np.array(list(members), dtype=int), "A")
    sets: dict[str, Indices] = {}
    for name, numbers in zip(map(_text, names), members.values(), strict=True):
        name = long_names.get(name, name)
        sets[name] = joined([sets.get(name, numbers[:0]), numbers])
    return sets
