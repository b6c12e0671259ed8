"""The studies that check themselves against published or independently computed values."""

from xml.etree import ElementTree

import pytest

from tests.support.studies import CASES, EXAMPLES, RELOADED_BAR

STUDIES = sorted(CASES.glob("*/*.yaml"))
CHECK = (
    "- TEST_TABLE: {{TABLE: T, NOM_PARA: SIGMA_WEIBULL, FILTRE: {{NOM_PARA: INST, VALE: 4}}, {}}}\n"
)


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_study_passes(cli, study):
    outcome = cli("run", study)
    assert outcome.status == 0, outcome.out + outcome.err
    assert f"TEST_TABLE: {study.read_text('utf-8').count('- TEST_TABLE')} passed" in outcome.out


@pytest.mark.parametrize(
    "name",
    [
        "aster_block",
        "samples",
        "abaqus",
        "calculix",
        "vtk",
        "ansys",
        "exodus",
        "points",
        "steel",
        "ductile",
    ],
)
def test_study_on_third_party_files_passes(cli, shared, name):
    outcome = cli("run", shared / "cases" / name / "study.yaml")
    assert outcome.status == 0, outcome.out + outcome.err
    assert "passed, 0 failed" in outcome.out


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.yaml")))
def test_example_passes_and_so_does_its_copy(cli, tmp_path, name, request):
    text = (EXAMPLES / f"{name}.yaml").read_text("utf-8")
    if "takes minutes" in text:
        assert cli("check", EXAMPLES / f"{name}.yaml").status == 0
        return
    if "needs CalculiX" in text:
        request.getfixturevalue("ccx")
    assert cli("example", name, "--to", tmp_path / "copy").status == 0
    for outcome in (cli("example", name), cli("run", tmp_path / "copy" / f"{name}.yaml")):
        assert outcome.status == 0
        assert "passed, 0 failed" in outcome.out
        assert ("warning" in outcome.err) == (name == "misfit")


@pytest.mark.parametrize(
    ("expectation", "status"),
    [
        ("VALE_CALC: 2922.83744", 0),
        ("VALE_CALC: 2922.85", 1),
        ("VALE_REFE: 2925.", 0),
        ("VALE_REFE: 2930.", 1),
        ("VALE_CALC: 2922.83744, VALE_REFE: 2930.", 1),
        ("VALE_REFE: 2923., CRITERE: ABSOLU", 1),
        ("VALE_REFE: 2923., CRITERE: ABSOLU, PRECISION: 0.2", 0),
        ("VALE_CALC: 0", 1),
    ],
)
def test_wrong_value_gives_status_1_and_the_run_goes_on(run_text, expectation, status):
    outcome = run_text(RELOADED_BAR + CHECK.format(expectation) + "- IMPR_TABLE: {TABLE: T}")
    assert outcome.status == status
    assert ("NOOK" in outcome.out) == bool(status)
    assert "VOLUME_PLAST" in outcome.out


def test_suite_has_one_summary_and_a_junit_file(cli, tmp_path):
    texts = {
        "good": RELOADED_BAR + CHECK.format("VALE_CALC: 2922.83744"),
        "wrong": RELOADED_BAR + CHECK.format("VALE_CALC: 1."),
        "refused": RELOADED_BAR.replace("NOTCH", "<NOTCH&"),
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.yaml").write_text(text)
    studies = [tmp_path / f"{name}.yaml" for name in texts]
    assert cli("run", *studies[:2]).status == 1
    outcome = cli("run", *studies, "--junit", tmp_path / "junit.xml")
    assert outcome.status == 2
    assert "3 studies: 1 passed, 1 failed, 1 refused" in outcome.out
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert [root.get(count) for count in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert "<NOTCH&" in root.find(".//error").text
