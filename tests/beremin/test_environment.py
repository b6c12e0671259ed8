"""The user's console, signals and files."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from beremin import (
    IMPR_TABLE,
    LIRE_TABLE,
)
from catalogs.concepts.table import Table
from catalogs.errors import BereminError
from tests.support.studies import (
    EXAMPLES,
    RELOADED_BAR,
)

BEREMIN = [sys.executable, "-m", "beremin"]


def through_file(table, path, **keywords):
    IMPR_TABLE(TABLE=table, FICHIER=path, **keywords)
    return LIRE_TABLE(FICHIER=path)


def test_report_gives_stresses_their_unit(run_text, tmp_path):
    run_text("- DEFI_UNITES: {CONTRAINTE: MPa}\n" + RELOADED_BAR, "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "σW = 3141 MPa" in page
    assert "σu (MPa)" in page


def test_file_written_here_may_be_written_again_and_no_other(tmp_path):
    table, own, theirs = Table(["A"], [{"A": 1}]), tmp_path / "own.csv", tmp_path / "theirs.csv"
    for _ in range(2):
        assert through_file(table, own).rows == table.rows
    theirs.write_text("A\n2\n")
    own.write_text("A\n3\n")
    for path in (theirs, own):
        with pytest.raises(BereminError, match="would be overwritten"):
            IMPR_TABLE(TABLE=LIRE_TABLE(FICHIER=path), FICHIER=path)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="the system has no full device")
@pytest.mark.parametrize("command", ["--help", "help", "run a.yaml", "run a.yaml --json"])
def test_full_standard_output_is_a_refusal_that_writes_nothing(tmp_path, command):
    outputs = "- IMPR_TABLE: {TABLE: T}\n- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}"
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + outputs)
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            BEREMIN + command.split(), cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2
    assert done.stderr.strip().endswith("Free some space, or send it elsewhere.")
    assert os.listdir(tmp_path) == ["a.yaml"]


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="the system has no SIGHUP")
@pytest.mark.parametrize(("prefix", "status", "files"), [([], 129, 1), (["nohup"], 0, 3)])
def test_hangup_leaves_nothing_unless_it_is_ignored(tmp_path, prefix, status, files):
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + "- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}")
    script = (
        "import os, signal, sys; from beremin.cli.main import launch; from "
        "beremin.presentation.report import page\n"
        "page.build_report = lambda *_: os.kill(os.getpid(), signal.SIGHUP) or ''\n"
        "sys.exit(launch())"
    )
    command = [*prefix, sys.executable, "-c", script, "run", "a.yaml", "--report", "a.html"]
    heeded = None if prefix else lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, preexec_fn=heeded)
    assert (done.returncode, len(os.listdir(tmp_path))) == (status, files)


def test_users_file_that_hides_a_package_is_named(tmp_path):
    (tmp_path / "catalogs.py").touch()
    done = subprocess.run(
        [sys.executable, "-c", "import beremin"], cwd=tmp_path, capture_output=True
    )
    assert b"catalogs.py hides beremin's own package" in done.stderr


@pytest.mark.parametrize("page", ["cp850", "cp1251", "ascii"])
def test_study_saved_from_a_console_in_another_code_page_runs(cli, tmp_path, page):
    shutil.copy(EXAMPLES / "reload.rmed", tmp_path / "éprouvette σ.rmed")
    command = [*BEREMIN, "info", "éprouvette σ.rmed", "--study"]
    saved = subprocess.check_output(
        command, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": page}
    )
    (tmp_path / "a.yaml").write_bytes(saved.replace(b"# MODELISATION", b"MODELISATION"))
    assert cli("run", tmp_path / "a.yaml").status == 0
