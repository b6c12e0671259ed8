"""CALC_J and flow curves on what a testing machine writes. The records are simulated."""

import numpy as np
import pytest

import beremin
from beremin import BereminError
from global_approach.specimens.material import tabulated
from tests.support.studies import recorded_warnings

COMPACT = {"EPROUVETTE": "CT", "W": 50, "A0": 25, "B": 25, "E": 182_000}
# At a/W = 0.5, ASTM E1820 tabulates f = 9.66, and gives C·B·E' = 36.98 and η = 2.261.
COMPLIANCE, YIELD, PEAK, PLASTIC = 36.98 / (25 * 2e5), 3e4, 5e4, 0.4
# The plastic opening grows as (P - YIELD)², so its work is ∫P dv in closed form.
WORK = PLASTIC * (YIELD + 2 * (PEAK - YIELD) / 3)
LAST_J = (PEAK * 9.66) ** 2 / (25**2 * 50 * 2e5) + 2.261 * WORK / 25**2


def last_j(offset=0.0, noise=0.0, toe=0.0, machine=0.0, start=0.0, seed=0, **more):
    forces = np.linspace(start, PEAK, 600)
    openings = (COMPLIANCE + machine) * forces + offset + toe * np.minimum(forces / 4000, 1)
    openings += PLASTIC * ((forces - YIELD).clip(0) / (PEAK - YIELD)) ** 2
    random = np.random.default_rng(seed)
    force, opening = (
        beremin.DEFI_FONCTION(NOM_PARA="INST", ABSCISSE=np.arange(600), ORDONNEE=values)
        for values in (
            forces + random.normal(0, 2e4 * noise, 600),
            openings + random.normal(0, noise, 600),
        )
    )
    return beremin.CALC_J(**COMPACT, FORCE=force, DEPLACEMENT=opening, **more).ordinates[-1]


@pytest.mark.parametrize(
    "flaws",
    [
        {},
        {"offset": 0.002, "start": 1500},
        {"offset": -0.002, "start": 1500},
        {"offset": -1.5},
        {"toe": 0.03},
        {"toe": 0.03, "PLAGE_ELAS": [8000, 25000]},
        *({"noise": 1e-3, "toe": 0.02, "offset": 0.01, "seed": seed} for seed in range(5)),
    ],
)
def test_a_toe_an_offset_and_noise_do_not_move_j(flaws):
    with recorded_warnings() as warnings:
        assert last_j(**flaws) == pytest.approx(LAST_J, 0.02)
    assert not warnings


def test_a_crossheads_travel_gives_the_right_j_and_is_told_so():
    with recorded_warnings() as warnings:
        assert last_j(machine=COMPLIANCE, offset=0.1) == pytest.approx(LAST_J, 0.02)
    assert ["crosshead" in text and "J is right" in text for text in warnings] == [True]


def test_an_elastic_range_with_no_points_is_refused():
    with pytest.raises(BereminError, match=r"PLAGE_ELAS.*no rising line"):
        last_j(PLAGE_ELAS=[5, 20])


def curve(strains, stresses):
    return beremin.DEFI_FONCTION(
        NOM_PARA="EPSP", ABSCISSE=strains, ORDONNEE=stresses, PROL_DROITE="LINEAIRE"
    )


def test_a_curve_is_prolonged_by_its_trend_and_not_by_its_last_two_points():
    strains = np.linspace(0, 0.1, 101)
    stresses = 500 + 1000 * strains + 0.45 * (-1) ** np.arange(101)
    steel = tabulated(2e5, 0.3, curve(strains, stresses))
    assert np.interp(1, steel.strains, steel.stresses) == pytest.approx(1500, 1e-3)


@pytest.mark.parametrize("exponent", [0.1, 0.3, 0.5])
def test_a_strain_in_per_cent_warns_and_a_fraction_does_not(exponent):
    strains = np.append(0, np.geomspace(1e-3, 1.5, 30))
    for unit in (1, 100):
        with recorded_warnings() as warnings:
            tabulated(2e5, 0.3, curve(unit * strains, 430 + 640 * strains**exponent))
        assert ["per cent" in text for text in warnings] == [True] * (unit == 100)


def test_a_column_in_per_cent_is_converted(tmp_path):
    (tmp_path / "a.csv").write_text("p (%),stress\n0,500\n10,700\n50,900\n")
    table = beremin.LIRE_TABLE(FICHIER=tmp_path / "a.csv")
    found = beremin.RECU_FONCTION(TABLE=table, PARA_X="p (%)", PARA_Y="stress", NOM_PARA="EPSP")
    assert found.abscissas == (0, 0.1, 0.5)


def test_total_strain_is_refused_and_the_cure_works():
    strains = np.append(np.linspace(0, 0.002, 9), [0.01, 0.1])
    stresses = np.append(25 + 2e5 * strains[:9], [480, 650])
    with pytest.raises(BereminError, match="total strain"):
        tabulated(2e5, 0.3, curve(strains, stresses))
    plastic = (strains - (stresses - 25) / 2e5)[8:].round(9)
    assert tabulated(2e5, 0.3, curve(plastic, stresses[8:])).yield_stress == pytest.approx(425)


# C·B·E' at a/W = 0.5, by the fits of ASTM E1820. Grooves to 0.6 B leave an effective B of 0.84 B.
@pytest.mark.parametrize(
    ("keywords", "known"),
    [
        ({}, 36.98),
        ({"BN": 15}, 36.98 / 0.84),
        ({"MESURE": "FACE"}, 54.76),
        ({"EPROUVETTE": "SENB"}, 56.1),
    ],
)
def test_the_known_compliance_of_each_gauge(keywords, known):
    force, opening = (
        beremin.DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 1, last]) for last in (25 * 2e5, known)
    )
    (found,) = beremin.CALC_J(**COMPACT | keywords, FORCE=force, DEPLACEMENT=opening).findings
    assert found.value == pytest.approx(1, 2e-3)
