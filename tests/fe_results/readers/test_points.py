"""Integration points with no mesh: arrays, .npz files and tables."""

import meshio
import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose

from beremin import (
    IMPR_RESU,
    LIRE_RESU,
    LIRE_TABLE,
    POST_ELEM,
    POST_WEIBULL,
    RECA_WEIBULL,
    RECU_FONCTION,
    BereminError,
    BereminWarning,
)
from fe_results.naming.quantities import Quantity
from tests.support import vtk_files
from tests.support.studies import (
    RELOADED_BAR_STRESSES,
    at_sites,
    example,
    largest_principal,
    literal_weibull_stress,
    materials,
    weibull,
)

RANDOM = np.random.default_rng(5)
# Cells of 1, 4 and 8 points, shuffled.
CELLS = RANDOM.permutation(np.repeat([7, 3, 50, 12], [1, 4, 8, 4]))
ARRAYS = {
    "INST": np.array([1.0, 2, 3]),
    "VOLUME": RANDOM.uniform(1, 2, 17),
    "SIEF_ELGA": RANDOM.normal(900, 200, (3, 17, 6)),
    "EPSPEQ": np.outer([1, 2, 3], np.full(17, 0.01)),
    "MAILLE": CELLS,
    "COOR": RANDOM.uniform(0, 3, (17, 3)),
    "GROUP_MA/WELD": np.array([3, 50]),
}
COMPONENTS = ["S11", "S22", "S33", "S12", "S13", "S23"]
OPENING = largest_principal(ARRAYS["SIEF_ELGA"])
IN_WELD = np.isin(CELLS, [3, 50])


def frame():
    """The same as a table in Abaqus's words, with its rows shuffled."""
    columns = {
        "time": ARRAYS["INST"].repeat(17),
        "element": np.tile(CELLS, 3),
        "point": np.tile([np.count_nonzero(CELLS[: i + 1] == c) for i, c in enumerate(CELLS)], 3),
        "IVOL": np.outer([1, 1.1, 1.2], ARRAYS["VOLUME"]).ravel(),
        **dict(
            zip(
                COMPONENTS,
                ARRAYS["SIEF_ELGA"].reshape(-1, 6).T,
                strict=True,
            )
        ),
        "PEEQ": ARRAYS["EPSPEQ"].ravel(),
        "GROUP_MA": np.tile(np.where(IN_WELD, "WELD", "BASE"), 3),
    }
    return pandas.DataFrame(columns).sample(frac=1, random_state=0)


def from_frame(folder, rows, **keywords):
    rows.to_csv(folder / "points.csv", index=False)
    return LIRE_RESU(TABLE=LIRE_TABLE(FICHIER=folder / "points.csv"), **keywords)


def from_file(folder, arrays=ARRAYS, save=np.savez):
    save(folder / "points.npz", **arrays)
    return LIRE_RESU(FICHIER=folder / "points.npz")


READERS = {
    "mapping": lambda folder: LIRE_RESU(
        POINTS={n.lower()[:9] + n[9:]: v for n, v in ARRAYS.items()}
    ),
    "npz": from_file,
    "compressed": lambda folder: from_file(folder, save=np.savez_compressed),
    "fortran": lambda folder: from_file(
        folder, {n: np.asfortranarray(v) for n, v in ARRAYS.items()}
    ),
    "table": lambda folder: from_frame(folder, frame()),
}


@pytest.mark.parametrize("form", READERS)
def test_every_form_gives_the_formula(tmp_path, form):
    result, volumes = READERS[form](tmp_path), ARRAYS["VOLUME"]
    assert_allclose(weibull(result)["SIGMA_WEIBULL"], literal_weibull_stress(OPENING, volumes))
    in_weld = literal_weibull_stress(OPENING[:, IN_WELD], volumes[IN_WELD])
    assert_allclose(weibull(result, GROUP_MA="WELD")["SIGMA_WEIBULL"], in_weld)
    weights = (np.unique(CELLS)[:, None] == CELLS) * volumes
    means = largest_principal(weights / weights.sum(axis=1, keepdims=True) @ ARRAYS["SIEF_ELGA"])
    by_cell = literal_weibull_stress(means, weights.sum(axis=1))
    assert_allclose(weibull(result, OPTION="SIGM_ELMOY")["SIGMA_WEIBULL"], by_cell)


