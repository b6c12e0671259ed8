"""Suites, --update, INCLUDE and sweeps, on one point whose σW is its stress."""

import hashlib
import json
import subprocess
import sys
import weakref
from xml.etree import ElementTree

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure

import beremin
from beremin.commands import lire_resu
from tests.support.studies import example, tension, weibull

STEEL = "- STEEL = DEFI_MATERIAU: {WEIBULL: {M: MOD, VOLU_REFE: 1, SIGM_REFE: 2000}}\n"
SHARED = "- MOD = DEFI_PARAMETRE: {VALE: 2}\n" + STEEL + "- U = LIRE_RESU: {FICHIER: 1000.npz}\n"
RISK = "- R = POST_ELEM: {RESULTAT: U, MATER: STEEL, WEIBULL: {TOUT: OUI}}\n"
START = "- INCLUDE: {FICHIER: ../steel.yaml}\n" * 2 + RISK
TEST = "- TEST_TABLE: {TABLE: R, NOM_PARA: PROBA_WEIBULL, %s}\n"
SWEEP = (
    "- F = DEFI_PARAMETRE: {BALAYAGE: [1000.npz, 1500.npz]}\n"
    "- MOD = DEFI_PARAMETRE: {BALAYAGE: [2, 3, 4]}\n"
    f"{STEEL}- U = LIRE_RESU: {{FICHIER: F}}\n{RISK}"
)


def chance(modulus, stress=1000):
    return -np.expm1(-((stress / 2000) ** modulus))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for stress in (1000, 1500):
        arrays = {"INST": [1.0], "VOLUME": [1.0], "EPSPEQ": [[0.1]]}
        np.savez(tmp_path / f"{stress}.npz", SIEF_ELGA=tension([[float(stress)]]), **arrays)
    (tmp_path / "steel.yaml").write_text(SHARED)
    (tmp_path / "parts").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(folder, **texts):
    for name, text in texts.items():
        (folder / "parts" / f"{name}.yaml").write_bytes(text.encode())


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_is_a_suite_whose_studies_wait_for_their_inputs(cli, folder, jobs):
    reader = "- R = LIRE_TABLE: {FICHIER: out.csv}\n" + TEST % f"VALE_CALC: {chance(2)}"
    write(folder, a=reader, b=START + "- IMPR_TABLE: {TABLE: R, FICHIER: out.csv}\n")
    (folder / "settings.yml").write_text("tool: other\n")
    outcome = cli("run", ".", "-j", jobs, "-q", "--report", "a.html", "--json")
    assert outcome.status == 0, outcome.err
    assert "2 studies: 2 passed" in outcome.err
    assert "b.yaml  (tests nothing" in outcome.err
    assert "LIRE_TABLE" not in outcome.err
    assert list(json.loads(outcome.out)) == ["parts/b.yaml:R", "parts/a.yaml:R"]
    assert "steel.yaml, which it includes" in (folder / "a.html").read_text()
    assert "1 studies" in cli("run", "parts/*.yaml", "-k", "a.y").out


