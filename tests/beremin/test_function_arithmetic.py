"""Functions that are combined, written and drawn."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import (
    CALC_FONCTION,
    DEFI_CONSTANTE,
    DEFI_FONCTION,
    DEFI_NAPPE,
    IMPR_FONCTION,
    LIRE_TABLE,
    BereminError,
)

EXTENSIONS = ("EXCLU", "CONSTANT", "LINEAIRE")


def function(*points, extension="EXCLU", parameter="INST"):
    return DEFI_FONCTION(
        NOM_PARA=parameter, VALE=points, PROL_GAUCHE=extension, PROL_DROITE=extension
    )


@pytest.mark.parametrize("first", EXTENSIONS)
@pytest.mark.parametrize("second", EXTENSIONS)
def test_sum_is_that_of_its_terms_wherever_they_are_defined(first, second):
    f, g = function(0, 1, 2, 5, 4, 0, extension=first), function(1, 3, 5, 4, extension=second)
    terms = [(f, 2), (g, -3), (DEFI_CONSTANTE(VALE=7), 1)]
    total = CALC_FONCTION(COMB=[{"FONCTION": one, "COEF": c} for one, c in terms])
    x = np.linspace(-9, 12, 85)
    expected = 2 * f.where_defined(x) - 3 * g.where_defined(x) + 7
    assert_allclose(total.where_defined(x), expected, atol=1e-12)
    assert_allclose((np.float64(2) * f - g * 3 + 7).where_defined(x), expected, atol=1e-12)


def test_arithmetic():
    f, g = function(0, 1, 2, 5), function(0, 2, 1, 4, 2, 0)
    assert (f * g).ordinates == (2, 12, 0)
    assert ((1 - f) / 2).ordinates == (0, -2)
    assert sum([f, g]).ordinates == (3, 7, 5)
    with pytest.raises(TypeError):
        f + "1"
    with pytest.raises(BereminError, match="not of INST"):
        f + function(0, 1, 2, 5, parameter="TEMP")
    with pytest.raises(BereminError, match="share no value"):
        f + function(3, 1, 4, 1)


def test_family():
    members = [function(0, 0, 10, slope, parameter="TEMP") for slope in (10, 30)]
    family = DEFI_NAPPE(NOM_PARA="EPSI", PARA=[1, 2], FONCTION=members, PROL_DROITE="LINEAIRE")
    assert_allclose(family(TEMP=5, EPSI=[1, 1.5, 3]), [5, 10, 25])
    with pytest.raises(BereminError, match=r"EPSI = 0\.5"):
        family(TEMP=5, EPSI=0.5)
    with pytest.raises(BereminError, match="2 functions for the 3 values"):
        DEFI_NAPPE(NOM_PARA="EPSI", PARA=[1, 2, 3], FONCTION=members)


def test_functions_as_a_table_and_as_a_plot(tmp_path):
    f, g = function(0, 1, 2, 5), function(1, 3, 3, 4)
    f.title, g.title = "Force", "J"
    IMPR_FONCTION(FONCTION=[f, g], FICHIER=tmp_path / "curves.csv")
    assert LIRE_TABLE(FICHIER=tmp_path / "curves.csv").rows == [
        {"INST": 0, "Force": 1},
        {"INST": 1, "Force": 3, "J": 3},
        {"INST": 2, "Force": 5, "J": 3.5},
        {"INST": 3, "J": 4},
    ]
    IMPR_FONCTION(FONCTION=[f, g, DEFI_CONSTANTE(VALE=2)], FICHIER=tmp_path / "curves.svg")
    assert "Force" in (tmp_path / "curves.svg").read_text()
    assert repr(f) == "<function Force: 2 points, INST from 0 to 2, values from 1 to 5>"