def test_every_operator_gives_what_it_gives_on_the_mesh():
    bar = example("reload")
    chunk, _ = at_sites(bar)

    def history(quantity):
        steps = [at_sites(bar, quantity, step)[1] for step in range(len(bar.steps))]
        return np.reshape(steps, (len(steps), chunk.volumes.size, -1))

    cloud = LIRE_RESU(
        POINTS={
            "INST": bar.times,
            "VOLUME": chunk.volumes.ravel(),
            "MAILLE": bar.mesh.blocks[0].numbers.repeat(4),
            "COOR": chunk.positions().reshape(2, -1).T,
            "GROUP_MA": {"NOTCH": bar.mesh.blocks[0].numbers[bar.mesh.group("NOTCH")]},
            "SIEF_ELGA": history(Quantity.STRESS),
            "EPSG_ELGA": history(Quantity.STRAIN),
            "EPSPEQ": history(Quantity.PLASTIC_STRAIN)[..., 0],
        }
    )
    part = {"GROUP_MA": "NOTCH", "COEF_MULT": 12.5664}
    assert_allclose(weibull(cloud, **part)["SIGMA_WEIBULL"][[4, 10]], RELOADED_BAR_STRESSES)
    part_with_materials = part | {"CHAM_MATER": materials()}
    tests = {"LIST_INST_RUPT": [1.5, 2, 2.2, 2.9, 3.1, 3.8]}
    for compute, column in (
        (lambda r: weibull(r, CORR_PLAST="OUI", **part), "SIGMA_WEIBULL"),
        (lambda r: POST_ELEM(RESULTAT=r, RICE_TRACEY={"TOUT": "OUI"}), "TX_CROIS_CAVITES"),
        (lambda r: POST_ELEM(RESULTAT=r, RICE_TRACEY={"TOUT": "OUI"}), "COOR_X"),
        (lambda r: RECA_WEIBULL(RESU={"EVOL_NOLI": r, **part_with_materials, **tests}), "M"),
        (lambda r: POST_WEIBULL(RESULTAT=r, **part_with_materials, LIST_PROBA=0.1), "INST"),
    ):
        assert_allclose(compute(cloud)[column], compute(bar)[column], rtol=1e-9)


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
@pytest.mark.parametrize("option", ["SIGM_ELGA", "SIGM_ELMOY"])
def test_map_is_a_cloud_of_points(tmp_path, suffix, option):
    table = weibull(LIRE_RESU(POINTS=ARRAYS), GROUP_MA="WELD", OPTION=option)
    IMPR_RESU(TABLE=table, FICHIER=tmp_path / f"map{suffix}", INST=3)
    arrays = vtk_files.read(tmp_path / f"map{suffix}")
    assert arrays["MAILLE"].tolist() == CELLS.tolist()
    assert (arrays["RISQUE"] > 0).tolist() == IN_WELD.tolist()
    assert_allclose(arrays["RISQUE"].sum(), (table["SIGMA_WEIBULL"][-1] / 2950) ** 22)
    if suffix == ".vtu":
        assert_allclose(meshio.read(tmp_path / "map.vtu").points, ARRAYS["COOR"])


@pytest.mark.parametrize("name", ["points.npz", "points.csv"])
def test_from_info_to_a_report(cli, run_text, tmp_path, name):
    from_file(tmp_path), from_frame(tmp_path, frame())
    assert "needs a mesh" in cli("info", tmp_path / name).out
    study = cli("info", tmp_path / name, "--study").out
    assert run_text(study, "--report", tmp_path / "report.html").status == 0
    assert ("A map of the risk" in (tmp_path / "report.html").read_text("utf-8")) == ("npz" in name)


