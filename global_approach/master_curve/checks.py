"""The doubts that a T0 can earn."""

from collections.abc import Mapping, Sequence

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Finding, Verdict, doubt, not_made
from catalogs.errors import counted, listing
from catalogs.journal import record
from global_approach.master_curve.formulas import WINDOW, Estimate
from global_approach.master_curve.screening import Screening

_YIELD_STRESSES, _HIGHEST_T0 = (275, 825), 150


_PLAUSIBLE = {
    "KJC": ("the toughness", "MPa√m (and JC in kJ/m²)", 0, 900),
    "B": ("the thickness", "mm", 2.1, 1000),
    "B0": ("the ligament", "mm", 1.1, 1000),
    "E": ("Young's modulus", "MPa", 5e4, 5e5),
    "SY": ("the yield stress", "MPa", 130, 3000),
}


def check_units(values: Mapping[str, Floats]) -> None:
    """Warn of the values, by keyword, that look to be in another unit or out of the method's
    scope.
    """
    for keyword, (meaning, unit, low, high) in _PLAUSIBLE.items():
        own = values.get(keyword, np.empty(0))
        odd = own[(own < low) | (own > high)]
        if odd.size:
            message = (
                f"{meaning} {keyword} = {odd[0]:g} looks to be in another unit. Give it in {unit}."
            )
            record(doubt(Kind(f"unit of {keyword}"), message))
    (low, high), stresses = _YIELD_STRESSES, values.get("SY", np.empty(0))
    if (outside := stresses[(stresses < low) | (stresses > high)]).size:
        message = (
            f"a yield stress SY of {outside[0]:g} lies outside {low} to {high} MPa, the scope of "
            "the Master Curve. Its shape and its scatter may not hold for this steel."
        )
        record(doubt(Kind.SCOPE, message))


def is_in_celsius(t0: float) -> Finding | None:
    """No ferritic steel has a T0 far above room temperature, unless it is badly embrittled."""
    message = (
        f"T0 = {t0:.0f} is very high, which suggests temperatures in kelvins. The Master Curve "
        "takes them in °C: check their unit."
    )
    return doubt(Kind.UNIT_OF_TEMPERATURE, message) if t0 > _HIGHEST_T0 else None


def within_the_window(temperature: float, t0: float) -> Finding | None:
    """The curve is used within 50 °C of T0."""
    gap = abs(temperature - t0)
    message = (
        f"TEMPE = {temperature:g} lies {gap:.0f} °C from T0, and the Master Curve holds within "
        f"{WINDOW:g}. Simulate nearer to T0."
    )
    return doubt(Kind.WINDOW, message, f"{temperature:g}") if gap > WINDOW + 1e-9 else None


def limits_are_known(limits: Floats) -> Finding | None:
    """Each KJc was held against the most that its specimen can measure."""
    unchecked = int(np.count_nonzero(np.isnan(limits)))
    message = (
        f"the limit on KJc was not checked for {counted(unchecked, 'test')}, so T0 may be too "
        "low. Give B0, SY and E."
    )
    return doubt(Kind.LIMIT_OF_KJC, message) if unchecked else None


def cracks_are_deep(depths: Floats) -> Finding:
    """Each test that counts has an a0/W from 0.45 to 0.55, to two decimals."""
    kind, known = Kind.CRACK_DEPTH, np.floor(100 * depths[np.isfinite(depths)] + 0.5 + 1e-9)
    if (outside := known[(known < 45) | (known > 55)] / 100).size:
        message = (
            f"T0 is not valid: a/W = {listing(np.unique(outside).tolist(), 4)} lies outside 0.45 "
            f"to 0.55, in {counted(outside.size, 'test')}. Shallow cracks are tougher, and lower "
            "T0 by 40 °C and more, which is unsafe. Leave those tests out, or use them in "
            "RECA_WEIBULL."
        )
        return doubt(kind, message)
    if known.size < depths.size:
        lacking = counted(depths.size - known.size, "test")
        return not_made(kind, f"a/W was not checked for {lacking}. Give W and A0.")
    return Finding(kind, Verdict.PASSED, "every a/W lies within 0.45 to 0.55.")


def tearing_is_known(growths: Floats, ligaments: Floats, has_torn: Mask) -> Finding:
    """Each crack's growth before cleavage was held against its limit."""
    unknown = np.isnan(growths) | (np.isnan(ligaments) & (growths > 0) & ~has_torn)
    if unknown.any():
        lacking = counted(int(unknown.sum()), "test")
        reason = f"tearing before cleavage was not checked for {lacking}. Give DA and the ligament."
        return not_made(Kind.TEARING, reason)
    message = f"tearing before cleavage censors {counted(int(has_torn.sum()), 'test')}."
    return Finding(Kind.TEARING, Verdict.PASSED, message)


def window_settles(estimate: Estimate) -> Finding | None:
    """Selecting the tests and solving again comes to rest."""
    message = (
        f"the selection of the tests within {WINDOW:g} °C of T0 goes round in a cycle, and its "
        "highest T0 is taken. Add tests nearer to T0."
    )
    return doubt(Kind.WINDOW, message) if estimate.has_cycled else None


def enough_tests(estimate: Estimate) -> Finding:
    """The weights of the uncensored tests sum to 1."""
    reading = f"weights sum to {estimate.weight:.3g} (valid from 1)"
    verdict, message = Verdict.PASSED, "the uncensored tests are enough for a valid T0."
    if not estimate.is_valid:
        more = counted(int(np.ceil(6 * (1 - estimate.weight) - 1e-9)), "more uncensored test")
        verdict = Verdict.DOUBTFUL
        message = (
            f"there are too few tests for a valid T0, and this one is provisional: "
            f"their {reading}. It takes at least {more} near T0."
        )
    return Finding(Kind.NUMBER_OF_TESTS, verdict, message, value=estimate.weight, reading=reading)


def is_homogeneous(estimate: Estimate, screening: Screening) -> Finding:
    """The brittle half of the tests gives about the same T0 as all of them."""
    rise = screening.screened - estimate.t0
    reading = f"T0 rises by {rise:.1f} °C (doubtful above {screening.allowance:.1f})"
    verdict, message = Verdict.PASSED, "the screening finds the steel homogeneous."
    if not screening.is_homogeneous:
        verdict = Verdict.DOUBTFUL
        message = (
            f"the steel is not homogeneous: its more brittle tests raise T0 by {rise:.1f} °C, so "
            f"T0 = {estimate.t0:.1f} °C is unsafe. Use T0_RETENU = {screening.retained:.1f} °C. "
            "Check the values, and whether the tests mix heats, depths, or weld and base metal."
        )
    return Finding(Kind.HOMOGENEITY, verdict, message, value=rise, reading=reading)


def tests_belong(tough: Sequence[str], brittle: Sequence[str]) -> Finding | None:
    """No test is too tough or too brittle for the curve of the others."""
    signs = [
        f"far too {word} for the Master Curve: {listing(named, 6)}"
        for word, named in (("tough", tough), ("brittle", brittle))
        if named
    ]
    message = (
        f"some tests are {'; and '.join(signs)}. Check each for a slip in typing, or for tearing "
        "before cleavage. One that is too tough lowers T0, which is unsafe."
    )
    return doubt(Kind.UNLIKELY_TEST, message) if signs else None
