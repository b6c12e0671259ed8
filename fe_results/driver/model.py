"""What a model of fracture offers to the driver.

A model is a set of accumulators, one for each chunk of cells. Each advances by one step at a
time, so that memory follows the number of sites, and not the number of steps.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from catalogs.arrays import Floats
from fe_results.driver.sweep import Frame, sweep
from fe_results.fields.sampling import Sampler
from fe_results.geometry.chunk import Chunk
from fe_results.naming.quantities import Quantity
from fe_results.result import Result
from fe_results.source import Step

Arrays = dict[str, Floats]


class Accumulator(Protocol):
    """The state of a model at the sites of one chunk."""

    chunk: Chunk

    def advance(self, frame: Frame) -> None:
        """Move on to the next step."""

    def site_values(self) -> Arrays:
        """Each of the model's `fields` at the present step, as (cells, sites of a cell)."""


State = TypeVar("State", bound=Accumulator)
Summary = TypeVar("Summary")


@dataclass(frozen=True)
class SiteField:
    """A value at each site, which is `neutral` outside the zones.

    A cell takes the sum of an `additive` field, which COEF_MULT scales, and the largest of another.
    """

    name: str
    additive: bool = False
    neutral: float = 0.0


class Model(ABC, Generic[State]):
    """A model on some cells of a result, with the `samplers` of what it reads."""

    result: Result
    samplers: Mapping[Quantity, Sampler]
    fields: Sequence[SiteField]
    # A model that ends early spares the reading of the rest.
    last: Step | None = None

    @property
    def steps(self) -> Sequence[Step]:
        """Those that it advances through."""
        return self.result.steps_until(self.last) if self.last else self.result.steps

    @abstractmethod
    def start(self) -> list[State]:
        """New accumulators, before the first step."""

    def run(
        self, states: Sequence[State], summarise: Callable[[State], Summary]
    ) -> Iterator[tuple[Step, list[Summary]]]:
        """Advance through the result. Each step gives what `summarise` makes of each state."""

        def work(frame: Frame, state: State) -> Summary:
            state.advance(frame)
            return summarise(state)

        return sweep(self.result, self.steps, self.samplers, states, work)

    def replay(self, steps: Sequence[Step]) -> Iterator[list[State]]:
        """The states at each of some steps, from a new pass that ends with the last of them."""
        states = self.start()
        for step, _ in self.run(states, lambda state: None):
            if step in steps:
                yield states
            if step == steps[-1]:
                return
