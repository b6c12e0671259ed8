"""What a calibration hands on to a material: one record, and the draws behind its bands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding
from catalogs.concepts.function import Extension, Function, LogLinearFunction
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row, Table
from catalogs.concepts.threshold import Threshold, ThresholdKind

_DRAWS_AT_A_TIME = 10_000


def tails_of(level: float) -> tuple[float, float]:
    """The quantiles that bound a central interval."""
    return (1 - level) / 2, (1 + level) / 2


@dataclass(frozen=True, eq=False)
class ParameterSets:
    """Sets of parameters: `moduli` as (sets), and `cleavage_stresses` as (sets, temperatures).

    If `moves_with_modulus`, each σu goes with σW at its own m. Plain values have one σW.
    """

    moduli: Floats
    cleavage_stresses: Floats
    moves_with_modulus: bool

    def at_temperatures(self, positions: Sequence[int]) -> "ParameterSets":
        """The sets with the σu of some of their temperatures only."""
        return replace(self, cleavage_stresses=self.cleavage_stresses[:, positions])

    def taken(self, sets: list[int] | slice) -> "ParameterSets":
        """Some of the sets."""
        moduli, scales = self.moduli[sets], self.cleavage_stresses[sets]
        return replace(self, moduli=moduli, cleavage_stresses=scales)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Plausible parameters, for bands at a confidence `level`.

    `extremes` are the two ends of m's interval, each with the σu that fits it best.
    """

    level: float
    draws: ParameterSets
    extremes: ParameterSets | None = None

    @property
    def tails(self) -> tuple[float, float]:
        """The quantiles that bound a band."""
        return tails_of(self.level)

    def bounds_of(self, answers_with: Callable[[ParameterSets], Floats]) -> Floats:
        """The band of some answers as (2, answers), from a function that gives (sets, answers)."""
        starts = range(0, len(self.draws.moduli), _DRAWS_AT_A_TIME)
        batches = (self.draws.taken(slice(i, i + _DRAWS_AT_A_TIME)) for i in starts)
        drawn = np.vstack([answers_with(batch) for batch in batches])
        return np.quantile(drawn, self.tails, axis=0, overwrite_input=True)

    def for_plots(self) -> "Uncertainty":
        """The same with no more draws than the eye needs."""
        stride = -(-len(self.draws.moduli) // _DRAWS_AT_A_TIME)
        return replace(self, draws=self.draws.taken(slice(stride // 2, None, stride)))


@dataclass(frozen=True, eq=False)
class Attachments:
    """The sets of parameters that go with a law, and that only a JSON file has room for.

    `other_moduli` are the other values that a held m may have, each with its own σu. All sets have
    a σu for each of the rising `temperatures`.
    """

    temperatures: Sequence[float | None] = ()
    uncertainty: Uncertainty | None = None
    other_moduli: ParameterSets | None = None

    def for_rows(self, rows: Sequence[Row]) -> "Attachments":
        """What goes with some rows of parameters: nothing, unless it covers their temperatures."""
        wanted = [row.get("TEMP") for row in rows]
        if len(wanted) == len(self.temperatures):
            return self
        if not wanted or not set(wanted) <= set(self.temperatures):
            return Attachments()
        kept = [i for i, one in enumerate(self.temperatures) if one in wanted]
        own = self.uncertainty
        if own:
            extremes = own.extremes and own.extremes.at_temperatures(kept)
            own = Uncertainty(own.level, own.draws.at_temperatures(kept), extremes)
        other_moduli = self.other_moduli and self.other_moduli.at_temperatures(kept)
        return Attachments([self.temperatures[i] for i in kept], own, other_moduli)


def parameter_rows(table: Table) -> list[Row]:
    """The rows of a calibration's table that hold m and σu."""
    return [row for row in table.rows if "M" in row and "SIGMA_U" in row]


class ParameterTable(Table):
    """A table of m and σu that keeps its attachments."""

    attachments = Attachments()


@dataclass(frozen=True, eq=False)
class LawRecord:
    """All that a prediction needs from a calibration: its parameters, and where they hold.

    `temperatures` rise, and are those of TEMPE: one None if it was not given. Each has its σu, and
    its σth in `stress_thresholds`, which is empty with no threshold. `met_temperature` is the one
    that the simulations had, if it is known. Plain values have no `reference_volume` and no
    `options`. `held` names the parameter that was held, M or SIGM_REFE, and `t0` is the T0 that
    stood for the tests, if any. `tests` are the specimens' rows in the calibration's table.
    `extensions` say how a material goes on to the cold and to the warm side, and `weight` is
    PONDERATION. With `on_line`, ln σu is a line in the temperature. `method` is the METHODE that
    made it.
    """

    modulus: float
    temperatures: Sequence[float | None]
    cleavage_stresses: Sequence[float]
    reference_volume: float | None = None
    options: EnvelopeOptions | None = None
    plastic_threshold: float | None = None
    stress_thresholds: Sequence[float] = ()
    threshold_kind: ThresholdKind = ThresholdKind.REDUCING
    met_temperature: float | None = None
    held: str = ""
    t0: float | None = None
    uncertainty: Uncertainty | None = None
    other_moduli: ParameterSets | None = None
    findings: Sequence[Finding] = ()
    tests: Sequence[Row] = ()
    name: str = ""
    extensions: tuple[Extension, Extension] = (Extension.EXCLUDED, Extension.EXCLUDED)
    weight: Function | None = None
    on_line: bool = False
    method: str = ""
    least_constraint: float | None = None

    @property
    def holds_modulus(self) -> bool:
        """Whether m was held."""
        return self.held == "M"

    @property
    def declares_temperature(self) -> bool:
        """Whether TEMPE gave the temperature of the tests."""
        return self.temperatures[0] is not None

    @property
    def temperature(self) -> float | None:
        """The temperature of the tests, if they had one and no other."""
        if not self.declares_temperature:
            return self.met_temperature
        return None if self.temperatures[1:] else self.temperatures[0]

    def cleavage_stress_curve(self) -> Function | None:
        """σu(T), if there are several temperatures."""
        shape = LogLinearFunction if self.on_line else Function
        return self._curve("σu", self.cleavage_stresses, shape) if self.temperatures[1:] else None

    def stress_threshold(self) -> Threshold | None:
        """The one that was held. A calibration has no σu(T) factor, so this comes before that."""
        stresses = self.stress_thresholds
        if not any(stresses):
            return None
        stress = self._curve("σth", stresses) if len(set(stresses)) > 1 else stresses[0]
        return Threshold(stress, self.threshold_kind, before_scaling=True)

    def _curve(
        self, symbol: str, values: Sequence[float], shape: type[Function] = Function
    ) -> Function:
        temperatures = tuple(one or 0.0 for one in self.temperatures)
        curve = shape("TEMP", temperatures, tuple(values), *self.extensions)
        curve.name = f"{symbol}(T) of {self.name or 'the table'}"
        return curve
