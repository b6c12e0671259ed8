"""SIMU_EPROUVETTE, with the real CalculiX or with a script in its place."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import beremin
from beremin import SIMU_EPROUVETTE, BereminError
from fe_results.geometry.chunk import Chunk
from fe_results.geometry.elements import ELEMENTS
from fe_results.geometry.mesh import CellBlock, Mesh
from global_approach.specimens.kinds import specimen_of
from global_approach.specimens.kinds.base import Loading
from global_approach.specimens.material import power_law
from tests.support.studies import materials, recorded_warnings, weibull

STEEL = {"E": 210_000, "SY": 600, "N": 10}
COMPACT = STEEL | {
    "EPROUVETTE": "CT",
    "W": 50,
    "A0": 27.5,
    "B": 25,
    "CHARGE_MAX": 130,
    "TEMPE": -90,
}
BEND = STEEL | {"EPROUVETTE": "SENB", "W": 20, "A0": 10, "B": 10, "CHARGE_MAX": 60}
BAR = STEEL | {
    "EPROUVETTE": "AE",
    "DIAMETRE": 18,
    "DIAMETRE_COL": 10,
    "RAYON": 4,
    "CHARGE_MAX": 0.3,
}
FRONT = {"FOND_FISS": {"GROUP_NO": "FRONT"}, "SYME": "OUI"}
posix = pytest.mark.skipif(os.name != "posix", reason="a shell script stands for the solver")


@pytest.fixture(scope="module")
def compact(ccx):
    return SIMU_EPROUVETTE(**COMPACT)


def variable(result, name):
    return np.array(beremin.RECU_FONCTION(RESULTAT=result, NOM_CHAM=name).ordinates)


def stresses(result, loads, **law):
    table = beremin.POST_WEIBULL(
        RESULTAT=result, CHAM_MATER=materials(**law), TOUT="OUI", LIST_CHARGE=loads
    )
    return table["SIGMA_WEIBULL"]


# C·B·E' from the fits of ASTM E1820, which are good to a few per cent.
@pytest.mark.parametrize(
    ("keywords", "compliance"), [(COMPACT, 47.9), (BEND, 35.6)], ids=["CT", "SENB"]
)
def test_first_slope_and_j_are_those_of_a_standard_specimen(ccx, keywords, compliance):
    with recorded_warnings() as warnings:
        result = SIMU_EPROUVETTE(**keywords)
        table = beremin.CALC_G(RESULTAT=result, NORMALE=[0, 1], **FRONT)
    assert not warnings
    slope = variable(result, "OUVERTURE")[0] / variable(result, "FORCE")[0]
    assert slope * keywords["B"] * 210_000 / 0.91 == pytest.approx(compliance, 0.03)
    loads = variable(result, "CHARGE")
    assert loads[-2] < keywords["CHARGE_MAX"] <= loads[-1]
    assert table["G"] == pytest.approx(loads, 0.03)


def test_a_solid_specimen_is_as_stiff_as_its_shape_says(ccx):
    # A blunt notch under a small load, for a short run. Its sides are free, so E stands for E'.
    small = {"MODELISATION": "3D", "CHARGE_MAX": 0.05, "RAYON": 0.5, "FINESSE": 0.75}
    result = SIMU_EPROUVETTE(**BEND | small)
    slope = variable(result, "OUVERTURE")[0] / variable(result, "FORCE")[0]
    assert slope * 10 * 210_000 == pytest.approx(35.6, 0.1)
    table = beremin.CALC_G(RESULTAT=result, NORMALE=[0, 1, 0], **FRONT)
    assert table["G_MOY"] * 0.91 == pytest.approx(variable(result, "CHARGE"), 0.1)
    assert result.own_load.multiplier == 4


def test_in_small_scale_yielding_the_risk_goes_as_j_squared(ccx):
    result = SIMU_EPROUVETTE(EPROUVETTE="SSY", B=25, CHARGE_MAX=60, **STEEL)
    low, high = stresses(result, [25, 50], M=20)
    # The tip's radius is still felt a little at the lower load.
    assert 20 * np.log2(high / low) == pytest.approx(2, 0.04)
    table = beremin.CALC_G(RESULTAT=result, NORMALE=[0, 1], **FRONT)
    assert table["G"] == pytest.approx(variable(result, "CHARGE"), 5e-3)


def test_a_finer_mesh_changes_little(compact):
    finer, loads = SIMU_EPROUVETTE(**COMPACT, FINESSE=1.5), [15, 50, 130]
    assert finer.mesh.cell_count > 1.8 * compact.mesh.cell_count
    assert stresses(finer, loads) == pytest.approx(stresses(compact, loads), 0.01)


@pytest.mark.parametrize(
    "keywords",
    [BEND | {"W": 10, "A0": 1, "CHARGE_MAX": 400}, BAR | {"CHARGE_MAX": 2}],
    ids=["shallow", "AE"],
)
def test_closer_steps_change_little(ccx, monkeypatch, keywords):
    loads = keywords["CHARGE_MAX"] * np.array([0.5, 1])
    usual = stresses(SIMU_EPROUVETTE(**keywords), loads)
    monkeypatch.setattr("global_approach.specimens.models._STEP_GROWTH", 1.03)
    assert usual == pytest.approx(stresses(SIMU_EPROUVETTE(**keywords), loads), 3e-3)


def test_a_notched_bar_carries_bridgmans_load(ccx):
    result = SIMU_EPROUVETTE(**BAR)
    neck = (10 - variable(result, "CHARGE")[-1]) / 2
    flow = 600 * (2 * np.log(5 / neck) * 210_000 / 600) ** 0.1
    expected = np.pi * neck**2 * flow * (1 + 2 * 4 / neck) * np.log1p(neck / (2 * 4))
    assert variable(result, "FORCE")[-1] == pytest.approx(expected, 0.12)


def test_a_calibration_names_only_the_result_and_the_tests(compact, tmp_path):
    loads = [20, 35, 41, 52, 66, 90]
    with recorded_warnings() as warnings, beremin.report_to(tmp_path / "page.html"):
        result = SIMU_EPROUVETTE(**COMPACT)
        entry = {
            "EVOL_NOLI": result,
            "CHAM_MATER": materials(),
            "TOUT": "OUI",
            "LIST_CHAR_RUPT": loads,
        }
        fit = beremin.RECA_WEIBULL(LIST_PARA="SIGM_REFE", RESU=entry)
        risk = weibull(result)
    assert not warnings
    assert set(fit["TEMP"]) == {-90}
    assert fit["SIGMA_U"] == pytest.approx(np.mean(stresses(compact, loads) ** 22) ** (1 / 22))
    assert risk["SIGMA_WEIBULL"] == pytest.approx(weibull(compact, COEF_MULT=50)["SIGMA_WEIBULL"])
    page = (tmp_path / "page.html").read_text()
    assert all(words in page for words in ("A0 = 27.5", "CalculiX 2.", "the flow curve", "J = "))
    curve = beremin.RECU_FONCTION(RESULTAT=compact, NOM_CHAM="FORCE", PARA_X="OUVERTURE")
    assert curve(variable(compact, "OUVERTURE")) == pytest.approx(variable(compact, "FORCE"))


def test_a_load_under_the_range_of_the_tip_warns(compact):
    with recorded_warnings() as warnings:
        stresses(compact, [3])
    assert any("too blunt" in text for text in warnings)


def test_a_root_that_distorts_is_not_handed_on(ccx, tmp_path):
    shallow = BEND | {"W": 10, "A0": 1, "CHARGE_MAX": 400, "RAYON": 0.002}
    with pytest.raises(BereminError, match=r"after a load of \d+.*\n.*larger RAYON"):
        SIMU_EPROUVETTE(**shallow, REPERTOIRE=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_solution_is_kept_until_it_or_an_input_changes(ccx, tmp_path, caplog, monkeypatch):
    def solves(**more):
        caplog.clear()
        with caplog.at_level("INFO", "beremin"):
            SIMU_EPROUVETTE(**BAR | {"CHARGE_MAX": 0.02} | more, REPERTOIRE=tmp_path)
        return "already solved" not in caplog.text

    assert solves(TITRE="*INCLUDE, INPUT=mine")
    (deck,) = tmp_path.glob("*/specimen.inp")
    assert "mine" not in deck.read_text()
    assert not solves(TEMPE=20)
    with recorded_warnings() as warnings:
        beremin.LIRE_RESU(FICHIER=deck)
    assert not warnings
    os.truncate(deck.with_suffix(".dat"), 5000)
    (deck.parent / "notes.txt").write_text("mine")
    assert [solves(), solves(), solves(NU=0.29)] == [True, False, True]
    assert (deck.parent / "notes.txt").read_text() == "mine"
    assert deck.with_suffix(".dat").stat().st_size == 5000
    monkeypatch.setenv("BEREMIN_CCX", "no-such-program")
    assert not solves()


def test_shared_studies(ccx, cli, shared):
    studies = [shared / f"cases/euro/{name}.yaml" for name in ("size_effect", "specimens")]
    assert cli("run", "--strict", *studies).status == 0


def flow(*values, **more):
    curve = beremin.DEFI_FONCTION(NOM_PARA="EPSP", VALE=values, **more)
    return {"TRACTION": curve, "SY": None, "N": None}


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        (COMPACT | {"A0": 48}, "A0.*makes no such specimen"),
        (COMPACT | {"B": 0.025}, "one unit"),
        (COMPACT | {"RAYON": 10}, "RAYON.*out of scale"),
        (COMPACT | {"CHARGE_MAX": 130e3}, "CHARGE_MAX.*open the tip"),
        (COMPACT | {"E": 210}, "different units"),
        (COMPACT | {"DIAMETRE": 3}, "DIAMETRE needs"),
        (COMPACT | flow(0, 600e6, 2, 900e6), "different units"),
        (COMPACT | flow(0, 600, 0.1, 700, 2, 650), "falls after EPSP = 0.1"),
        (COMPACT | flow(0, 600, 0.1, 700), "PROL_DROITE"),
        (COMPACT | flow(0.003, 600, 2, 900), "no yield stress"),
        (COMPACT | flow(0, 0, 0.003, 600, 2, 900), "yield stress"),
        (BEND | {"PORTEE": 10}, "PORTEE.*no such specimen"),
        (BAR | {"DIAMETRE_COL": 20}, "DIAMETRE_COL"),
        (BAR | {"CHARGE_MAX": 100}, "cannot lose"),
        (COMPACT, "needs CalculiX.*\n.*Debian.*macOS or Windows"),
    ],
)
def test_refusals(monkeypatch, tmp_path, keywords, words):
    monkeypatch.setenv("BEREMIN_CACHE", str(tmp_path))
    monkeypatch.setenv("BEREMIN_CCX", "no-such-program")
    with pytest.raises(BereminError, match=words):
        SIMU_EPROUVETTE(**keywords)


STUDY = """
- U = SIMU_EPROUVETTE: {EPROUVETTE: SSY, B: 25, E: 210000, SY: 600, N: 10, CHARGE_MAX: 60,
    REPERTOIRE: kept}
