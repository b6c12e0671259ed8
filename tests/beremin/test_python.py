"""From Python: signatures, values at points, pickling, warnings and notebooks."""

import copy
import inspect
import pickle
import subprocess
import sys
import typing

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import CensoredData, weibull_min

import beremin
import post_elem_weibull
import reca_weibull
import rice_tracey
from beremin import IMPR_GRAPHE, POST_ELEM, POST_WEIBULL, RECA_WEIBULL, BereminError, BereminWarning
from catalogs.commands import CATALOGS
from tests.support import literal
from tests.support.studies import RELOADED_BAR, ROOT, example, materials, six, weibull

SCRIPT = """
from beremin import LIRE_RESU, POST_ELEM, _F
bar = LIRE_RESU(FICHIER="bar.rmed", MODELISATION="AXIS")
POST_ELEM(RESULTAT=bar, RICE_TRACEY=_F(TOUT="OUI"), INST=[1, 2.5]).sites()["VOLUME"]
POST_ELEM(RESULTAT=bar, WEIBULL=[{"GROUP_MA": ["A", "B"], "CORR_PLAST": "OUI"}])
POST_ELEM(RESULTAT=bar, WEIBUL={})
POST_ELEM(RESULTAT=bar, WEIBULL={"COEF_MUL": 2})
LIRE_RESU(FICHIER="bar.rmed", MODELISATION="AXI")
"""


@pytest.mark.parametrize("name", CATALOGS)
def test_signature_has_the_catalogs_keywords(name):
    function, declared = getattr(beremin, name), CATALOGS[name].body.keywords
    parameters = inspect.signature(function).parameters
    assert (
        [name.upper() for name in parameters]
        == [*declared, "TITRE", "INFO"]
        == [name.upper() for name in typing.get_type_hints(function)][:-1]
    )
    required = [n for n, p in parameters.items() if p.default is inspect.Parameter.empty]
    assert required == [n for n, entry in declared.items() if entry.required]


def test_type_checker_finds_wrong_calls_and_no_others(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    # As for an installed package, only the script's own errors count.
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    assert {line.split(":")[1] for line in lines if ": error" in line} == {"6", "7", "8"}


def test_keywords_in_any_letter_case():
    table = POST_ELEM(resultat=example("reload"), Rice_Tracey={"tout": "oui"})
    assert len(table) == 11


@pytest.mark.parametrize("option", ["SIGM_ELGA", "SIGM_ELMOY"])
def test_sites(random_history, option):
    result, history = random_history
    means = option == "SIGM_ELMOY"
    sites = weibull(result, OPTION=option, COEF_MULT=3).sites(INST=4)
    assert list(sites) == ["MAILLE", "COOR_X", "COOR_Y", "COOR_Z", "VOLUME", "SIGM_MAXI", "RISQUE"]
    volumes = history.volumes.sum(axis=1) if means else history.volumes.ravel()
    assert_allclose(sites["VOLUME"], volumes)
    assert_allclose(sites["RISQUE"], 3 * (sites["SIGM_MAXI"] / 2950) ** 22 * volumes / 1.25e-4)
    expected = literal.weibull_stresses(history, 22, 1.25e-4, multiplier=3, cell_means=means)[3]
    assert_allclose(sites["RISQUE"].sum(), (expected / 2950) ** 22)
    assert (sites["COOR_X"] // 2 + 1 == sites["MAILLE"]).all()
    voids = POST_ELEM(RESULTAT=result, RICE_TRACEY={"MAILLE": "M2", "OPTION": option}).sites()
    ratios = literal.void_ratios(history, means)[0][-1].reshape(6, -1)[1]
    assert_allclose(voids["TX_CROIS_CAVITES"], ratios)


def test_tables_are_pickled_with_their_rows_and_their_draws():
    bar = example("nt4")
    part = {"TOUT": "OUI", "COEF_MULT": 12.5664}
    tests = {"EVOL_NOLI": bar, "CHAM_MATER": materials(), "LIST_INST_RUPT": [4, 5, 5.5, 6, 7, 8]}
    fit = RECA_WEIBULL(RESU=tests | part, NIVEAU_CONF=0.9)

    def predicted(table):
        return POST_WEIBULL(RESULTAT=bar, CHAM_MATER=materials(TABLE=table), LIST_PROBA=0.2, **part)

    risks = weibull(bar)
    for table in (risks, fit, predicted(fit)):
        back = pickle.loads(pickle.dumps(table))
        assert (back.columns, back.rows, back.doubts) == (table.columns, table.rows, table.doubts)
        assert IMPR_GRAPHE(TABLE=back)._repr_png_().startswith(b"\x89PNG")
    assert predicted(pickle.loads(pickle.dumps(fit))).rows == predicted(fit).rows
    assert copy.deepcopy(risks).sites()["RISQUE"].any()
    with pytest.raises(BereminError, match="before it is stored or pickled"):
        pickle.loads(pickle.dumps(risks)).sites()


def test_warning_points_at_the_callers_line():
    bar, field = example("reload"), materials()
    with pytest.warns(BereminWarning, match="per radian") as caught:
        line = inspect.currentframe().f_lineno + 1
        POST_ELEM(RESULTAT=bar, CHAM_MATER=field, WEIBULL={"TOUT": "OUI"})
    assert (caught[0].filename, caught[0].lineno) == (__file__, line)


def test_forms_for_a_notebook():
    assert "NOTCH" in example("reload")._repr_html_()
    assert "<td>7</td>" in beremin.DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 7])._repr_html_()


def test_command_file_needs_a_file_for_its_plot(run_text):
    assert "FICHIER is missing" in run_text(RELOADED_BAR + "- IMPR_GRAPHE: {TABLE: T}").err


def test_functions_on_plain_arrays(random_history):
    _, history = random_history
    stresses, strains = six(history.stress).reshape(5, -1, 6), history.plastic_strain.reshape(5, -1)
    found = post_elem_weibull.weibull_stress(stresses, history.volumes.ravel(), 9.5, 0.01, strains)
    assert_allclose(found, literal.weibull_stresses(history, 9.5, 0.01))
    assert_allclose(rice_tracey.void_growth(stresses, strains), literal.void_ratios(history)[0])
    failures, stops = [1810, 1950, 2040, 2120, 2230], [2250]
    modulus, _, scale = weibull_min.fit(CensoredData(failures, right=stops), floc=0)
    assert reca_weibull.fit_weibull(failures, stops) == pytest.approx((modulus, scale), 1e-5)
    with pytest.raises(BereminError, match="volumes has the shape"):
        post_elem_weibull.weibull_stress(stresses, np.ones(2), 9.5, 0.01)
