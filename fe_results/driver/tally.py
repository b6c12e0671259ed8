"""Runs a model over zones and steps, and builds the rows and the maps of its table."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from catalogs.concepts.findings import Finding
from catalogs.concepts.table import Row
from catalogs.journal import record
from fe_results.driver.model import Arrays, Model, State, Summary
from fe_results.maps.layers import CellMaps, Layer, cell_values
from fe_results.source import Step
from fe_results.zones import Zone, union


@dataclass(frozen=True, eq=False)
class Request:
    """A zone that is to have a row at each step. Requests with equal `settings` share a pass."""

    zone: Zone
    settings: Hashable
    multiplier: float

    @property
    def map_settings(self) -> Hashable:
        """Requests of one pass in which these are equal share a layer of the map."""
        return self.multiplier


Asked = TypeVar("Asked", bound=Request)


class Tally(ABC, Generic[Asked, State, Summary]):
    """Follows one pass of a `model`, and keeps what the rows of its requests need."""

    model: Model[State]

    def begin(self, states: Sequence[State]) -> None:
        """Meet the accumulators, before the first step."""
        self.states = states

    @abstractmethod
    def summarise(self, state: State) -> Summary:
        """Reduce an accumulator that has just advanced. Called from any thread."""

    @abstractmethod
    def observe(self, step: Step, summaries: Sequence[Summary]) -> None:
        """Take in the summaries of all the accumulators at a step."""

    @abstractmethod
    def row(self, request: Asked, step: Step) -> Row:
        """A request's own columns at a step, once the pass has ended."""

    def mapped_model(self, requests: Sequence[Asked]) -> Model[Any]:
        """The model whose values at sites add up to the rows of some requests."""
        return self.model

    @abstractmethod
    def checks(self, step: Step, maps: Mapping[Asked, Arrays]) -> Sequence[Finding | None]:
        """The findings of the pass. `maps` holds each request's at the table's last `step`."""


def tabulate(
    steps: Sequence[Step],
    requests: Sequence[Asked],
    tally_of: Callable[[list[Asked]], Tally[Asked, Any, Any]],
) -> tuple[list[Row], CellMaps]:
    """A row for each of `steps` and each request, and the maps behind them."""
    rows: dict[tuple[Step, Asked], Row] = {}
    layers = []
    for settings in dict.fromkeys(request.settings for request in requests):
        sharing = [request for request in requests if request.settings == settings]
        tally = tally_of(sharing)
        last = _run(tally, steps[-1])
        rows |= {(step, asked): tally.row(asked, step) for step in steps for asked in sharing}
        maps: dict[Asked, Arrays] = {}
        for key in dict.fromkeys(request.map_settings for request in sharing):
            alike = [request for request in sharing if request.map_settings == key]
            model = tally.mapped_model(alike)
            inside = union(model.result.mesh, [request.zone for request in alike])
            known = {steps[-1]: last} if model is tally.model else {}
            layers.append(Layer(model, inside, alike[0].multiplier, known))
            maps |= dict.fromkeys(alike, next(layers[-1].at(steps[-1:])))
        record(*tally.checks(steps[-1], maps))
    ordered = [
        {"NUME_ORDRE": step.number, "INST": step.time} | rows[step, request]
        for step in steps
        for request in requests
    ]
    return ordered, CellMaps(steps, layers)


def _run(tally: Tally[Any, Any, Any], mapped_step: Step) -> Arrays:
    """Pass through the whole result, and give the values of each cell at one step."""
    model = tally.model
    states = model.start()
    tally.begin(states)
    for step, summaries in model.run(states, tally.summarise):
        tally.observe(step, summaries)
        if step == mapped_step:
            by_cell = cell_values(model, states)
    return by_cell
