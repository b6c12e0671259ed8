"""The product as a script uses it: series of files, buffers, threads, and runs that diverged."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import meshio
import numpy as np
import pytest

from beremin import (
    IMPR_GRAPHE,
    IMPR_TABLE,
    LIRE_RESU,
    LIRE_TABLE,
    POST_BEREMIN,
    POST_ELEM,
    POST_WEIBULL,
    RECA_WEIBULL,
    BereminError,
    Table,
)
from post_elem_weibull import failure_probability, weibull_stress
from reca_weibull import fit_weibull, reference_temperature
from rice_tracey import void_growth
from tests.support.studies import (
    CASES,
    materials,
    recorded_warnings,
    row_of_cells,
    tension,
    weibull,
)

# σW is this times the stress, in one unit cube.
FACTOR = (1 / 1.25e-4) ** (1 / 22)
ALL = {"TOUT": "OUI", "PLASTICITE": "SANS"}


def points(*levels):
    return {
        "INST": np.arange(1.0, len(levels) + 1),
        "VOLUME": [1],
        "SIEF_ELGA": tension(np.c_[list(levels)] * 1.0),
    }


def stresses(result, **instants):
    return (
        POST_ELEM(RESULTAT=result, CHAM_MATER=materials(), WEIBULL=ALL, **instants)["SIGMA_WEIBULL"]
        / FACTOR
    )


def write_series(folder, names, first=1000):
    levels = first + 10.0 * np.arange(len(names))
    for name, mesh in zip(
        names, row_of_cells(tension(levels[:, None]), levels[:, None]), strict=True
    ):
        mesh.write(folder / f"{name}.vtu")
    return levels


@pytest.mark.parametrize(
    ("names", "warns"),
    [
        ([f"nt4.{i}" for i in range(12)], False),
        ([f"nt4.{i}" for i in (5, 10, 15)], False),
        ([f"job_{i}" for i in (2, 10, 100)], False),
        (["t_0.25", "t_0.5", "t_1"], False),
        (["u_0.25", "u_0.5", "u_0.75"], False),
        (["u_1e-05", "u_0.001", "u_0.5"], False),
        (["u_0.05", "u_0.1", "u_0.25"], False),
        (["nt4.5", "nt4.25", "nt4.125"], True),
    ],
)
def test_a_glob_is_read_in_the_order_of_its_steps(tmp_path, names, warns):
    levels = write_series(tmp_path, names)
    result = LIRE_RESU(FICHIER=tmp_path / "*.vtu", LIST_INST=range(len(names)))
    assert stresses(result) == pytest.approx(levels)
    assert bool(result.doubts) == warns


def test_an_alphabetical_list_warns_and_a_draft_mends_it(cli, tmp_path):
    write_series(tmp_path, [f"nt4.{i}" for i in range(11)])
    alphabetical = sorted(tmp_path.glob("*.vtu"))
    assert "10 before 2" in LIRE_RESU(FICHIER=alphabetical, LIST_INST=range(11)).doubts[0].message
    draft = cli("info", *alphabetical, "--study").out
    assert draft.index("nt4.9.vtu") < draft.rindex("nt4.10.vtu")


def test_a_series_follows_neither_the_folder_nor_its_rewritten_files(tmp_path, monkeypatch):
    names = ["bar_0", "bar_1", "bar_2"]
    for folder, first in (("b", 2000), ("a", 1000)):
        (tmp_path / folder).mkdir()
        levels = write_series(tmp_path / folder, names, first)
    monkeypatch.chdir(tmp_path / "a")
    result = LIRE_RESU(FICHIER="bar_*.vtu", LIST_INST=[1, 2, 3])
    monkeypatch.chdir(tmp_path / "b")
    assert stresses(result) == pytest.approx(levels)
    os.replace(tmp_path / "b/bar_1.vtu", tmp_path / "a/bar_1.vtu")
    with pytest.raises(BereminError, match=r"bar_1.vtu has changed"):
        stresses(result)


@pytest.mark.parametrize(
    ("named", "changed"), [("reload.pvd", "reload_3.vtu"), ("reload.xdmf", "reload.h5")]
)
def test_a_file_that_another_names_is_watched_too(tmp_path, named, changed):
    shutil.copytree(CASES / "vtk/means", tmp_path, dirs_exist_ok=True)
    names = [{"NOM_CHAM": "SIEF_ELGA", "SOURCE": "cauchy"}] if named.endswith("xdmf") else None
    result = LIRE_RESU(FICHIER=tmp_path / named, MODELISATION="AXIS", CHAMP=names)
    os.utime(tmp_path / changed, (0, 0))
    with pytest.raises(BereminError, match="has changed"):
        stresses(result)


def test_arrays_and_meshes_are_copied():
    arrays, meshes = points(2000), row_of_cells(tension([[2000], [2100]]), [[0], [0]])
    view = arrays["SIEF_ELGA"].view()
    view.flags.writeable = False
    results = [LIRE_RESU(POINTS=arrays), LIRE_RESU(POINTS=arrays | {"SIEF_ELGA": view})]
    from_meshes = LIRE_RESU(MAILLAGE=meshes, LIST_INST=[1, 2])
    arrays["SIEF_ELGA"] *= 0.5
    for mesh in meshes:
        mesh.cell_data["S"][0] *= 0.5
        mesh.points *= 2
    assert [stresses(result)[0] for result in results] == pytest.approx([2000, 2000])
    assert stresses(from_meshes) == pytest.approx([2000, 2100])


MASKED = np.ma.masked_values([510.0, 530, 9999], 9999)


def masked_mesh():
    """meshio's constructor drops a mask, so it is put in afterwards."""
    mesh = meshio.Mesh(np.eye(4, 3), {"tetra": [range(4)]})
    mesh.cell_data["S"] = [HISTORY[1]]
    return mesh