- A = DEFI_MATERIAU: {WEIBULL: {M: 22, VOLU_REFE: 1, SIGM_REFE: 1}}
- CM = AFFE_MATERIAU: {AFFE: {TOUT: OUI, MATER: A}}
- T = POST_WEIBULL: {RESULTAT: U, CHAM_MATER: CM, TOUT: OUI, LIST_CHARGE: 9}
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Gives a command file whose solver runs some lines of shell."""

    def write(lines):
        solver = tmp_path / "solver"
        solver.write_text(f'#!/bin/sh\n[ "$1" = -v ] && echo Version 0 && exit\n{lines}\n')
        solver.chmod(0o755)
        monkeypatch.setenv("BEREMIN_CCX", str(solver))
        (tmp_path / "study.yaml").write_text(STUDY)
        return tmp_path / "study.yaml"

    return write


@posix
def test_check_solves_nothing_and_a_failed_run_leaves_nothing(cli, study, tmp_path):
    path = study("echo ' *ERROR: too many cutbacks'")
    assert cli("check", path).status == 0
    assert not (tmp_path / "kept").exists()
    outcome = cli("run", path)
    assert outcome.status == 2
    assert "too many cutbacks" in outcome.err
    assert not list((tmp_path / "kept").iterdir())


@posix
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_stops_the_solver_too(study, tmp_path, sign):
    path, note = (
        study("echo $$ > ../../pid.tmp; mv ../../pid.tmp ../../pid; exec sleep 600"),
        tmp_path / "pid",
    )
    with subprocess.Popen(
        [sys.executable, "-m", "beremin", "run", path],
        # A shell starts its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not note.exists() and process.poll() is None:
            time.sleep(0.05)
        time.sleep(0.3)
        process.send_signal(sign)
    assert process.returncode == 128 + sign
    with pytest.raises(ProcessLookupError):
        os.kill(int(note.read_text()), 0)
    assert not list((tmp_path / "kept").iterdir())


@posix
@pytest.mark.parametrize(("end", "words"), [("kill -SEGV $$", "signal 11"), ("exit 3", "status 3")])
def test_a_crash_is_not_blamed_on_the_flow_curve(cli, study, end, words):
    outcome = cli("run", study(end))
    assert outcome.status == 2
    assert words in outcome.err
    assert "flow curve" not in outcome.err


@posix
@pytest.mark.parametrize("sign", [signal.SIGTERM, signal.SIGKILL])
def test_a_script_that_is_killed_leaves_no_solver_and_no_folder(study, tmp_path, sign):
    study(
        "trap 'touch "
        + f"{tmp_path}/ended; exit' TERM; touch ../../begun; while :; do sleep .1; done"
    )
    call = f"beremin.SIMU_EPROUVETTE(**{BAR}, REPERTOIRE='kept')"
    with subprocess.Popen([sys.executable, "-c", f"import beremin; {call}"], cwd=tmp_path) as job:
        while not (tmp_path / "begun").exists() and job.poll() is None:
            time.sleep(0.05)
        time.sleep(0.3)
        job.send_signal(sign)
    for _ in range(200):
        if (tmp_path / "ended").exists() and not list((tmp_path / "kept").iterdir()):
            return
        time.sleep(0.05)
    pytest.fail("the solver or its folder is still there")


def test_a_thickness_that_contradicts_the_specimen_warns(compact, tmp_path):
    def median(**more):
        return beremin.POST_WEIBULL(
            RESULTAT=compact,
            CHAM_MATER=materials(SIGM_REFE=2700),
            TOUT="OUI",
            LIST_PROBA=0.5,
            **more,
        )

    beremin.IMPR_TABLE(TABLE=median(), FICHIER=tmp_path / "a.csv")
    stored, steel = beremin.LIRE_TABLE(FICHIER=tmp_path / "a.csv"), {"E": 210_000}
    entry = {"EVOL_NOLI": compact, "CHAM_MATER": materials(), "TOUT": "OUI"}
    for thickness in (25, 100):
        with recorded_warnings() as warnings:
            median(COEF_MULT=2 * thickness)
            beremin.RECA_T0(PREDICTION=steel | {"TABLE": stored, "TEMPE": -90, "B": thickness})
            curve = steel | {"T0": -90, "B": thickness}
            beremin.RECA_WEIBULL(LIST_PARA="SIGM_REFE", RESU=entry | {"COURBE_MAITRE": curve})
        own = [text for text in warnings if "thickness" in text]
        assert ["25" in text for text in own] == [True] * 3 * (thickness != 25)


def test_a_gauge_on_the_front_face_gives_the_j_of_the_load_line(compact):
    face = [compact.radius - 27.5 - 12.5, compact.radius]
    opening = beremin.RECU_FONCTION(RESULTAT=compact, NOM_CHAM="DEPL", NOM_CMP="DY", POINT=face)
    force = beremin.RECU_FONCTION(RESULTAT=compact, NOM_CHAM="FORCE")
    own = {name: COMPACT[name] for name in ("EPROUVETTE", "W", "A0", "B", "E")}
    j = beremin.CALC_J(**own, FORCE=force, DEPLACEMENT=2 * opening, MESURE="FACE")
    assert j.ordinates == pytest.approx(variable(compact, "CHARGE"), 0.015)
    assert [one.value for one in j.findings if one.kind == "compliance"] == pytest.approx([1], 0.1)


def test_the_share_of_the_risk_on_the_prolonged_curve_is_given(ccx):
    def share(last):
        bar = SIMU_EPROUVETTE(**BAR | flow(0, 600, last, 600 + 900 * last, PROL_DROITE="LINEAIRE"))
        return [one.value for one in weibull(bar).findings if one.kind == "prolonged curve"]

    # The neck's mean strain is 2·ln(10/9.7) = 0.06.
    assert share(0.5) == [0]
    assert share(0.005) == pytest.approx([1], 0.02)


def area_of(grid):
    """Once it is seen that no cell is turned over."""
    block = CellBlock(ELEMENTS["QUAD8"], grid.cells, np.arange(len(grid.cells)))
    mesh = Mesh("M", grid.points.T, [block])
    chunk = Chunk(mesh, False, 0, np.arange(len(block)), block.element.full_rule)
    assert not (chunk.mirrored.any() or chunk.tangled.size or chunk.flat.size)
    return chunk.volumes.sum()


def test_a_punch_moves_as_one_through_the_thickness():
    shape = specimen_of(BEND | {"W": 10, "A0": 1, "MODELISATION": "3D"})
    model = shape.model(Loading(power_law(210_000, 0.3, 600, 10), 400, 1), 0.01)
    punch, points = model.imposed[-2], model.grid.points
    followers, leaders = np.transpose(punch.followers)
    assert punch.shares.sum() == pytest.approx(1)
    assert set(leaders) <= set(punch.nodes) and not set(followers) & set(punch.nodes)
    assert points[followers, :2] == pytest.approx(points[leaders, :2])
    assert np.ptp(points[[*followers, *leaders], 2]) == pytest.approx(5)


@pytest.mark.parametrize("seed", range(40))
def test_any_specimen_is_meshed_whole(seed):
    random = np.random.default_rng(seed)
    loading = Loading(
        power_law(210_000, 0.3, 600, 10), 10 ** random.uniform(0, 2), random.uniform(0.75, 2)
    )
    name = ["CT", "SENB"][seed % 2]
    crack = random.uniform(0.2 if name == "CT" else 0.02, 0.85) * 50
    shape = specimen_of(
        COMPACT | {"EPROUVETTE": name, "A0": crack, "PORTEE": random.uniform(100, 400)}
    )
    radius = shape.distance_to_face * 10 ** random.uniform(-4.5, -0.71)
    grid = shape.model(loading, radius).grid
    (left, _), (right, top) = grid.points.min(axis=0), grid.points.max(axis=0)
    assert area_of(grid) == pytest.approx(
        (right - left) * top + left * radius - np.pi * radius**2 / 4
    )
    sides = grid.points[grid.free_sides()]
    outline = np.linalg.norm(np.diff(sides, axis=1), axis=2).sum()
    assert outline == pytest.approx(2 * (right - left + top) + (np.pi / 2 - 2) * radius, 1e-4)

    neck, radius = random.uniform(2, 17.5), 10 ** random.uniform(-0.7, 1.5)
    bar = (
        specimen_of(BAR | {"DIAMETRE_COL": neck})
        .model(Loading(loading.steel, 0.1, loading.fineness), radius)
        .grid
    )
    assert area_of(bar) > 0
    assert bar.points[bar.where(1, 0), 0].max() == pytest.approx(neck / 2)


@pytest.mark.parametrize(
    ("law", "loads", "warns"),
    [("BEREMIN", [20, 35], True), ("BEREMIN", [20, 80], False), ("BORDET", [20, 35], False)],
)
def test_a_deep_crack_that_has_lost_its_constraint_warns(ccx, law, loads, warns):
    bar = SIMU_EPROUVETTE(**BEND | {"W": 10, "A0": 5, "CHARGE_MAX": 80})
    entry = {
        "EVOL_NOLI": bar,
        "CHAM_MATER": materials(M=14),
        "TOUT": "OUI",
        "LIST_CHAR_RUPT": loads,
    }
    fit = beremin.RECA_WEIBULL(LIST_PARA="SIGM_REFE", LOI=law, RESU=entry)
    with recorded_warnings() as warnings:
        table = beremin.POST_WEIBULL(RESULTAT=bar, MATER=fit, TOUT="OUI", LIST_CHARGE=[30, 75])
    assert table["CONFINEMENT"] == pytest.approx([5 * 600 / 30, 5 * 600 / 75])
    assert any("lost its constraint" in text for text in warnings) == warns
