"""What a calibration hands on to a material, besides m and σu."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from catalogs.arrays import Floats
from catalogs.concepts.findings import Finding
from catalogs.concepts.options import EnvelopeOptions
from catalogs.concepts.table import Row, Table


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


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Plausible parameters, for bands at a confidence `level`.

    `extremes` are the two ends of m's interval, each with the σu that fits it best.
    """

    level: float
    temperatures: Sequence[float | None]
    draws: ParameterSets
    extremes: ParameterSets | None = None

    @property
    def tails(self) -> tuple[float, float]:
        """The quantiles that bound a band."""
        return tails_of(self.level)

    def for_rows(self, rows: Sequence[Row]) -> "Uncertainty | None":
        """What goes with some rows of parameters, if it covers their temperatures."""
        wanted = [row.get("TEMP") for row in rows]
        if not wanted or not set(wanted) <= set(self.temperatures):
            return None
        positions = [i for i, one in enumerate(self.temperatures) if one in wanted]
        return Uncertainty(
            self.level,
            [self.temperatures[position] for position in positions],
            self.draws.at_temperatures(positions),
            self.extremes.at_temperatures(positions) if self.extremes else None,
        )


def parameter_rows(table: Table) -> list[Row]:
    """The rows of a calibration's table that hold m and σu."""
    return [row for row in table.rows if "M" in row and "SIGMA_U" in row]


class ParameterTable(Table):
    """A table of m and σu that keeps the draws behind its bands, by rising temperature.

    `met_temperature` is the one temperature that the simulations of its tests had, if known.
    """

    uncertainty: Uncertainty | None = None
    met_temperature: float | None = None


@dataclass(frozen=True, eq=False)
class Identification:
    """How a law was identified, and so where it holds.

    `options` are unknown for plain values. `temperature` is that of the tests, if they had one
    and no other; it is `declared` if TEMPE gave it. `tests` are the specimens' rows in the
    calibration's table.
    """

    name: str
    options: EnvelopeOptions | None = None
    temperature: float | None = None
    declared: bool = False
    uncertainty: Uncertainty | None = None
    findings: Sequence[Finding] = ()
    tests: Sequence[Row] = ()
