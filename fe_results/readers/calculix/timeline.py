"""The steps of a CalculiX deck: which instants belong to the load history, and where it ends."""

from dataclasses import dataclass, field
from enum import Enum, auto

from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, doubt
from catalogs.text import parse_number

_IN_TIME = (
    "STATIC",
    "VISCO",
    "DYNAMIC",
    "HEATTRANSFER",
    "COUPLEDTEMPERATURE-DISPLACEMENT",
    "UNCOUPLEDTEMPERATURE-DISPLACEMENT",
    "MODALDYNAMIC",
)
_OUT_OF_TIME = ("FREQUENCY", "BUCKLE", "COMPLEXFREQUENCY", "STEADYSTATEDYNAMICS")


class Output(Enum):
    """The two files that CalculiX writes."""

    DAT = auto()
    FRD = auto()


_REQUESTS = {"ELPRINT": Output.DAT, "ELFILE": Output.FRD, "ELEMENTOUTPUT": Output.FRD}


@dataclass(frozen=True)
class _Step:
    start: float
    end: float
    is_history: bool
    writes_its_end: frozenset[Output]


@dataclass
class Timeline:
    """Takes a deck's cards in turn. `now` is the total time, or None once it cannot be followed."""

    now: float | None = 0.0
    steps: list[_Step] = field(default_factory=list)
    _is_perturbation: bool = False
    _period: float | None = None
    _writing: set[Output] = field(default_factory=set)

    def read_card(self, keyword: str, options: dict[str, str], body: str) -> None:
        """Take in one card."""
        if keyword == "STEP":
            self._is_perturbation, self._period = "PERTURBATION" in options, None
        elif keyword in _IN_TIME:
            _, period, *_ = [*body.strip().partition("\n")[0].split(","), ""]
            self._period = None if "TIMERESET" in options else parse_number(period) or 1.0
            self._is_perturbation |= keyword == "MODALDYNAMIC"
            if "TOTALTIMEATSTART" in options:
                self.now = parse_number(options["TOTALTIMEATSTART"])
        elif keyword in _OUT_OF_TIME:
            self._period = 0.0
        elif keyword in _REQUESTS:
            is_off = options.get("FREQUENCY") == "0" or "TIMEPOINTS" in options
            (self._writing.discard if is_off else self._writing.add)(_REQUESTS[keyword])
        elif keyword == "ENDSTEP":
            self._end_step()

    def _end_step(self) -> None:
        if self.now is None or self._period is None:
            self.now = None
        elif self._period:
            start, self.now = self.now, self.now + self._period
            self.steps.append(
                _Step(start, self.now, not self._is_perturbation, frozenset(self._writing))
            )

    def is_perturbation(self, time: float) -> bool:
        """Whether an instant lies in a step that only perturbs the state before it."""
        slack = 1e-6 * abs(time)
        return any(s.start + slack < time <= s.end + slack for s in self.steps if not s.is_history)

    def reaches_its_end(self, output: Output, name: str, last_time: float) -> Finding | None:
        """The run has written the end of the last step that asks for it."""
        ends = [s.end for s in self.steps if s.is_history and output in s.writes_its_end]
        # A .frd file may have six digits.
        if not ends or last_time >= ends[-1] * (1 - 1e-5):
            return None
        return doubt(
            Kind.STOPPED_RUN,
            f"{name} ends at instant {last_time:g}, and its deck runs to {ends[-1]:g}: the run "
            "diverged or was stopped early, or the file is truncated. The later load is missing, "
            "so the final risk is too low. Check the solver's log.",
        )
