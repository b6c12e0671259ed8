"""CALC_J and RECA_T0."""

from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from beremin import (
    CALC_J,
    DEFI_FONCTION,
    IMPR_TABLE,
    LIRE_TABLE,
    RECA_T0,
    BereminError,
    BereminWarning,
    Table,
)
from tests.support.studies import recorded_warnings

SPECIMEN = {"EPROUVETTE": "CT", "W": 50, "A0": 25, "B": 25, "E": 182_000}
STEEL = {"B": 25.4, "B0": 1000, "SY": 600, "E": 207_000}


def history(*values):
    return DEFI_FONCTION(NOM_PARA="INST", ABSCISSE=range(1, len(values) + 1), ORDONNEE=values)


def j_of(forces=(1e4, 2e4, 2e4), displacements=(0.1, 0.2, 0.7), **changes):
    """Elastic up to 20 kN, then 10 J of plastic work."""
    curves = {"FORCE": history(*forces), "DEPLACEMENT": history(*displacements)}
    return np.array(CALC_J(**SPECIMEN | curves | changes).ordinates)


# f(0.5) is 9.66 for CT and 2.66 × 4 for SENB in the tables of ASTM E399.
@pytest.mark.parametrize(
    ("changes", "shape_factor", "eta"),
    [
        ({}, 9.66, 2.261),
        ({"BN": 20}, 9.66, 2.261),
        ({"ETA": 1.5}, 9.66, 1.5),
        ({"EPROUVETTE": "SENB"}, 10.65, 1.9),
        ({"EPROUVETTE": "SENB", "MESURE": "CMOD", "PORTEE": 100}, 5.325, 2.67675 / 2),
    ],
)
def test_j_of_a_perfectly_plastic_record(changes, shape_factor, eta):
    with recorded_warnings() as texts:
        values = j_of(**changes)
    net = changes.get("BN", 25)
    elastic = (2e4 * shape_factor) ** 2 / (25 * net * 50) / 200_000
    assert_allclose(values[:2], [elastic / 4, elastic], rtol=3e-4)
    assert values[2] - values[1] == pytest.approx(eta * 1e4 / (net * 25))
    # The record is made up, so its slope need not be this specimen's.
    others = [text for text in texts if "first slope" not in text]
    assert len(others) == (changes.get("PORTEE", 200) < 150) and all("PORTEE" in t for t in others)


def test_signs_of_the_record_do_not_matter():
    assert_allclose(j_of((-1e4, -2e4, -2e4)), j_of())
    assert_allclose(j_of(displacements=(-0.1, -0.2, -0.7)), j_of())


def test_bad_specimens():
    for changes, words in (
        ({"A0": 51}, "longer than W"),
        ({"BN": 26}, "net thickness"),
        ({"MESURE": "CMOD"}, "SENB"),
        ({"forces": (0, 0, 0)}, "is 0"),
    ):
        with pytest.raises(BereminError, match=words):
            j_of(**changes)
    for changes, words in (
        ({"A0": 10}, "outside 0.45"),
        ({"displacements": (0.1, 0.22, 1)}, "elastic"),
    ):
        with pytest.warns(BereminWarning, match=words):
            j_of(**changes)


def simulated(random, temperatures, t0=-70, thickness=25.4):
    scales = 11 + 76.7 * np.exp(0.019 * (np.array(temperatures) - t0))
    return 20 + scales * random.weibull(4, len(temperatures)) * (25.4 / thickness) ** 0.25


def t0_of(temperatures, toughness, **changes):
    return RECA_T0(ESSAI=STEEL | {"TEMPE": temperatures, "KJC": toughness} | changes)


@pytest.mark.parametrize("seed", range(5))
def test_t0_maximises_the_likelihood(seed):
    temperatures = np.repeat([-95.0, -70, -50], 5)
    toughness = simulated(np.random.default_rng(seed), temperatures, thickness=10)
    stopped = np.arange(15) == 2
    table = t0_of(temperatures, toughness, B=10, B0=5, CENSURE=np.where(stopped, "OUI", "NON"))
    limit = np.sqrt(207_000 * 5 * 600 / (30 * 0.91) / 1000)
    cleaved = ~stopped & (toughness <= limit)
    excess = (np.minimum(toughness, limit) - 20) * (10 / 25.4) ** 0.25

    def cost(t0):
        scales = 11 + 76.7 * np.exp(0.019 * (temperatures - t0))
        return (4 * cleaved * np.log(scales) + (excess / scales) ** 4).sum()

    assert table["T0"] == pytest.approx(minimize_scalar(cost, (-100, -40), tol=1e-12).x, abs=1e-4)
    assert (table["CENSURE"] == "NON").tolist() == cleaved.tolist()
    assert_allclose(table["KJC_LIMITE"], limit)


