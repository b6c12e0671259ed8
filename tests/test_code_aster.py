"""Real Code_Aster jobs, in which our commands meet its own."""

import json
import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import beremin
from fe_results.readers.aster.mesh import JobMesh
from fe_results.readers.aster.values import CellValues
from tests.support.aster.jobs import run_job
from tests.support.studies import ROOT

CHECKS = re.findall(
    r"(?m)^(?:def )?(check_\w+)", (ROOT / "tests/support/aster/checks.py").read_text("utf-8")
)


@pytest.fixture(scope="module")
def job(run_aster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    log = run_job(run_aster, "DEBUT()\nimport checks\nchecks.run_all(FOLDER)\nFIN()\n", folder)
    assert (folder / "outcomes.json").exists(), log[-3000:]
    return log, json.loads((folder / "outcomes.json").read_text())


@pytest.mark.parametrize("check", CHECKS)
def test_check_in_the_job(job, check):
    _, outcomes = job
    assert not outcomes[check], outcomes[check]


def test_each_kind_of_cell_in_the_job(job):
    others = {name: trace for name, trace in job[1].items() if name not in CHECKS}
    assert len(others) == 12
    assert {name: trace for name, trace in others.items() if trace} == {}


# The expected values are what Code_Aster's own commands give, before the import replaces them.
DROP_IN = """
DEBUT()
from models import *
from code_aster import Commands as native
%s
mesh, front = cracked_plate(8)
model, field = model_of(mesh, "D_PLAN"), everywhere(mesh, steel(WEIBULL=CLEAVAGE))
result = pull(model, field, 20, 0.02)
whole, tests = _F(TOUT="OUI"), (8.2, 9.6, 11.1, 12.5)
entry = _F(EVOL_NOLI=result, MODELE=model, CHAM_MATER=field, TOUT="OUI", LIST_INST_RUPT=tests)
for name, column, keys, keywords in (
    ("POST_ELEM", "SIGMA_WEIBULL", ("LIEU", "ENTITE"), dict(RESULTAT=result, WEIBULL=whole)),
    ("POST_ELEM", "TX_CROIS_CAVITES", ("LIEU", "ENTITE"), dict(RESULTAT=result, RICE_TRACEY=whole)),
    ("POST_ELEM", "INTE_DX", (), dict(RESULTAT=result, INTEGRALE=_F(
        TOUT="OUI", NOM_CHAM="DEPL", NOM_CMP="DX", TYPE_MAILLE="2D"))),
    ("CALC_G", "G", ("NOEUD",), dict(RESULTAT=result, OPTION="G", THETA=_F(
        FISSURE=front, R_INF=0.6, R_SUP=1.2))),
    ("POST_BEREMIN", "PROBA_WEIBULL", ("GROUP_MA",), dict(RESULTAT=result, DEFORMATION="PETIT",
        FILTRE_SIGM="SIGM_ELGA", NUME_VARI=2, WEIBULL=_F(GROUP_MA="NECK", **CLEAVAGE))),
    ("RECA_WEIBULL", "SIGMA_U", (), dict(LIST_PARA="SIGM_REFE", RESU=entry)),
):
    row = getattr(native, name)(**keywords).EXTR_TABLE().rows[-1]
    filters = [_F(NOM_PARA=key, VALE_K=row[key]) for key in keys]
    filters += [_F(NOM_PARA="NUME_ORDRE", VALE_I=20)] if "NUME_ORDRE" in row else [
        _F(NOM_PARA="M", VALE=22.0)]
    table = globals()[name](**keywords)
    check = dict(NOM_PARA=column, FILTRE=filters, VALE_CALC=row[column], TOLE_MACHINE=5e-3)
    TEST_TABLE(TABLE=table, **check)
import beremin
on_file = beremin.LIRE_RESU(FICHIER=%r, MODELISATION="AXIS")
formula = FORMULE(NOM_PARA="TEMP", VALE="2600.0")
ours = beremin.DEFI_MATERIAU(WEIBULL_FO=_F(M=22, VOLU_REFE=1, SIGM_REFE=formula, SIGM_CNV=1))
later = CREA_TABLE(LISTE=_F(PARA="X", LISTE_R=3.0))
FIN()
"""
CONTINUATION = """
POURSUITE()
TEST_TABLE(TABLE=table, **check)
TEST_TABLE(TABLE=later, NOM_PARA="X", VALE_CALC=3.0)
assert ours.law.by_temperature(0) == 2600
FIN()
"""


@pytest.mark.parametrize("line", ["", "from beremin.macros import *"], ids=["native", "macros"])
def test_one_line_makes_a_job_ours(run_aster, tmp_path, line):
    commands = DROP_IN % (line, str(ROOT / "beremin/examples/reload.rmed"))
    log = run_job(run_aster, commands, tmp_path, CONTINUATION)
    assert len(re.findall(r"(?m)^ OK ", log)) == 8, log[-5000:]
    assert "NOOK" not in log
    assert "can not be pickled" not in log
    assert ("beremin.POST_ELEM" in log) == bool(line)


@pytest.mark.parametrize("extra", ["", "index", "other index"])
def test_the_arrays_of_each_version(extra):
    index = np.array([1, 2, 1, 1, 2, 1, 1, 2, 0])
    more = [{"index": index, "other": np.ones((1, 2), int)}[name] for name in extra.split()]
    simple = SimpleNamespace(
        toNumpy=lambda: (np.array([[3.0, 4]]), np.ones((1, 2), bool), *more),
        getComponents=lambda: ["A", "B"],
        sdj=SimpleNamespace(CESD=SimpleNamespace(get=lambda: tuple(index))),
    )
    field = SimpleNamespace(toSimpleFieldOnCells=lambda: simple)
    assert CellValues(field).of(np.array([0]), [1]).tolist() == [[[4.0]]]
    index[0] = 2
    with pytest.raises(beremin.BereminError, match="not known here"):
        CellValues(field)


def test_a_cell_is_indexed_as_in_code_aster():
    table = beremin.Table(["A", "B"], [{"A": 1}, {"A": 2, "B": 5}])
    assert (table["A", 2], table["B", 1]) == (2, None)


def test_warnings_and_refusals_are_in_the_log_and_the_job_ends_well(job):
    log, _ = job
    assert re.search(r"<A> <BEREMIN_2>.*\n.*\n.*beremin.POST_ELEM: ", log)
    assert re.search(r"<EXCEPTION> <BEREMIN_3>.*\n.*\n.*beremin: POST_ELEM", log)
    assert "BereminWarning" not in log
    assert "Code_Aster's own TX_CROIS_CAVITES is" in log
    assert "DIAGNOSTIC JOB : <A>_ALARM" in log


def test_a_mesh_split_over_processes_is_refused():
    # The build of Code_Aster that is tested has no MPI.
    split = SimpleNamespace(userName="vessel", isParallel=lambda: True)
    with pytest.raises(beremin.BereminError, match="vessel is split over MPI"):
        JobMesh(split)


def test_to_aster_outside_a_job_says_what_to_do():
    with pytest.raises(beremin.BereminError, match="FORMAT: ASTER"):
        beremin.Table(["A"], [{"A": 1}]).to_aster()


def test_code_aster_is_not_imported_outside_a_job():
    script = (
        "import beremin, sys; beremin.DEFI_CONSTANTE(VALE=1);"
        "sys.exit(any('aster' in n and 'table' not in n and 'master' not in n for n in "
        "sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
