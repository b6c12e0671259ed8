"""Sources that follow each other in time, joined into one. One of them is open at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from catalogs.errors import BereminError
from fe_results.source import Field, Rows, Source, Step, changed_layout, same_layout


@dataclass
class Member:
    """A part of a series. One that has `one_step` and a `time` is not opened before its turn."""

    label: str
    open: Callable[[], Source]
    files: Sequence[Path]
    one_step: bool = True
    time: float | None = None


class _Series:
    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self.first = members[0].open()
        self._open = (0, self.first)
        self.places: list[tuple[int, int]] = []

    def member(self, position: int) -> Source:
        if self._open[0] != position:
            self._open = (0, self.first)
            source = self.members[position].open()
            if not source.mesh.is_same_as(self.first.mesh):
                raise BereminError(
                    f"the mesh changes: that of {self.members[position].label} is not that of "
                    f"{self.members[0].label}.",
                    "A history needs one mesh: write every step on the undeformed mesh, "
                    "with no remeshing.",
                )
            self._open = (position, source)
        return self._open[1]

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


def join_steps(label: str, members: Sequence[Member], needs_times: bool = True) -> Source:
    """One source out of many. With no instants of its own, it counts its steps from 0."""
    series = _Series(members)
    first = series.first
    times: list[float | None] = []
    numbers: list[int] = []
    for position, member in enumerate(members):
        if member.one_step and not (needs_times and member.time is None and first.timed):
            series.places.append((position, 0))
            times.append(member.time)
            continue
        source = series.member(position)
        for step in source.steps:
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

    # The initial state often lacks the fields that the solver has yet to compute.
    at_first = {(field.name, field.location): field for field in first.fields}
    at_last = {(f.name, f.location): f for f in series.member(len(members) - 1).fields}
    later = {index for index, (position, _) in enumerate(series.places) if position}
    fields = [
        replace(field, load=partial(series.load, field), steps=None if key in at_first else later)
        for key, field in (at_last | at_first).items()
    ]
    files = [*first.files, *(file for member in members for file in member.files)]
    return replace(first, label=label, steps=steps, fields=fields, files=files, timed=timed)
