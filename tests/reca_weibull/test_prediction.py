"""The bands of a prediction, the risk at a load, and the risk after a proof."""

import json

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
)
from tests.reca_weibull.cubes import FAILURES, LOAD, TIMES, calibrate, literal, predict
from tests.support.studies import materials, weibull

MANY = {"NIVEAU_CONF": 0.9, "NB_TIRAGE": 10_000, "INTERVALLE": "PIVOT"}
SCALE = 3500


def stress_at(instants, modulus=22):
    return np.interp(instants, TIMES, literal(modulus))


def risk_at(instants):
    return (stress_at(instants) / SCALE) ** 22


def test_band_with_the_modulus_held_is_that_of_the_gamma_law(cubes):
    field = materials(TABLE=calibrate(cubes, LIST_PARA="SIGM_REFE", **MANY))
    (row,) = predict(cubes, field, CHARGE=LOAD, LIST_CHARGE=50).rows
    share = stress_at(5) ** 22 / (stress_at(FAILURES) ** 22).sum()
    expected = -np.expm1(-share * stats.gamma(10).ppf([0.05, 0.95]))
    assert_allclose([row["PROBA_INF"], row["PROBA_SUP"]], expected, rtol=0.015)


def test_band_with_both_free_is_that_of_lawless(cubes):
    """The law of the risk at an instant, by quadrature over m."""
    moduli, steps = np.geomspace(1, 80, 600), np.ceil(FAILURES).astype(int) - 2
    log_weights, shares = [], []
    for m in moduli:
        stresses = stress_at(FAILURES, m) / 1000
        rates = np.diff(literal(m))[steps] / stresses
        log_weights.append(np.log(m * rates * stresses**m / (stresses**m).sum()).sum() - np.log(m))
        shares.append((stress_at(3.5, m) / 1000) ** m / (stresses**m).sum())
    weights = np.exp(np.array(log_weights) - max(log_weights))

    def below(risk):
        return np.average(stats.gamma(10).cdf(risk / np.array(shares)), weights=weights)

    expected = [optimize.brentq(lambda r, q=q: below(r) - q, 1e-6, 9) for q in (0.05, 0.95)]
    field = materials(TABLE=calibrate(cubes, **MANY))
    (row,) = predict(cubes, field, LIST_INST=3.5).rows
    assert_allclose(-np.log1p([-row["PROBA_INF"], -row["PROBA_SUP"]]), expected, rtol=0.015)
    # The same bounds, read the other way.
    low, high = predict(cubes, field, LIST_PROBA=[row["PROBA_INF"], row["PROBA_SUP"]]).rows
    assert [low["INST_SUP"], high["INST_INF"]] == pytest.approx([3.5, 3.5], rel=1e-3)


def test_band_with_the_cleavage_stress_held_follows_the_likelihood(cubes):
    moduli, steps = np.geomspace(3, 40, 4000), np.ceil(FAILURES).astype(int) - 2
    laws = [stats.weibull_min(m, scale=5000) for m in moduli]
    log_weights = np.array(
        [
            (law.logpdf(stress_at(FAILURES, m)) + np.log(np.diff(literal(m))[steps])).sum()
            for m, law in zip(moduli, laws, strict=True)
        ]
    )
    chances = [law.cdf(stress_at(4, m)) for m, law in zip(moduli, laws, strict=True)]
    expected = np.quantile(
        chances,
        [0.05, 0.95],
        weights=np.exp(log_weights - log_weights.max()),
        method="inverted_cdf",
    )
    entry = {"CHAM_MATER": materials(SIGM_REFE=5000)}
    table = calibrate(cubes, entry, LIST_PARA="M", METHODE="VRAI_CHARGE", NIVEAU_CONF=0.9)
    (row,) = predict(cubes, materials(TABLE=table), LIST_INST=4).rows
    assert_allclose([row["PROBA_INF"], row["PROBA_SUP"]], expected, rtol=0.01)


def test_band_past_a_peak_of_the_load_reaches_the_peak(cubes):
    field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=0.9))
    (instants,) = predict(cubes, field, LIST_PROBA=0.5).rows
    peaked = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 0, instants["INST"] + 0.05, 60, 8, 59])
    (row,) = predict(cubes, field, CHARGE=peaked, LIST_PROBA=0.5).rows
    assert (row["CHARGE_INF"], row["CHARGE_SUP"]) == pytest.approx(
        (peaked(instants["INST_INF"]), 60)
    )


def test_bound_past_the_last_step_is_empty(cubes):
    field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=0.9))
    with pytest.warns(BereminWarning, match="reaches beyond"):
        (row,) = predict(cubes, field, CHARGE=LOAD, LIST_PROBA=0.96).rows
    assert row["CHARGE_INF"] < row["CHARGE"]
    assert "CHARGE_SUP" not in row


def test_estimate_outside_its_band(cubes, tmp_path):
    IMPR_TABLE(TABLE=calibrate(cubes, NIVEAU_CONF=0.9), FICHIER=tmp_path / "a.json")
    stored = json.loads((tmp_path / "a.json").read_text())
    stored["TABLE"][-1]["SIGMA_U"] *= 0.85
    (tmp_path / "a.json").write_text(json.dumps(stored))
    field = materials(TABLE=LIRE_TABLE(FICHIER=tmp_path / "a.json"))
    for question in ({"LIST_PROBA": 0.5}, {"LIST_INST": 5}):
        with pytest.warns(BereminWarning, match="outside its own band"):
            predict(cubes, field, **question)


