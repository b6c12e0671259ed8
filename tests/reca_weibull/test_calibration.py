"""RECA_WEIBULL and POST_WEIBULL on results, against literal sums and SciPy's solvers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    IMPR_TABLE,
    LIRE_TABLE,
    POST_WEIBULL,
    RECA_WEIBULL,
    BereminError,
    BereminWarning,
)  # fmt: skip
from tests.support.studies import (
    example,
    literal_weibull_stress,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
)  # fmt: skip

# Twelve unit cubes over eight steps: elastic at the first, then loaded at their own rates.
TIMES = np.arange(1.0, 9)
STRESSES = 1000 + np.outer(TIMES, np.linspace(60, 170, 12))
YIELDS = np.outer(TIMES - 1, np.full(12, 0.01))
FAILURES = [3.1, 4.4, 4.9, 5.2, 5.6, 5.9, 6.3, 6.6, 7.1, 7.4]
LOAD = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 8, 80])


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))


def literal(modulus):
    return literal_weibull_stress(STRESSES * (YIELDS > 0), np.ones(12), modulus)


def calibrate(result, entry=(), **keywords):
    lists = {} if "LIST_CHAR_RUPT" in entry else {"LIST_INST_RUPT": FAILURES}
    block = {"EVOL_NOLI": result, "CHAM_MATER": materials(), "TOUT": "OUI", **lists, **dict(entry)}
    return RECA_WEIBULL(RESU=block, **{"INCO_GLOB_RELA": 1e-9, **keywords})


def predict(result, field, **keywords):
    return POST_WEIBULL(RESULTAT=result, CHAM_MATER=field, TOUT="OUI", **keywords)


@pytest.mark.parametrize("unbiasing", [1, 0.859])
def test_answer_is_the_fixed_point(cubes, unbiasing):
    law = calibrate(cubes, CORR_BIAIS=unbiasing != 1).rows[-1]
    modulus, _, scale = stats.weibull_min.fit(np.interp(FAILURES, TIMES, literal(law["M"])), floc=0)
    assert_allclose([law["M"], law["SIGMA_U"]], [unbiasing * modulus, scale], rtol=1e-5)


def test_likelihood_of_the_loads_is_at_its_maximum(cubes):
    def cost(logs):
        (modulus, scale), stresses = np.exp(logs), literal(np.exp(logs[0]))
        slopes = np.diff(stresses)[np.ceil(FAILURES).astype(int) - 2]
        law = stats.weibull_min(modulus, scale=scale)
        broken = law.logpdf(np.interp(FAILURES, TIMES, stresses)) + np.log(slopes)
        return -broken.sum() - law.logsf(stresses[-1])

    best = optimize.minimize(cost, np.log([12, 4000]), method="Nelder-Mead", tol=1e-11)
    law = calibrate(cubes, {"LIST_INST_CENS": 8}, METHODE="VRAI_CHARGE").rows[-1]
    assert_allclose([law["M"], law["SIGMA_U"]], np.exp(best.x), rtol=1e-6)


def test_failures_given_by_load(cubes):
    table = calibrate(cubes, {"CHARGE": LOAD, "LIST_CHAR_RUPT": 10 * np.array(FAILURES)})
    assert_allclose(table["INST"], FAILURES)
    assert_allclose(table["SIGMA_WEIBULL"], np.interp(FAILURES, TIMES, literal(table["M"][0])))


@pytest.mark.parametrize(
    ("entry", "keywords", "cause"),
    [
        ({"LIST_INST_RUPT": [4, 5, 9]}, {}, "instant 9 .* runs from 1 to 8"),
        ({"LIST_INST_RUPT": [1, 4, 5]}, {}, "σW is 0 at instant 1"),
        ({"CHARGE": LOAD, "LIST_CHAR_RUPT": [40, 81]}, {}, "load 81 .* beyond the curve"),
        ({}, {"ITER_GLOB_MAXI": 1}, "(?s)iteration 1: m = .*VRAI_CHARGE"),
    ],
)
def test_refusals(cubes, entry, keywords, cause):
    with pytest.raises(BereminError, match=cause):
        calibrate(cubes, entry, **keywords)


def test_test_that_is_not_isothermal_is_refused(cubes):
    curve = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[0, 2000, 100, 3000])
    steel = DEFI_MATERIAU(
        WEIBULL_FO={"M": 20, "VOLU_REFE": 1, "SIGM_REFE": curve, "SIGM_CNV": 2000}
    )
    field = AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": steel}, AFFE_VARC={"NOM_VARC": "TEMP", "EVOL": LOAD}
    )
    with pytest.raises(BereminError, match="isothermal tests only"):
        calibrate(cubes, {"CHAM_MATER": field})


def test_pivots_on_a_result_get_a_warning(cubes):
    with pytest.warns(BereminWarning, match="PIVOT holds σW fixed"):
        calibrate(cubes, NIVEAU_CONF=0.9, INTERVALLE="PIVOT")


def test_load_at_a_probability_and_none_beyond_the_result(cubes):
    field = materials(SIGM_REFE=3700)
    with pytest.warns(BereminWarning, match="0.999999 is never reached"):
        reached, never = predict(cubes, field, CHARGE=LOAD, LIST_PROBA=[0.05, 0.999999]).rows
    level = stats.weibull_min(22, scale=3700).ppf(0.05)
    assert reached["CHARGE"] == pytest.approx(10 * np.interp(level, literal(22), TIMES))
    assert "CHARGE" not in never


def test_scaling_to_a_thicker_part(cubes):
    origin = {"RESULTAT": cubes, "CHAM_MATER": materials(), "TOUT": "OUI", "CHARGE": LOAD}
    table = predict(
        cubes, materials(), COEF_MULT=8, CHARGE=LOAD, ORIGINE=origin | {"LIST_CHAR_RUPT": 65}
    )
    level = np.interp(6.5, TIMES, literal(22))
    assert table["CHARGE"] == pytest.approx(
        10 * np.interp(level, 8 ** (1 / 22) * literal(22), TIMES)
    )


def test_band_holds_the_prediction_and_widens_with_the_level(cubes):
    bands = []
    for level in (0.5, 0.9):
        field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=level))
        bands += predict(cubes, field, CHARGE=LOAD, LIST_PROBA=0.2).rows
    narrow, wide = bands
    loads = [
        wide["CHARGE_INF"],
        narrow["CHARGE_INF"],
        wide["CHARGE"],
        narrow["CHARGE_SUP"],
        wide["CHARGE_SUP"],
    ]
    assert (np.diff(loads) > 0).all()


def test_material_of_two_temperatures_predicts_at_each(cubes):
    entry = {"EVOL_NOLI": cubes, "CHAM_MATER": materials(), "TOUT": "OUI"}
    colder = entry | {"TEMPE": -150, "LIST_INST_RUPT": np.array(FAILURES) - 1}
    table = RECA_WEIBULL(
        RESU=[entry | {"TEMPE": -50, "LIST_INST_RUPT": FAILURES}, colder], NIVEAU_CONF=0.9
    )
    steel = {"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL={"TABLE": table})}
    (modulus, _), scales = table["M"], table["SIGMA_U"]
    for temperature, scale in ((-150, scales[0]), (-100, scales.mean()), (-50, scales[1])):
        field = AFFE_MATERIAU(AFFE=steel, AFFE_VARC={"NOM_VARC": "TEMP", "VALE": temperature})
        (row,) = predict(cubes, field, LIST_PROBA=1 - np.exp(-1)).rows
        assert row["INST"] == pytest.approx(np.interp(scale, literal(modulus), TIMES))
        assert row["INST_INF"] < row["INST"] < row["INST_SUP"]


def test_stored_calibration_keeps_its_options(cubes, tmp_path):
    table = calibrate(cubes, PLASTICITE="SANS")
    IMPR_TABLE(TABLE=table, FICHIER=tmp_path / "steel.csv")
    field = materials(TABLE=LIRE_TABLE(FICHIER=tmp_path / "steel.csv"))
    with recorded_warnings() as said:
        (row,) = predict(cubes, field, LIST_PROBA=0.5).rows
    assert row["SIGMA_WEIBULL"] == pytest.approx(
        table["SIGMA_U"][0] * np.log(2) ** (1 / table["M"][0])
    )
    assert said == []
    with pytest.warns(BereminWarning, match="identified with PLASTICITE: SANS"):
        predict(cubes, field, LIST_PROBA=0.5, PLASTICITE="ACTIVE")


def test_one_cracked_geometry_does_not_determine_the_modulus():
    failures = [3.7, 4.32, 5.4, 5.83, 6.59, 6.74, 4.47, 4.05, 5.38, 5.55, 7.18, 4.92]
    entry = {"COEF_MULT": 50, "LIST_INST_RUPT": failures}
    with pytest.warns(BereminWarning, match="do not determine m.*second geometry"):
        calibrate(example("ssy", "D_PLAN"), entry)
