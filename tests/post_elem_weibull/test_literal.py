"""The product against the literal formulas, on random histories."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import AFFE_MATERIAU, DEFI_FONCTION, DEFI_MATERIAU, POST_WEIBULL
from tests.support import literal
from tests.support.studies import weibull

SCALE = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2400, -50, 3000])
LAW = {"M": 11.3, "VOLU_REFE": 0.01, "SIGM_REFE": SCALE, "SIGM_CNV": 2700}
RULES = [
    ("ACTIVE", None, None), ("ACTIVE", None, 0.015), ("CUMULEE", None, None),
    ("CUMULEE", None, 0.015), ("VON_MISES", 2200, None), ("SANS", None, None),
]  # fmt: skip


def field_of(**law):
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=LAW | law)})


def factor_at(temperature):
    return 2700 / np.interp(temperature, [-150, -50], [2400, 3000])


@pytest.mark.parametrize(("plasticity", "yield_stress", "plastic_threshold"), RULES)
@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("cell_means", [False, True])
def test_weibull_stress(
    random_history, cell_means, corrected, plasticity, yield_stress, plastic_threshold
):
    result, history = random_history
    expected = literal.weibull_stresses(
        history, 11.3, 0.01, multiplier=3, cell_means=cell_means, corrected=corrected,
        plasticity=plasticity, yield_stress=yield_stress, plastic_threshold=plastic_threshold,
        factor_at=factor_at,
    )  # fmt: skip
    field = field_of(SEUIL_EPSP_CUMU=plastic_threshold)
    keywords = {
        "OPTION": "SIGM_ELMOY" if cell_means else "SIGM_ELGA", "CORR_PLAST": corrected,
        "PLASTICITE": plasticity, "SY": yield_stress, "COEF_MULT": 3,
    }  # fmt: skip
    table = weibull(result, field, **keywords)
    assert_allclose(table["SIGMA_WEIBULL"], expected, rtol=1e-11)
    assert_allclose(table["PROBA_WEIBULL"], -np.expm1(-((expected / 2700) ** 11.3)), rtol=1e-9)
    assert_allclose(table["SIGMA_WEIBULL**M"], expected**11.3, rtol=1e-9)
    # A prediction sums the sites another way, by their spectrum.
    level = (expected[0] + expected.max()) / 2
    (row,) = POST_WEIBULL(
        RESULTAT=result, CHAM_MATER=field_of(SEUIL_EPSP_CUMU=plastic_threshold, VOLU_REFE=100),
        TOUT="OUI", LIST_PROBA=-np.expm1(-1e-4 * (level / 2700) ** 11.3), **keywords,
    ).rows  # fmt: skip
    assert np.interp(row["INST"], history.times, expected) == pytest.approx(level, rel=1e-9)