HISTORY = np.ma.masked_values(tension([[1000], [9999]]), 9999)


@pytest.mark.parametrize(
    "call",
    [
        lambda: fit_weibull(MASKED),
        lambda: fit_weibull([1, 2], stops=MASKED),
        lambda: reference_temperature(-60, MASKED / 5, 25),
        lambda: weibull_stress(HISTORY, [1], 22, 1),
        lambda: weibull_stress(list(HISTORY), [1], 22, 1),
        lambda: failure_probability(MASKED, 22, 500),
        lambda: void_growth(HISTORY, [[0], [1]]),
        lambda: RECA_WEIBULL(ECHANTILLON={"VALE": MASKED}),
        lambda: stresses(LIRE_RESU(POINTS=points(1, 2) | {"SIEF_ELGA": HISTORY})),
        lambda: stresses(LIRE_RESU(MAILLAGE=[masked_mesh()])),
    ],
)
def test_masked_values_are_never_numbers(call):
    with pytest.raises(BereminError, match=r"masked|missing|not a finite"):
        call()


@pytest.mark.parametrize(
    ("comparison", "more", "kept"),
    [
        ("GE", {}, 3),
        ("LT", {}, 0),
        ("GT", {}, 2),
        ("LE", {}, 1),
        ("LE", {"PRECISION": 0.1}, 2),
        ("GE", {"PRECISION": 0}, 2),
    ],
)
def test_bounds_allow_for_single_precision(tmp_path, comparison, more, kept):
    table = Table(["INST"], [{"INST": float(one)} for one in np.float32([0.7, 0.75, 0.8])])
    condition = {"NOM_PARA": "INST", "CRIT_COMP": comparison, "VALE": 0.7} | more
    IMPR_TABLE(TABLE=table, FILTRE=condition, FICHIER=tmp_path / "kept.csv")
    assert (tmp_path / "kept.csv").read_text().count("\n") - 1 == kept


