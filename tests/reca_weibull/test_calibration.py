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
    RECA_WEIBULL,
    BereminError,
    BereminWarning,
)  # fmt: skip
from tests.reca_weibull.cubes import FAILURES, LOAD, STRESSES, TIMES, calibrate, literal, predict
from tests.support.studies import (
    STEEL,
    example,
    literal_weibull_stress,
    materials,
    recorded_warnings,
    weibull,
)  # fmt: skip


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


def test_risks_of_several_materials_add_in_a_prediction(cubes):
    first, second = (
        DEFI_MATERIAU(WEIBULL=STEEL | {"M": m, "SIGM_REFE": s}) for m, s in ((22, 3300), (9, 8000))
    )
    weld = ["M10", "M11", "M12"]
    field = AFFE_MATERIAU(AFFE=[{"TOUT": "OUI", "MATER": first}, {"MAILLE": weld, "MATER": second}])
    risks = [
        (literal_weibull_stress(STRESSES[1:, cells], np.ones(12)[cells], m)[4] / scale) ** m
        for cells, m, scale in ((slice(9), 22, 3300), (slice(9, None), 9, 8000))
    ]
    assert 0.1 < risks[0] / risks[1] < 10
    (row,) = predict(cubes, field, LIST_PROBA=-np.expm1(-sum(risks))).rows
    assert row["INST"] == pytest.approx(6)
    assert "SIGMA_WEIBULL" not in row


def test_entries_on_one_result_keep_their_own_multiplier(cubes):
    entry = {"EVOL_NOLI": cubes, "CHAM_MATER": materials(), "TOUT": "OUI"}
    entries = [
        entry | {"LIST_INST_RUPT": [4, 6]},
        entry | {"LIST_INST_RUPT": [3, 5], "COEF_MULT": 50},
    ]
    table = RECA_WEIBULL(RESU=entries, LIST_PARA="SIGM_REFE")
    found = dict(zip(table["INST"], table["SIGMA_WEIBULL"], strict=True))
    assert found[4] == pytest.approx(literal(22)[3])
    assert found[5] == pytest.approx(50 ** (1 / 22) * literal(22)[4])


def cold_field(temperature):
    curve = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2800, -50, 3400])
    steel = DEFI_MATERIAU(WEIBULL_FO=STEEL | {"SIGM_REFE": curve, "SIGM_CNV": 2000})
    imposed = None if temperature is None else {"NOM_VARC": "TEMP", "VALE": temperature}
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": steel}, AFFE_VARC=imposed)


def test_calibration_does_not_scale_by_the_starting_cleavage_stress(cubes):
    table = calibrate(cubes, {"CHAM_MATER": cold_field(-100)}, LIST_PARA="SIGM_REFE")
    assert_allclose(table["SIGMA_WEIBULL"], np.interp(FAILURES, TIMES, literal(22)))


@pytest.mark.parametrize(("imposed", "entry"), [(-100, {}), (None, {"TEMPE": -100})])
def test_held_cleavage_stress_is_that_of_the_tests_temperature(cubes, imposed, entry):
    table = calibrate(
        cubes, entry | {"CHAM_MATER": cold_field(imposed)}, LIST_PARA="M", METHODE="VRAI_CHARGE"
    )
    assert table["SIGMA_U"] == pytest.approx([3100])


def test_plastic_threshold_follows_the_table_into_its_material(cubes):
    table = calibrate(
        cubes, {"CHAM_MATER": materials(SEUIL_EPSP_CUMU=0.015)}, LIST_PARA="SIGM_REFE"
    )
    stresses = weibull(cubes, materials(TABLE=table))["SIGMA_WEIBULL"]
    assert_allclose(stresses, literal(22) * (TIMES >= 3))


def test_falling_load_keeps_its_sense_and_its_band_its_order(cubes):
    falling = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, -10, 8, -80])
    entry = {"CHARGE": falling, "LIST_CHAR_RUPT": -10 * np.array(FAILURES)}
    table = calibrate(cubes, entry, NIVEAU_CONF=0.9)
    assert_allclose(table["INST"], FAILURES)
    (up,), (down,) = (
        predict(cubes, materials(TABLE=table), CHARGE=curve, LIST_PROBA=0.2).rows
        for curve in (LOAD, falling)
    )
    assert (down["CHARGE_INF"], down["CHARGE_SUP"]) == pytest.approx(
        (-up["CHARGE_SUP"], -up["CHARGE_INF"])
    )


def test_scaling_a_geometry_to_itself_has_no_uncertainty(cubes):
    field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=0.9))
    origin = {"RESULTAT": cubes, "CHAM_MATER": field, "TOUT": "OUI", "CHARGE": LOAD}
    (row,) = predict(cubes, field, CHARGE=LOAD, ORIGINE=origin | {"LIST_CHAR_RUPT": 55}).rows
    assert [row[name] for name in ("CHARGE_INF", "CHARGE", "CHARGE_SUP")] == pytest.approx([55] * 3)


def test_held_modulus_must_be_the_same_in_every_entry(cubes):
    entries = [
        {
            "EVOL_NOLI": cubes,
            "CHAM_MATER": materials(M=m),
            "TOUT": "OUI",
            "LIST_INST_RUPT": FAILURES,
        }
        for m in (20, 22)
    ]
    with pytest.raises(BereminError, match="is held, but the entries' materials give 20, 22"):
        RECA_WEIBULL(RESU=entries, LIST_PARA="SIGM_REFE")
