"""CALC_G, and the risk along a front."""

import shutil
import subprocess

import numpy as np
import pytest

import beremin
from beremin import CALC_G, BereminError
from global_approach.specimens.grids import box, extruded, joined
from tests.global_approach.cracks import (
    NU,
    WILLIAMS_G,
    E,
    K,
    pressed,
    round_a_tip,
    solved,
    williams_disc,
)
from tests.support.studies import EXAMPLES, example, materials, recorded_warnings, weibull

FRONT = {"GROUP_NO": "FRONT"}
SIDES = {1: [0, 1], 2: [1, 2], 3: [2, 3], 4: [3, 0]}
BLUNT = {"FOND_FISS": {"POINT": [0, 0]}, "NORMALE": [0, 1], "SYME": "OUI"}


def disc_table(keywords=(), **shape):
    result, own = williams_disc(**shape)
    return CALC_G(**{"RESULTAT": result, "FOND_FISS": FRONT} | own | dict(keywords))


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("thickness", [None, 4.0])
def test_the_field_of_a_crack_wherever_it_lies_and_however_it_is_numbered(half, thickness):
    with recorded_warnings() as warnings:
        plain = disc_table({"E": E}, half=half, thickness=thickness)
        other = disc_table(half=half, thickness=thickness, turn=2.2, shift=(30, -7), seed=1)
    assert not warnings
    assert plain["G"] == pytest.approx(WILLIAMS_G, 5e-4)
    assert plain["KJ"] == pytest.approx(K, 3e-4)
    assert np.sort(other["G"]) == pytest.approx(np.sort(plain["G"]), 1e-9)
    if thickness:
        assert plain["ABSC_CURV"] == pytest.approx([0, 0.8, 2, 4])
        assert plain["G_MOY"] == pytest.approx(WILLIAMS_G, 5e-4)


@pytest.mark.parametrize(
    ("shape", "keywords", "words"),
    [
        ({}, {"SYME": "OUI"}, "SYME.*double G"),
        ({"half": True}, {"SYME": "NON"}, "SYME.*halve G"),
        ({}, {"NORMALE": [1, 0]}, "not the tip of a crack"),
        ({}, {"NORMALE": [0.06, 1]}, "NORMALE"),
        ({"half": True}, {"NORMALE": [0.06, 1]}, "NORMALE"),
        ({}, {"NORMALE": [0, 0]}, "no length"),
        ({"thickness": 4}, {"NORMALE": [0, 1, 0.3]}, "not normal to the front"),
        ({"thickness": 4}, {"FOND_FISS": {"POINT": [0, 0, 0]}}, "a front is a line"),
        *(
            ({"half": h}, {"FOND_FISS": {"POINT": at}}, "not the tip of a crack")
            for h in (0, 1)
            for at in ([2, 0], [-2, 0], [0, 3], [50, 0])
        ),
        ({}, {"R_INF": 5, "R_SUP": 11}, "crosses a boundary"),
        ({}, {"R_INF": 5.1, "R_SUP": 5.11}, "no node lies"),
        ({}, {"R_INF": 5, "R_SUP": 4}, "not under R_SUP"),
        ({}, {"ALPHA": 1e-5}, "no temperature"),
    ],
)
def test_refusals(shape, keywords, words):
    with pytest.raises(BereminError, match=words):
        disc_table(keywords, **shape)


def test_a_front_with_a_gap_is_refused():
    result, keywords = williams_disc(thickness=4)
    front = result.mesh.node_groups["FRONT"]
    result.mesh.node_groups["FRONT"] = front[np.abs(result.mesh.points[2, front] - 0.8) > 1e-9]
    with pytest.raises(BereminError, match="not one line"):
        CALC_G(RESULTAT=result, FOND_FISS=FRONT, **keywords)


def test_a_result_with_no_displacement_is_refused():
    with pytest.raises(BereminError, match="no displacement"):
        CALC_G(RESULTAT=example("ssy", "D_PLAN"), **BLUNT)