def test_what_needs_a_mesh_says_so(tmp_path):
    bare = LIRE_RESU(POINTS={n: ARRAYS[n] for n in ("INST", "VOLUME", "SIEF_ELGA", "EPSPEQ")})
    for use, words in (
        (lambda: weibull(bare, CORR_PLAST="OUI"), "no mesh"),
        (lambda: weibull(bare, OPTION="SIGM_ELMOY"), "needs cells"),
        (lambda: IMPR_RESU(TABLE=weibull(bare), FICHIER=tmp_path / "a.vtu"), "no coordinates"),
        (
            lambda: RECU_FONCTION(RESULTAT=bare, NOM_CHAM="U", NOM_CMP="DX", POINT=[0, 0]),
            "no nodes",
        ),
    ):
        with pytest.raises(BereminError, match=words):
            use()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"VOLUME": -ARRAYS["VOLUME"]}, "negative"),
        ({"VOLUME": ARRAYS["VOLUME"][1:]}, r"shape .*16 points"),
        ({"EPSPEQ": ARRAYS["EPSPEQ"][1:]}, r"EPSPEQ .* shape \(2, 17\)"),
        ({"SIEF_ELGA": ARRAYS["SIEF_ELGA"][..., :5]}, "5 components"),
        ({"GROUP_MA/WELD": np.array([0, 3])}, "no point: 0"),
        ({"MAILLE": CELLS + 0.5}, "whole numbers"),
        ({"TEMP": np.array([{}], dtype=object)}, "never unpickled"),
    ],
)
def test_wrong_arrays(tmp_path, changes, words):
    with pytest.raises(BereminError, match=words):
        from_file(tmp_path, ARRAYS | changes)


def test_misspelt_array_is_not_dropped_in_silence():
    with pytest.warns(BereminWarning, match="Did you mean COOR"):
        LIRE_RESU(POINTS=ARRAYS | {"COORD": ARRAYS["COOR"]})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: rows.drop(columns="point"), "same point at the same instant"),
        (lambda rows: rows.drop(columns="S13"), "XZ is missing"),
        (lambda rows: rows.drop(columns="S33"), "ZZ is missing"),
        (lambda rows: rows.drop(columns=["S33", "S13", "S23"]), "missing: ZZ"),
        (lambda rows: rows.rename(columns={"IVOL": "EVOL"}), "whole element"),
        (lambda rows: rows.drop(columns="IVOL"), "no column of volumes"),
        (
            lambda rows: rows.assign(S11=rows.S11.where(rows.time < 3)),
            "NaN or missing at instant 3",
        ),
    ],
)
def test_wrong_tables(tmp_path, change, words):
    with pytest.raises(BereminError, match=words):
        weibull(from_frame(tmp_path, change(frame())))


def test_champ_names_other_columns(tmp_path):
    names = {"time": "t", "IVOL": "dV", "PEEQ": "p"}
    names |= dict(zip(COMPONENTS, "abcdef", strict=True))
    chosen = [
        {"NOM_CHAM": "INST", "SOURCE": "t"},
        {"NOM_CHAM": "VOLUME", "SOURCE": "dV"},
        {"NOM_CHAM": "EPSPEQ", "SOURCE": "p"},
        {
            "NOM_CHAM": "SIEF_ELGA",
            "SOURCE": list("abcdef"),
            "NOM_CMP": ["XX", "YY", "ZZ", "XY", "XZ", "YZ"],
        },
    ]
    result = from_frame(tmp_path, frame().rename(columns=names), CHAMP=chosen)
    expected = literal_weibull_stress(OPENING, ARRAYS["VOLUME"])
    assert_allclose(weibull(result)["SIGMA_WEIBULL"], expected)
