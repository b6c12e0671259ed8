"""Sources that follow each other in time, joined into one. One of them is open at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from catalogs.arrays import Floats
from catalogs.errors import BereminError
from fe_results.readers.common.damage import Unchanged, reading
from fe_results.source import (
    Curve,
    Field,
    Location,
    Rows,
    Source,
    Step,
    changed_layout,
    same_layout,
)


@dataclass
class Member:
    """A part of a series. One that has `one_step` and a `time` is not opened before its turn.

    `holds` tells by a field's name whether it has that field, if that is known without opening it.
    """

    label: str
    open: Callable[[], Source]
    files: Sequence[Path]
    one_step: bool = True
    time: float | None = None
    holds: Callable[[str], bool] | None = None


class _Series:
    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self._stamps: dict[Path, Unchanged] = {}
        self._check_unchanged([file for member in members for file in member.files])
        self.first = members[0].open()
        self._open = (0, self.first)
        self.places: list[tuple[int, int]] = []

    def _check_unchanged(self, files: Sequence[Path]) -> None:
        """A member is opened again for each pass, and must be what it was the first time."""
        for file in files:
            with reading(file):
                self._stamps.setdefault(file, Unchanged(file)).check()

    def member(self, position: int) -> Source:
        opened, source = self._open
        if opened != position:
            self._open, source = (0, self.first), self.first
            self._check_unchanged(self.members[position].files)
            source = self.members[position].open()
            self._check_unchanged(source.files)
            if not source.mesh.is_same_as(self.first.mesh):
                raise BereminError(
                    f"the mesh changes: that of {self.members[position].label} is not that of "
                    f"{self.members[0].label}.",
                    "Each point's history needs one mesh: write every step on the undeformed "
                    "mesh, with no remeshing and no adaptivity.",
                )
            self._open = (position, source)
        return source

    def load(self, like: Field, index: int, columns: Sequence[int]) -> Sequence[Rows]:
        position, inner = self.places[index]
        label = self.members[position].label
        for field in self.member(position).fields:
            if (field.name, field.location) == (like.name, like.location) and field.has_step(inner):
                if field.components != like.components or not same_layout(
                    field.patches, like.patches
                ):
                    raise changed_layout(like.name, label)
                return field.load(inner, columns)
        raise BereminError(
            f"{like.name} is missing from {label}.", "Have the solver write it at every step."
        )

    def in_local_axes(self, like: Field, index: int) -> bool:
        position, inner = self.places[index]
        fields = self.member(position).fields
        return any(field.name == like.name and field.in_local_axes(inner) for field in fields)

    def curve(self, name: str, like: Curve) -> Floats:
        values = np.full((len(self.places), len(like.components)), np.nan)
        for position in range(len(self.members)):
            own = self.member(position).curves.get(name)
            indices = [index for index, place in enumerate(self.places) if place[0] == position]
            if own and own.times is None:
                values[indices] = own.read()[[self.places[index][1] for index in indices]]
        return values


_Key = tuple[str, Location]


def _key(field: Field) -> _Key:
    return field.name, field.location


def join_steps(label: str, members: Sequence[Member], needs_times: bool = True) -> Source:
    """One source out of many. With no instants of its own, it counts its steps from 0."""
    series = _Series(members)
    first = series.first
    times: list[float | None] = []
    numbers: list[int] = []
    # The fields of the steps of members that hold a history, which may skip some.
    held: dict[int, set[_Key]] = {}
    for position, member in enumerate(members):
        if member.one_step and not (needs_times and member.time is None and first.timed):
            series.places.append((position, 0))
            times.append(member.time)
            continue
        source = series.member(position)
        # A restart often begins by writing again the state that it starts from.
        repeats = len(source.steps) > 1 and source.timed and times[-1:] == [source.steps[0].time]
        for step in source.steps[1:] if repeats else source.steps:
            if len(source.steps) > 1:
                held[len(times)] = {_key(f) for f in source.fields if f.has_step(step.index)}
            series.places.append((position, step.index))
            times.append(step.time if source.timed else None)
            numbers.append(step.number)
    timed = None not in times and (len(set(times)) > 1 or len(times) == 1)
    if len(set(numbers)) != len(times):
        numbers = list(range(len(times)))
    steps = [
        Step(index, number, time if timed and time is not None else float(index))
        for index, (number, time) in enumerate(zip(numbers, times, strict=True))
    ]

    at_first = {_key(field): field for field in first.fields}
    at_last = {_key(field): field for field in series.member(len(members) - 1).fields}

    def has(key: _Key, index: int) -> bool:
        position = series.places[index][0]
        if index in held:
            return key in held[index]
        if holds := members[position].holds:
            return holds(key[0])
        # The initial state often lacks the fields that the solver has yet to compute.
        return position > 0 or key in at_first

    fields = [
        replace(
            field,
            load=partial(series.load, field),
            in_local_axes=partial(series.in_local_axes, field),
            steps={step.index for step in steps if has(key, step.index)},
        )
        for key, field in (at_last | at_first).items()
    ]
    curves = {
        n: Curve(one.components, partial(series.curve, n, one))
        for n, one in first.curves.items()
        if one.times is None
    }
    files = [*first.files, *(file for member in members for file in member.files)]
    return replace(
        first, label=label, steps=steps, fields=fields, files=files, timed=timed, curves=curves
    )
