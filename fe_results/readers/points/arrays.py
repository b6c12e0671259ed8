"""From named arrays to a source, whether they lie in a file, in memory, or came from a table."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from catalogs.arrays import Floats, Indices, Mask, snapshot
from catalogs.concepts.finding_kinds import Kind
from catalogs.errors import BereminError, listing, suggest
from catalogs.journal import log, warn
from fe_results.geometry.cloud import Cloud
from fe_results.source import ASTER_ORDER, Curve, Field, Location, Rows, Source, Step

GROUP, FUNCTION = "GROUP_MA/", "FONCTION/"
_TENSORS = ("SIEF_ELGA", "EPSG_ELGA")
_FIELDS = (*_TENSORS, "EPSPEQ", "INDIPLAS", "TEMP")
_OTHERS = ("INST", "VOLUME", "MAILLE", "COOR", "PRESENT")


@dataclass(frozen=True)
class Stored:
    """An array that is read whole, or a step at a time along its first axis.

    `components` name its last axis, where that is not in Code_Aster's order.
    """

    shape: tuple[int, ...]
    dtype: np.dtype
    whole: Callable[[], np.ndarray]
    at_step: Callable[[int], np.ndarray]
    components: tuple[str, ...] = ()

    @classmethod
    def of(cls, values: np.ndarray, components: tuple[str, ...] = ()) -> "Stored":
        """One that is in memory."""
        return cls(values.shape, values.dtype, values.view, values.__getitem__, components)

    def with_matrices_as_rows(self) -> "Stored":
        """A tensor of the shape (steps, points, 3, 3) as one of nine named components."""
        if self.shape[2:] != (3, 3):
            return self
        shape = (*self.shape[:2], 9)
        return Stored(
            shape,
            self.dtype,
            lambda: self.whole().reshape(shape),
            lambda step: self.at_step(step).reshape(shape[1:]),
            tuple(row + column for row in "XYZ" for column in "XYZ"),
        )


def read_mapping(mapping: Mapping[object, Any]) -> Source:
    """Arrays from Python. GROUP_MA and FONCTION may be dictionaries themselves."""
    arrays = {}
    for key, value in mapping.items():
        inner = value.items() if isinstance(value, Mapping) else [(None, value)]
        for part, values in inner:
            name = str(key) if part is None else f"{key}/{part}"
            try:
                arrays[name] = Stored.of(snapshot(values))
            except (ValueError, TypeError):
                cure = "Give the same points at every step."
                raise BereminError(f"the rows of {name} are of unequal length.", cure) from None
    return as_source(arrays, "the points")


def as_source(given: Mapping[str, Stored], label: str) -> Source:
    """Any array with a value at each step and point is a field."""
    arrays = _Arrays(given, label)
    volumes = arrays.whole("VOLUME", ("points",), "each point's volume").astype(float)
    times = arrays.whole("INST", ("steps",), "the instants").astype(float)
    if not np.isfinite(times).all():
        raise BereminError(f"an instant of {label} is missing or infinite.", "Correct INST.")
    fields = arrays.fields()
    present = arrays.whole("PRESENT", ("steps", "points")) != 0 if "PRESENT" in arrays else None
    has_gaps = present is not None and not present.all()
    if present is not None and has_gaps:
        log.info(
            "%s: %d points are absent at some steps, where they do not yield",
            label,
            (~present).any(axis=0).sum(),
        )
        arrays.update({name: _with_gaps_filled(arrays[name], present, name) for name in fields})
    widths = [len(arrays.components(name)) for name in fields if name in _TENSORS]
    widths = widths or [len(arrays.components(name)) for name in fields]
    cloud = Cloud.of(
        label,
        volumes,
        arrays.cell_numbers("MAILLE", ("points",)) if "MAILLE" in arrays else None,
        arrays.coordinates(),
        3 if max(widths, default=0) > 4 else 2,
        {n.removeprefix(GROUP): arrays.cell_numbers(n, ("cells",)) for n in arrays.under(GROUP)},
    )
    readers = [_reader(block.connectivity) for block in cloud.blocks]
    return Source(
        label,
        cloud,
        [Step(index, index, time) for index, time in enumerate(times.tolist())],
        [
            Field(
                name,
                Location.GAUSS_POINTS,
                arrays.components(name),
                partial(_load, arrays[name], readers),
                cloud.patches,
            )
            for name in fields
        ],
        curves={name.removeprefix(FUNCTION): arrays.curve(name) for name in arrays.under(FUNCTION)},
        has_gaps=has_gaps,
    )


def latest_present(present: Mask) -> Indices:
    """For each step and point, the last step so far at which it was there; -1 before its first."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present))[:, None], -1))


def _with_gaps_filled(stored: Stored, present: Mask, name: str) -> Stored:
    """An absent point has no stress and does not yield. It keeps its p and its temperature."""
    if stored.shape[2:] or name.upper() == "INDIPLAS":
        shape = (-1, *[1] * len(stored.shape[2:]))
        return replace(
            stored,
            at_step=lambda step: np.where(present[step].reshape(shape), stored.at_step(step), 0),
        )

    @cache
    def filled() -> np.ndarray:
        latest = latest_present(present)
        steps = np.where(latest < 0, present.argmax(axis=0), latest)
        values = np.take_along_axis(stored.whole(), steps, axis=0)
        is_temperature = re.match(r"(?i)(t|nt|nt11|temp|temperature)\b", name)
        return values if is_temperature else np.where(latest < 0, 0, values)

    return replace(stored, at_step=lambda step: filled()[step])


