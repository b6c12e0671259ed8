"""Outputs are written whole, or not at all."""

import os
import signal
import subprocess
import sys

import pytest

from tests.support.studies import RELOADED_BAR

OUTPUTS = (
    RELOADED_BAR
    + """\
- IMPR_TABLE: {TABLE: T, FICHIER: table.csv}
- IMPR_RESU: {TABLE: T, FICHIER: map.pvd}
- IMPR_RESU: {TABLE: T, FICHIER: map.xdmf, TOUT_ORDRE: OUI}
"""
)


posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and limits")


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")}


def run_apart(folder, preamble, text=OUTPUTS):
    """In a process of its own, over a table that an earlier run left."""
    (folder / "study.yaml").write_text(text)
    (folder / "table.csv").write_text("earlier")
    script = f"{preamble}\nimport sys; from beremin.cli.main import launch; sys.exit(launch())"
    command = [sys.executable, "-c", script, "run", "study.yaml", "--report", "report.html"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert files_in(folder) == {"study.yaml", "table.csv"}
    assert (folder / "table.csv").read_text() == "earlier"
    assert "Traceback" not in done.stderr
    return done


@posix
@pytest.mark.parametrize("limit", [20_000, 45_000, 70_000])
def test_full_disk_leaves_nothing(tmp_path, limit):
    preamble = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))"
    done = run_apart(tmp_path, f"import matplotlib.font_manager\n{preamble}")
    assert (done.returncode, "cannot be written" in done.stderr) == (2, True)


@posix
@pytest.mark.parametrize(("sent", "status"), [(signal.SIGTERM, 143), (signal.SIGINT, 130)])
@pytest.mark.parametrize(
    ("module", "function"),
    [
        ("beremin.presentation.report.page", "build_report"),
        ("fe_results.maps.writers", "_PatientFile.write"),
        ("beremin.staging", "Staging.finish"),
    ],
)
def test_interrupted_run_leaves_nothing(tmp_path, module, function, sent, status):
    preamble = f"""
import os, signal, {module} as module
signal.signal(signal.SIGINT, signal.default_int_handler)
real, calls = module.{function}, []
def interrupted(*arguments):
    calls.append(1)
    if len(calls) == 1:
        os.kill(os.getpid(), {int(sent)})
    return real(*arguments)
module.{function} = interrupted
"""
    assert run_apart(tmp_path, preamble).returncode == status


def test_series_keeps_its_pieces_in_a_folder_and_a_later_study_reads_an_output(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(OUTPUTS)
    (tmp_path / "b.yaml").write_text("- T = LIRE_TABLE: {FICHIER: table.csv}")
    assert cli("run", tmp_path / "a.yaml", tmp_path / "b.yaml").status == 0
    pieces = {"map", "map/map_0.vtu", "map/map_1.vtu"}
    assert files_in(tmp_path) - pieces == {
        "a.yaml",
        "b.yaml",
        "table.csv",
        "map.pvd",
        "map.xdmf",
        "map.h5",
    }
    assert "RISQUE" in cli("info", tmp_path / "map.pvd").out