def test_a_value_that_is_not_finite_bars_only_its_step_and_the_later_ones():
    result = LIRE_RESU(POINTS=points(1900, 2000, 2100, np.nan, 2300))
    assert stresses(result, INST=[1, 3]) == pytest.approx([1900, 2100])
    for instants in ({}, {"INST": 4}, {"INST": 5}):
        with pytest.raises(BereminError, match="NaN or missing at instant 4"):
            stresses(result, **instants)
    part = {"CHAM_MATER": materials(), "TOUT": "OUI"}
    prediction = POST_WEIBULL(RESULTAT=result, LIST_INST=2.5, PLASTICITE="SANS", **part)
    assert prediction["SIGMA_WEIBULL"] == pytest.approx(2050 * FACTOR)
    tests = {"EVOL_NOLI": result, "LIST_INST_RUPT": [2, 2], **part}
    fit = RECA_WEIBULL(RESU=tests, LIST_PARA="SIGM_REFE", PLASTICITE="SANS")
    assert fit["SIGMA_U"] == pytest.approx(2000 * FACTOR)
    sweep = POST_BEREMIN(
        RESULTAT=result,
        FILTRE_SIGM="SIGM_ELGA",
        WEIBULL={"TOUT": "OUI", "M": 22, "VOLU_REFE": 1.25e-4},
    )
    assert sweep["INST"].tolist() == [1, 2, 3]
    assert "Only the steps before" in sweep.doubts[0].message


def test_a_table_gives_its_rows():
    table = Table(["A"], [{"A": 1}, {"A": 2}])
    assert list(table) == [{"A": 1}, {"A": 2}]
    with pytest.raises(BereminError, match=r"table.rows"):
        table[0]


@pytest.mark.parametrize(("last", "warns"), [("broken", False), ("runout", True)])
def test_an_empty_list_of_stopped_tests_warns_only_of_rows_that_are_left(last, warns):
    states = (
        [("a", "broken")] * 5
        + [("a", last)]
        + [("b", "broken")] * 5
        + [("b", "stopped"), ("c", "broken")]
    )
    rows = [{"X": 100.0 + i, "BAR": bar, "END": end} for i, (bar, end) in enumerate(states)]
    table = Table(["X", "BAR", "END"], rows)

    def column(bar, end):
        conditions = [{"NOM_PARA": "BAR", "VALE_K": bar}, {"NOM_PARA": "END", "VALE_K": end}]
        return {"TABLE": table, "NOM_PARA": "X", "FILTRE": conditions}

    tests = [{"VALE": column(bar, "broken"), "VALE_CENS": column(bar, "stopped")} for bar in "ab"]
    with recorded_warnings() as texts:
        RECA_WEIBULL(ECHANTILLON=tests)
    assert any("neither list takes row 6." in text for text in texts) == warns
    assert any("neither list" in text for text in texts) == warns


@pytest.mark.parametrize("empty", [[], (), np.empty(0)])
def test_no_stopped_test_may_be_an_empty_list(empty):
    values = [510, 530, 498, 505, 521]
    fit = RECA_WEIBULL(ECHANTILLON={"VALE": values, "VALE_CENS": empty})
    assert fit.rows == RECA_WEIBULL(ECHANTILLON={"VALE": values}).rows


def test_threads_share_a_result_and_write_all_their_files(tmp_path):
    levels = write_series(tmp_path, [f"bar_{i}" for i in range(6)])
    result = LIRE_RESU(FICHIER=tmp_path / "*.vtu", LIST_INST=range(6))

    def work(number):
        table = weibull(result, PLASTICITE="SANS")
        IMPR_TABLE(TABLE=table, FICHIER=tmp_path / f"{number}.csv")
        if number < 4:
            IMPR_GRAPHE(TABLE=table, FICHIER=tmp_path / f"{number}.svg")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(60)))
    for number in range(60):
        assert LIRE_TABLE(FICHIER=tmp_path / f"{number}.csv")["SIGMA_WEIBULL"] == pytest.approx(
            levels * FACTOR
        )
    assert len(os.listdir(tmp_path)) == 70
