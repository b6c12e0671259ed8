"""The threshold stress, from a material to a calibration, a stored table and a prediction."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import weibull_min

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
)
from tests.support import literal
from tests.support.studies import STEEL, materials, result_of, row_of_cells, tension, weibull

RULES = {
    "REDUIT": lambda opening, threshold: max(opening - threshold, 0),
    "RESTREINT": lambda opening, threshold: opening if opening >= threshold else 0,
}
# One cube of volume V0 whose stress is 1000 times the instant.
CUBE = result_of(
    row_of_cells(tension([[1000], [2000], [3000], [4000]]), [[1], [2], [3], [4]], 0.05)
)
FAILURES = np.array([2.1, 2.4, 2.5, 2.65, 2.8, 2.9, 3.1])


def at_temperature(material, temperature):
    return AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": material}, AFFE_VARC={"NOM_VARC": "TEMP", "VALE": temperature}
    )


def entry(field, instants=FAILURES, **more):
    return {
        "EVOL_NOLI": CUBE,
        "CHAM_MATER": field,
        "TOUT": "OUI",
        "LIST_INST_RUPT": instants,
    } | more


@pytest.mark.parametrize("kind", RULES)
def test_threshold_follows_the_scaling_and_may_depend_on_temperature(random_history, kind):
    result, history = random_history
    law = STEEL | {
        "SIGM_REFE": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2000, -50, 3000]),
        "SIGM_CNV": 2500,
        "SIGM_SEUIL": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2100, -50, 1100]),
        "TYPE_SEUIL": kind,
    }
    field = AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=law | {"M": 3})})
    expected = literal.weibull_stresses(
        history, 3, STEEL["VOLU_REFE"], factor_at=lambda t: 2500 / (3500 + 10 * t),
        threshold=lambda opening, t: RULES[kind](opening, 600 - 10 * t),
    )  # fmt: skip
    table = weibull(result, field)
    assert_allclose(table["SIGMA_WEIBULL"], expected, rtol=1e-10)
    assert_allclose(table.sites()["RISQUE"].sum(), (expected[-1] / 2500) ** 3, rtol=1e-10)


@pytest.mark.parametrize("kind", RULES)
def test_threshold_of_zero_changes_nothing(random_history, kind):
    result, _ = random_history
    assert weibull(result, materials(SIGM_SEUIL=0, TYPE_SEUIL=kind)).rows == weibull(result).rows


@pytest.mark.parametrize("suffix", [".csv", ".json", ".resu", ".txt"])
def test_calibration_holds_it_and_a_stored_table_keeps_it(tmp_path, suffix):
    table = RECA_WEIBULL(RESU=entry(materials(SIGM_SEUIL=1500)), INCO_GLOB_RELA=1e-9)
    modulus, _, scale = weibull_min.fit(1000 * FAILURES - 1500, floc=0)
    assert (table["M"], table["SIGMA_U"]) == pytest.approx((modulus, scale), 1e-5)
    IMPR_TABLE(TABLE=table, FICHIER=tmp_path / f"law{suffix}")
    stored = LIRE_TABLE(FICHIER=tmp_path / f"law{suffix}")
    risk = POST_WEIBULL(
        RESULTAT=CUBE, CHAM_MATER=materials(TABLE=stored), TOUT="OUI", LIST_PROBA=0.3
    )
    assert 1000 * risk["INST"] == pytest.approx(weibull_min.ppf(0.3, modulus, 1500, scale), 1e-5)
    with pytest.raises(BereminError, match="identified with SIGM_SEUIL = 1500"):
        materials(TABLE=stored, SIGM_SEUIL=1400)


def test_material_from_a_table_takes_it_before_the_scaling():
    law = STEEL | {
        "SIGM_CNV": 1,
        "SIGM_REFE": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 1, -50, 1]),
    }
    law["SIGM_SEUIL"] = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 1200, -50, 1600])
    start = AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=law)})
    table = RECA_WEIBULL(RESU=[entry(start, TEMPE=-150), entry(start, FAILURES + 0.8, TEMPE=-50)])
    assert table["SIGM_SEUIL"].tolist() == [1200, 1600]
    warm = weibull(CUBE, at_temperature(DEFI_MATERIAU(WEIBULL={"TABLE": table}), -50))
    expected = weibull_min.cdf(3000, table["M"][0], 1600, table["SIGMA_U"][1])
    assert warm["PROBA_WEIBULL"][2] == pytest.approx(expected, 1e-9)


def test_threshold_above_every_stress():
    high = materials(SIGM_SEUIL=5000)
    with pytest.warns(BereminWarning, match="above every stress"):
        assert not weibull(CUBE, high)["SIGMA_WEIBULL"].any()
    with pytest.raises(BereminError, match="below the threshold"):
        RECA_WEIBULL(RESU=entry(high))
    with pytest.raises(BereminError, match="SIGM_SEUIL is 900"):
        RECA_WEIBULL(RESU=[entry(materials(SIGM_SEUIL=s)) for s in (800, 900)])


def test_threshold_that_is_negative_in_one_cell_is_refused():
    cubes = result_of(row_of_cells(tension([[2000, 2000]]), [[1, 1]], TEMP=[-100.0, 0]))
    law = STEEL | {
        "SIGM_CNV": 2950,
        "SIGM_REFE": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-100, 2950, 0, 2950]),
        "SIGM_SEUIL": DEFI_FONCTION(
            NOM_PARA="TEMP", VALE=[-50, 100, 0, 500], PROL_GAUCHE="LINEAIRE"
        ),
    }
    with pytest.raises(BereminError, match="σth is negative at TEMP = -100"):
        weibull(cubes, AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=law)}))
