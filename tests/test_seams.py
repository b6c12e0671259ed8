"""Where two features meet: a law and a file, a threshold and σu(T), a proof and a tiny risk."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from scipy import stats

from beremin import (
    AFFE_MATERIAU,
    CALC_J,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    IMPR_TABLE,
    LIRE_RESU,
    LIRE_TABLE,
    POST_BEREMIN,
    POST_BORDET,
    RECA_T0,
    RECA_WEIBULL,
)
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, BereminWarning
from post_elem_weibull.formulas import past_threshold
from tests.reca_weibull.cubes import STRESSES, YIELDS, calibrate, predict
from tests.support.studies import (
    EXAMPLES,
    RELOADED_BAR,
    STEEL,
    literal_weibull_stress,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)

FORMATS = ["txt", "csv", "json", "resu"]
BEREMIN = [sys.executable, "-m", "beremin"]


@pytest.fixture(scope="module")
def cubes():
    return result_of(row_of_cells(tension(STRESSES), YIELDS))


def at_temperature(temperature, **law):
    variable = {"NOM_VARC": "TEMP", "VALE": temperature}
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(**law)}, AFFE_VARC=variable)


def through_file(table, path, **keywords):
    IMPR_TABLE(TABLE=table, FICHIER=path, **keywords)
    return LIRE_TABLE(FICHIER=path)


@pytest.mark.parametrize("suffix", FORMATS)
def test_stored_law_knows_the_temperature_of_its_simulation(cubes, tmp_path, suffix):
    fit = calibrate(cubes, {"CHAM_MATER": at_temperature(-50, WEIBULL=STEEL)})
    back = {"TABLE": through_file(fit, tmp_path / f"fit.{suffix}")}
    for temperature, count in ((-50, 0), (-150, 1)):
        with recorded_warnings() as warned:
            predict(cubes, at_temperature(temperature, WEIBULL=back), LIST_INST=5)
        assert sum("identified at a temperature of -50" in text for text in warned) == count


@pytest.mark.parametrize(
    ("entry", "keywords", "lost"),
    [
        ({"CHAM_MATER": materials(SIGM_SEUIL=600)}, {}, "SIGM_SEUIL"),
        ({"CHAM_MATER": materials(SEUIL_EPSP_CUMU=1e-3)}, {}, "SEUIL_EPSP_CUMU"),
        ({"CHAM_MATER": materials(M=90)}, {"LIST_PARA": "SIGM_REFE"}, "DOUTES"),
        ({"CHAM_MATER": at_temperature(-50, WEIBULL=STEEL)}, {}, "TEMP_CALCUL"),
        ({"TEMPE": -50}, {}, "TEMP"),
        ({}, {"PLASTICITE": "CUMULEE"}, "PLASTICITE"),
    ],
)
def test_columns_that_a_law_needs_are_not_left_out_in_silence(
    cubes, tmp_path, entry, keywords, lost
):
    fit, columns = calibrate(cubes, entry, **keywords), ["M", "SIGMA_U", "VOLU_REFE"]
    with pytest.warns(BereminWarning, match=f"NOM_PARA leaves out.* {lost}"):
        IMPR_TABLE(TABLE=fit, FICHIER=tmp_path / "fit.csv", NOM_PARA=columns)
    with recorded_warnings() as warned:
        IMPR_TABLE(TABLE=fit, NOM_PARA=columns)
    assert warned == []
    if lost != "TEMP_CALCUL":
        with pytest.warns(BereminWarning, match=f"has lost.* {lost}"):
            materials(TABLE=fit.select(range(len(fit)), columns))


@pytest.mark.parametrize("suffix", FORMATS)
def test_t0_is_refused_at_another_temperature_than_its_prediction(cubes, tmp_path, suffix):
    load = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 8, 80])
    field = at_temperature(-100, WEIBULL=STEEL)
    median = predict(cubes, field, CHARGE=load, LIST_PROBA=0.5)
    for table in (median, through_file(median, tmp_path / f"median.{suffix}")):
        with pytest.raises(BereminError, match="holds at -100, and not at 20"):
            RECA_T0(PREDICTION={"TABLE": table, "TEMPE": 20, "B": 25, "E": 210000})


@pytest.mark.parametrize("kind", ["REDUIT", "RESTREINT"])
@pytest.mark.parametrize("entry", [{"TEMPE": -50}, {}])
def test_held_cleavage_stress_keeps_the_threshold_of_its_material(cubes, kind, entry):
    curve = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-150, 2000, -50, 2500])
    least = 300 if kind == "REDUIT" else 1150
    law = STEEL | {"SIGM_REFE": curve, "SIGM_CNV": 2000, "SIGM_SEUIL": least, "TYPE_SEUIL": kind}
    field = {"CHAM_MATER": at_temperature(-50, WEIBULL_FO=law), "LIST_INST_RUPT": [4, 5, 6, 7]}
    fit = calibrate(cubes, field | entry, LIST_PARA="M", METHODE="VRAI_CHARGE")
    scaled, modulus = STRESSES * 2000 / 2500, fit["M"][0]
    opening = scaled - least if kind == "REDUIT" else scaled * (scaled >= least)
    risks = (literal_weibull_stress(opening, np.ones(12), modulus)[3:7] / 2000) ** modulus
    assert fit["PROBA_THE"] == pytest.approx(-np.expm1(-risks))


def test_negative_threshold_is_refused_by_a_calibration(cubes):
    scale, threshold = (
        DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-50, low, 20, high], PROL_GAUCHE="LINEAIRE")
        for low, high in ((2500, 2900), (100, 800))
    )
    law = STEEL | {"SIGM_REFE": scale, "SIGM_CNV": 2000, "SIGM_SEUIL": threshold}
    with pytest.raises(BereminError, match="σth is negative at TEMP = -100"):
        calibrate(cubes, {"CHAM_MATER": at_temperature(-100, WEIBULL_FO=law), "TEMPE": -100})


def test_stress_that_equals_the_threshold_counts():
    cube = result_of(row_of_cells(tension([[1024.0]]), [[0.1]]))
    table = weibull(cube, materials(SIGM_SEUIL=1024, TYPE_SEUIL="RESTREINT", VOLU_REFE=1))
    assert table["SIGMA_WEIBULL"] == pytest.approx([1024])
    assert past_threshold(np.array([1023.0, 1024.0]), 1024, reduces=False).tolist() == [0, 1024]


@pytest.mark.parametrize("probability", [1e-12, 1e-30])
def test_tiny_risk_after_a_proof_comes_when_the_risk_grows_again(cubes, probability):
    field = materials(TABLE=calibrate(cubes, NIVEAU_CONF=0.9))
    loads = tension(np.array([[1500.0], [1900], [500], [1200], [1900], [2100]]))
    part = result_of(row_of_cells(loads, np.arange(1, 7)[:, None] / 100))
    (row,) = predict(part, field, INST_EPREUVE=3, LIST_PROBA=probability).rows
    assert [row[name] for name in ("INST", "INST_INF", "INST_SUP")] == pytest.approx([5] * 3)


def test_mean_stress_needs_cells_in_post_beremin():
    points = LIRE_RESU(POINTS={"INST": [1], "VOLUME": [1, 1], "SIEF_ELGA": tension([[1e3, 2e3]])})
    block = {"TOUT": "OUI", "M": 20, "VOLU_REFE": 1}
    with pytest.raises(BereminError, match="needs cells"):
        POST_BEREMIN(RESULTAT=points, FILTRE_SIGM="SIGM_ELMOY", WEIBULL=block)


def test_bordet_reads_no_step_after_its_last_and_gives_no_site_there():
    cube = result_of(row_of_cells(tension([[1000.0], [np.nan]]), [[0.1], [0.2]]))
    law = STEEL | {"SIG_CRIT": 0, "SEUIL_REFE": 1, "SEUIL_CALC": 1}
    table = POST_BORDET(RESULTAT=cube, TOUT="OUI", INST=1, TEMP=0, PARAM=law)
    assert table["SIG_BORDET"] == pytest.approx([500 * (0.1 / 1.25e-4) ** (1 / 22)])
    with pytest.raises(BereminError, match="up to instant 1"):
        table.sites(INST=2)


def test_pickled_table_keeps_its_kind(cubes):
    assert pickle.loads(pickle.dumps(weibull(cubes))).content == "risk"


def draws_at_two_temperatures(tmp_path, samples):
    entries = [{"VALE": values, "TEMPE": index} for index, values in enumerate(samples)]
    fit = RECA_WEIBULL(ECHANTILLON=entries, NIVEAU_CONF=0.9, NB_TIRAGE=4000)
    IMPR_TABLE(TABLE=fit, FICHIER=tmp_path / "fit.json")
    (rows,) = json.loads((tmp_path / "fit.json").read_text()).values()
    draws = [row["TIRAGES"] for row in rows if "TIRAGES" in row]
    return np.array(draws[0]["M"]), [np.array(one["SIGMA_U"]) for one in draws]


def test_conditional_draws_follow_the_posterior_of_lawless(tmp_path):
    samples = [np.array([1.0, 1.2, 1.3]), np.array([1.5, 1.7, 1.8, 1.9, 2.0, 2.1, 2.2, 2.4])]
    moduli, scales = draws_at_two_temperatures(tmp_path, samples)
    # With the prior dm/m · Π dσu/σu, each σu integrates out in closed form.
    grid = np.geomspace(0.5, 60, 20_000)
    logs = sum(
        (len(x) - 1) * np.log(grid) + grid * np.log(x).sum()
        - len(x) * np.log((x[:, None] ** grid).sum(axis=0))
        for x in samples
    )  # fmt: skip
    cumulated = np.exp(logs - logs.max()).cumsum()
    expected = np.interp([0.05, 0.5, 0.95], cumulated / cumulated[-1], grid)
    assert np.quantile(moduli, [0.05, 0.5, 0.95]) == pytest.approx(expected, rel=5e-3)
    gammas = [
        ((x[:, None] / own) ** moduli).sum(axis=0) for x, own in zip(samples, scales, strict=True)
    ]
    for x, drawn in zip(samples, gammas, strict=True):
        assert stats.kstest(drawn, stats.gamma(len(x)).cdf).statistic < 0.01
    assert abs(stats.spearmanr(*gammas).statistic) < 0.06


def test_limit_and_toughness_take_poissons_ratio():
    tests = {"TEMPE": -60, "JC": [30, 40, 50], "B": 25, "B0": 25, "SY": 600, "E": 200000, "NU": 0.2}
    table = RECA_T0(ESSAI=tests)
    assert table["KJC"] == pytest.approx(np.sqrt(np.array([30, 40, 50]) * 200 / 0.96))
    assert table["KJC_LIMITE"] == pytest.approx([np.sqrt(200 * 25 * 600 / 30 / 0.96)] * 3)


def test_record_that_stiffens_has_no_plastic_work():
    force, opening = (
        DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 1, first, 2, last])
        for first, last in ((1e4, 3e4), (0.1, 0.2))
    )
    j = CALC_J(EPROUVETTE="CT", FORCE=force, DEPLACEMENT=opening, W=50, A0=25, B=25, E=210000)
    # f(0.5) = 9.659, as ASTM E399 tabulates it.
    assert j(2) == pytest.approx((3e4 * 9.659 / 25) ** 2 / 50 * 0.91 / 210000, rel=1e-4)


def test_report_gives_stresses_their_unit(run_text, tmp_path):
    run_text("- DEFI_UNITES: {CONTRAINTE: MPa}\n" + RELOADED_BAR, "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "σW = 3141 MPa" in page
    assert "σu (MPa)" in page


def test_file_written_here_may_be_written_again_and_no_other(tmp_path):
    table, own, theirs = Table(["A"], [{"A": 1}]), tmp_path / "own.csv", tmp_path / "theirs.csv"
    for _ in range(2):
        assert through_file(table, own).rows == table.rows
    theirs.write_text("A\n2\n")
    own.write_text("A\n3\n")
    for path in (theirs, own):
        with pytest.raises(BereminError, match="would be overwritten"):
            IMPR_TABLE(TABLE=LIRE_TABLE(FICHIER=path), FICHIER=path)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="the system has no full device")
@pytest.mark.parametrize("command", ["--help", "help", "run a.yaml", "run a.yaml --json"])
def test_full_standard_output_is_a_refusal_that_writes_nothing(tmp_path, command):
    outputs = "- IMPR_TABLE: {TABLE: T}\n- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}"
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + outputs)
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            BEREMIN + command.split(), cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2
    assert done.stderr.strip().endswith("Free some space, or send it elsewhere.")
    assert os.listdir(tmp_path) == ["a.yaml"]


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="the system has no SIGHUP")
@pytest.mark.parametrize(("prefix", "status", "files"), [([], 129, 1), (["nohup"], 0, 3)])
def test_hangup_leaves_nothing_unless_it_is_ignored(tmp_path, prefix, status, files):
    (tmp_path / "a.yaml").write_text(RELOADED_BAR + "- IMPR_TABLE: {TABLE: T, FICHIER: t.csv}")
    script = (
        "import os, signal, sys; from beremin.cli.main import launch; from beremin.report import "
        "page\n"
        "page.build_report = lambda runs: os.kill(os.getpid(), signal.SIGHUP) or ''\n"
        "sys.exit(launch())"
    )
    command = [*prefix, sys.executable, "-c", script, "run", "a.yaml", "--report", "a.html"]
    heeded = None if prefix else lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, preexec_fn=heeded)
    assert (done.returncode, len(os.listdir(tmp_path))) == (status, files)


def test_users_file_that_hides_a_package_is_named(tmp_path):
    (tmp_path / "catalogs.py").touch()
    done = subprocess.run(
        [sys.executable, "-c", "import beremin"], cwd=tmp_path, capture_output=True
    )
    assert b"catalogs.py hides beremin's own package" in done.stderr


@pytest.mark.parametrize("page", ["cp850", "cp1251", "ascii"])
def test_study_saved_from_a_console_in_another_code_page_runs(cli, tmp_path, page):
    shutil.copy(EXAMPLES / "reload.rmed", tmp_path / "éprouvette σ.rmed")
    command = [*BEREMIN, "info", "éprouvette σ.rmed", "--study"]
    saved = subprocess.check_output(
        command, cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": page}
    )
    (tmp_path / "a.yaml").write_bytes(saved.replace(b"# MODELISATION", b"MODELISATION"))
    assert cli("run", tmp_path / "a.yaml").status == 0


def test_sheet_with_a_stray_cell_far_to_the_right_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 400):
        book.active.cell(row, 1, row)
    book.active["XFD2"] = "note"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(BereminError, match="line 2 runs to column 16384"):
        LIRE_TABLE(FICHIER=tmp_path / "a.xlsx")


def test_huge_comm_file_is_refused_before_it_is_parsed(cli, tmp_path):
    (tmp_path / "a.comm").write_text("a=1\n" * 1_500_000)
    assert "larger than the limit" in cli("convert", tmp_path / "a.comm").err


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("long_span", 0, ""),
        ("threshold_and_held_scale", 0, ""),
        ("tiny_after_proof", 0, ""),
        ("means_without_cells", 2, "needs cells"),
        ("negative_threshold", 2, "σth is negative"),
        ("t0_at_another_temperature", 2, "-100"),
    ],
)
def test_shared_seams(cli, shared, name, status, words):
    outcome = cli("run", shared / f"inputs/seams/{name}.yaml")
    assert (outcome.status, words in outcome.err) == (status, True)