def test_calibration_stored_as_json_keeps_its_bands(cubes, tmp_path):
    entry = {"EVOL_NOLI": cubes, "CHAM_MATER": materials(), "TOUT": "OUI"}
    entries = [
        entry | {"TEMPE": t, "LIST_INST_RUPT": np.array(FAILURES) + t / 200} for t in (-50, -150)
    ]
    table = RECA_WEIBULL(RESU=entries, NIVEAU_CONF=0.8)

    def answer(calibration):
        steel = {"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL={"TABLE": calibration})}
        field = AFFE_MATERIAU(AFFE=steel, AFFE_VARC={"NOM_VARC": "TEMP", "VALE": -50})
        (row,) = predict(cubes, field, LIST_PROBA=0.2).rows
        return [row[name] for name in ("INST_INF", "INST", "INST_SUP")]

    IMPR_TABLE(TABLE=table, FICHIER=tmp_path / "a.json")
    stored = LIRE_TABLE(FICHIER=tmp_path / "a.json")
    assert stored.rows == table.rows
    assert answer(stored) == answer(table)
    IMPR_TABLE(TABLE=stored, FICHIER=tmp_path / "b.json", FILTRE={"NOM_PARA": "TEMP", "VALE": -50})
    assert answer(LIRE_TABLE(FICHIER=tmp_path / "b.json")) == pytest.approx(answer(table))
    (tmp_path / "a.json").write_text((tmp_path / "a.json").read_text().replace('"M": [', '"M": [-'))
    with pytest.raises(BereminError, match="damaged: its TIRAGES"):
        LIRE_TABLE(FICHIER=tmp_path / "a.json")


def test_risk_at_a_load(cubes):
    table = predict(cubes, materials(SIGM_REFE=SCALE), CHARGE=LOAD, LIST_CHARGE=[35, 62])
    assert_allclose(table["INST"], [3.5, 6.2])
    assert_allclose(table["SIGMA_WEIBULL"], stress_at([3.5, 6.2]))
    assert_allclose(table["PROBA_WEIBULL"], -np.expm1(-risk_at([3.5, 6.2])))


def test_risk_after_a_proof(cubes):
    field = materials(SIGM_REFE=SCALE)
    expected = -np.expm1(-(risk_at(TIMES) - risk_at(5.5)).clip(min=0))
    assert_allclose(weibull(cubes, field, INST_EPREUVE=5.5)["PROBA_WEIBULL"], expected)
    assert_allclose(
        predict(cubes, field, INST_EPREUVE=5.5, LIST_INST=TIMES)["PROBA_WEIBULL"], expected
    )
    (row,) = predict(cubes, field, INST_EPREUVE=5.5, LIST_PROBA=expected[5]).rows
    assert (row["INST"], row["SIGMA_WEIBULL"]) == pytest.approx((6, stress_at(6)))


def test_band_after_a_proof(cubes):
    field = materials(TABLE=calibrate(cubes, LIST_PARA="SIGM_REFE", **MANY))
    (row,) = predict(cubes, field, INST_EPREUVE=5.5, LIST_INST=6).rows
    share = (stress_at(6) ** 22 - stress_at(5.5) ** 22) / (stress_at(FAILURES) ** 22).sum()
    assert row["PROBA_SUP"] == pytest.approx(-np.expm1(-share * stats.gamma(10).ppf(0.95)), 0.015)
    (back,) = predict(cubes, field, INST_EPREUVE=5.5, LIST_PROBA=row["PROBA_SUP"]).rows
    assert back["INST_INF"] == pytest.approx(6, 1e-4)


def test_load_after_a_proof_is_where_the_curve_rises_through_it(cubes):
    reloaded = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 0, 4, 60, 6, 20, 8, 80])
    table = predict(cubes, materials(), CHARGE=reloaded, INST_EPREUVE=4, LIST_CHARGE=[50, 80])
    assert_allclose(table["INST"], [7, 8])


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"CHARGE": LOAD, "LIST_CHARGE": 90}, "LIST_CHARGE: the load 90 .* from 10 to 80"),
        ({"LIST_INST": 9}, "instant 9 .* from 1 to 8"),
        ({"LIST_CHARGE": 50}, "needs CHARGE"),
        ({"LIST_PROBA": 0.5, "INST_EPREUVE": 8.5}, "INST_EPREUVE: the instant 8.5 .* from 1 to 8"),
        ({"CHARGE": LOAD, "LIST_CHARGE": 30, "INST_EPREUVE": 5}, "never rises .* from 50 to 80"),
    ],
)
def test_refusals(cubes, keywords, cause):
    with pytest.raises(BereminError, match=cause):
        predict(cubes, materials(), **keywords)


def test_known_bands(cli, shared):
    def rows(name):
        return json.loads(cli("run", shared / f"inputs/doubts/{name}.yaml", "--json").out)["LOADS"]

    (row,) = rows("band_on_one_crack")
    assert (row["CHARGE_INF"], row["CHARGE_SUP"]) == pytest.approx((15.8, 22.6), rel=0.05)
    assert all(
        r["CHARGE_INF"] <= r["CHARGE"] <= r["CHARGE_SUP"] for r in rows("band_past_the_peak")
    )
