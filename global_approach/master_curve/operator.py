"""RECA_T0: from tests or from a prediction to a table, with the doubts that they can earn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.findings import Finding, Verdict, doubt, not_made
from catalogs.concepts.table import Row, SourceTable, Table
from catalogs.errors import BereminError, counted, listing
from catalogs.journal import record
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.formulas import WINDOW, Estimate

_TEST_COLUMNS = ("TEMP", "KJC", "KJC_LIMITE", "KJC_1T", "CENSURE", "RETENU")
_RESULT_COLUMNS = ("T0", "ECART_TYPE", "SOMME_POIDS", "VALIDE")
# By keyword: what it is, its unit, and the values beyond which another unit is more likely.
_PLAUSIBLE = {
    "KJC": ("the toughness", "MPa√m (and JC in kJ/m²)", 0, 900),
    "B": ("the thickness", "mm", 2.1, 1000),
    "B0": ("the ligament", "mm", 1.1, 1000),
    "E": ("Young's modulus", "MPa", 5e4, 5e5),
    "SY": ("the yield stress", "MPa", 130, 3000),
}


@dataclass(frozen=True, eq=False)
class ToughnessTests:
    """Arrays with a value a test. A limit is NaN if it is not known."""

    temperatures: Floats
    toughness: Floats
    thickness: Floats
    limits: Floats
    is_stopped: Mask

    @classmethod
    def joined(cls, parts: Sequence["ToughnessTests"]) -> "ToughnessTests":
        """Several sets, end to end."""
        return cls(*(np.concatenate([getattr(p, one.name) for p in parts]) for one in fields(cls)))


class MasterCurveTable(SourceTable):
    """The table of RECA_T0."""

    content = "master_curve"


def check_units(values: Mapping[str, Floats]) -> None:
    """Warn of the values, by keyword, that look to be in another unit."""
    for keyword, (meaning, unit, low, high) in _PLAUSIBLE.items():
        own = values.get(keyword, np.empty(0))
        odd = own[(own < low) | (own > high)]
        if odd.size:
            message = (
                f"{meaning} {keyword} = {odd[0]:g} looks to be in another unit. Give it in {unit}."
            )
            record(doubt(f"unit of {keyword}", message))


def from_tests(tests: ToughnessTests) -> MasterCurveTable:
    """A row for each test, then one with T0."""
    capped = np.fmin(tests.toughness, tests.limits)
    censored = tests.is_stopped | (tests.toughness > tests.limits)
    if censored.all():
        raise BereminError(
            "there is no uncensored test: each was stopped, or lies past its limit.",
            "Test at a lower temperature, and check that B0 is in mm, and SY and E in MPa.",
        )
    if capped.min() <= master_curve.LEAST_TOUGHNESS:
        raise BereminError(
            f"the KJc of test {capped.argmin() + 1}, or its limit, is {capped.min():.4g}: the "
            "Master Curve has none of 20 MPa√m or less.",
            "Check the value and its unit: MPa√m for KJC, kJ/m² (N/mm) for JC, MPa for E.",
        )
    adjusted = master_curve.at_reference_thickness(capped, tests.thickness)
    estimate = master_curve.estimate_t0(tests.temperatures, adjusted, ~censored)
    record(*_checks(tests, estimate))
    columns = (tests.temperatures, tests.toughness, tests.limits, adjusted)
    flags = (np.where(flag, "OUI", "NON") for flag in (censored, estimate.count))
    rows = [
        dict(zip(_TEST_COLUMNS, row, strict=True)) for row in zip(*columns, *flags, strict=True)
    ]
    outcome = (
        estimate.t0,
        estimate.deviation,
        estimate.weight,
        "OUI" if estimate.is_valid else "NON",
    )
    rows.append(dict(zip(_RESULT_COLUMNS, outcome, strict=True)))
    return MasterCurveTable([*_TEST_COLUMNS, *_RESULT_COLUMNS], rows)


def _checks(tests: ToughnessTests, estimate: Estimate) -> Iterator[Finding]:
    if unchecked := np.count_nonzero(np.isnan(tests.limits)):
        yield doubt(
            "limit of KJc",
            f"the limit on KJc was not checked for {counted(int(unchecked), 'test')}, so T0 may "
            "be too low. Give B0, SY and E.",
        )
    if estimate.has_cycled:
        yield doubt(
            "window",
            f"the selection of the tests within {WINDOW:g} °C of T0 goes round in a cycle, and "
            "its highest T0 is taken. Add tests nearer to T0.",
        )
    reading = f"weights sum to {estimate.weight:.3g} (valid from 1)"
    message = "the uncensored tests are enough for a valid T0."
    if not estimate.is_valid:
        more = counted(int(np.ceil(6 * (1 - estimate.weight) - 1e-9)), "more uncensored test")
        message = (
            f"there are too few tests for a valid T0, and this one is provisional: "
            f"their {reading}. It takes at least {more} near T0."
        )
    verdict = Verdict.PASSED if estimate.is_valid else Verdict.DOUBTFUL
    yield Finding("number of tests", verdict, message, value=estimate.weight, reading=reading)
    yield not_made("homogeneity", "the steel is taken as homogeneous: the plot shows its scatter.")


def from_prediction(
    row: Row, temperature: float, thickness: float, plane_modulus: float, has_band: bool
) -> MasterCurveTable:
    """T0 from the `row` of a median J. The highest J of its band gives the lowest T0."""
    loads = np.array(
        [row.get(name, np.nan) for name in ("CHARGE", "CHARGE_SUP", "CHARGE_INF")], float
    )
    toughness = master_curve.toughness_of_j(loads.clip(min=0), plane_modulus)
    adjusted = master_curve.at_reference_thickness(toughness, thickness)
    check_units({"KJC": toughness[:1]})
    t0, lowest, highest = master_curve.t0_of_median(adjusted, temperature).tolist()
    if np.isnan(t0) or toughness[0] <= master_curve.LEAST_TOUGHNESS:
        raise BereminError(
            f"the median J of {loads[0]:.4g} gives K = {adjusted[0]:.4g} MPa√m, and the Master "
            "Curve's median is always above 30.",
            "Check that CHARGE is J in kJ/m² (N/mm), and that E is in MPa.",
        )

    if abs(temperature - t0) > WINDOW:
        message = f"TEMPE lies {abs(temperature - t0):.0f} °C from T0"
        record(
            doubt("window", f"{message}, and the curve holds within {WINDOW:g}. Simulate nearer.")
        )
    if has_band and np.isnan([lowest, highest]).any():
        message = "a bound of J lies beyond the simulation or on the lower shelf"
        record(doubt("open band", f"{message}, so the band of T0 is open on that side."))
    found = {"T0": t0, "T0_INF": lowest, "T0_SUP": highest}
    found |= {"TEMP": temperature, "KJC": toughness[0], "KJC_1T": adjusted[0]}
    return MasterCurveTable(list(found), [found])


def median_row(table: Table) -> Row:
    """The row of a prediction at the probability 0.5."""
    chances = [row.get("PROBA_WEIBULL") for row in table.rows]
    rows = [
        row
        for row, chance in zip(table.rows, chances, strict=True)
        if isinstance(chance, float) and abs(chance - 0.5) < 1e-6
    ]
    if not rows:
        raise BereminError(
            "the table has no row with the probability 0.5. It has: "
            f"{listing(chance for chance in chances if chance is not None)}.",
            "Give the table of a POST_WEIBULL with LIST_PROBA: 0.5, and with J as its CHARGE.",
        )
    loads = [rows[0].get(name, 0.0) for name in ("CHARGE_INF", "CHARGE_SUP")]
    if any(not isinstance(load, int | float) for load in (rows[0].get("CHARGE"), *loads)):
        cure = "Give POST_WEIBULL J as its CHARGE, and run the simulation beyond the median."
        raise BereminError("the table has no load at the probability 0.5.", cure)
    return rows[0]