def test_pytest_collects_the_same_suite(folder):
    write(folder, a=START + TEST % f"VALE_CALC: {chance(2)}" + TEST % "VALE_CALC: 1")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "."]
    said = subprocess.run([*command, "--beremin"], capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in said
    assert "a.yaml::R PROBA_WEIBULL (2)" in said
    assert "no tests ran" in subprocess.run(command, capture_output=True, text=True).stdout


def test_update_changes_the_numbers_and_no_other_byte(cli, folder):
    def text(modulus, blank=""):
        value = f"{chance(modulus):.12g}"
        tests = (
            TEST % f"VALE_CALC:  {value} , VALE_REFE: 0.2, PRECISION: 0.9" + "# é VALE_CALC: 1\n"
        )
        tests += f"- TEST_TABLE:\n    TABLE: R  # here\n{blank}    NOM_PARA: ENTITE\n"
        return (START + tests + "- TEST_TABLE: {TABLE: R, FICHIER: whole.csv}\n").replace(
            "\n", "\r\n"
        )

    write(folder, a=text(2))
    (folder / "steel.yaml").write_text(SHARED.replace("VALE: 2", "VALE: 3"))
    outcome = cli("run", ".", "--update")
    assert outcome.status == 0, outcome.out + outcome.err
    assert f"{chance(2):.12g} -> {chance(3):.12g}" in outcome.out
    assert (folder / "parts/a.yaml").read_bytes() == text(3, "    VALE_CALC_K: TOUT\n").encode()
    assert cli("run", ".").status == 0
    assert f"row 1, PROBA_WEIBULL = {chance(4):.12g}" in cli("run", ".", "--set", "MOD=4").out


@pytest.mark.parametrize(
    "values", [("VALE_REFE: 1",), ("VALE_CALC: MOD",), ("VALE_CALC: &a 1", "VALE_CALC: *a")]
)
def test_update_leaves_what_is_not_its_own(cli, folder, values):
    write(folder, a=(text := START + "".join(TEST % one for one in values)))
    assert cli("run", ".", "--update").status == 1
    assert (folder / "parts/a.yaml").read_text() == text


def test_later_tests_run_after_an_empty_filter_and_are_named(cli, folder):
    tests = (TEST % f"VALE_CALC: 1, FILTRE: {{NOM_PARA: INST, VALE: {at}}}" for at in (7, 1))
    write(folder, a=START + "".join(tests))
    outcome = cli("run", "parts/a.yaml", "--junit", "a.xml")
    assert outcome.status == 2
    assert "[a.yaml:5, where INST = 1]" in outcome.out
    names = [case.get("name") for case in ElementTree.parse("a.xml").iter("testcase")]
    assert names == [f"R PROBA_WEIBULL where INST = {at}" for at in (7, 1)]


def test_a_sweep_stacks_its_tables_and_holds_one_result_at_a_time(folder, monkeypatch):
    read, source = [], lire_resu._source

    def counted(keywords):
        assert not any(earlier() for earlier in read)
        read.append(weakref.ref(found := source(keywords)))
        return found

    monkeypatch.setattr(lire_resu, "_source", counted)
    outputs = '- IMPR_TABLE: {TABLE: R, FICHIER: "m{MOD}.json"}\n'
    outputs += "- IMPR_GRAPHE: {TABLE: R, FICHIER: a.png}\n"
    (folder / "s.yaml").write_text(SWEEP + outputs)
    table = beremin.run_study("s.yaml", MOD=[2, 5])["R"]
    assert (len(read), table.columns[:2]) == (2, ["F", "MOD"])
    assert table["PROBA_WEIBULL"] == pytest.approx(
        [chance(m, s) for s in (1000, 1500) for m in (2, 5)]
    )
    assert beremin.LIRE_TABLE(FICHIER="m5.json")["MOD"].tolist() == [5, 5]
    assert (
        hashlib.sha256((folder / "1500.npz").read_bytes()).hexdigest()
        in (folder / "m5.json").read_text()
    )
    axes = Figure().subplots()
    beremin.IMPR_GRAPHE(TABLE=table, PARA_X="MOD", PARA_Y="PROBA_WEIBULL", ax=axes)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [
        "F = 1000.npz",
        "F = 1500.npz",
    ]


def test_parameters_in_step_and_a_test_over_all_rows(cli, folder):
    text = SWEEP.replace("[2, 3, 4]", "[2, 3], AVEC: F") + TEST % "TYPE_TEST: SOMM, VALE_CALC: %r"
    (folder / "s.yaml").write_text(text % float(chance(2) + chance(3, 1500)))
    assert cli("run", "s.yaml", "--report", "a.html").status == 0
    assert "Over the sweep of F and MOD" in (folder / "a.html").read_text()


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("- INCLUDE: {FICHIER: s.yaml}", [], "includes itself"),
        (SWEEP, ["--set", "MODE=2"], "Did you mean MOD?"),
        (SWEEP, ["--set", "MOD=high"], "MOD is a number"),
        (SWEEP, ["--set", "MOD=2,-1"], "with MOD = -1"),
        (SWEEP, ["--set", f"MOD={list(range(1, 6000))}"], "the limit is 10000"),
        (SWEEP, ["--set", "MOD=2", "--update"], "does not go with --set"),
        (SWEEP + "- IMPR_RESU: {TABLE: R, FICHIER: a.vtu}", [], "between braces"),
        (SWEEP.replace("MOD", "INST"), [], "also a column"),
    ],
    ids=range(8),
)
def test_refusals(cli, folder, text, flags, words):
    (folder / "s.yaml").write_text(text)
    outcome = cli("run", "s.yaml", *flags)
    assert outcome.status == 2
    assert words in outcome.err


def test_a_data_frame_is_a_table():
    frame = pandas.DataFrame({"x": [3.0, 4, None]})
    sample = {"VALE": {"TABLE": frame.dropna(), "NOM_PARA": "x"}}
    assert beremin.RECA_WEIBULL(LIST_PARA="SIGM_REFE", M=2, ECHANTILLON=sample)[
        "SIGMA_U"
    ] == pytest.approx(12.5**0.5)


def test_blocks_that_differ_are_told_apart_and_a_map_is_a_figure():
    bar, axes = example("reload"), Figure().subplots()
    steel = beremin.DEFI_MATERIAU(WEIBULL={"M": 22, "VOLU_REFE": 1e-4, "SIGM_REFE": 3000})
    table = beremin.POST_ELEM(
        RESULTAT=bar, MATER=steel, WEIBULL=[{"TOUT": "OUI", "COEF_MULT": k} for k in (6, 12)]
    )
    assert table["COEF_MULT"][:2].tolist() == [6, 12]
    assert beremin.IMPR_GRAPHE(TABLE=table, ax=axes) is axes.figure
    assert axes.get_legend().get_texts()[1].get_text().endswith("COEF_MULT: 12")
    assert isinstance(beremin.IMPR_RESU(TABLE=weibull(bar)), Figure)
