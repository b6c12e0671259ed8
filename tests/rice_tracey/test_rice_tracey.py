"""POST_ELEM RICE_TRACEY against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import POST_ELEM, BereminWarning
from tests.support.studies import recorded_warnings, result_of, row_of_cells, tension

RATE = 0.283 * np.exp(0.5)


def voids(stresses, strains, **block):
    result = result_of(row_of_cells(stresses, strains))
    return POST_ELEM(RESULTAT=result, RICE_TRACEY={"TOUT": "OUI", **block})


def test_voids_grow_in_tension_and_shear_rest_while_elastic_and_shrink_in_compression():
    states = [tension(500), [900, 900, 899, 0, 0, 0], tension(-500), [0, 0, 0, 300, 0, 0]]
    table = voids(np.array(states)[:, None], np.c_[[0.2, 0.2, 0.3, 0.4]])
    logs = [0.2 * RATE, 0.2 * RATE, 0.1 * RATE, 0.1 * RATE + 0.0283]
    assert_allclose(np.log(table["TX_CROIS_CAVITES"]), logs)


def test_maximum_has_its_cell_volume_and_position():
    (row,) = voids(tension([[500, 500]]), [[0.1, 0.3]], ALPHA=0.427).rows
    assert row["TX_CROIS_CAVITES"] == pytest.approx(np.exp(0.427 * np.exp(0.5) * 0.3))
    assert row["LIEU"] == "M2"
    assert_allclose([row[n] for n in ("VOLUME_CONCERNE", "COOR_X", "COOR_Z")], [1, 2.5, 0.5])


def test_mean_of_the_ratios_and_ratio_of_the_means():
    (row,) = voids(tension([[500, 500]]), [[0.1, 0.3]], LOCAL="NON").rows
    assert row["TX_CROIS_CAVITES"] == pytest.approx(np.exp(RATE * np.array([0.1, 0.3])).mean())
    assert row["TX_CROIS_CHAMP_MOY"] == pytest.approx(np.exp(RATE * 0.2))
    assert row["VOLUME_CONCERNE"] == pytest.approx(2)


def test_critical_ratio_is_reached_between_steps_or_never():
    history, (first, second) = (
        (tension([[500], [500]]), [[0.1], [0.5]]),
        np.exp(RATE * np.r_[0.1, 0.5]),
    )
    table = voids(*history, TX_CRITIQUE=1.2)
    assert table["INST_AMORCAGE"] == pytest.approx(1 + (1.2 - first) / (second - first))
    with pytest.warns(BereminWarning, match=f"never reaches TX_CRITIQUE = 3.* is {second:.6g}"):
        assert voids(*history, TX_CRITIQUE=3)["INST_AMORCAGE"].size == 0


def test_locked_cell_gives_an_infinite_ratio_and_a_warning():
    with pytest.warns(
        BereminWarning, match=r"T reaches 899\.7 in the yielding cell M1.*SIGM_ELMOY"
    ):
        table = voids([[[900, 900, 899, 0, 0, 0]]], [[0.1]])
    assert table["TX_CROIS_CAVITES"] == np.inf


def test_each_group_has_its_own_maximum_and_mean():
    strains = np.array([0.1, 0.4, 0.3, 0.2])
    result = result_of(row_of_cells(tension([[500] * 4]), [strains], part=[1, 2, 1, 2]))
    blocks = [{"GROUP_MA": ["part_1", "part_2"], "LOCAL": local} for local in ("OUI", "NON")]
    table, ratios = POST_ELEM(RESULTAT=result, RICE_TRACEY=blocks), np.exp(RATE * strains)
    assert table["LIEU"].tolist() == ["M3", "M2", "part_1", "part_2"]
    expected = [ratios[2], ratios[1], ratios[::2].mean(), ratios[1::2].mean()]
    assert_allclose(table["TX_CROIS_CAVITES"], expected)


def test_overflow_at_a_later_step_warns_even_under_a_triaxiality_of_ten():
    stress = [[1000, 1000, 900, 0, 0, 0]]
    with pytest.warns(BereminWarning, match=r"T reaches 9\.667"):
        table = voids([stress, stress], [[0], [0.1]])
    assert table["TX_CROIS_CAVITES"].tolist() == [1, np.inf]


def test_initiation_between_steps_gives_no_warning():
    with recorded_warnings() as said:
        voids(tension([[500], [500]]), [[0.1], [0.5]], TX_CRITIQUE=1.2)
    assert said == []
