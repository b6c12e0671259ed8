"""The three principal stresses acting each on its own, and brittle beams in bending."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, POST_WEIBULL, RECA_WEIBULL, BereminError
from tests.support import literal
from tests.support.studies import STEEL, materials, result_of, row_of_cells, tension, weibull

BRITTLE = {"PLASTICITE": "SANS", "CONTRAINTE": "INDEPENDANTES"}
SPAN, HEIGHT, WIDTH = 40.0, 3.0, 4.0


@pytest.mark.parametrize("option", ["SIGM_ELGA", "SIGM_ELMOY"])
@pytest.mark.parametrize("rule", ["ACTIVE", "SANS"])
def test_each_principal_stress_has_its_own_envelope(random_history, rule, option):
    result, history = random_history
    settings = {"plasticity": rule, "cell_means": option == "SIGM_ELMOY"}
    each = [
        literal.weibull_stresses(history, 4, 1.25e-4, principal=k, **settings) for k in range(3)
    ]
    block = {"PLASTICITE": rule, "OPTION": option}
    table = weibull(result, materials(M=4), CONTRAINTE="INDEPENDANTES", **block)
    assert_allclose(table["SIGMA_WEIBULL**M"], np.power(each, 4).sum(axis=0), rtol=1e-10)
    assert_allclose(table["VOLUME_PLAST"], weibull(result, **block)["VOLUME_PLAST"])
    predicted = POST_WEIBULL(
        RESULTAT=result, CHAM_MATER=materials(M=4), TOUT="OUI", LIST_INST=history.times,
        CONTRAINTE="INDEPENDANTES", **block,
    )  # fmt: skip
    assert_allclose(predicted["SIGMA_WEIBULL"], table["SIGMA_WEIBULL"], rtol=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_uniaxial_stress_gives_the_same_as_the_largest_alone(seed):
    random = np.random.default_rng(seed)
    x, y, z = random.normal(size=(3, 4, 5))
    stress = random.normal(300, 400, (4, 5, 1)) * np.stack(
        [x * x, y * y, z * z, x * y, x * z, y * z], -1
    )
    result, field = result_of(row_of_cells(stress, np.ones((4, 5)))), materials(M=3)
    largest = weibull(result, field, PLASTICITE="SANS")["SIGMA_WEIBULL"]
    assert_allclose(weibull(result, field, **BRITTLE)["SIGMA_WEIBULL"], largest, rtol=1e-10)


@pytest.mark.parametrize("axes", [2, 3])
def test_equal_stresses_multiply_the_risk(axes):
    stress = np.array([[[500.0] * axes + [0] * (6 - axes)]])
    table = weibull(result_of(row_of_cells(stress, [[1]], 0.05)), **BRITTLE)
    assert table["SIGMA_WEIBULL"] == pytest.approx(500 * axes ** (1 / STEEL["M"]))


def beam(inner_span):
    """Beam theory at the Gauss points of a quarter of the span. The peak stress is the instant."""
    line, weights = np.polynomial.legendre.leggauss(12)
    line, weights, outer = (line + 1) / 2, weights / 2, (SPAN - inner_span) / 2
    moments = np.append(line, 1)
    lengths = 2 * np.append(outer * weights, inner_span / 2)
    shape = np.outer(moments, np.append(line, -line)).ravel()
    volumes = WIDTH * np.outer(lengths, np.tile(weights, 2) * HEIGHT / 2).ravel()
    times = np.array([0.0, 1000])
    return LIRE_RESU(
        POINTS={"INST": times, "VOLUME": volumes, "SIEF_ELGA": tension(np.outer(times, shape))}
    )


def effective_volume(inner_span, modulus):
    """Quinn's closed form (2003), for a rectangular beam with its loads at equal distances."""
    return WIDTH * HEIGHT * (SPAN + modulus * inner_span) / (2 * (modulus + 1) ** 2)


@pytest.mark.parametrize("inner_span", [0, SPAN / 3, SPAN / 2])
@pytest.mark.parametrize("modulus", [5, 10, 20])
def test_effective_volume_in_bending(inner_span, modulus):
    table = weibull(beam(inner_span), materials(M=modulus, VOLU_REFE=1), **BRITTLE)
    volume = (table["SIGMA_WEIBULL"][-1] / 1000) ** modulus
    assert volume == pytest.approx(effective_volume(inner_span, modulus), 1e-10)


def test_strengths_go_from_three_points_to_four():
    strengths = [412, 455, 471, 489, 502, 517, 530, 548, 566, 590]
    start = materials(M=10, VOLU_REFE=1, SIGM_REFE=500)
    tests = {"EVOL_NOLI": beam(0), "CHAM_MATER": start, "TOUT": "OUI", "LIST_INST_RUPT": strengths}
    fit = RECA_WEIBULL(RESU=tests, INCO_GLOB_RELA=1e-9, **BRITTLE)
    assert fit["CONTRAINTE"].tolist() == ["INDEPENDANTES"]
    keywords = {"CHAM_MATER": materials(TABLE=fit), "TOUT": "OUI", "LIST_PROBA": 0.5}
    three, four = (POST_WEIBULL(RESULTAT=beam(s), **keywords)["INST"] for s in (0, SPAN / 2))
    (modulus,) = fit["M"]
    assert three / four == pytest.approx(((modulus + 2) / 2) ** (1 / modulus), 1e-8)
    with pytest.raises(BereminError, match="do not go together"):
        POST_WEIBULL(RESULTAT=beam(0), CORR_PLAST="OUI", **keywords)
