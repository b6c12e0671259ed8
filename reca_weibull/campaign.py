"""A test campaign: where each specimen's test ended, and what σW that means for a given m."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.function import first_crossing
from post_elem_weibull.history import StressHistory
from reca_weibull.curves import StressCurves
from reca_weibull.estimators import Sample

# The moduli among which solutions are sought; widened to take in the start.
MODULUS_RANGE = (1.0, 500.0)


@dataclass(frozen=True, eq=False)
class Series:
    """Tests on one geometry at one temperature.

    A test's `end` is ln σW for plain values, and a fractional step of `history` otherwise.
    """

    ends: Floats
    broken: Mask
    temperature: float | None = None
    history: StressHistory | None = None
    instants: Floats | None = None
    loads: Floats | None = None

    def limits(self, last: float) -> Floats:
        """Where each test would have been stopped, had it not broken."""
        if self.broken.all():
            return np.full(len(self.ends), last)
        latest_stop = self.ends[~self.broken].max()
        return np.where(
            self.broken, np.where(self.ends <= latest_stop, latest_stop, last), self.ends
        )


@dataclass(frozen=True)
class Outcomes:
    """How the tests of a campaign ended: the real ones, or a row per draw."""

    ends: Floats
    broken: Mask


@dataclass(frozen=True)
class Fit:
    """m, and ln σu at each temperature: one of each, or a row per draw."""

    modulus: Floats
    log_scales: Floats


class Campaign:
    """Series of plain values, by rising temperature."""

    def __init__(self, series: Sequence[Series]) -> None:
        self.series = sorted(series, key=lambda one: one.temperature or 0)
        edges = np.cumsum([0, *(len(one.ends) for one in self.series)]).tolist()
        self.slices = [slice(*pair) for pair in pairwise(edges)]
        self.temperatures, self.groups = [], []
        for temperature, run in groupby(
            range(len(edges) - 1), lambda i: self.series[i].temperature
        ):
            members = list(run)
            self.temperatures.append(temperature)
            self.groups.append(slice(edges[members[0]], edges[members[-1] + 1]))
        self.observed = Outcomes(
            np.concatenate([one.ends for one in self.series]),
            np.concatenate([one.broken for one in self.series]),
        )

    def sample_at(self, modulus: float) -> Sample:
        """The real tests, with their exact σW."""
        return Sample(self.observed.ends, self.observed.broken, self.groups)

    def frozen(self, modulus: float) -> "Campaign":
        """The campaign as plain values: its σW at one m."""
        logs = self.sample_at(modulus).logs
        parts = zip(self.series, self.slices, strict=True)
        return Campaign([replace(one, ends=logs[part], history=None) for one, part in parts])

    def draw(self, fit: Fit, generator: "np.random.Generator", count: int) -> Outcomes:
        """Simulated campaigns of the same design, from a law."""
        risks = generator.standard_exponential((count, len(self.observed.ends)))
        scales = fit.log_scales.repeat([group.stop - group.start for group in self.groups])
        ends, limits = self._ends_at(scales + np.log(risks) / fit.modulus, float(fit.modulus))
        broken = ends <= limits
        return Outcomes(np.where(broken, ends, limits), broken)

    def _ends_at(self, logs: Floats, modulus: float) -> tuple[Floats, Floats]:
        """Where ln σW reaches `logs`, and where each test would be stopped."""
        return logs, np.concatenate([one.limits(np.inf) for one in self.series])


class SimulatedCampaign(Campaign):
    """Series whose σW comes from finite-element results, and so depends on m."""

    def __init__(self, series: Sequence[Series], start: float) -> None:
        super().__init__(series)
        self.start = start
        self.range = min(MODULUS_RANGE[0], start / 2), max(MODULUS_RANGE[1], start * 2)
        self.histories = [one.history for one in self.series if one.history]
        times = [history.result.rising_times() for history in self.histories]
        self._durations = np.concatenate([np.diff(t, prepend=-np.inf) for t in times])
        firsts = np.cumsum([0, *map(len, times[:-1])])
        self._first_steps = firsts.repeat([len(one.ends) for one in self.series])
        self._stresses: dict[float, list[Floats]] = {}

    @cached_property
    def curves(self) -> StressCurves:
        """σW(m) at the steps of every series."""
        return StressCurves(self.histories, *self.range)

    def stresses_at(self, modulus: float) -> list[Floats]:
        """The exact σW at the steps of each series."""
        if modulus not in self._stresses:
            self._stresses = {modulus: [history.at(modulus) for history in self.histories]}
        return self._stresses[modulus]

    def sample(self, stresses: Floats, outcomes: Outcomes) -> Sample:
        """σW is linear in time between steps; on a step, its slope is that which ends there."""
        after = np.ceil(outcomes.ends).astype(int)
        steps = self._first_steps + after
        late = np.take_along_axis(stresses, steps, axis=-1)
        rise = late - np.take_along_axis(stresses, steps - (after > 0), axis=-1)
        at_end = late - rise * (after - outcomes.ends)
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = rise / self._durations[steps] / at_end
            # A failure with no slope says nothing about m through it.
            log_rates = np.log(np.where(rates > 0, rates, 1))
            return Sample(np.log(at_end), outcomes.broken, self.groups, log_rates)

    def sample_at(self, modulus: float) -> Sample:
        return self.sample(np.concatenate(self.stresses_at(modulus)), self.observed)

    def _ends_at(self, logs: Floats, modulus: float) -> tuple[Floats, Floats]:
        ends, limits = [], []
        for one, part, stresses in zip(
            self.series, self.slices, self.stresses_at(modulus), strict=True
        ):
            steps = np.arange(float(len(stresses)))
            ends.append(first_crossing(steps, stresses, np.exp(logs[:, part])))
            limits.append(one.limits(steps[-1]))
        return np.hstack(ends), np.concatenate(limits)
