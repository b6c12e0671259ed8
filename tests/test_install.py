"""Installed outside the checkout, the distribution has all that its example needs."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.studies import ROOT

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_example_runs(tmp_path, source):
    copy, site, pip = tmp_path / "copy", tmp_path / "site", [sys.executable, "-m", "pip"]
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "tests", "build", "*.egg-info"))
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, copy)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy"]):
            run(*git, *step)
        requirement = f"git+{copy.as_uri()}"
    run(*pip, "install", "--no-deps", "--target", site, requirement)

    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(sys.executable, "-c", "import beremin; print(beremin.__file__)", **outside)
    assert where.startswith(str(site))
    printed = run(site / "bin/beremin", "example", "--report", "bars.html", **outside)
    assert "1 passed, 0 failed" in printed
    shipped = {path.relative_to(site) for path in site.rglob("*")}
    needed = [p for p in copy.glob("*/**/*") if p.suffix in (".typed", ".csv", ".rmed")]
    assert len(needed) > 10
    assert {
        p.relative_to(copy) for p in needed if "build" not in p.relative_to(copy).parts
    } <= shipped
