"""The temperature at the sites: the result's own, or that of AFFE_VARC."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.concept import Unsaved
from catalogs.concepts.function import Extension, Function
from catalogs.concepts.material import ImposedTemperature
from catalogs.concepts.selection import Entity
from catalogs.errors import BereminError
from fe_results.fields.sampling import AtSites, FieldSampler, Sampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Location, Step
from fe_results.zones import named_zones


@dataclass(frozen=True)
class TemperatureRange:
    """The lowest and the highest of some temperatures. It is false if none is known."""

    low: float = np.inf
    high: float = -np.inf

    @classmethod
    def of(cls, values: Floats) -> "TemperatureRange":
        """The range of an array; an unknown one if it is empty or holds a NaN."""
        if not values.size or np.isnan(low := values.min()):
            return cls()
        return cls(float(low), float(values.max()))

    def __bool__(self) -> bool:
        return self.low <= self.high

    def __or__(self, other: "TemperatureRange") -> "TemperatureRange":
        return TemperatureRange(min(self.low, other.low), max(self.high, other.high))

    def __str__(self) -> str:
        return f"{self.low:g}" if self.is_uniform else f"{self.low:g} to {self.high:g}"

    @property
    def is_uniform(self) -> bool:
        """Whether it holds one temperature, or none."""
        return not self or self.high - self.low <= 1e-6 * max(abs(self.low), abs(self.high), 1)

    def farthest_from(self, temperature: float) -> float:
        """The largest distance from a temperature; 0 if the range is not known."""
        return max(self.high - temperature, temperature - self.low, 0.0)


def temperature_sampler(result: Result, imposed: Sequence[ImposedTemperature]) -> Sampler:
    """`imposed` are the blocks of AFFE_VARC, if there are any."""
    if any(one.steps is not None for one in imposed):
        return _StepByStep(result, imposed)
    if not imposed:
        return _own_temperature(result)
    if imposed[-1].cells.entity is Entity.ALL:
        return _imposed_temperature(imposed[-1], result)
    return _ByZone(result, imposed)


def _own_temperature(result: Result) -> Sampler:
    cure = "Or give the temperature with AFFE_MATERIAU's AFFE_VARC."
    sampler = FieldSampler(result, Quantity.TEMPERATURE, cure)
    own = [step for step in result.source.steps if sampler.field.has_step(step.index)]
    if len(own) < 2 or all(sampler.field.has_step(step.index) for step in result.steps):
        return sampler
    result.note(f"{sampler.field.name} has its own instants, and is taken as linear between them")
    return _BetweenSteps(sampler, own, lambda step: result.source.steps[step.index].time)


def _imposed_temperature(imposed: ImposedTemperature, mechanical: Result) -> Sampler:
    thermal, clock = imposed.value, imposed.clock or (lambda time: time)
    if isinstance(thermal, BereminError):
        raise thermal
    if isinstance(thermal, Unsaved):
        raise thermal.refusal()
    if isinstance(thermal, Function):
        return _Uniform(lambda time: float(thermal(time)))
    if isinstance(thermal, float):
        return _Uniform(lambda time: thermal)
    assert isinstance(thermal, Result)
    sampler = FieldSampler(thermal, Quantity.TEMPERATURE)
    thermal.rising_times()
    nodal = sampler.field.location is Location.NODES
    if not (thermal.mesh.has_points_of if nodal else thermal.mesh.is_same_as)(mechanical.mesh):
        raise BereminError(
            f"the thermal result {thermal.label} is not on the mesh of {mechanical.label}.",
            "Project the temperature on the mechanical mesh first (PROJ_CHAMP in Code_Aster).",
        )
    if len(thermal.steps) == 1:
        thermal.note("its only step gives the temperature at every instant")
    return _BetweenSteps(
        sampler, thermal.steps, lambda step: float(clock(step.time)), imposed.extensions
    )


class _ByZone:
    """Each cell has the temperature of the last block that names it."""

    def __init__(self, result: Result, imposed: Sequence[ImposedTemperature]) -> None:
        self._samplers = [_imposed_temperature(block, result) for block in imposed]
        self._block_of_cell = np.full(result.mesh.cell_count, -1)
        for position, block in enumerate(imposed):
            for zone in named_zones(result.mesh, block.cells):
                self._block_of_cell[zone.cells] = position
        self._parts: dict[Chunk, list[tuple[int, Mask, Chunk]]] = {}

    def _parts_of(self, chunk: Chunk) -> list[tuple[int, Mask, Chunk]]:
        """A thermal result may have no value outside its own zone."""
        if chunk not in self._parts:
            blocks = self._block_of_cell[chunk.cells]
            if blocks.min() < 0:
                cell = chunk.mesh.cell_name(chunk.cells[blocks.argmin()])
                cause = f"AFFE_VARC gives the cell {cell} no temperature."
                raise BereminError(cause, "Add a block for it, or a first one with TOUT: OUI.")
            self._parts[chunk] = [
                (block, blocks == block, chunk.part(blocks == block))
                for block in np.unique(blocks).tolist()
            ]
        return self._parts[chunk]

    def at(self, step: Step) -> AtSites:
        by_block = [sampler.at(step) for sampler in self._samplers]

        def at_sites(chunk: Chunk) -> Floats:
            values = np.empty((1, *chunk.volumes.shape))
            for block, own, part in self._parts_of(chunk):
                values[:, own] = by_block[block](part)
            return values

        return at_sites


def temperature_if_known(result: Result, imposed: Sequence[ImposedTemperature]) -> Sampler | None:
    """The temperature for checks alone: it is NaN where it cannot be had, and refuses nothing."""
    try:
        return _Tolerant(temperature_sampler(result, imposed))
    except BereminError:
        return None


class _Tolerant:
    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler

    def at(self, step: Step) -> AtSites:
        unknown = _Uniform(lambda time: np.nan).at(step)
        try:
            known = self._sampler.at(step)
        except BereminError:
            return unknown

        def at_sites(chunk: Chunk) -> Floats:
            try:
                return known(chunk)
            except BereminError:
                return unknown(chunk)

        return at_sites


class _Uniform:
    def __init__(self, history: Callable[[float], float]) -> None:
        self._history = history

    def at(self, step: Step) -> AtSites:
        temperature = self._history(step.time)
        return lambda chunk: np.full((1, *chunk.volumes.shape), temperature)


class _BetweenSteps:
    """A temperature that has `steps` of its own: linear in time between them, constant with one."""

    def __init__(
        self,
        sampler: FieldSampler,
        steps: Sequence[Step],
        time_of: Callable[[Step], float],
        extensions: tuple[Extension, Extension] = (Extension.EXCLUDED, Extension.EXCLUDED),
    ) -> None:
        self._sampler = sampler
        self._steps = steps
        self._time_of = time_of
        self._extensions = extensions

    def at(self, step: Step) -> AtSites:
        before, fraction = self._position(self._time_of(step))
        early = self._sampler.at(self._steps[before])
        if fraction == 0:
            return early
        late = self._sampler.at(self._steps[before + 1])
        return lambda chunk: (1 - fraction) * early(chunk) + fraction * late(chunk)

    def _position(self, time: float) -> tuple[int, float]:
        """A step, and the fraction of the way to the next."""
        times = np.array([own.time for own in self._steps])
        slack = 1e-6 * np.abs(times).max()
        if len(times) > 1 and not times[0] - slack <= time <= times[-1] + slack:
            is_late = bool(time > times[-1])
            if self._extensions[is_late] is Extension.EXCLUDED:
                raise BereminError(
                    f"the temperature is needed at instant {time:.10g}, but that of "
                    f"{self._sampler.result.label} runs from {times[0]:g} to {times[-1]:g}.",
                    "Give a thermal result that covers the mechanical one.",
                )
            if self._extensions[is_late] is Extension.LINEAR:
                first = len(times) - 2 if is_late else 0
                return first, float((time - times[first]) / (times[first + 1] - times[first]))
        before, fraction = divmod(float(np.interp(time, times, np.arange(len(times)))), 1)
        return int(before), fraction


class _StepByStep:
    """The temperature of each step, from the blocks that hold for it."""

    def __init__(self, result: Result, imposed: Sequence[ImposedTemperature]) -> None:
        self._result, self._samplers = result, dict[int, Sampler]()
        for steps in {one.steps for one in imposed}:
            own = [replace(one, steps=None) for one in imposed if one.steps == steps]
            self._samplers |= dict.fromkeys(steps or (), temperature_sampler(result, own))

    def at(self, step: Step) -> AtSites:
        if step.index not in self._samplers:
            cause = f"{self._result.label} is given no temperature at instant {step.time:g}."
            raise BereminError(cause, "Give AFFE_VARC in each material field of the result.")
        return self._samplers[step.index].at(step)
