"""POST_BORDET."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import DEFI_FONCTION, DEFI_NAPPE, IMPR_RESU, POST_BORDET, BereminError, BereminWarning
from tests.support import literal, vtk_files
from tests.support.studies import result_of, row_of_cells, tension

PARAM = {"M": 8, "VOLU_REFE": 0.01, "SIGM_REFE": 2500, "SIG_CRIT": 900, "SEUIL_REFE": 600}
PARAM |= {"SEUIL_CALC": 660}


def line(parameter, *points):
    return DEFI_FONCTION(NOM_PARA=parameter, VALE=points)


def bordet(result, param=(), **keywords):
    return POST_BORDET(
        RESULTAT=result, TOUT="OUI", PARAM=PARAM | dict(param), **{"TEMP": 0} | keywords
    )


@pytest.mark.parametrize("family_of", ["EPSI", "TEMP"])
def test_yield_stress_of_temperature_and_rate(random_history, tmp_path, family_of):
    result, history = random_history
    # 500 - T + 10000 rate, both ways round.
    if family_of == "EPSI":
        values, members = [0, 0.02], [line("TEMP", -150, s + 150, -50, s + 50) for s in (500, 700)]
    else:
        values, members = [-150, -50], [line("EPSI", 0, s, 0.02, s + 200) for s in (650, 550)]
    param = {"SEUIL_CALC": DEFI_NAPPE(NOM_PARA=family_of, PARA=values, FONCTION=members)}
    param |= {"DEF_PLAS_REFE": 0.03, "SIGM_REFE": line("TEMP", -150, 2000, -50, 3000)}
    cooling = line("INST", 0, -50, 4, -130)
    table = bordet(result, param, TEMP=cooling, PROBA_NUCL="OUI", COEF_MULT=2, INST=4)
    expected = literal.bordet_stresses(
        history, 8, 0.005, 900, lambda time, rate: (550 + 20 * time + 1e4 * rate) / 600, 0.03
    )[:4]
    risks = (expected / (3000 - 200 * history.times[:4])) ** 8
    assert_allclose(table["SIG_BORDET"], expected, rtol=1e-10)
    assert_allclose(table["PROBA_BORDET"], -np.expm1(-risks), rtol=1e-9)
    IMPR_RESU(TABLE=table, FICHIER=tmp_path / "map.vtu", INST=3)
    assert_allclose(vtk_files.read(tmp_path / "map.vtu")["RISQUE"].sum(), risks[2], rtol=1e-9)
    with pytest.raises(BereminError, match="computed up to instant 4"):
        IMPR_RESU(TABLE=table, FICHIER=tmp_path / "late.vtu", INST=5)


def test_no_overflow_in_pascals():
    cube = result_of(row_of_cells(tension([[2e9], [4e9]]), [[0.1], [0.3]]))
    table = bordet(cube, {"M": 200, "VOLU_REFE": 1, "SIGM_REFE": 3e9, "SIG_CRIT": 0})
    assert_allclose(table["SIG_BORDET"], [1e9 * 0.11 ** (1 / 200), 3e9 * 0.22 ** (1 / 200)])


def test_bad_input(random_history):
    result, _ = random_history
    with pytest.raises(BereminError, match="needs DEF_PLAS_REFE"):
        bordet(result, PROBA_NUCL="OUI")
    with pytest.raises(BereminError, match="not of TEMP"):
        bordet(result, {"SEUIL_CALC": line("INST", 0, 1, 9, 1)})
    with pytest.warns(BereminWarning, match="plays no part"):
        bordet(result, {"DEF_PLAS_REFE": 0.1})
    with pytest.warns(BereminWarning, match="above the threshold SIG_CRIT"):
        assert not bordet(result, {"SIG_CRIT": 9000})["PROBA_BORDET"].any()


def test_yield_stress_that_is_negative_at_one_rate_is_refused():
    cubes = result_of(row_of_cells(tension([[2000, 2000]]), [[0.001, 0.9]]))
    members = [line("TEMP", -1, stress, 1, stress) for stress in (600, -2000)]
    falling = DEFI_NAPPE(NOM_PARA="EPSI", PARA=[0, 1], FONCTION=members)
    with pytest.raises(BereminError, match="SEUIL_CALC is not positive"):
        bordet(cubes, {"SEUIL_CALC": falling})
