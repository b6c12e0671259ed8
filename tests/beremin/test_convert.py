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


WEAK = "WEIBULL=_F(M=22., VOLU_REFE=1.25E-4, SIGM_REFE=2950.)"
USE = """
field = AFFE_MATERIAU(AFFE=_F(TOUT='OUI', MATER=steel))
risk = POST_ELEM(RESULTAT=resu, CHAM_MATER=field, WEIBULL=_F(TOUT='OUI', COEF_MULT=12.5664))
"""


@pytest.mark.parametrize(
    "materials",
    [
        f"steel = DEFI_MATERIAU(ELAS=_F(E=1.))\nDEFI_MATERIAU(reuse=steel, MATER=steel, {WEAK})",
        f"base = DEFI_MATERIAU({WEAK})\nsteel = DEFI_MATERIAU(MATER=base, ELAS=_F(E=1.))",
        (
            f"steel = DEFI_MATERIAU({WEAK.replace('2950', '4000')})\nsame = [steel]\n"
            f"other = DEFI_MATERIAU(reuse=steel, MATER=steel, {WEAK})\nsteel = same[0]"
        ),
        f"steel = DEFI_MATERIAU({WEAK[:-1]}, SIGM_SEUIL=900.), TITRE='l\\x92a #1\\u2028')",
        (
            "su = 2950.\nfrom math import *\nimport numpy\nfrom code_aster.Commands import *\n"
            f"def f(su):\n    su = 1\nf(2)\nprint(su)\nsteel = DEFI_MATERIAU({WEAK[:-6]}su))"
        ),
    ],
)
def test_a_material_is_what_code_aster_would_use(convert, run_text, materials):
    converted = convert(SOLUTION + materials + USE, "--result", EXAMPLES / "reload.rmed").out
    assert "EDIT" not in converted
    assert "SEUIL_EPSP_CUMU: 1e-06" in converted
    rows = json.loads(run_text(converted, "--json").out)["risk"]
    assert rows[-1]["PROBA_WEIBULL"] == pytest.approx(0.981479228)


@pytest.mark.parametrize(
    "change",
    [
        "for b in blocks:\n    b['COEF_MULT'] = 2",
        "if side:\n    blocks[0]['COEF_MULT'] = 2",
        "block.update(COEF_MULT=2)",
        "block |= {'COEF_MULT': 2}",
        "alias = blocks[int('0')]\nalias['COEF_MULT'] = 2",
        "x = [double(blocks)]",
        "def f():\n    block['COEF_MULT'] = 2\nblock = _F(TOUT='OUI')\nblocks = [block]\nf()",
        "def f():\n    global blocks\n    blocks = []\nblocks = [block]\ng = f\ng()",
        "def f(b=block):\n    b['COEF_MULT'] = 2\nblock = 0\nf()",
        "IMPR_RESU(X=double(block))",
        "from mine import blocks",
        "from mine import *",
        "try:\n    import mine as blocks\nexcept ImportError:\n    pass",
        "INCLUDE(UNITE=11)",
        "INCLUDE(UNITE=11)\nblocks = [_F(TOUT='OUI')]\nset_up()",
        "globals()['blocks'] = []",
    ],
)
def test_a_value_that_may_have_changed_is_marked(convert, change):
    text = f"block = _F(TOUT='OUI')\nblocks = [block]\n{change}\n"
    text += "POST_ELEM(RESULTAT=resu, WEIBULL=blocks)"
    assert "WEIBULL: blocks  # EDIT" in convert(SOLUTION + text).out


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("risk = CALC_TABLE(reuse=risk, TABLE=risk)\nIMPR_TABLE(TABLE=risk)", True),
        ("CALC_TABLE(reuse=risk, TABLE=risk)\nIMPR_TABLE(TABLE=risk)", True),
        ("if side:\n    risk = CALC_TABLE(TABLE=risk)\nIMPR_TABLE(TABLE=risk)", True),
        ("if side:\n    CALC_TABLE(reuse=risk, TABLE=risk)\nIMPR_TABLE(TABLE=risk)", True),
        (f"DEFI_MATERIAU(reuse=steel, MATER=steel, {WEAK})", True),
        ("field.addMaterialOnMesh(other)", True),
        ("t = POST_RELEVE_T()\nt = CALC_TABLE(reuse=t, TABLE=t)\nIMPR_TABLE(TABLE=t)", False),
        ("print(risk.EXTR_TABLE())\nFIN()\nPOST_ELEM(WEIBULL=dead)", False),
    ],
)
def test_a_concept_that_is_changed_later_is_marked(convert, text, marked):
    converted = convert(SOLUTION + USE + text, "--result", EXAMPLES / "reload.rmed").out
    assert ("EDIT" in converted) == marked


def test_a_continued_job_needs_its_first_file(convert):
    second, flags = "POURSUITE()" + USE, ("--result", EXAMPLES / "reload.rmed")
    assert "EDIT: POURSUITE goes on from another file" in convert(second, *flags).out
    assert "EDIT" not in convert(SOLUTION + "FIN()\n" + second, *flags).out


def test_results_are_found_in_a_file_by_eight_characters(convert, shared):
    text = f"""model = AFFE_MODELE(AFFE=_F(MODELISATION='AXIS'))
TH______ermal = THER_LINEAIRE()
steel = DEFI_MATERIAU({WEAK})
field = AFFE_MATERIAU(AFFE=_F(TOUT='OUI', MATER=steel),
    AFFE_VARC=_F(NOM_VARC='TEMP', EVOL=TH______ermal, VALE_REF=20.))
U = STAT_NON_LINE(MODELE=model, CHAM_MATER=field)
POST_ELEM(RESULTAT=U, INST=10., RICE_TRACEY=_F(TOUT='OUI'))"""
    converted = convert(text, "--result", shared / "cases/j_integral/vessel.rmed").out
    assert "EDIT" not in converted
    assert all(words in converted for words in ("NOM_RESU: TH\n", "instants only pick rows"))