def test_a_penny_shaped_crack_under_pressure(ccx, tmp_path):
    # Sneddon: K = 2p√(a/π).
    grid = joined([box(*round_a_tip(0, 15))], (-9, 9), 1)
    (x, y), cells = grid.points.T, grid.cells
    sets = {"LIGAMENT": (y == 0) & (x >= 1), "AXIS": x == 0}
    step = [
        "*BOUNDARY",
        "LIGAMENT, 2",
        "AXIS, 1",
        *pressed(grid.points, cells, (y == 0) & (x <= 1), SIDES),
    ]
    result = solved(ccx, tmp_path, grid.points, cells, "CAX8", sets, step)
    table = CALC_G(RESULTAT=result, **BLUNT | {"FOND_FISS": {"POINT": [1, 0]}}, PRES=100, E=E)
    assert table["KJ"] == pytest.approx(200 / np.pi**0.5, 5e-3)
    assert table["ECART_DOMAINE"] < 1e-3
    own = BLUNT | {"RESULTAT": result, "FOND_FISS": {"POINT": [1, 0]}, "E": E}
    assert CALC_G(**own)["KJ"] == pytest.approx(200 / np.pi**0.5, 5e-3)
    assert any("traction on the lips" in one.message for one in CALC_G(**own, PRES=50).doubts)


def test_the_same_crack_in_3d_has_a_closed_front(ccx, tmp_path):
    # A fine hole along the axis spares the mesh its wedges.
    grid = extruded(
        joined([box(*round_a_tip(0.02, 15))], (-9, 9), 1), np.linspace(0, 2 * np.pi, 13)
    )
    radius, y, angle = grid.points.T
    cells = grid.cells.copy()
    for last, first in zip(np.flatnonzero(angle > 6.28), np.flatnonzero(angle == 0), strict=True):
        cells[cells == last] = first
    points = np.column_stack([radius * np.cos(angle), y, radius * np.sin(angle)])
    is_used = angle < 6.28
    sets = {
        "LIGAMENT": (y == 0) & (radius >= 1) & is_used,
        "FRONT": (y == 0) & (radius == 1) & is_used,
    }
    sets |= {
        "XY": (np.abs(points[:, 2]) < 1e-9) & is_used,
        "YZ": (np.abs(points[:, 0]) < 1e-9) & is_used,
    }
    faces = {3: [0, 1, 4, 5], 4: [1, 2, 5, 6], 5: [2, 3, 6, 7], 6: [3, 0, 7, 4]}
    step = [
        "*BOUNDARY",
        "LIGAMENT, 2",
        "XY, 3",
        "YZ, 1",
        *pressed(points, cells, (y == 0) & (radius <= 1), faces),
    ]
    result = solved(ccx, tmp_path, points[is_used], cells, "C3D20R", sets, step)
    table = CALC_G(RESULTAT=result, FOND_FISS=FRONT, NORMALE=[0, -1, 0], SYME="OUI", PRES=100, E=E)
    assert table["KJ"] == pytest.approx(np.full(12, 200 / np.pi**0.5), 1e-2)


def test_a_buried_crack_has_a_second_tip_that_no_ring_may_reach(ccx, tmp_path):
    # Griffith: K = p√(πa). Both halves are meshed, and their lips have their own nodes.
    x, y = round_a_tip(0, 15)
    grid = joined([box(np.append(-x[:0:-1], x), np.append(-y[:0:-1], y))], (-99, 99), 1)
    points, cells = grid.points, grid.cells.copy()
    lip = np.flatnonzero((points[:, 1] == 0) & (np.abs(points[:, 0]) < 1))
    twins = np.arange(len(points))
    twins[lip] = len(points) + np.arange(len(lip))
    is_below = points[cells, 1].mean(axis=1) < 0
    cells[is_below], points = twins[cells[is_below]], np.vstack([points, points[lip]])
    x, y = points.T
    sets = {"ENDS": (y == 0) & (np.abs(x) == 15), "TOP": (x == 0) & (y == 15)}
    step = [
        "*BOUNDARY",
        "ENDS, 2",
        "TOP, 1",
        *pressed(points, cells, (y == 0) & (np.abs(x) <= 1), SIDES),
    ]
    result = solved(ccx, tmp_path, points, cells, "CPE8", sets, step)
    crack = {"RESULTAT": result, "NORMALE": [0, 1], "SYME": "NON", "PRES": 100}
    for tip in (-1, 1):
        table = CALC_G(FOND_FISS={"POINT": [tip, 0]}, **crack)
        assert table["G"] == pytest.approx(1e4 * np.pi * (1 - NU**2) / E, 1e-2)
    with pytest.raises(BereminError, match="another tip, at 2 "):
        CALC_G(FOND_FISS={"POINT": [1, 0]}, R_INF=1, R_SUP=3, **crack)


