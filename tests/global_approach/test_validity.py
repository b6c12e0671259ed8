"""When a T0 is valid: crack depth, tearing, and batches. The tests are simulated."""

import numpy as np
import pytest

import beremin
from beremin import RECA_T0, BereminError, BereminWarning
from reca_weibull import reference_temperature
from tests.support.studies import recorded_warnings

VALUES = np.array([70.0, 84, 92, 99, 106, 113, 122, 131])
TESTS = {"TEMPE": -60, "KJC": VALUES, "B": 25.4, "W": 50, "A0": 25, "SY": 550, "E": 210_000}


def t0_at_one_temperature(values, cleaved, temperature=-60):
    """At one temperature the likelihood's maximum has a closed form."""
    scale = (((np.array(values) - 20) ** 4).sum() / cleaved) ** 0.25
    return temperature - np.log((scale - 11) / 76.7) / 0.019


@pytest.mark.parametrize(("crack", "valid"), [(5, 0), (22.2, 0), (22.3, 1), (27.7, 1), (27.8, 0)])
def test_a_crack_outside_the_range_makes_t0_invalid(crack, valid):
    with recorded_warnings() as warnings:
        found = RECA_T0(ESSAI=TESTS | {"A0": [crack, *[25] * 7]}).rows[-1]
    assert found["VALIDE"] == ("OUI" if valid else "NON")
    assert ["a/W" in text for text in warnings] == [True] * (not valid)


def test_what_was_not_checked_stands_beside_the_verdict(tmp_path):
    with beremin.report_to(tmp_path / "a.html"):
        found = RECA_T0(ESSAI=TESTS | {"W": None, "A0": None, "B0": 25}).rows[-1]
    assert found["NON_VERIFIE"] == "crack depth, tearing"
    assert "(not checked: crack depth, tearing)" in (tmp_path / "a.html").read_text()
    assert "NON_VERIFIE" not in RECA_T0(ESSAI=TESTS | {"DA": 0}).rows[-1]


@pytest.mark.parametrize(("width", "limit"), [(50, 1.0), (30, 0.75)])
def test_a_torn_test_is_censored_at_the_highest_sound_one(width, limit):
    growths = [0, 0, limit + 0.01, 0, 0, 0, limit, limit + 0.01]
    table = RECA_T0(ESSAI=TESTS | {"DA": growths, "W": width, "A0": width / 2})
    assert np.flatnonzero(table["CENSURE"] == "OUI").tolist() == [2, 7]
    assert table["T0"] == pytest.approx(t0_at_one_temperature([*VALUES[:7], 122], 6))


def test_the_yield_stress_and_the_modulus_may_depend_on_temperature():
    stress, young = (
        beremin.DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-100, cold, 0, warm])
        for cold, warm in ((600, 500), (215_000, 205_000))
    )
    table = RECA_T0(ESSAI=TESTS | {"SY": stress, "E": young})
    assert table["KJC_LIMITE"] == pytest.approx([(211 * 25 * 560 / (30 * 0.91)) ** 0.5] * 8)


def test_each_lot_has_its_t0_and_its_shift(tmp_path):
    blocks = [TESTS | {"LOT": "irradiated", "TEMPE": 10}, TESTS | {"LOT": "new"}]
    with beremin.report_to(tmp_path / "a.html"):
        table = RECA_T0(ESSAI=blocks, LOT_REFE="new")
    lots = table.part("T0")
    assert lots["LOT"].tolist() == ["irradiated", "new"]
    assert lots["T0"] == pytest.approx([t0_at_one_temperature(VALUES, 8, at) for at in (10, -60)])
    assert lots["DECALAGE"] == pytest.approx([70, 0])
    assert lots["DECALAGE_ECART_TYPE"][0] == pytest.approx((2 * (18**2 / 8 + 16)) ** 0.5)
    assert "shift is +70.0" in (tmp_path / "a.html").read_text()
    with pytest.raises(BereminError, match=r"LOT_REFE.*lot old"):
        RECA_T0(ESSAI=blocks, LOT_REFE="old")


def test_the_array_function_screens_too():
    values = [45, 48, 50, 52, 55, 58, 60, 63, 66, 190]
    with pytest.warns(BereminWarning, match="not homogeneous"):
        estimate = reference_temperature(-60, values, 25.4)
    assert estimate.t0 == pytest.approx(t0_at_one_temperature(values, 10))
    assert not estimate.is_homogeneous
    assert estimate.retained > estimate.t0 + 30
