"""RECA_T0: from tests or from a prediction to a table, with the doubts that they can earn."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from catalogs.arrays import Floats, Mask
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.findings import Verdict, doubt, merged, passed_on
from catalogs.concepts.table import Row, SourceTable, Table
from catalogs.errors import BereminError, listing, suggest
from catalogs.journal import collecting, record, warn
from global_approach.master_curve import checks
from global_approach.master_curve import formulas as master_curve
from global_approach.master_curve.checks import check_units
from global_approach.master_curve.screening import Z_85, outliers, screened_estimate

_TEST_COLUMNS = ("TEMP", "KJC", "KJC_LIMITE", "KJC_1T", "CENSURE", "RETENU")
_RESULT_COLUMNS = (
    "T0", "ECART_TYPE", "SOMME_POIDS", "VALIDE", "T0_CRIBLE", "HOMOGENE", "T0_RETENU", "T0_MARGE",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class ToughnessTests:
    """Arrays with a value a test. `depths` are a0/W, and `growths` the tearing before cleavage.

    A number that is not known is NaN, and a name or a lot is then empty. `sources` say where each
    test stood, if in a table.
    """

    temperatures: Floats
    toughness: Floats
    thickness: Floats
    limits: Floats
    is_stopped: Mask
    names: np.ndarray
    sources: np.ndarray
    ligaments: Floats
    depths: Floats
    growths: Floats
    lots: np.ndarray

    def taken(self, kept: Mask) -> "ToughnessTests":
        """Some of the tests."""
        return ToughnessTests(*(getattr(self, one.name)[kept] for one in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["ToughnessTests"]) -> "ToughnessTests":
        """Several sets, end to end."""
        return cls(*(np.concatenate([getattr(p, one.name) for p in parts]) for one in fields(cls)))

    def described(self, test: int) -> str:
        """One test, for a message."""
        name = self.names[test] or self.sources[test] or f"test {test + 1}"
        return f"{name} (KJc = {self.toughness[test]:.5g} at {self.temperatures[test]:g} °C)"


class MasterCurveTable(SourceTable):
    """The table of RECA_T0."""

    content = "master_curve"


def from_tests(tests: ToughnessTests, reference_lot: str | None = None) -> MasterCurveTable:
    """A row for each test, then one with T0 for each lot."""
    lots = list(dict.fromkeys(tests.lots.tolist()))
    if "" in lots and lots[1:]:
        cause = f"{tests.described(int((tests.lots == '').argmax()))} has no LOT, and others have."
        raise BereminError(cause, "Give each test its lot.")
    if reference_lot is not None and reference_lot not in lots:
        cure = suggest(reference_lot, lots, "lots") if any(lots) else "Give LOT in ESSAI."
        raise BereminError(f"no test is of the lot {reference_lot}.", cure, ("LOT_REFE",))
    rows, outcomes = [], {}
    for lot in lots:
        with _about_lot(lot):
            own, outcomes[lot] = _of_one_lot(tests.taken(tests.lots == lot))
        rows += [row | {"LOT": lot} for row in own]
    reference = outcomes[reference_lot or lots[0]]
    columns = [
        *_TEST_COLUMNS,
        *_RESULT_COLUMNS,
        *["NOM"] * any(tests.names.tolist()),
        "NON_VERIFIE",
    ]
    if any(lots):
        columns += ["LOT", "DECALAGE", "DECALAGE_ECART_TYPE"]
    for lot, outcome in outcomes.items():
        spread = np.hypot(outcome["ECART_TYPE"], reference["ECART_TYPE"])
        outcome |= {"LOT": lot, "DECALAGE": outcome["T0_RETENU"] - reference["T0_RETENU"]}
        outcome["DECALAGE_ECART_TYPE"] = 0.0 if outcome is reference else spread
    return MasterCurveTable(columns, [*rows, *outcomes.values()])


@contextmanager
def _about_lot(lot: str) -> Iterator[None]:
    """Name a lot in the findings and the refusals that concern it."""
    start = f"in the lot {lot}, " * bool(lot)
    try:
        with collecting() as found:
            yield
    except BereminError as error:
        raise BereminError(start + error.cause, error.cure) from None
    record(
        *(replace(one, message=start + one.message, subject=lot or one.subject) for one in found)
    )


def _of_one_lot(tests: ToughnessTests) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """The rows of its tests, and that of its T0."""
    has_torn = master_curve.has_torn(tests.growths, tests.ligaments)
    censored = tests.is_stopped | (tests.toughness > tests.limits) | has_torn
    capped = np.fmin(master_curve.after_tearing(tests.toughness, has_torn, censored), tests.limits)
    if censored.all():
        raise BereminError(
            "there is no uncensored test: each was stopped, has torn, or lies past its limit.",
            "Test at a lower temperature, and check that B0 is in mm, and SY and E in MPa.",
        )
    if capped.min() <= master_curve.LEAST_TOUGHNESS:
        raise BereminError(
            f"{tests.described(int(capped.argmin()))}, or its limit, is at {capped.min():.4g}: the "
            "Master Curve has no KJc of 20 MPa√m or less.",
            "Check the value and its unit: MPa√m for KJC, kJ/m² (N/mm) for JC, MPa for E.",
        )
    adjusted = master_curve.at_reference_thickness(capped, tests.thickness)
    estimate = screened_estimate(tests.temperatures, adjusted, ~censored)
    screening, kept = estimate.screening, estimate.count
    odd = outliers(tests.temperatures[kept] - screening.screened, adjusted[kept], ~censored[kept])
    tough, brittle = ([*map(tests.described, np.flatnonzero(estimate.count)[one])] for one in odd)
    on_depth = checks.cracks_are_deep(tests.depths[estimate.count])
    on_tearing = checks.tearing_is_known(tests.growths, tests.ligaments, has_torn)
    unchecked = {
        "limit of KJc": np.isnan(tests.limits).any(),
        "crack depth": on_depth.verdict is Verdict.NOT_MADE,
        "tearing": on_tearing.verdict is Verdict.NOT_MADE,
    }
    record(
        on_depth,
        on_tearing,
        checks.limits_are_known(tests.limits),
        checks.window_settles(estimate),
        checks.enough_tests(estimate),
        checks.is_homogeneous(estimate, screening),
        checks.tests_belong(tough, brittle),
        checks.is_in_celsius(estimate.t0),
    )
    columns = (tests.temperatures, tests.toughness, tests.limits, adjusted)
    flags = (np.where(flag, "OUI", "NON") for flag in (censored, estimate.count))
    rows = [
        dict(zip(_TEST_COLUMNS, row, strict=True)) for row in zip(*columns, *flags, strict=True)
    ]
    outcome = {
        "T0": estimate.t0,
        "ECART_TYPE": estimate.deviation,
        "SOMME_POIDS": estimate.weight,
        "VALIDE": "OUI" if estimate.is_valid and not on_depth.is_doubt else "NON",
        "T0_CRIBLE": screening.screened,
        "HOMOGENE": "OUI" if screening.is_homogeneous else "NON",
        "T0_RETENU": screening.retained,
        "T0_MARGE": screening.retained + Z_85 * estimate.deviation,
        "NON_VERIFIE": ", ".join(name for name, lacks in unchecked.items() if lacks) or None,
    }
    for row, name in zip(rows, tests.names.tolist(), strict=True):
        row["NOM"] = name or None
    return rows, outcome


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

    record(checks.within_the_window(temperature, t0), checks.is_in_celsius(t0))
    if has_band and np.isnan([lowest, highest]).any():
        message = "a bound of J lies beyond the simulation or on the lower shelf"
        record(doubt(Kind.OPEN_BAND, f"{message}, so the band of T0 is open on that side."))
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


def retained_t0(table: Table) -> float:
    """The T0 to use from a table of RECA_T0, which may have been stored."""
    name = "T0_RETENU" if "T0_RETENU" in table else "T0"
    values = table.numbers(name)[np.isfinite(table.numbers(name))]
    if len(values) != 1:
        cause = f"the table {table.name or 'given'} does not hold one T0."
        raise BereminError(
            cause, "Give the whole table of a RECA_T0 of one lot, or that lot's T0_RETENU as T0."
        )
    record(*passed_on(merged(table.doubts), f"the T0 {table.name}"))
    if name == "T0" and not {"KJC", "T0"} <= table.rows[0].keys():
        message = (
            "the table has no T0_RETENU, so its T0 is taken, which may be too low if the steel"
        )
        warn(
            Kind.HOMOGENEITY, f"{message} is not homogeneous. Run RECA_T0 again, and give it whole."
        )
    return float(values[0])
