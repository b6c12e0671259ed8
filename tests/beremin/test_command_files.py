"""Command files as people type and save them."""

import json
import shutil

import jsonschema
import pytest
import yaml

from tests.support import cells, med_files
from tests.support.studies import CASES, EXAMPLES, RELOADED_BAR, RELOADED_BAR_STRESSES

TYPED = {
    "lower case": [(w, w.lower()) for w in ("POST_ELEM", "WEIBULL", "AXIS", "OUI", "GROUP_MA")],
    "yes": [("OUI", "yes")],
    "true": [("OUI", "true")],
    "quotes": [("OUI", "'OUI'"), ("NOTCH", '"NOTCH"'), ("22.", "'22.'")],
    "numbers": [("1.25E-4", "125e-6"), ("2950.", "2.95D3"), ("22.", "+22")],
    "tuples": [("[4., 10.]", "(4., 10.,)"), ("NOTCH,", "('NOTCH',),")],
    "tuple on two lines": [("[4., 10.]", "(4.,\n      10.)")],
    "commas at line ends": [("RESULTAT: U", "RESULTAT: U,"), ("MATER: CM", "MATER: CM,")],
    "tabs": [("    ", "\t")],
    "hard spaces": [(": ", ":\u00a0")],
    "windows line ends": [("\n", "\r\n")],
    "old mac line ends": [("\n", "\r")],
    "no blanks round =": [(" = ", "=")],
    "document marks": [("- U =", "---\n- U ="), ("12.5664}\n", "12.5664}\n...\n")],
}


def edited(*changes):
    text = RELOADED_BAR
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def assert_clean_result(outcome):
    assert outcome.status == 0, outcome.err
    stresses = [row["SIGMA_WEIBULL"] for row in json.loads(outcome.out)["T"]]
    assert stresses == pytest.approx(RELOADED_BAR_STRESSES, 1e-8)


@pytest.mark.parametrize("form", TYPED)
def test_ways_of_typing(run_text, form):
    assert_clean_result(run_text(edited(*TYPED[form]), "--json"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("quote", ["", "'", '"'])
def test_encodings_accents_and_windows_paths(run_text, tmp_path, encoding, quote):
    (tmp_path / "résultats").mkdir()
    shutil.copy(EXAMPLES / "reload.rmed", tmp_path / "résultats/new bar.rmed")
    text = edited((f"'{EXAMPLES / 'reload.rmed'}'", f"{quote}résultats\\new bar.rmed{quote}"))
    assert_clean_result(run_text(text.encode(encoding), "--json"))


@pytest.mark.parametrize("name", ["NO", "010", "1", "1e3", "null"])
def test_group_whose_name_looks_like_a_value(run_text, tmp_path, name):
    model = cells.distorted("QUAD4")
    path = med_files.write_history(tmp_path / "a.med", model, *cells.loading(model), {name: [0]})
    text = edited((str(EXAMPLES / "reload.rmed"), str(path)), ("[4., 10.]", "1"), ("NOTCH", name))
    assert json.loads(run_text(text, "--json").out)["T"][0]["LIEU"] == name


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("COEF_MULT", "COEF_MUL", 10, ["COEF_MUL", "Did you mean COEF_MULT?"]),
        ("POST_ELEM", "POST_ELM", 6, ["Did you mean POST_ELEM?"]),
        ("NOTCH", "notch", 10, ["GROUP_MA", "Did you mean NOTCH?"]),
        ("TOUT: OUI", "GROUP_MA: WELD", 5, ["AFFE_MATERIAU", "WELD", "NOTCH"]),
        ("MATER: CM", "MATER: CN", 8, ["Did you mean CM?"]),
        ("MATER: CM", "MATER: STEEL", 8, ["not a material field", "AFFE_MATERIAU"]),
        ("M: 22.", "M: -22.", 3, ["WEIBULL/M", "> 0"]),
        ("M: 22.", "M: 22., M: 23.", 3, ["twice"]),
        ("M: 22.", "M: .nan", 3, ["not a finite number"]),
        ("M: 22.", "M: 2*11", 3, ["no formula"]),
        ("12.5664", "12,5664", 10, ["Write 12.5664"]),
        ("[4., 10.]", "[4,5, 10]", 9, ["4,5 could be one number"]),
        ("[4., 10.]", "[4.5]", 9, ["no instant 4.5", "It holds: 0, 1, 2"]),
        (", MODELISATION: AXIS", "", 1, ["Add MODELISATION"]),
        ("reload.rmed", "relod.rmed", 1, ["Did you mean reload.rmed?"]),
        ("RESULTAT: U", "RESULTAT: U\n    MODELE: MO", 8, ["MODELISATION"]),
        ("MODELISATION: AXIS", "UNITE: 80", 1, ["Write FICHIER"]),
        ("GROUP_MA: NOTCH", "GROUP_MA: NOTCH, TOUT: OUI", 10, ["do not go together"]),
        ("GROUP_MA: NOTCH", "TOUT: OUI, SY: 400", 10, ["SY needs PLASTICITE: VON_MISES"]),
        ("12.5664}", "12.5664", 11, ["not valid YAML"]),
        ("M: 22.", "M: !!python/object/apply:math.sqrt [4]", 3, ["a command file is data"]),
    ],
)
def test_mistake_is_refused_with_its_line_cause_and_cure(run_text, old, new, line, words):
    outcome = run_text(edited((old, new)))
    assert (outcome.status, outcome.out) == (2, "")
    for word in (f"study.yaml:{line}:", *words):
        assert word in outcome.err


def test_all_mistakes_are_reported_at_once_before_anything_runs(run_text, cli, tmp_path):
    outcome = run_text(edited(("AXIS", "AXI"), ("M: 22.", "M: 0"), ("INST", "INSTS")))
    assert [line.split(":")[2] for line in outcome.err.splitlines() if line[0] != " "] == list(
        "139"
    )
    assert cli("check", tmp_path / "study.yaml").err == outcome.err


def test_check_computes_nothing(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + "- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}")
    outcome = cli("check", tmp_path / "a.yaml")
    assert (outcome.status, outcome.err) == (0, "")
    assert not (tmp_path / "t.csv").exists()


def test_schema_takes_the_studies_and_finds_mistakes(cli):
    schema = json.loads(cli("schema").out)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for study in (*CASES.glob("*/*.yaml"), *EXAMPLES.glob("*.yaml")):
        validator.validate(yaml.safe_load(study.read_bytes()))
    for mistake in (
        ("COEF_MULT", "COEF"),
        ("22.", "-22."),
        ("AXIS", "2D"),
        ("GROUP_MA: NOTCH,", ""),
    ):
        assert not validator.is_valid(yaml.safe_load(edited(mistake)))
