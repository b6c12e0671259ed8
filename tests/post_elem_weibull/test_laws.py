"""LOI: BORDET, and MATER: on cubes, whose sum has a closed form."""

import numpy as np
import pytest

import beremin
from beremin import BereminError
from tests.reca_weibull.cubes import FAILURES, STRESSES, TIMES, YIELDS, calibrate
from tests.support.studies import (
    STEEL,
    example,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))


def literal(modulus, stresses=STRESSES, strains=YIELDS):
    means = np.maximum(stresses - np.diff(stresses, axis=0, prepend=0) / 2, 0)
    terms = means**modulus * np.diff(strains, axis=0, prepend=0)
    return (terms.sum(axis=1).cumsum() / 1.25e-4) ** (1 / modulus)


def test_the_sum_keeps_the_sign_of_each_end_and_weighs_it():
    stresses = np.array([[-600.0], [1000], [1400], [-2000]])
    strains, tensors = np.array([[0.0], [0.1], [0.3], [0.4]]), np.zeros((4, 1, 6))
    tensors[..., :3] = stresses[..., None]
    result = result_of(row_of_cells(tensors, strains))
    weight = beremin.DEFI_FONCTION(NOM_PARA="EPSP", VALE=[0, 1, 1, 0])
    table = weibull(result, materials(M=4, PONDERATION=weight), LOI="BORDET")
    assert table["SIGMA_WEIBULL"] == pytest.approx(literal(4, stresses * (1 - strains), strains))
    assert table["VOLUME_PLAST"] == pytest.approx([0, 1, 1, 1])
    assert table.sites()["SIGM_MAXI"] == pytest.approx([940])


@pytest.mark.parametrize("method", ["MAXI_VRAI", "VRAI_CHARGE"])
def test_a_calibration_gives_its_likelihood_and_serves_as_a_material(cubes, method):
    fit = calibrate(cubes, LOI="BORDET", METHODE=method, NIVEAU_CONF=0.9, NB_TIRAGE=50)
    modulus, stresses = fit["M"][0], literal(fit["M"][0])
    at, slopes = np.interp(FAILURES, TIMES, stresses), np.diff(stresses)[np.int_(FAILURES) - 1]
    risks = at**modulus / np.mean(at**modulus)
    assert fit["SIGMA_U"] == pytest.approx(np.mean(at**modulus) ** (1 / modulus))
    assert fit["LOG_VRAI"] == pytest.approx(np.sum(np.log(modulus * slopes / at * risks) - risks))
    found = beremin.POST_WEIBULL(RESULTAT=cubes, MATER=fit, TOUT="OUI", LIST_INST=FAILURES)
    assert found["PROBA_WEIBULL"] == pytest.approx(-np.expm1(-risks))
    assert (found["PROBA_INF"] < found["PROBA_WEIBULL"]).all()


@pytest.mark.parametrize(("own", "other"), [("BORDET", "BEREMIN"), ("BEREMIN", "BORDET")])
def test_parameters_are_refused_under_the_other_law(cubes, own, other):
    fit, zone = calibrate(cubes, LOI=own), {"TOUT": "OUI", "LOI": other}
    for call in (
        lambda: beremin.POST_ELEM(RESULTAT=cubes, MATER=fit, WEIBULL=zone),
        lambda: beremin.POST_WEIBULL(RESULTAT=cubes, MATER=fit, LIST_PROBA=0.5, **zone),
        lambda: calibrate(cubes, {"CHAM_MATER": None, "MATER": fit}, LOI=other, LIST_PARA="M"),
    ):
        with pytest.raises(BereminError, match=f"Write LOI: {own}"):
            call()


@pytest.mark.parametrize(
    ("law", "options"),
    [
        ({}, {"PLASTICITE": "SANS"}),
        ({}, {"CONTRAINTE": "INDEPENDANTES"}),
        ({"SEUIL_EPSP_CUMU": 0.1}, {}),
    ],
)
def test_options_with_no_meaning_are_refused(cubes, law, options):
    with pytest.raises(BereminError, match="no meaning"):
        weibull(cubes, materials(**law), LOI="BORDET", **options)


@pytest.mark.parametrize("count", [2, 40])
def test_coarse_steps_warn_by_what_they_lose(count):
    ramp = np.linspace(0, 1, count)[:, None]
    result = result_of(row_of_cells(tension(1000 + 1000 * ramp), ramp))
    with recorded_warnings() as warnings:
        table = weibull(result, LOI="BORDET")
    exact = ((2000.0**23 - 1000.0**23) / (23 * 1000) / 1.25e-4) ** (1 / 22)
    (found,) = (one for one in table.findings if one.kind == "sum over steps")
    assert table["SIGMA_WEIBULL"][-1] * (1 + found.value) == pytest.approx(exact, 1e-4)
    assert any("too coarse for Bordet" in text for text in warnings) == (count == 2)


def test_it_is_the_plainest_form_of_post_bordet():
    bar, plain = example("reload"), {"SIG_CRIT": 0, "SEUIL_REFE": 1, "SEUIL_CALC": 1}
    theirs = beremin.POST_BORDET(RESULTAT=bar, TOUT="OUI", TEMP=0, PARAM=STEEL | plain)
    ours = weibull(bar, LOI="BORDET")
    assert ours["SIGMA_WEIBULL"] == pytest.approx(theirs["SIG_BORDET"])


def test_measured_bend_bars(cli, shared):
    outcome = cli("run", shared / "cases/euro/bordet.yaml")
    assert outcome.status == 0
    assert "ECART_M" in outcome.err
