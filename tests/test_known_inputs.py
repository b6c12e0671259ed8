"""Third-party files of the kinds that break similar tools, each with its stated outcome."""

import json

import pytest

from beremin import LIRE_RESU, BereminError
from tests.support.studies import RELOADED_BAR_STRESSES, weibull


@pytest.mark.parametrize(
    ("arguments", "expected", "warning"),
    [
        (["french_excel.csv"], (11.77940, 2106.6689), ""),
        (["FULLER2.DAT"], (4.63538, 33.67424), ""),
        (["two_measures.csv", "--column", "Sigma Failure(MPa)"], (11.60608, 23.26677), ""),
        (["pascals_tight.csv"], (162.10656, 2.4968399e9), ""),
        (["three.csv"], (17.75089, 2066.3251), "sample size is small"),
        (["mostly_unbroken.yaml"], (2.27904, 4135.1305), ""),
    ],
)
def test_samples(cli, shared, arguments, expected, warning):
    path = shared / "inputs/samples" / arguments[0]
    outcome = cli("run" if path.suffix == ".yaml" else "fit", path, *arguments[1:], "--json")
    *_, law = list(json.loads(outcome.out).values())[-1]
    assert (law["M"], law["SIGMA_U"]) == pytest.approx(expected, 3e-6)
    assert warning in outcome.err


@pytest.mark.parametrize("name", ["clean", "as_in_a_comm_file", "lower_case"])
def test_ordinary_studies(cli, shared, name):
    (rows,) = json.loads(cli("run", shared / f"inputs/studies/{name}.yaml", "--json").out).values()
    assert [row["SIGMA_WEIBULL"] for row in rows] == pytest.approx(RELOADED_BAR_STRESSES, 1e-8)


@pytest.mark.parametrize(
    ("command", "name", "status", "words"),
    [
        ("fit", "samples/two_measures.csv", 2, "several columns hold numbers"),
        ("fit", "samples/identical.csv", 2, "no scatter"),
        ("fit", "samples/negative.csv", 2, "negative.csv, line"),
        ("run", "studies/misspelt_keyword.yaml", 2, "Did you mean"),
        ("run", "studies/unknown_group.yaml", 2, "Did you mean NOTCH"),
        ("run", "studies/unknown_name.yaml", 2, "Did you mean"),
        ("run", "studies/keyword_twice.yaml", 2, "twice"),
        ("run", "studies/wrong_kind_of_name.yaml", 2, "not a"),
        ("run", "studies/negative_modulus.yaml", 2, "out of range"),
        ("run", "studies/decimal_comma.yaml", 2, "decimal point"),
        ("run", "studies/no_modelisation.yaml", 2, "Add MODELISATION"),
        ("run", "studies/no_such_instant.yaml", 2, "It holds: 0, 1"),
        ("run", "studies/failure_after_the_end.yaml", 2, "which runs from"),
        ("run", "studies/failure_while_elastic.yaml", 2, "σW is 0"),
        ("run", "studies/one_cracked_geometry.yaml", 0, "do not determine m"),
        ("run", "studies/truncated_result.yaml", 2, "damaged"),
        ("run", "studies/nan_in_result.yaml", 2, "NaN"),
        ("run", "studies/overwrites_its_input.yaml", 2, "would be overwritten"),
        ("info", "med/version_2.med", 2, "medimport"),
    ],
)
def test_messages(cli, shared, command, name, status, words):
    outcome = cli(command, shared / "inputs" / name)
    assert outcome.status == status
    assert words in outcome.err


def test_med_files(cli, shared):
    folder = shared / "inputs/med"
    table = weibull(
        LIRE_RESU(FICHIER=folder / "by_meshio.med", MODELISATION="AXIS"), COEF_MULT=12.5664
    )
    # With exact volumes, from VTK's shape functions. Those of a 2 x 2 rule give 2909.73663.
    assert table["SIGMA_WEIBULL"] == pytest.approx(2909.73673, 1e-8)
    assert cli("info", folder / "two_results.med").out.count("two_results.med, result") == 2
    with pytest.raises(BereminError, match="NOM_RESU"):
        LIRE_RESU(FICHIER=folder / "two_results.med")
    with pytest.raises(BereminError, match=r"no stress field.*Its fields are: .*TEMP"):
        weibull(LIRE_RESU(FICHIER=folder / "thermal_only.med"))


def test_every_result_opens_but_the_truss(cli, shared):
    suffixes = (".rmed", ".fil", ".dat", ".inp", ".pvd", ".vtu", ".xdmf", ".rst", ".e")
    paths = [path for path in (shared / "cases").rglob("*") if path.suffix in suffixes]
    outcomes = {path: cli("info", path) for path in paths}
    assert [path.name for path, outcome in outcomes.items() if outcome.status] == ["TenBarArea.fil"]
    assert not [path for path, outcome in outcomes.items() if "contradicted" in outcome.out]


@pytest.mark.parametrize("name", ["felupe", "by_point", "by_cell"])
def test_results_of_a_python_solver(cli, shared, tmp_path, name):
    study = shared / f"inputs/python_solver/{name}.yaml"
    outcome = cli("run", study, "--strict", "--report", tmp_path / "report.html")
    assert outcome.status == 0, outcome.err
