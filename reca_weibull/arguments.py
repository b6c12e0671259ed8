"""What RECA_WEIBULL and POST_WEIBULL are asked, as typed values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from catalogs.concepts.function import Function
from catalogs.concepts.measurements import Measurements
from catalogs.concepts.options import EnvelopeOptions
from catalogs.place import Place
from fe_results.loads import LoadPoints
from post_elem_weibull.part import Part, Proof


class Method(StrEnum):
    """How m is estimated."""

    LIKELIHOOD = "MAXI_VRAI"
    REGRESSION = "REGR_LINE"
    LOAD_LIKELIHOOD = "VRAI_CHARGE"


class IntervalKind(StrEnum):
    """How the intervals of m and σu are found."""

    BOOTSTRAP = "BOOTSTRAP"
    PIVOT = "PIVOT"


@dataclass(frozen=True)
class Convergence:
    """The relative tolerance on m and σu, and the most iterations allowed to reach it."""

    tolerance: float = 1e-3
    most_iterations: int = 100


@dataclass(frozen=True)
class Confidence:
    """The level of the intervals. Their kind and number of draws have defaults that vary."""

    level: float
    kind: IntervalKind | None = None
    draws: int | None = None


@dataclass(frozen=True)
class PlainTests:
    """Values at failure, and at which tests were stopped unbroken, at one temperature."""

    failures: Measurements
    stops: Measurements
    temperature: float | None
    place: Place


@dataclass(frozen=True)
class SimulatedTests:
    """Tests on one geometry at one temperature, with its simulation and its load `curve`.

    Where a `t0` stands for the tests, their one failure is at the median load that it gives.
    `sharper` are simulations of the same specimen for lower loads, each with its curve.
    """

    part: Part
    curve: Function | None
    failures: LoadPoints
    stops: LoadPoints
    temperature: float | None
    place: Place
    t0: float | None = None
    sharper: Sequence[tuple[Part, Function]] = ()


@dataclass(frozen=True)
class CalibrationRequest:
    """RECA_WEIBULL, on `plain` or on `simulated` tests.

    A parameter that is not free is held: at the value given here, or else at the material's.
    `modulus_range` is the least and the greatest value that a held m may have. With `on_line`,
    ln σu is a line in the temperature.
    """

    plain: Sequence[PlainTests] = ()
    simulated: Sequence[SimulatedTests] = ()
    method: Method = Method.LIKELIHOOD
    free_modulus: bool = True
    free_scale: bool = True
    modulus: float | None = None
    cleavage_stress: float | None = None
    modulus_range: Sequence[float] | None = None
    options: EnvelopeOptions = field(default_factory=EnvelopeOptions)
    convergence: Convergence = field(default_factory=Convergence)
    unbiased: bool = False
    confidence: Confidence | None = None
    seed: int = 0
    on_line: bool = False
    place: Place = field(default_factory=Place)


@dataclass(frozen=True)
class Probabilities:
    """Probabilities of failure, whose loads are wanted."""

    values: Sequence[float]


@dataclass(frozen=True)
class Origin:
    """Loads on another geometry, whose risks are to be matched."""

    part: Part
    curve: Function
    loads: Measurements


@dataclass(frozen=True)
class PredictionRequest:
    """POST_WEIBULL: the loads at some risks, or the risks at some points.

    `written_options` are those of OPTION, CORR_PLAST... that were given. The others are those that
    the material was identified with. `measured` are loads at which the part broke, for the plot.
    `tearing` is the instant at which it starts to tear.
    """

    part: Part
    curve: Function | None
    question: Probabilities | LoadPoints | Origin
    written_options: Mapping[str, Any]
    proof: Proof | None = None
    measured: Sequence[float] = ()
    tearing: float | None = None
