"""What shows on a terminal, in a pipe, and from Python."""

import json
import subprocess
import sys

import pytest

import beremin
from beremin.cli import terminal
from catalogs.commands import CATALOGS
from tests.support.studies import RELOADED_BAR, ROOT, example, weibull


@pytest.mark.parametrize("on_a_terminal", [True, False])
def test_progress_shows_on_a_terminal_alone(run_text, monkeypatch, on_a_terminal):
    monkeypatch.setattr(terminal, "_PATIENCE", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_a_terminal)
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    outcome = run_text(RELOADED_BAR)
    assert ("Reading U" in outcome.err) == on_a_terminal
    assert "SIGMA_WEIBULL" in outcome.out


def test_json_is_alone_on_standard_output(tmp_path):
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + "- IMPR_TABLE: {TABLE: T}")
    command = [sys.executable, "-m", "beremin", "run", tmp_path / "a.yaml", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert [row["INST"] for row in json.loads(done.stdout)["T"]] == [4, 10]
    assert "SIGMA_WEIBULL" in done.stderr


def test_library_prints_nothing(capfd):
    weibull(example("nt4"))
    assert tuple(capfd.readouterr()) == ("", "")


@pytest.mark.parametrize("name", CATALOGS)
def test_help_lists_every_keyword(cli, name):
    for text in (cli("help", name.lower()).out, getattr(beremin, name).__doc__):
        assert [keyword for keyword in CATALOGS[name].body.keywords if keyword not in text] == []
