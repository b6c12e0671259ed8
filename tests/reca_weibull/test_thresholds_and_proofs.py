"""Thresholds and proof loads, with the other features."""

import numpy as np
import pytest

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    LIRE_RESU,
    POST_BEREMIN,
    POST_BORDET,
)
from catalogs.errors import BereminError
from post_elem_weibull.formulas import past_threshold
from tests.reca_weibull.cubes import STRESSES, YIELDS, calibrate, predict
from tests.support.studies import (
    STEEL,
    literal_weibull_stress,
    materials,
    result_of,
    row_of_cells,
    tension,
    weibull,
)


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))


def at_temperature(temperature, **law):
    variable = {"NOM_VARC": "TEMP", "VALE": temperature}
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(**law)}, AFFE_VARC=variable)


@pytest.mark.parametrize("kind", ["REDUIT", "RESTREINT"])
@pytest.mark.parametrize("entry", [{"TEMPE": -50}, {}])
def test_held_cleavage_stress_keeps_the_threshold_of_its_material(cubes, kind, entry):
    curve = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2000, -50, 2500])
    least = 300 if kind == "REDUIT" else 1150
    law = STEEL | {"SIGM_REFE": curve, "SIGM_CNV": 2000, "SIGM_SEUIL": least, "TYPE_SEUIL": kind}
    field = {"CHAM_MATER": at_temperature(-50, WEIBULL_FO=law), "LIST_INST_RUPT": [4, 5, 6, 7]}
    fit = calibrate(cubes, field | entry, LIST_PARA="M", METHODE="VRAI_CHARGE")
    scaled, modulus = STRESSES * 2000 / 2500, fit["M"][0]
    opening = scaled - least if kind == "REDUIT" else scaled * (scaled >= least)
    risks = (literal_weibull_stress(opening, np.ones(12), modulus)[3:7] / 2000) ** modulus
    assert fit["PROBA_THE"] == pytest.approx(-np.expm1(-risks))


def test_negative_threshold_is_refused_by_a_calibration(cubes):
    scale, threshold = (
        DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-50, low, 20, high], PROL_GAUCHE="LINEAIRE")
        for low, high in ((2500, 2900), (100, 800))
    )
    law = STEEL | {"SIGM_REFE": scale, "SIGM_CNV": 2000, "SIGM_SEUIL": threshold}
    with pytest.raises(BereminError, match="σth is negative at TEMP = -100"):
        calibrate(cubes, {"CHAM_MATER": at_temperature(-100, WEIBULL_FO=law), "TEMPE": -100})


def test_stress_that_equals_the_threshold_counts():
    cube = result_of(row_of_cells(tension([[1024.0]]), [[0.1]]))
    table = weibull(cube, materials(SIGM_SEUIL=1024, TYPE_SEUIL="RESTREINT", VOLU_REFE=1))
    assert table["SIGMA_WEIBULL"] == pytest.approx([1024])
    assert past_threshold(np.array([1023.0, 1024.0]), 1024, reduces=False).tolist() == [0, 1024]


@pytest.mark.parametrize("probability", [1e-12, 1e-30])
def test_tiny_risk_after_a_proof_comes_when_the_risk_grows_again(cubes, probability):
    field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=0.9))
    loads = tension(np.array([[1500.0], [1900], [500], [1200], [1900], [2100]]))
    part = result_of(row_of_cells(loads, np.arange(1, 7)[:, None] / 100))
    (row,) = predict(part, field, INST_EPREUVE=3, LIST_PROBA=probability).rows
    assert [row[name] for name in ("INST", "INST_INF", "INST_SUP")] == pytest.approx([5] * 3)


def test_mean_stress_needs_cells_in_post_beremin():
    points = LIRE_RESU(POINTS={"INST": [1], "VOLUME": [1, 1], "SIEF_ELGA": tension([[1e3, 2e3]])})
    block = {"TOUT": "OUI", "M": 20, "VOLU_REFE": 1}
    with pytest.raises(BereminError, match="needs cells"):
        POST_BEREMIN(RESULTAT=points, FILTRE_SIGM="SIGM_ELMOY", WEIBULL=block)


def test_bordet_reads_no_step_after_its_last_and_gives_no_site_there():
    cube = result_of(row_of_cells(tension([[1000.0], [np.nan]]), [[0.1], [0.2]]))
    law = STEEL | {"SIG_CRIT": 0, "SEUIL_REFE": 1, "SEUIL_CALC": 1}
    table = POST_BORDET(RESULTAT=cube, TOUT="OUI", INST=1, TEMP=0, PARAM=law)
    assert table["SIG_BORDET"] == pytest.approx([500 * (0.1 / 1.25e-4) ** (1 / 22)])
    with pytest.raises(BereminError, match="up to instant 1"):
        table.sites(INST=2)
