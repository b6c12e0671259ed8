"""The docs' examples run, and what is generated is up to date."""

import importlib
import inspect
import pkgutil
import re
import shlex
import shutil
import typing

import pytest

from scripts.generate import generated
from tests.support.studies import CASES, DATA, EXAMPLES, ROOT

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = sorted(path.parent.name for path in ROOT.glob("*/py.typed"))


def blocks(page):
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8"))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(
    page, tmp_path, monkeypatch, capsys, cli, run_text, request
):
    if any("SIMU_EPROUVETTE" in text for _, text in blocks(page)):
        request.getfixturevalue("ccx")
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, text in blocks(page):
        outcomes = [run_text(text)] if language == "yaml" else []
        if language == "sh":
            outcomes = [cli(*shlex.split(line)) for line in re.findall("(?m)^beremin (.*)", text)]
        elif language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif language == "text":
            assert printed.strip() == text.strip()
        for outcome in outcomes:
            assert outcome.status == 0, outcome.err
            printed = outcome.out


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")([\w./-]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_generated_files_are_current(cli):
    files = generated()
    stale = [path for path, text in files.items() if (ROOT / path).read_text("utf-8") != text]
    assert not stale, "run: python -m scripts.generate"
    assert cli("help", "--markdown").out == files["docs/keywords.md"]


def test_validation_page_shows_what_the_product_gives(cli):
    printed = cli("run", *CASES.glob("ssn*/study.yaml")).out
    found = [float(value) for value in re.findall(r" = (\S+),", printed)]
    page = (ROOT / "docs/validation.md").read_text("utf-8").partition("**WEISTRABA**")[0]
    shown = re.findall(r"\| [\d.]+ \| ([\d.]+) \|", page)
    assert len(shown) == 8
    assert all(pytest.approx(float(value), 1e-10) in found for value in shown)


@pytest.mark.parametrize(
    "result",
    [
        EXAMPLES / "reload.rmed", CASES / "calculix/twisted.dat", DATA / "calculix/CPE8.frd",
        CASES / "abaqus/reload_binary.fil", CASES / "vtk/opengeosys/axi_notch.pvd",
        CASES / "vtk/means/reload.xdmf", CASES / "vtk/mixed/mixed_*.vtu",
    ],
    ids=lambda path: path.name,
)  # fmt: skip
def test_readme_takes_each_solvers_result_to_a_report(cli, run_text, tmp_path, result):
    study = cli("info", result, "--study").out.replace("# MODELISATION", "MODELISATION")
    if result.suffix == ".xdmf":
        # Its fields have names of their own, for the lines marked EDIT.
        study = re.sub("# (CHAMP|  - )", r"\1", study)
        study = study.replace("...", "cauchy", 1).replace("...", "alpha")
    outcome = run_text(study, "--report", tmp_path / "study.html")
    assert outcome.status == 0, outcome.err
    assert "Share of the risk" in (tmp_path / "study.html").read_text("utf-8")


@pytest.mark.parametrize("result", ["ansys/extrapolate_file.rst", "exodus/nimble_notched.e"])
def test_readme_takes_ansys_and_exodus_to_a_report(cli, run_text, tmp_path, shared, result):
    study = cli("info", shared / "cases" / result, "--study").out
    assert run_text(study, "--report", tmp_path / "study.html").status == 0
    assert "Share of the risk" in (tmp_path / "study.html").read_text("utf-8")


def is_defined(member):
    return callable(member) and typing.get_origin(member) is None


@pytest.mark.parametrize("package", PACKAGES)
def test_public_functions_have_docstrings(package):
    listed = pkgutil.walk_packages([str(ROOT / package)], f"{package}.")
    names = [package, *(info.name for info in listed if "__main__" not in info.name)]
    bare = [
        f"{module}.{name}"
        for module in names
        for name, member in inspect.getmembers(importlib.import_module(module), is_defined)
        if name[0] != "_" and getattr(member, "__module__", "") == module and not member.__doc__
    ]
    assert bare == []
