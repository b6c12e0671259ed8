"""What a calibration hands on to a material, besides m and σu."""

from collections.abc import Sequence
from dataclasses import dataclass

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


class ParameterTable(Table):
    """A table of m and σu that keeps the draws behind its intervals, by rising temperature."""

    uncertainty: Uncertainty | None = None


@dataclass(frozen=True, eq=False)
class Identification:
    """How a law was identified, and so where it holds.

    `options` are unknown for plain values. `temperature` is that of the tests, if they had one
    and no other. `tests` are the specimens' rows in the calibration's table.
    """

    name: str
    options: EnvelopeOptions | None = None
    temperature: float | None = None
    uncertainty: Uncertainty | None = None
    findings: Sequence[Finding] = ()
    tests: Sequence[Row] = ()