def test_simulated_sets_give_back_their_t0():
    random, temperatures = np.random.default_rng(0), np.repeat([-90.0, -70, -50], 4)
    tables = [t0_of(temperatures, simulated(random, temperatures)) for _ in range(200)]
    found = np.array([table["T0"][0] for table in tables])
    # The standard's deviation adds 4 °C for the errors of a real test.
    sampling = np.sqrt(np.mean([table["ECART_TYPE"][0] ** 2 - 16 for table in tables]))
    assert found.mean() == pytest.approx(-70, abs=1.5)
    assert found.std() == pytest.approx(sampling, 0.2)


@pytest.mark.parametrize(
    ("below_t0", "divisor", "beta"),
    [(0, 6, 18), (13, 6, 18), (16, 7, 18.8), (34, 7, 18.8), (36, 8, 20.1)],
)
def test_weights_and_validity(below_t0, divisor, beta):
    toughness = 31 + 76.7 * np.exp(-0.019 * below_t0)
    with recorded_warnings() as texts:
        enough = t0_of(-60, [toughness] * divisor)
    assert (enough["SOMME_POIDS"], enough["VALIDE"], texts) == (1, "OUI", [])
    assert enough["T0"] == pytest.approx(below_t0 - 60)
    assert enough["ECART_TYPE"] == pytest.approx(np.sqrt(beta**2 / divisor + 16))
    with pytest.warns(BereminWarning, match="too few tests"):
        assert t0_of(-60, [toughness] * (divisor - 1))["VALIDE"] == "NON"


def test_window_leaves_tests_out_and_may_cycle():
    table = t0_of([-60] * 6 + [-120], [107.7] * 6 + [60])
    assert (table["T0"], table["RETENU"].tolist()) == (pytest.approx(-60), ["OUI"] * 6 + ["NON"])
    # With the warm test T0 falls until that test is outside the window; without, it is inside.
    with pytest.warns(BereminWarning, match="cycle"):
        assert t0_of([-60] * 6 + [-11], [107.7] * 6 + [330])["T0"] == pytest.approx(-60)


def test_j_and_several_blocks():
    j = 1000 * 107.7**2 * 0.91 / 207_000
    blocks = [STEEL | {"TEMPE": -60, "JC": [j] * 3}, STEEL | {"TEMPE": -60, "KJC": [107.7] * 3}]
    assert RECA_T0(ESSAI=blocks)["T0"] == pytest.approx(-60)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"CENSURE": "OUI"}, "no uncensored test"),
        ({"KJC": [100, 20]}, "20 MPa√m or less"),
        ({"KJC": [21, 22]}, "lower shelf"),
        ({"KJC": [45, 46]}, "no uncensored test lies within 50"),
        ({"B": [25, 25, 25]}, "2 values are given for 3 tests"),
        ({"B": {"TABLE": Table(["b"], [{"b": 25}, {}]), "NOM_PARA": "b"}}, "row 2 has no b"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(BereminError, match=words):
        t0_of(-60, [90, 110], **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"B": 1}, "thickness B = 1 looks to be in another unit"),
        (
            {"KJC": [3000] * 5 + [100], "TEMPE": [-60] * 5 + [-140], "B0": 25},
            "toughness KJC = 3000",
        ),
        ({"SY": None}, "limit on KJc was not checked"),
    ],
)
def test_warnings(changes, words):
    with pytest.warns(BereminWarning, match=words), suppress(BereminError):
        t0_of(-60, [107.7] * 6, **changes)


def test_prediction_gives_t0_with_its_band_and_its_doubts(tmp_path):
    loads = 1000 * np.array([100, 30 + 70 / np.e, 30 + 70 * np.e]) ** 2 * 0.91 / 207_000
    row = dict(zip(("CHARGE", "CHARGE_INF", "CHARGE_SUP"), loads, strict=True))
    row |= {"PROBA_WEIBULL": 0.5, "ECART_MAILLAGE": 0.2}
    IMPR_TABLE(TABLE=Table(list(row), [row]), FICHIER=tmp_path / "median.csv")
    block = {
        "TABLE": LIRE_TABLE(FICHIER=tmp_path / "median.csv"),
        "TEMPE": -40,
        "B": 25.4,
        "E": 207_000,
    }
    with pytest.warns(BereminWarning, match="the mesh does not resolve"):
        table = RECA_T0(PREDICTION=block)
    found = [table[name][0] for name in ("T0", "T0_INF", "T0_SUP")]
    assert_allclose(found, [-40, -40 - 1 / 0.019, -40 + 1 / 0.019])
    for changes, words in (({"CHARGE": 3.0}, "always above 30"), ({"PROBA_WEIBULL": 0.4}, "0.5")):
        with pytest.raises(BereminError, match=words):
            RECA_T0(PREDICTION=block | {"TABLE": Table(list(row), [row | changes])})
