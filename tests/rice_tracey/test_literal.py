"""The product against the literal formulas, on random histories."""

import pytest
from numpy.testing import assert_allclose

from beremin import POST_ELEM
from tests.support import literal


@pytest.mark.parametrize("option", ["SIGM_ELGA", "SIGM_ELMOY"])
def test_void_growth(random_history, option):
    result, history = random_history
    ratios, volumes = literal.void_ratios(history, cell_means=option == "SIGM_ELMOY")
    largest, mean = (
        POST_ELEM(RESULTAT=result, RICE_TRACEY={"TOUT": "OUI", "OPTION": option, "LOCAL": local})
        for local in ("OUI", "NON")
    )
    assert_allclose(largest["TX_CROIS_CAVITES"], ratios.max(axis=1), rtol=1e-12)
    assert_allclose(largest["VOLUME_CONCERNE"], volumes[ratios.argmax(axis=1)], rtol=1e-12)
    assert_allclose(mean["TX_CROIS_CAVITES"], ratios @ volumes / volumes.sum(), rtol=1e-12)


@pytest.mark.parametrize("option", ["SIGM_ELGA", "SIGM_ELMOY"])
def test_huang(random_history, option):
    result, history = random_history
    ratios, volumes = literal.void_ratios(history, option == "SIGM_ELMOY", literal.huang_rate)
    block = {"TOUT": "OUI", "LOI": "HUANG", "OPTION": option, "LOCAL": "NON"}
    table = POST_ELEM(RESULTAT=result, RICE_TRACEY=block)
    assert table["TX_CROIS_CAVITES"] == pytest.approx(ratios @ volumes / volumes.sum(), 1e-10)
