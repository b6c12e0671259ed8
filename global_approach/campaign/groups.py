"""The tests that one simulation serves, and the tips that their loads need."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from catalogs.arrays import Floats
from global_approach.specimens.kinds.base import CrackedSpecimen, Specimen
from global_approach.specimens.material import Steel

# Tests share their mean temperature, crack and other dimensions within these spans.
_DEGREES, _SHARE_OF_W, _SHARE_OF_ITSELF = 2.0, 0.02, 0.02
# A simulation goes this far past the highest load, and past the median to about the 95 % bound.
_PAST_HIGHEST, _PAST_MEDIAN = 1.15, 2.4
_MOST_TIPS = 4


@dataclass(frozen=True)
class LaboratoryTest:
    """A specimen's `kind` and `dimensions`, and the `load` at which it broke or was stopped.

    `measure` is the simulation's variable that the load is: CHARGE or CTOD. `rank` counts from 1.
    """

    rank: int
    source: str
    kind: str
    dimensions: Mapping[str, float]
    temperature: float
    measure: str
    load: float
    is_broken: bool


@dataclass(frozen=True, eq=False)
class Group:
    """Tests that are alike, with their mean `dimensions` and `temperature`."""

    tests: Sequence[LaboratoryTest]
    dimensions: Mapping[str, float]
    temperature: float

    def __str__(self) -> str:
        sizes = ", ".join(f"{name} = {value:.4g}" for name, value in self.dimensions.items())
        return f"{self.tests[0].kind} ({sizes}) at {self.temperature:g} °C"


def _runs(
    tests: Sequence[LaboratoryTest], value: Callable[[LaboratoryTest], float], span: float
) -> Iterator[list[LaboratoryTest]]:
    """Tests whose values lie within a span. A wider set is cut at its widest gap."""
    ordered = sorted(tests, key=value)
    values = np.array([value(one) for one in ordered])
    if np.ptp(values) <= span * (1 + 1e-9):
        yield ordered
        return
    # Between equal gaps, the one nearest the middle.
    off_centre = np.abs(values[1:] + values[:-1] - values[0] - values[-1])
    cut = int((np.diff(values) - 1e-6 * off_centre).argmax()) + 1
    yield from _runs(ordered[:cut], value, span)
    yield from _runs(ordered[cut:], value, span)


def _design(test: LaboratoryTest) -> tuple[str, str, list[str]]:
    return test.kind, test.measure, sorted(test.dimensions, key=lambda name: (name == "A0", name))


def _of_one_size(tests: list[LaboratoryTest], names: list[str]) -> Iterator[list[LaboratoryTest]]:
    if not names:
        yield sorted(tests, key=lambda one: one.rank)
        return
    name, *others = names
    share, of = (_SHARE_OF_W, "W") if name == "A0" else (_SHARE_OF_ITSELF, name)
    span = share * min(one.dimensions[of] for one in tests)
    for run in _runs(tests, lambda one: one.dimensions[name], span):
        yield from _of_one_size(run, others)


def grouped(tests: Sequence[LaboratoryTest]) -> list[Group]:
    """By temperature, specimen and dimensions. The coldest come first."""
    groups = []
    for run in _runs(tests, lambda one: one.temperature, _DEGREES):
        temperature = round(float(np.mean([one.temperature for one in run])), 6)
        for (*_, names), alike in groupby(sorted(run, key=_design), _design):
            for own in _of_one_size(list(alike), names):
                means = {
                    name: round(float(np.mean([one.dimensions[name] for one in own])), 6)
                    for name in own[0].dimensions
                }
                groups.append(Group(own, means, temperature))
    return groups


def largest_loads(
    group: Group, specimen: Specimen, steel: Steel, least_tip_load: float | None
) -> list[float]:
    """The CHARGE_MAX of each simulation, the lowest first.

    A tip serves from `least_tip_load`·σy·ρ on. With None, one simulation serves all.
    """
    loads: Floats = np.array([one.load for one in group.tests])
    lowest = min((one.load for one in group.tests if one.is_broken), default=loads.max())
    if group.tests[0].measure == "CTOD":
        # J/CTOD lies between these two, whatever the constraint and the hardening.
        lowest *= 1.2 * steel.yield_stress
        loads = loads * 1.9 * np.interp(0.1, steel.strains, steel.stresses)
    highest = _PAST_HIGHEST * loads.max()
    if not isinstance(specimen, CrackedSpecimen) or least_tip_load is None:
        return [_rounded_up(highest)]
    within_reach = 0.1 * specimen.distance_to_face * steel.yield_stress
    highest = _rounded_up(max(highest, min(_PAST_MEDIAN * float(np.median(loads)), within_reach)))
    served = max(specimen.distortion_load / least_tip_load / 1.1, 2)
    count = min(math.ceil(math.log(highest / lowest, served)), _MOST_TIPS)
    return [*map(_rounded_up, np.geomspace(lowest, highest, count + 1)[1:-1]), highest]


def _rounded_up(load: float) -> float:
    """To two digits, so that a small change of the tests finds the same solution again."""
    unit = 10 ** (math.floor(math.log10(load)) - 1)
    return float(f"{math.ceil(load / unit) * unit:.3g}")
