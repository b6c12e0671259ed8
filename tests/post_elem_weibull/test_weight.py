"""PONDERATION, and a temperature by zones, against closed forms."""

import numpy as np
import pytest

import beremin
from tests.support.studies import (
    STEEL,
    example,
    literal_weibull_stress,
    materials,
    result_of,
    row_of_cells,
    tension,
    weibull,
)

OPENING = np.array([[2000.0, 1500.0], [2100.0, 2400.0], [2600.0, 2500.0]])
STRAINS = np.array([[0.01, 0.02], [0.3, 0.04], [0.35, 0.1]])


def weight(*values):
    return beremin.DEFI_FONCTION(NOM_PARA="EPSP", VALE=values or (0, 1, 2, 0.2))


@pytest.mark.parametrize("threshold", [0, 900])
def test_the_weight_comes_before_the_threshold_and_the_maximum(threshold):
    result = result_of(row_of_cells(tension(OPENING), STRAINS))
    table = weibull(result, materials(PONDERATION=weight(), SIGM_SEUIL=threshold))
    expected = literal_weibull_stress(OPENING * (1 - 0.4 * STRAINS) - threshold, np.ones(2))
    assert table["SIGMA_WEIBULL"] == pytest.approx(expected)


def test_a_negative_weight_is_refused():
    result = result_of(row_of_cells(tension(OPENING), STRAINS))
    with pytest.raises(beremin.BereminError, match="PONDERATION is negative"):
        weibull(result, materials(PONDERATION=weight(0, 1, 1, -9)))


@pytest.mark.parametrize("form", ["CSV", "JSON", "ASTER", "TABLEAU"])
def test_a_stored_calibration_keeps_its_weight(tmp_path, form):
    bar, zone = example("nt4"), {"TOUT": "OUI", "COEF_MULT": 12.5664}
    tests = {"EVOL_NOLI": bar, "CHAM_MATER": materials(PONDERATION=weight())}
    fit = beremin.RECA_WEIBULL(
        LIST_PARA="SIGM_REFE", RESU=zone | tests | {"LIST_INST_RUPT": [5, 6, 7]}
    )
    beremin.IMPR_TABLE(TABLE=fit, FICHIER=tmp_path / "fit.txt", FORMAT=form)
    stored = materials(TABLE=beremin.LIRE_TABLE(FICHIER=tmp_path / "fit.txt"))
    table = weibull(bar, stored, COEF_MULT=12.5664)
    # At the maximum of the likelihood, the risks of the failures add up to their number.
    at_failures = np.isin(table["INST"], [5, 6, 7])
    assert -np.log1p(-table["PROBA_WEIBULL"][at_failures]).sum() == pytest.approx(3, 1e-6)


def test_each_zone_has_the_temperature_of_its_last_block():
    result = result_of(row_of_cells(tension(OPENING), STRAINS))
    scale = beremin.DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-100, 2000, 0, 4000])
    steel = beremin.DEFI_MATERIAU(WEIBULL_FO=STEEL | {"SIGM_REFE": scale, "SIGM_CNV": 3000})
    field = beremin.AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": steel},
        AFFE_VARC=[
            {"NOM_VARC": "TEMP", "VALE": 0},
            {"NOM_VARC": "TEMP", "MAILLE": "M2", "VALE": -100},
        ],
    )
    expected = literal_weibull_stress(OPENING * 3000 / [4000, 2000], np.ones(2))
    assert weibull(result, field)["SIGMA_WEIBULL"] == pytest.approx(expected)


def test_python_asks_for_a_report(tmp_path):
    with beremin.report_to(tmp_path / "page.html"):
        weibull(example("reload"), COEF_MULT=12.5664)
    assert "98.1 %" in (tmp_path / "page.html").read_text()
