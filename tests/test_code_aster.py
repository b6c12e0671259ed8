"""Real Code_Aster jobs, in which our commands meet its own."""

import json
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

import beremin
from fe_results.readers.aster.mesh import JobMesh
from tests.support.aster.jobs import run_job
from tests.support.studies import ROOT

CHECKS = re.findall(r"def (check_\w+)", (ROOT / "tests/support/aster/checks.py").read_text("utf-8"))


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


def test_warnings_and_refusals_are_in_the_log_and_the_job_ends_well(job):
    log, _ = job
    assert re.search(r"<A> <BEREMIN_2>.*\n.*\n.*beremin.POST_ELEM: ", log)
    assert re.search(r"<EXCEPTION> <BEREMIN_3>.*\n.*\n.*beremin: POST_ELEM", log)
    assert "BereminWarning" not in log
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
