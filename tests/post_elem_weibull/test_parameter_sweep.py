"""POST_BEREMIN."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    LIRE_RESU,
    POST_BEREMIN,
    BereminError,
    BereminWarning,
)
from tests.support import literal
from tests.support.studies import largest_principal, six, weibull

BLOCK = {"TOUT": "OUI", "M": 9, "VOLU_REFE": 0.01}


def sweep(result, block=(), **keywords):
    keywords = {"FILTRE_SIGM": "SIGM_ELGA"} | keywords
    return POST_BEREMIN(RESULTAT=result, WEIBULL=BLOCK | dict(block), **keywords)


def as_aster(history):
    """The same points with a VARI_ELGA of p, the indicator, and twice the stress."""
    steps = len(history.times)
    active = np.diff(history.plastic_strain, axis=0, prepend=0) > 0
    stress = six(history.stress).reshape(steps, -1, 6)
    variables = np.stack([history.plastic_strain, active], axis=-1).reshape(steps, -1, 2)
    cells = np.indices(history.volumes.shape)[0].ravel()
    arrays = {"INST": history.times, "VOLUME": history.volumes.ravel(), "MAILLE": cells}
    arrays |= {"SIEF_ELGA": stress, "VARI_ELGA": np.concatenate([variables, 2 * stress], axis=-1)}
    return LIRE_RESU(POINTS=arrays), active


@pytest.mark.parametrize(("means", "indicator", "maximum"), list(product([False, True], repeat=3)))
def test_options(random_history, means, indicator, maximum):
    _, history = random_history
    result, active = as_aster(history)
    stress = six(history.stress)
    if means:
        shares = history.volumes / history.volumes.sum(axis=1, keepdims=True)
        stress = (stress * shares[..., None]).sum(axis=2, keepdims=True)
    opening = largest_principal(stress).clip(min=0) * (
        active if indicator else np.ones_like(active)
    )
    opening = np.maximum.accumulate(opening) if maximum else opening
    table = sweep(
        result, FILTRE_SIGM="SIGM_ELMOY" if means else "SIGM_ELGA", NUME_VARI=2 * indicator,
        HIST_MAXI="OUI" if maximum else "NON", COEF_MULT=3,
    )  # fmt: skip
    expected = 3 * (opening**9 * history.volumes).sum(axis=(1, 2)) / 0.01
    assert_allclose(table["SIGMA_WEIBULL**M"], expected, rtol=1e-10)
    assert not table["PROBA_WEIBULL"].size


@pytest.mark.parametrize("kind", ["REDUIT", "RESTREINT"])
def test_with_an_indicator_and_the_maximum_it_is_post_elem(random_history, kind):
    result, _ = random_history
    lists = {"M": [6, 22.5], "SIGM_REFE": [2500, 3000], "SIGM_SEUIL": [0, 1300]}
    table = sweep(result, lists | {"TYPE_SEUIL": kind}, NUME_VARI=2, HIST_MAXI="OUI")
    assert len(table) == 8 * len(result.steps)
    for values in product(*lists.values()):
        law = dict(zip(lists, values, strict=True))
        material = DEFI_MATERIAU(WEIBULL=law | {"VOLU_REFE": 0.01, "TYPE_SEUIL": kind})
        expected = weibull(result, AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": material}))
        rows = [row for row in table.rows if law.items() <= row.items()]
        for column in ("SIGMA_WEIBULL", "PROBA_WEIBULL"):
            assert_allclose([row[column] for row in rows], expected[column], rtol=1e-9)


def test_temperature(random_history):
    result, history = random_history
    block = BLOCK | {"SIGM_REFE": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2000, -50, 3000])}
    block |= {
        "SIGM_CNV": 2500,
        "SIGM_SEUIL": DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 0, -50, 900]),
    }
    table = POST_BEREMIN(
        RESULTAT=result, FILTRE_SIGM="SIGM_ELGA", HIST_MAXI="OUI", WEIBULL_FO=block
    )
    expected = literal.weibull_stresses(
        history, 9, 0.01, plasticity="SANS", factor_at=lambda t: 2500 / (3500 + 10 * t),
        threshold=lambda opening, t: max(opening - 9 * (t + 150), 0),
    )  # fmt: skip
    assert_allclose(table["SIGMA_WEIBULL"], expected, rtol=1e-10)


def test_logarithmic_strain_takes_the_stress_from_the_variables(random_history, caplog):
    result, _ = as_aster(random_history[1])
    with caplog.at_level("INFO", "beremin"):
        table = sweep(result, DEFORMATION="GDEF_LOG", LIST_NUME_SIEF=range(3, 9))
    assert_allclose(table["SIGMA_WEIBULL"], 2 * sweep(result)["SIGMA_WEIBULL"])
    assert "no maximum in time" in caplog.text
    assert "no condition on plasticity" in caplog.text


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"NUME_VARI": 1}, "Correct NUME_VARI"),
        ({"NUME_VARI": 9}, "no V9"),
        ({"DEFORMATION": "GDEF_LOG"}, "needs LIST_NUME_SIEF"),
        ({"DEFORMATION": "GDEF_LOG", "LIST_NUME_SIEF": [3, 4, 5, 6]}, "6 different places"),
        ({"FILTRE_SIGM": "SIGM_CORR"}, "SIGM_CORR"),
        ({"SIGM_MAXI": "A"}, "IMPR_RESU"),
        ({"METHODE_2D": {}}, "FOND_FISS"),
    ],
)
def test_refusals(random_history, keywords, words):
    with pytest.raises(BereminError, match=words):
        sweep(as_aster(random_history[1])[0], **keywords)


def test_threshold_above_every_stress(random_history):
    with pytest.warns(BereminWarning, match="9000 .* is above every stress"):
        sweep(random_history[0], {"SIGM_SEUIL": [0, 9000]})
