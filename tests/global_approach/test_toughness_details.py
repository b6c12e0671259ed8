"""Poisson's ratio, and a record that stiffens."""

import numpy as np
import pytest

from beremin import (
    CALC_J,
    DEFI_FONCTION,
    RECA_T0,
)


def test_limit_and_toughness_take_poissons_ratio():
    tests = {"TEMPE": -60, "JC": [30, 40, 50], "B": 25, "B0": 25, "SY": 600, "E": 200000, "NU": 0.2}
    table = RECA_T0(ESSAI=tests)
    assert table["KJC"] == pytest.approx(np.sqrt(np.array([30, 40, 50]) * 200 / 0.96))
    assert table["KJC_LIMITE"] == pytest.approx([np.sqrt(200 * 25 * 600 / 30 / 0.96)] * 3)


def test_record_that_stiffens_has_no_plastic_work():
    force, opening = (
        DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 1, first, 2, last])
        for first, last in ((1e4, 3e4), (0.1, 0.2))
    )
    j = CALC_J(EPROUVETTE="CT", FORCE=force, DEPLACEMENT=opening, W=50, A0=25, B=25, E=210000)
    # f(0.5) = 9.659, as ASTM E399 tabulates it.
    assert j(2) == pytest.approx((3e4 * 9.659 / 25) ** 2 / 50 * 0.91 / 210000, rel=1e-4)