def test_the_format_changes_nothing(ccx, tmp_path):
    grid = joined([box(*round_a_tip(0, 15))], (-9, 9), 1)
    x, y = grid.points.T
    sets = {"LIGAMENT": (y == 0) & (x >= 1), "AXIS": x == 0, "TOP": y == 15}
    step = ["*BOUNDARY", "LIGAMENT, 2", "AXIS, 1", "TOP, 2, 2, 0.01"]
    files = "*EL FILE, OUTPUT=2D\nS\n*NODE FILE, OUTPUT=2D\nU"
    printed = solved(ccx, tmp_path, grid.points, grid.cells, "CPE8", sets, step, files)
    crack = BLUNT | {"FOND_FISS": {"POINT": [1, 0]}}
    expected = CALC_G(RESULTAT=printed, **crack)["G"]
    with recorded_warnings() as warnings:
        nodal = beremin.LIRE_RESU(FICHIER=tmp_path / "job.frd", MODELISATION="D_PLAN")
        assert CALC_G(RESULTAT=nodal, **crack)["G"] == pytest.approx(expected, 2e-2)
    assert any("G is only approximate" in text for text in warnings)


@pytest.fixture(scope="module")
def compact():
    return example("ct", "D_PLAN")


def test_it_agrees_with_j_from_the_record_of_a_specimen(compact):
    def curve(field, group, factor):
        return beremin.RECU_FONCTION(
            RESULTAT=compact, NOM_CHAM=field, NOM_CMP="DY", GROUP_NO=group, COEF_MULT=factor
        )

    record = {"FORCE": curve("REAC_NODA", "PIN", 25), "DEPLACEMENT": curve("DEPL", "LINE", 2)}
    expected = beremin.CALC_J(EPROUVETTE="CT", W=50, A0=25, B=25, E=210000, **record)
    with recorded_warnings() as warnings:
        table = CALC_G(RESULTAT=compact, **BLUNT)
    assert table.is_large
    assert not warnings
    assert table["G"] == pytest.approx(expected(table["INST"]), 0.02)


def test_a_history_that_starts_yielded_warns(compact):
    with recorded_warnings() as warnings:
        CALC_G(RESULTAT=compact.with_steps(compact.steps[9:]), **BLUNT)
    assert any("already yielded" in text for text in warnings)


@pytest.mark.parametrize("form", [None, "CSV", "JSON", "ASTER"])
def test_its_table_is_a_load(compact, tmp_path, form):
    table = load = CALC_G(RESULTAT=compact, **BLUNT)
    if form:
        beremin.IMPR_TABLE(TABLE=table, FICHIER=tmp_path / "g.txt", FORMAT=form)
        load = beremin.LIRE_TABLE(FICHIER=tmp_path / "g.txt")
    part = {"RESULTAT": compact, "CHAM_MATER": materials(), "TOUT": "OUI", "COEF_MULT": 50}
    found = beremin.POST_WEIBULL(**part, CHARGE=load, LIST_CHARGE=table["G"][8])
    assert found["INST"] == pytest.approx(table["INST"][8])
    assert beremin.IMPR_GRAPHE(TABLE=load).axes[0].get_ylabel() == "J"


def shock(steps=slice(None), **keywords):
    wall, heat = (
        beremin.LIRE_RESU(FICHIER=EXAMPLES / "vessel.rmed", NOM_RESU=name, MODELISATION="AXIS")
        for name in ("WALL", "HEAT")
    )
    steel = beremin.DEFI_MATERIAU(WEIBULL={"M": 22, "VOLU_REFE": 1, "SIGM_REFE": 1})
    field = beremin.AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": steel}, AFFE_VARC={"NOM_VARC": "TEMP", "EVOL": heat}
    )
    pressure = beremin.DEFI_FONCTION(NOM_PARA="INST", VALE=[0, 0, 10, 15, 5400, 8])
    crack = BLUNT | {"FOND_FISS": {"POINT": [2010, 0]}, "PRES": pressure, "INST": 400}
    return CALC_G(RESULTAT=wall.with_steps(wall.steps[steps]), CHAM_MATER=field, **crack | keywords)


def test_a_thermal_gradient_needs_alpha():
    with recorded_warnings() as warnings:
        shock()
    assert any("Give ALPHA" in text for text in warnings)


def test_the_unloaded_temperature_is_found_when_the_first_step_is_already_hot_and_loaded():
    # The ring is still elastic, so its W does not depend on the path.
    assert shock(slice(6, None), ALPHA=1.2e-5)["G"] == pytest.approx(shock(ALPHA=1.2e-5)["G"], 2e-3)


def test_shared_study(cli, shared):
    outcome = cli("run", "--strict", shared / "cases/j_integral/study.yaml")
    assert outcome.status == 0, outcome.err


