"""A test campaign: how far each test went, and what σW that means for a given m."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, Generic, TypeVar

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import Function, first_crossing
from post_elem_weibull.history import StressHistory
from reca_weibull.estimation.curves import StressCurves
from reca_weibull.estimation.estimators import Specimens

# The moduli among which solutions are sought; widened to take in the start.
MODULUS_RANGE = (1.0, 500.0)


@dataclass(frozen=True)
class Outcomes:
    """How tests ended: the real ones as (tests), or simulated ones as (draws, tests).

    `reached` is how far each went before it broke or was stopped, on the campaign's own scale.
    """

    reached: Floats
    broken: Mask

    def with_leading_axis(self) -> "Outcomes":
        """The same, to broadcast against several moduli or as a batch of one campaign."""
        return Outcomes(self.reached[None], self.broken[None])

    def stopping_points(self, furthest: float) -> Floats:
        """Where each test of one series would have been stopped, had it not broken.

        A test that broke before the series' last stop would have been stopped there. Any other
        would have gone on as far as it could, which is `furthest`.
        """
        if self.broken.all():
            return np.full(len(self.reached), furthest)
        last_stop = self.reached[~self.broken].max()
        if_broken = np.where(self.reached <= last_stop, last_stop, furthest)
        return np.where(self.broken, if_broken, self.reached)


@dataclass(frozen=True)
class Fit:
    """m, and ln σu at each temperature: one of each, or a row per draw."""

    modulus: Floats
    log_scales: Floats


@dataclass(frozen=True, eq=False)
class Series:
    """The tests of one entry, at one temperature."""

    label: str
    temperature: float | None
    outcomes: Outcomes


@dataclass(frozen=True, eq=False)
class SimulatedSeries(Series):
    """Tests with their simulation, and the instant and load of each. A load may be NaN."""

    history: StressHistory
    curve: Function | None
    instants: Floats
    loads: Floats

    def taken(self, tests: Mask) -> "SimulatedSeries":
        """The series with some of its tests only."""
        outcomes = Outcomes(self.outcomes.reached[tests], self.outcomes.broken[tests])
        return replace(
            self, outcomes=outcomes, instants=self.instants[tests], loads=self.loads[tests]
        )


OneSeries = TypeVar("OneSeries", bound=Series)


class Campaign(ABC, Generic[OneSeries]):
    """Series by rising temperature, with their tests end to end.

    `entries` holds the slice of the tests of each series, and `groups` that of each temperature.
    With `on_line`, ln σu is a line in the temperature. Else each temperature has its own σu.
    """

    def __init__(self, series: Sequence[OneSeries], on_line: bool = False) -> None:
        self.on_line = on_line
        self.series = sorted(series, key=lambda one: one.temperature or 0)
        edges = np.cumsum([0, *(len(one.outcomes.broken) for one in self.series)]).tolist()
        self.entries = [slice(*pair) for pair in pairwise(edges)]
        self.temperatures: list[float | None] = []
        self.groups: list[slice] = []
        positions = range(len(self.series))
        for temperature, run in groupby(positions, lambda i: self.series[i].temperature):
            members = list(run)
            self.temperatures.append(temperature)
            self.groups.append(slice(edges[members[0]], edges[members[-1] + 1]))
        self.observed = Outcomes(
            np.concatenate([one.outcomes.reached for one in self.series]),
            np.concatenate([one.outcomes.broken for one in self.series]),
        )

    @property
    def scale_parameters(self) -> int:
        """How many parameters give σu at all the temperatures, unless it is held."""
        return 2 if self.on_line else len(self.groups)

    def specimens_with(
        self, logs: Floats, broken: Mask, log_rates: Floats | float = 0.0
    ) -> Specimens:
        """Tests of this design with some ln σW. The arguments are those of `Specimens`."""
        line = np.array(self.temperatures, dtype=float) if self.on_line else None
        return Specimens(logs, broken, self.groups, log_rates, line)

    @abstractmethod
    def specimens_at(self, modulus: float) -> Specimens:
        """The real tests, with their exact σW for one m."""

    @abstractmethod
    def _reaching(self, logs: Floats, modulus: float) -> tuple[Floats, Floats]:
        """How far each test goes for ln σW to reach `logs`, and where it would be stopped."""

    def frozen(self, modulus: float) -> "PlainCampaign":
        """The campaign as plain values: its σW at one m."""
        logs = self.specimens_at(modulus).logs
        return PlainCampaign(
            [
                Series(one.label, one.temperature, Outcomes(logs[tests], one.outcomes.broken))
                for one, tests in zip(self.series, self.entries, strict=True)
            ],
            self.on_line,
        )

    def thinned(self, least_failures: int) -> "Campaign[Any]":
        """A campaign of the same design that is quicker to simulate, or this one."""
        return self

    def draw(self, fit: Fit, generator: "np.random.Generator", count: int) -> Outcomes:
        """`count` simulated campaigns of the same design, as (count, tests).

        A specimen breaks where its risk (σW/σu)^m reaches a draw E of the standard exponential law,
        so at ln σW = ln σu + (ln E)/m, unless its test is stopped before.
        """
        risks = generator.standard_exponential((count, len(self.observed.broken)))
        scales = fit.log_scales.repeat([group.stop - group.start for group in self.groups])
        failures, stops = self._reaching(scales + np.log(risks) / fit.modulus, float(fit.modulus))
        broken = failures <= stops
        return Outcomes(np.where(broken, failures, stops), broken)


AnyCampaign = Campaign[Any]


class PlainCampaign(Campaign[Series]):
    """Plain values, which do not depend on m. Its scale is the logarithm of the value."""

    def specimens_at(self, modulus: float) -> Specimens:
        return self.specimens_with(self.observed.reached, self.observed.broken)

    def thinned(self, least_failures: int) -> "PlainCampaign":
        """Every k-th test by rising value, so that each series keeps about `least_failures`."""
        stride = min(int(one.outcomes.broken.sum()) for one in self.series) // least_failures
        if stride < 2:
            return self
        series = []
        for one in self.series:
            reached, broken = one.outcomes.reached, one.outcomes.broken
            # The stopped tests come last, so that the latest stop is always kept.
            kept = np.lexsort((reached, ~broken))[::-stride]
            series.append(Series(one.label, one.temperature, Outcomes(reached[kept], broken[kept])))
        return PlainCampaign(series, self.on_line)

    def _reaching(self, logs: Floats, modulus: float) -> tuple[Floats, Floats]:
        return logs, np.concatenate([one.outcomes.stopping_points(np.inf) for one in self.series])


class SimulatedCampaign(Campaign[SimulatedSeries]):
    """Tests whose σW comes from finite-element results. Its scale is the fractional step.

    The search for m begins at `start`.
    """

    def __init__(
        self, series: Sequence[SimulatedSeries], start: float, on_line: bool = False
    ) -> None:
        super().__init__(series, on_line)
        self.start = start
        self.range = min(MODULUS_RANGE[0], start / 2), max(MODULUS_RANGE[1], start * 2)
        self.histories = [one.history for one in self.series]
        times = [history.result.rising_times() for history in self.histories]
        self._durations = np.concatenate([np.diff(t, prepend=-np.inf) for t in times])
        firsts = np.cumsum([0, *map(len, times[:-1])])
        self._first_steps = firsts.repeat([len(one.instants) for one in self.series])

    @cached_property
    def curves(self) -> StressCurves:
        """σW(m) at the steps of every series."""
        return StressCurves(self.histories, *self.range)

    def stresses_at(self, modulus: float) -> list[Floats]:
        """The exact σW at the steps of each series."""
        return [history.at(modulus) for history in self.histories]

    def specimens(self, stresses: Floats, outcomes: Outcomes) -> Specimens:
        """Tests with their σW, from `stresses` at the steps of all the series, end to end.

        σW is linear in time between steps. On a step, its slope is that which ends there.
        """
        after = np.ceil(outcomes.reached).astype(int)
        steps = self._first_steps + after
        late = np.take_along_axis(stresses, steps, axis=-1)
        rise = late - np.take_along_axis(stresses, steps - (after > 0), axis=-1)
        at_end = late - rise * (after - outcomes.reached)
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = rise / self._durations[steps] / at_end
            # A failure with no slope says nothing about m through it.
            log_rates = np.log(np.where(rates > 0, rates, 1))
            return self.specimens_with(np.log(at_end), outcomes.broken, log_rates)

    def specimens_at(self, modulus: float) -> Specimens:
        return self.specimens(np.concatenate(self.stresses_at(modulus)), self.observed)

    def _reaching(self, logs: Floats, modulus: float) -> tuple[Floats, Floats]:
        failures, stops = [], []
        for one, tests, stresses in zip(
            self.series, self.entries, self.stresses_at(modulus), strict=True
        ):
            steps = np.arange(float(len(stresses)))
            failures.append(first_crossing(steps, stresses, np.exp(logs[:, tests])))
            stops.append(one.outcomes.stopping_points(steps[-1]))
        return np.hstack(failures), np.concatenate(stops)
