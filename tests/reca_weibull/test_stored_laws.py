"""A law or a prediction that goes through a file."""

import pickle

import pytest

import beremin
from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    IMPR_TABLE,
    LIRE_TABLE,
    RECA_T0,
)
from catalogs.errors import BereminError, BereminWarning
from tests.reca_weibull.cubes import STRESSES, YIELDS, calibrate, predict
from tests.support.studies import (
    STEEL,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)

FORMATS = ["txt", "csv", "json", "resu"]


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))


def at_temperature(temperature, **law):
    variable = {"NOM_VARC": "TEMP", "VALE": temperature}
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(**law)}, AFFE_VARC=variable)


def through_file(table, path, **keywords):
    IMPR_TABLE(TABLE=table, FICHIER=path, **keywords)
    return LIRE_TABLE(FICHIER=path)


@pytest.mark.parametrize("suffix", FORMATS)
def test_stored_law_knows_the_temperature_of_its_simulation(cubes, tmp_path, suffix):
    fit = calibrate(cubes, {"CHAM_MATER": at_temperature(-50, WEIBULL=STEEL)})
    back = {"TABLE": through_file(fit, tmp_path / f"fit.{suffix}")}
    for temperature, count in ((-50, 0), (-150, 1)):
        with recorded_warnings() as warned:
            predict(cubes, at_temperature(temperature, WEIBULL=back), LIST_INST=5)
        assert sum("identified at a temperature of -50" in text for text in warned) == count


@pytest.mark.parametrize(
    ("entry", "keywords", "lost"),
    [
        ({"CHAM_MATER": materials(SIGM_SEUIL=600)}, {}, "SIGM_SEUIL"),
        ({"CHAM_MATER": materials(SEUIL_EPSP_CUMU=1e-3)}, {}, "SEUIL_EPSP_CUMU"),
        ({"CHAM_MATER": materials(M=90)}, {"LIST_PARA": "SIGM_REFE"}, "DOUTES"),
        ({"CHAM_MATER": at_temperature(-50, WEIBULL=STEEL)}, {}, "TEMP_CALCUL"),
        ({"TEMPE": -50}, {}, "TEMP"),
        ({}, {"PLASTICITE": "CUMULEE"}, "PLASTICITE"),
    ],
)
def test_columns_that_a_law_needs_are_not_left_out_in_silence(
    cubes, tmp_path, entry, keywords, lost
):
    fit, columns = calibrate(cubes, entry, **keywords), ["M", "SIGMA_U", "VOLU_REFE"]
    with pytest.warns(BereminWarning, match=f"NOM_PARA leaves out.* {lost}"):
        IMPR_TABLE(TABLE=fit, FICHIER=tmp_path / "fit.csv", NOM_PARA=columns)
    with recorded_warnings() as warned:
        IMPR_TABLE(TABLE=fit, NOM_PARA=columns)
    assert warned == []
    if lost != "TEMP_CALCUL":
        with pytest.warns(BereminWarning, match=f"has lost.* {lost}"):
            materials(TABLE=fit.select(range(len(fit)), columns))


@pytest.mark.parametrize("suffix", FORMATS)
def test_t0_is_refused_at_another_temperature_than_its_prediction(cubes, tmp_path, suffix):
    load = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 8, 80])
    field = at_temperature(-100, WEIBULL=STEEL)
    median = predict(cubes, field, CHARGE=load, LIST_PROBA=0.5)
    for table in (median, through_file(median, tmp_path / f"median.{suffix}")):
        with pytest.raises(BereminError, match="holds at -100, and not at 20"):
            RECA_T0(PREDICTION={"TABLE": table, "TEMPE": 20, "B": 25, "E": 210000})


def test_pickled_table_keeps_its_kind(cubes):
    assert pickle.loads(pickle.dumps(weibull(cubes))).content == "risk"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",2,MAXI_VRAI", ",3,MAXI_VRAI", "format 3"),
        (",OPTION,calibration", ",OPTION/RATE,calibration", "option RATE"),
        (",OPTION,calibration", ",OPTION/CORR_PLAST,calibration", "CORR_PLAST is missing"),
    ],
)
def test_a_law_of_an_unknown_format_or_option_is_refused(cubes, tmp_path, old, new, words):
    path = tmp_path / "law.csv"
    beremin.IMPR_TABLE(TABLE=calibrate(cubes, OPTION="SIGM_ELMOY"), FICHIER=path)
    assert materials(TABLE=beremin.LIRE_TABLE(FICHIER=path))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(beremin.BereminError, match=words):
        materials(TABLE=beremin.LIRE_TABLE(FICHIER=path))