class _Arrays(dict[str, Stored]):
    """The arrays by name, the known ones in capitals. It checks each one that it hands out."""

    def __init__(self, given: Mapping[str, Stored], label: str) -> None:
        super().__init__()
        self._label, self._sizes = label, dict[str, int]()
        for spelling, stored in given.items():
            head, slash, tail = spelling.partition("/")
            is_known = head.upper() + slash in (*_FIELDS, *_OTHERS, GROUP, FUNCTION)
            name = head.upper() + slash + tail if is_known else spelling
            if name in self:
                raise BereminError(f"{label} has {name} twice.", "Keep one.")
            self[name] = stored.with_matrices_as_rows()

    def under(self, prefix: str) -> list[str]:
        return [name for name in self if name.startswith(prefix)]

    def whole(self, name: str, axes: Sequence[str], meaning: str = "") -> np.ndarray:
        if name not in self:
            cure = f"Add it: {meaning}. {suggest(name, self, 'arrays')}"
            raise BereminError(f"{self._label} has no array {name}.", cure)
        self._check(name, axes)
        return self[name].whole()

    def _check(self, name: str, axes: Sequence[str]) -> None:
        """The first array that has the steps, or the points, sets their number."""
        stored = self[name]
        if stored.dtype.kind not in "biuf":
            raise BereminError(f"{name} of {self._label} holds no numbers.", "Give numbers.")
        for axis, size in zip(axes, stored.shape, strict=False):
            if axis in ("steps", "points") and size:
                self._sizes.setdefault(axis, size)
        sizes = zip(axes, stored.shape, strict=False)
        is_empty = 0 in stored.shape and axes != ("cells",)
        if (
            is_empty
            or len(axes) != len(stored.shape)
            or any(self._sizes.get(a, s) != s for a, s in sizes)
        ):
            needed = listing(f"{self._sizes.get(axis, '')} {axis}".strip() for axis in axes)
            raise BereminError(
                f"{name} of {self._label} has the shape {stored.shape}, and not ({needed}).",
                "Give arrays of matching lengths: INST sets the steps, and VOLUME the points.",
            )

    def fields(self) -> list[str]:
        names = []
        for name, stored in self.items():
            if name in _OTHERS or name.startswith((GROUP, FUNCTION)):
                continue
            fits = stored.shape[:2] == (self._sizes["steps"], self._sizes["points"])
            if name in _FIELDS or (fits and stored.dtype.kind in "biuf"):
                is_scalar = name not in _TENSORS and (name in _FIELDS or len(stored.shape) == 2)
                self._check(name, ("steps", "points", "components")[: 2 if is_scalar else 3])
                names.append(name)
            else:
                known = suggest(name, (*_OTHERS, *_FIELDS, f"{GROUP}NAME"), "known arrays")
                message = f"the array {name} of {self._label} is not known, and is left out."
                warn(Kind.UNKNOWN_ARRAY, f"{message} {known}", name)
        return names

    def components(self, name: str) -> tuple[str, ...]:
        stored = self[name]
        width = stored.shape[2] if stored.shape[2:] else 1
        if stored.components or width in (4, 6):
            return stored.components or ASTER_ORDER[:width]
        if name in _TENSORS:
            raise BereminError(
                f"{name} of {self._label} has {width} components, so some are missing or extra.",
                "Give XX, YY, ZZ, XY and, in 3D, XZ, YZ; or 3 × 3 matrices. In plane stress ZZ "
                "is 0.",
            )
        return ("",) * width

    def cell_numbers(self, name: str, axes: Sequence[str]) -> Indices:
        numbers = self.whole(name, axes)
        if (
            numbers.dtype.kind == "b"
            or not ((np.abs(numbers) < 2**53) & (numbers == np.rint(numbers))).all()
        ):
            raise BereminError(f"{name} does not hold whole numbers.", "Give the cells' numbers.")
        return numbers.astype(int)

    def coordinates(self) -> Floats:
        if "COOR" not in self:
            return np.empty((0, self._sizes["points"]))
        points = self.whole("COOR", ("points", "axes"))
        if points.shape[1] not in (2, 3):
            raise BereminError(f"COOR has {points.shape[1]} axes.", "Give 2 or 3.")
        return np.ascontiguousarray(points.T, dtype=float)

    def curve(self, name: str) -> Curve:
        pairs = self.whole(name, ("rows", "columns")).astype(float)
        if pairs.shape[1] != 2:
            cure = "Give a row for each instant: the instant, then the value."
            raise BereminError(f"{name} has {pairs.shape[1]} columns.", cure)
        return Curve(("",), pairs[:, 1:].view, pairs[:, 0])


_Reader = Callable[[np.ndarray, Sequence[int], slice], Floats]


def _reader(members: Indices) -> _Reader:
    """How to take a block's rows from a step's values. Most often its points follow each other."""
    first, count = int(members[0, 0]), members.shape[1]
    is_run = bool((np.diff(members.ravel()) == 1).all())

    def read(values: np.ndarray, columns: Sequence[int], rows: slice) -> Floats:
        if is_run:
            own = values[first : first + members.size].reshape(len(members), count, -1)[rows]
        else:
            own = values[members[rows]]
        return np.array([own[:, :, column] for column in columns], dtype=float)

    return read


def _load(
    stored: Stored, readers: Sequence[_Reader], step: int, columns: Sequence[int]
) -> list[Rows]:
    values = stored.at_step(step)
    return [partial(read, values.reshape(len(values), -1), columns) for read in readers]
