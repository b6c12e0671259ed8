"""beremin convert."""

import json

import pytest
import yaml

from tests.support.studies import EXAMPLES, RELOADED_BAR_STRESSES

SOLUTION = """\
from math import pi
DEBUT()
mesh = LIRE_MAILLAGE(FORMAT='MED')
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MODELISATION='AXIS_INCO_UPG'))
side = 50.E-3
m = 20
m += 2
curve = DEFI_FONCTION(NOM_PARA='EPSI', VALE=(0.003, 720., 0.5, 1130.))
steel = DEFI_MATERIAU(TRACTION=_F(SIGM=curve), WEIBULL=_F(M=m, VOLU_REFE=side**3, SIGM_REFE=2950))
field = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=(_F(TOUT='OUI', MATER=(steel,)),))
resu = STAT_NON_LINE(MODELE=model, CHAM_MATER=field)
resu = STAT_NON_LINE(reuse=resu, MODELE=model, CHAM_MATER=field)
strained = CALC_CHAMP(RESULTAT=resu, DEFORMATION='EPSG_ELGA')
"""
RISK = "risk = POST_ELEM(RESULTAT=strained, MODELE=model, WEIBULL=_F(GROUP_MA='NOTCH', {}))\n"


@pytest.fixture
def convert(cli, tmp_path):
    def convert(text, *flags):
        (tmp_path / "study.comm").write_text(text)
        return cli("convert", tmp_path / "study.comm", *flags)

    return convert


def test_converted_file_runs_and_lists_what_was_dropped(convert, run_text):
    text = SOLUTION + "times = DEFI_LIST_REEL(DEBUT=4., INTERVALLE=_F(JUSQU_A=10., PAS=6.))\n"
    text += RISK.format("COEF_MULT=4 * pi") + "DETRUIRE(NOM=risk)\n"
    text += (
        RISK.format("COEF_MULT=2 * 6.2832), LIST_INST=(times") + "IMPR_TABLE(TABLE=risk, UNITE=8)"
    )
    converted = convert(text, "--result", EXAMPLES / "reload.rmed").out
    assert "EDIT" not in converted
    assert all(
        word in converted for word in ("TRACTION", "LIRE_MAILLAGE", "DEFI_FONCTION", "UNITE")
    )
    first, second = json.loads(run_text(converted, "--json").out).values()
    assert [row["SIGMA_WEIBULL"] for row in second] == pytest.approx(RELOADED_BAR_STRESSES)
    assert first[-1]["SIGMA_WEIBULL"] == pytest.approx(RELOADED_BAR_STRESSES[-1], 1e-6)


def test_shared_example(cli, run_text, shared):
    result = shared / "cases/notched_bars/reload.rmed"
    converted = cli("convert", shared / "inputs/studies/bar.comm", "--result", result).out
    tables = json.loads(run_text(converted, "--json").out)
    assert tables["risk"][-1]["SIGMA_WEIBULL"] == pytest.approx(3141.47304)
    assert "voids" in tables


@pytest.mark.parametrize(
    ("before", "keywords"),
    [
        ("", "COEF_MULT=open('ran', 'w').write('x')"),
        ("", "COEF_MULT=9**9**9"),
        ("k = 2\nif side > 0:\n    k = 4\n", "COEF_MULT=k"),
        ("k = [2]\nsame = k\nsame.insert(0, 4)\n", "COEF_MULT=k[0]"),
        ("k = [2]\nk[0] = 4\n", "COEF_MULT=k"),
        ("", "COEF_MULTI=2"),
        ("", "OPTION='SIGM_ELNO'"),
        ("", "**more"),
    ],
)
def test_what_is_not_understood_is_marked_and_does_not_run(
    convert, run_text, tmp_path, monkeypatch, before, keywords
):
    monkeypatch.chdir(tmp_path)
    converted = convert(
        SOLUTION + before + RISK.format(keywords), "--result", EXAMPLES / "reload.rmed"
    )
    assert converted.out.count("# EDIT") == 1
    assert run_text(converted.out).status == 2
    assert not (tmp_path / "ran").exists()


def test_loop_and_missing_result_are_marked(convert):
    converted = convert(
        SOLUTION + RISK.format("") + "for i in range(3):\n    " + RISK.format("")
    ).out
    assert "EDIT: line 15 is not converted: for i in range(3):" in converted
    assert "FICHIER: resu.rmed  # EDIT" in converted
    assert [next(iter(entry)).split()[-1] for entry in yaml.safe_load(converted)] == [
        "DEFI_MATERIAU", "AFFE_MATERIAU", "LIRE_RESU", "POST_ELEM",
    ]  # fmt: skip


def test_calibration_with_two_results(convert, run_text):
    text = (
        SOLUTION
        + """other = STAT_NON_LINE(MODELE=model, CHAM_MATER=field)
tests = dict(MODELE=model, CHAM_MATER=field, TOUT='OUI', COEF_MULT=12.5664)
fit = RECA_WEIBULL(LIST_PARA=('M', 'SIGM_REFE'), METHODE='MAXI_VRAI', RESU=(
    _F(EVOL_NOLI=resu, LIST_INST_RUPT=(4., 5., 6., 7.), **tests),
    _F(EVOL_NOLI=other, LIST_INST_RUPT=(6., 7., 8., 9.), **tests)))
"""
    )
    files = [word for name in ("nt4", "nt10") for word in ("--result", EXAMPLES / f"{name}.rmed")]
    (rows,) = json.loads(run_text(convert(text, *files).out, "--json").out).values()
    assert {row.get("RESULTAT") for row in rows} == {"resu", "other", None}


@pytest.mark.parametrize(
    ("text", "words"), [("print 'a'", "line 1 is not Python 3"), (SOLUTION, "--study")]
)
def test_refusals(convert, text, words):
    outcome = convert(text)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_run_points_to_convert(run_text):
    assert "beremin convert" in run_text(SOLUTION).err
