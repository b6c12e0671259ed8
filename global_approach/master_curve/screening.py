"""Is the steel homogeneous? The screening of SINTAP, after ASTM E1921.

Tough specimens pull T0 down, and so hide a brittle part of the steel. To see the brittle side
alone, each K above the median curve is censored at that curve, and T0 is solved again.
"""

from dataclasses import dataclass

import numpy as np

from catalogs.arrays import Floats, Mask
from global_approach.master_curve import formulas

# The quantile of the normal law that leaves 7.5 % above it.
Z_85 = 1.44
_LEAST_RISE = 0.5
_FEW_TESTS, _DECISIVE_GAP = 9, 8.0


@dataclass(frozen=True)
class Screening:
    """The `screened` T0, how far above T0 a homogeneous steel may have it, and the T0 to use."""

    screened: float
    allowance: float
    is_homogeneous: bool
    retained: float


@dataclass(frozen=True, eq=False, repr=False)
class ScreenedEstimate(formulas.Estimate):
    """An estimate of T0, with its `screening`."""

    screening: Screening

    @property
    def retained(self) -> float:
        """The T0 to use, in °C."""
        return self.screening.retained

    @property
    def is_homogeneous(self) -> bool:
        """Whether the brittle half of the tests gives about the same T0 as all of them."""
        return self.screening.is_homogeneous

    def __repr__(self) -> str:
        shown = ("retained", "t0", "deviation", "is_homogeneous", "is_valid")
        return f"Estimate({', '.join(f'{name}={getattr(self, name)}' for name in shown)})"


def screened_estimate(temperatures: Floats, toughness: Floats, cleaved: Mask) -> ScreenedEstimate:
    """T0 and its screening, from all the tests, with K at 25.4 mm."""
    estimate = formulas.estimate_t0(temperatures, toughness, cleaved)
    kept = estimate.count
    found = screen(temperatures[kept], toughness[kept], cleaved[kept], estimate.t0)
    return ScreenedEstimate(**vars(estimate), screening=found)


def screen(temperatures: Floats, toughness: Floats, cleaved: Mask, t0: float) -> Screening:
    """From the tests that count, with K at 25.4 mm, and their T0.

    The steel is homogeneous if the screened T0 is within 1.44·β/√r of T0. If not, the screened T0
    is retained; or, with 9 tests or fewer, that of the lowest test, if it is over 8 °C higher.

    Parameters
    ----------
    temperatures : (tests,) in °C.
    toughness : (tests,) K at 25.4 mm, in MPa√m.
    cleaved : (tests,) False for a censored test.
    t0 : their T0, in °C.
    """
    screened = _screened_t0(temperatures, toughness, cleaved, t0)
    allowance = Z_85 * formulas.sampling_deviation(temperatures[cleaved] - t0)
    if screened - t0 <= allowance:
        return Screening(screened, allowance, True, t0)
    count = len(temperatures)
    # The K that makes each test the median of the lowest of N tests.
    least = formulas.LEAST_TOUGHNESS
    as_lowest = least + (toughness[cleaved] - least) * count**0.25
    by_lowest = float(np.fmax.reduce(formulas.t0_of_median(as_lowest, temperatures[cleaved])))
    decides = count <= _FEW_TESTS and by_lowest > screened + _DECISIVE_GAP
    return Screening(screened, allowance, False, by_lowest if decides else screened)


def _screened_t0(temperatures: Floats, toughness: Floats, cleaved: Mask, t0: float) -> float:
    """The highest T0 that is met, while each round raises it by 0.5 °C or more."""
    while True:
        medians = formulas.median(temperatures - t0)
        below = cleaved & (toughness <= medians)
        if not below.any():
            return t0
        raised = formulas.likeliest_t0(temperatures, np.minimum(toughness, medians), below)
        if raised < t0 + _LEAST_RISE:
            return max(t0, raised)
        t0 = raised


def outliers(above_t0: Floats, toughness: Floats, cleaved: Mask) -> tuple[Mask, Mask]:
    """The tests that are too tough for the curve, and those that are too brittle.

    N times the chance of a higher K is under 1e-6, or N times that of a lower one under 0.005.
    """
    risks, count = formulas.risk(toughness, above_t0), len(toughness)
    return count * np.exp(-risks) < 1e-6, cleaved & (count * -np.expm1(-risks) < 0.005)