@pytest.mark.parametrize("more", [{}, {"OPTION": "SIGM_ELMOY"}])
def test_the_risk_is_even_along_a_straight_front_and_adds_up(more, tmp_path):
    result, _ = williams_disc(thickness=4, turn=0.7, seed=2)
    field = materials(M=3, SIGM_REFE=1e5)
    with beremin.report_to(tmp_path / "page.html"):
        table = weibull(result, field, FOND_FISS=FRONT, PLASTICITE="SANS", COEF_MULT=3, **more)
    assert sorted(table["LONGUEUR"]) == pytest.approx([0.8, 1.2, 2])
    assert table["RISQUE_LINEIQUE"] == pytest.approx(-np.log1p(-table["PROBA_WEIBULL"][0]) / 4)
    assert "along the front" in (tmp_path / "page.html").read_text()


def test_the_risk_along_a_front_follows_a_proof_load(shared):
    body = beremin.LIRE_RESU(FICHIER=shared / "cases/j_integral/ellipse.rmed")
    table = weibull(
        body, materials(M=8, SIGM_REFE=6000), FOND_FISS=FRONT, PLASTICITE="SANS", INST_EPREUVE=1.5
    )
    risks = (table["RISQUE_LINEIQUE"] * table["LONGUEUR"]).reshape(3, -1).sum(axis=1)
    assert risks == pytest.approx(-np.log1p(-table["PROBA_WEIBULL"]))
    assert risks[-1] > 0


def test_a_table_of_few_instants_warns_as_a_load():
    result = example("ct", "D_PLAN")
    crack = {"FOND_FISS": {"POINT": [0, 0]}, "NORMALE": [0, 1], "SYME": "OUI"}
    for instants, count in ((None, 0), (result.times[[1, -1]], 1)):
        table = beremin.CALC_G(RESULTAT=result, **crack, INST=instants)
        with recorded_warnings() as warnings:
            beremin.POST_WEIBULL(
                RESULTAT=result, CHAM_MATER=materials(), TOUT="OUI", CHARGE=table, LIST_CHARGE=9
            )
        assert sum("lacks" in text for text in warnings) == count


def test_a_g_that_depends_on_the_ring_warns():
    # The field has no pressure on its lips, whose work grows as the root of the ring's radius.
    with recorded_warnings() as warnings:
        table = disc_table({"PRES": 100})
    assert table["ECART_DOMAINE"] > 0.05
    assert any("depends on the ring" in text for text in warnings)


def test_g_max_is_the_largest_along_the_front():
    table = disc_table(thickness=4, stretch=0.5)
    assert np.ptp(table["G"]) > 0.01 * WILLIAMS_G
    assert table["G_MAX"] == table["G"].max()


def test_in_large_strain_a_rigid_rotation_changes_nothing():
    large, small = (disc_table({"DEFORMATION": one}, spin=0.3)["G"] for one in ("GRAND", "PETIT"))
    # The field balances in small strain, and only nearly so in large strain.
    assert large == pytest.approx(WILLIAMS_G, 0.03)
    assert small[1] != pytest.approx(WILLIAMS_G, 0.5)


def test_in_large_strain_the_pressure_acts_on_the_stretched_lips():
    def work_of_pressure(stretch):
        own = ({"DEFORMATION": "GRAND", "PRES": pressure} for pressure in (0, 50))
        return np.diff([disc_table(one, thickness=4, stretch=stretch)["G_MOY"][0] for one in own])

    assert work_of_pressure(0.5) == pytest.approx(1.5 * work_of_pressure(0))


@pytest.fixture
def shared_crack(ccx, shared, tmp_path):
    def solve(name):
        shutil.copy(shared / f"inputs/cracks/{name}.inp", tmp_path)
        subprocess.run([ccx, name], cwd=tmp_path, check=True, capture_output=True)
        return beremin.LIRE_RESU(FICHIER=tmp_path / f"{name}.dat")

    return solve


def test_a_residual_stress_gives_the_g_of_the_temperature_that_makes_it(shared_crack):
    crack = BLUNT | {"RESULTAT": shared_crack("residual"), "FOND_FISS": {"POINT": [4, 0]}}
    with recorded_warnings() as warnings:
        assert CALC_G(**crack, E=210000, ETAT_INIT={})["G"] == pytest.approx(
            [5.054, 8.749, 13.452], 0.02
        )
    assert not warnings
    assert any("ETAT_INIT" in one.message for one in CALC_G(**crack).doubts)


def test_a_modulus_that_varies_within_the_ring_warns(shared_crack):
    table = CALC_G(
        RESULTAT=shared_crack("graded_modulus"), **BLUNT | {"FOND_FISS": {"GROUP_NO": "TIP"}}
    )
    assert any("material varies" in one.message for one in table.doubts)
