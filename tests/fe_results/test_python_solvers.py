"""Results as solvers written in Python give them. FElupe solves them, and gives its own volumes."""

from functools import cache

import meshio
import numpy as np
import pytest
import yaml

from beremin import CALC_G, LIRE_RESU, POST_ELEM, BereminError
from catalogs.concepts.findings import Verdict
from fe_results.equilibrium.verdict import check_equilibrium
from fe_results.readers.grids.cells import VTK_ELEMENTS
from tests.support.studies import (
    ASTER_TO_VTK,
    literal_weibull_stress,
    recorded_warnings,
    six,
    weibull,
)

fem = pytest.importorskip("felupe")
AXIS = {"MODELISATION": "AXIS", "AXE": "X"}
KINDS = {
    "quad8": (lambda m: m.add_midpoints_edges(), fem.RegionQuadraticQuad, 1),
    "quad9": (
        lambda m: m.add_midpoints_edges().add_midpoints_faces(),
        fem.RegionBiQuadraticQuad,
        2,
    ),
    "triangle": (lambda m: m.triangulate(), fem.RegionTriangle, None),
    "hexahedron": (lambda m: m, fem.RegionHexahedron, 1),
    "hexahedron20": (lambda m: m.add_midpoints_edges(), fem.RegionQuadraticHexahedron, 2),
    "tetra10": (lambda m: m.triangulate().add_midpoints_edges(), fem.RegionQuadraticTetra, None),
}


@cache
def solved(kind):
    """A notched elastic bar along x: its mesh, its stress as (cells, points, 3, 3), and its σW."""
    refine, region_of, order = KINDS[kind]
    is_plane = VTK_ELEMENTS[kind].dimension == 2
    mesh = refine(
        fem.Rectangle(b=(8, 1), n=(9, 6)) if is_plane else fem.Cube(b=(8, 1, 2), n=(6, 4, 4))
    )
    mesh.points[:, 1] *= 5 - 2 * np.exp(-((mesh.points[:, 0] / 3) ** 2))
    rule = {"quadrature": fem.GaussLegendre(order, 2 if is_plane else 3)} if order else {}
    rule = {"quadrature": fem.TriangleQuadrature(2)} if kind == "triangle" else rule
    region = region_of(mesh, **rule)
    field = fem.FieldContainer(
        [fem.FieldAxisymmetric(region, dim=2) if is_plane else fem.Field(region, dim=3)]
    )
    solid = fem.SolidBody(fem.LinearElastic(E=210e3, nu=0.3), field)
    free = [1] * (not is_plane)
    supports = {
        "axis": fem.Boundary(field[0], fy=0, skip=(1, 0, *free)),
        "symmetry": fem.Boundary(field[0], fx=0, skip=(0, 1, *[0] * len(free))),
        "end": fem.Boundary(field[0], fx=8, skip=(0, 1, *free), value=0.05),
    }
    list(fem.Step([solid], boundaries=supports).generate(x0=field, verbose=0))
    stress = solid.evaluate.gradient(field)[0].T
    volumes = (region.dV * (field[0].radius if is_plane else 1)).T
    opening = np.linalg.eigvalsh(stress)[..., -1].reshape(1, -1)
    return mesh, stress, literal_weibull_stress(opening, volumes.ravel())


def as_meshio(kind, stress, **more):
    mesh = solved(kind)[0]
    arrays = {"stress": stress, "PEEQ": np.full(solved(kind)[1].shape[:2], 0.01)} | more
    return meshio.Mesh(
        mesh.points, [(kind, mesh.cells)], cell_data={n: [v] for n, v in arrays.items()}
    )


def read(kind, mesh, **keywords):
    model = AXIS if VTK_ELEMENTS[kind].dimension == 2 else {}
    source = {"MAILLAGE": [mesh]} if isinstance(mesh, meshio.Mesh) else {"FICHIER": mesh}
    return LIRE_RESU(**source, **model | keywords)


@pytest.mark.parametrize("kind", KINDS)
def test_equilibrium_finds_the_order_of_the_points(kind):
    _, stress, expected = solved(kind)
    result = read(kind, as_meshio(kind, stress))
    assert weibull(result, COEF_MULT=1)["SIGMA_WEIBULL"] == pytest.approx(expected, 1e-6)
    assert not result.doubts
    assert check_equilibrium(result).verdict is Verdict.PASSED


@pytest.mark.parametrize("suffix", ["vtu", "vtk", "xdmf"])
@pytest.mark.parametrize("width", [4, 6, 9])
@pytest.mark.parametrize("kind", ["quad8", "quad9", "triangle"])
def test_rows_of_points_in_a_file(tmp_path, kind, width, suffix):
    """36 columns are 4 × 9 in one case, and 9 × 4 in another."""
    _, stress, expected = solved(kind)
    rows = stress if width == 9 else six(stress)[..., ASTER_TO_VTK][..., :width]
    # meshio's XDMF takes these only with their points as a dimension.
    shape = (*rows.shape[:2], -1) if suffix == "xdmf" else (len(rows), -1)
    plastic = np.full(rows.shape[:2] + (1,) * (suffix == "xdmf"), 0.01)
    as_meshio(kind, rows.reshape(shape), PEEQ=plastic).write(tmp_path / f"bar.{suffix}")
    with recorded_warnings() as texts:
        table = weibull(read(kind, tmp_path / f"bar.{suffix}"), COEF_MULT=1)
    assert table["SIGMA_WEIBULL"] == pytest.approx(expected, 1e-6)
    assert not [text for text in texts if "order" in text or "XX" in text]


def test_named_arrays_and_two_types_of_cell():
    parts = [(kind, *solved(kind)) for kind in ("quad8", "triangle")]
    offset = len(parts[0][1].points)
    mesh = meshio.Mesh(
        np.vstack([parts[0][1].points, parts[1][1].points + np.array([20, 0])]),
        [(kind, one.cells + offset * i) for i, (kind, one, *_) in enumerate(parts)],
        cell_data={
            "sig": [six(p[2])[..., :4] for p in parts],
            "alpha": [np.ones(p[2].shape[:2]) for p in parts],
        },
    )
    names = [{"NOM_CHAM": "SIEF_ELGA", "SOURCE": "sig"}, {"NOM_CHAM": "EPSPEQ", "SOURCE": "alpha"}]
    table = weibull(read("quad8", mesh, CHAMP=names), COEF_MULT=1)
    assert table["SIGMA_WEIBULL"] == pytest.approx(sum(p[3] ** 22 for p in parts) ** (1 / 22), 1e-6)


def test_with_no_balance_the_advised_order_gives_the_right_value():
    _, stress, expected = solved("quad8")
    mesh = as_meshio(
        "quad8",
        stress * (1 + 1e-3 * np.random.default_rng(0).normal(size=(*stress.shape[:2], 1, 1))),
    )
    (doubt,) = read("quad8", mesh).doubts
    cure = yaml.safe_load(doubt.message.partition("in LIRE_RESU, ")[2].rstrip("."))
    cured = read("quad8", mesh, **cure)
    assert not cured.doubts
    assert weibull(cured, COEF_MULT=1)["SIGMA_WEIBULL"] == pytest.approx(expected, 5e-4)


def test_points_that_cannot_be_placed_are_refused_and_no_single_one_is_advised():
    stress = solved("quad8")[1]
    with pytest.raises(BereminError, match="4 or 9 in a QUAD8") as refusal:
        read("quad8", as_meshio("quad8", stress[:, :2].reshape(len(stress), -1)))
    assert "NOM_CMP" not in str(refusal.value)


def test_one_point_taken_for_the_cell_warns():
    rows = six(solved("quad8")[1])
    names = {
        "NOM_CHAM": "SIEF_ELGA",
        "SOURCE": "stress",
        "NOM_CMP": ["XX", "YY", "ZZ", "XY", "XZ", "YZ", *["OTHER"] * 18],
    }
    assert (
        "each point"
        in read("quad8", as_meshio("quad8", rows.reshape(-1, 24)), CHAMP=names).doubts[0].message
    )


@pytest.mark.parametrize("by_cell", [False, True])
def test_the_other_axis_is_named(cli, tmp_path, by_cell):
    stress = solved("quad8")[1]
    mesh = as_meshio("quad8", stress.mean(axis=1) if by_cell else stress)
    assert any("Write AXE: X" in one.message for one in read("quad8", mesh, AXE="Y").doubts)
    assert not read("quad8", mesh).doubts
    assert "D_PLAN" not in check_equilibrium(read("quad8", mesh, AXE="Y")).message
    mesh.cell_data["stress"] = [mesh.cell_data["stress"][0].reshape(len(stress), -1)]
    mesh.write(tmp_path / "bar.vtu")
    assert "AXE: X" in cli("info", tmp_path / "bar.vtu", "--study").out


def swapped(mesh):
    """The same model with x and y exchanged."""
    order = [1, 0, 2]
    stress = mesh.cell_data["stress"][0][..., order, :][..., order]
    moved = {name: values[:, ::-1] for name, values in mesh.point_data.items()}
    return meshio.Mesh(
        mesh.points[:, ::-1], mesh.cells, moved, mesh.cell_data | {"stress": [stress]}
    )


def test_both_axes_give_the_same_answers_each_in_its_own_frame():
    mesh = as_meshio("quad8", solved("quad8")[1])
    mesh.point_data["U"] = 1e-9 * mesh.points + 1e-2 * mesh.points**2 * [1, -0.3]
    order = {"TYPE_MAILLE": "QUAD8", "ORDRE": [1, 2, 4, 3]}
    about_x, about_y = (
        read("quad8", mesh, ORDRE_POINTS=order),
        read("quad8", swapped(mesh), AXE="Y", ORDRE_POINTS=order),
    )
    x, y = (weibull(one, CORR_PLAST="OUI", COEF_MULT=1) for one in (about_x, about_y))
    assert x["SIGMA_WEIBULL"] == pytest.approx(y["SIGMA_WEIBULL"], 1e-10)
    assert x.sites()["COOR_X"] == pytest.approx(y.sites()["COOR_Y"])
    x, y = (
        POST_ELEM(RESULTAT=one, RICE_TRACEY={"TOUT": "OUI", "LOCAL": "NON"})
        for one in (about_x, about_y)
    )
    assert x["TX_CROIS_CAVITES"] == pytest.approx(y["TX_CROIS_CAVITES"], 1e-10)


def test_j_of_a_penny_crack_about_x():
    """Sneddon's G = 4σ²a(1 - ν²)/πE, under a pressure on the lips."""
    ticks = np.concatenate([1 - np.geomspace(1, 0.01, 14), [1], 1 + np.geomspace(0.01, 30, 22)])
    mesh = fem.Grid(np.append(0, np.geomspace(0.01, 30, 22)), ticks).add_midpoints_edges()
    region = fem.RegionQuadraticQuad(mesh)
    field = fem.FieldContainer([fem.FieldAxisymmetric(region, dim=2)])
    solid = fem.SolidBody(fem.LinearElastic(E=1e5, nu=0.3), field)
    x, y = mesh.points.T
    supports = {
        "axis": fem.Boundary(field[0], fy=0, skip=(1, 0)),
        "ligament": fem.Boundary(field[0], mask=(x == 0) & (y >= 1), skip=(0, 1)),
        "end": fem.Boundary(field[0], fx=30, skip=(0, 1), value=0.03),
    }
    list(fem.Step([solid], boundaries=supports).generate(x0=field, verbose=0))
    # Less the uniform stress of 100, that is a pressure of 100 on the lips.
    stress = solid.evaluate.gradient(field)[0].T - np.diag([100.0, 0, 0])
    moved = field[0].values - 1e-3 * mesh.points * [1, -0.3]
    result = read(
        "quad8",
        meshio.Mesh(mesh.points, [("quad8", mesh.cells)], {"U": moved}, {"stress": [stress]}),
    )
    table = CALC_G(
        RESULTAT=result, FOND_FISS={"POINT": [0, 1]}, NORMALE=[1, 0], SYME="OUI", PRES=100
    )
    assert table["G"] == pytest.approx(4e4 * 0.91 / np.pi / 1e5, 0.01)


@pytest.mark.parametrize("model", [{"MODELISATION": "D_PLAN"}, {"MODELISATION": None}])
def test_an_axis_needs_an_axisymmetric_model(model):
    with pytest.raises(BereminError, match="only an axisymmetric model"):
        read("quad8", as_meshio("quad8", solved("quad8")[1]), **model)


def test_matrices_as_points():
    stress = solved("hexahedron")[1].reshape(1, -1, 3, 3)
    arrays = {"INST": [1], "VOLUME": np.ones(stress.shape[1]), "SIEF_ELGA": stress}
    expected = literal_weibull_stress(np.linalg.eigvalsh(stress)[..., -1], arrays["VOLUME"])
    assert weibull(LIRE_RESU(POINTS=arrays), PLASTICITE="SANS")["SIGMA_WEIBULL"] == pytest.approx(
        expected
    )


def test_a_missing_shear_is_asked_for_and_no_component_is_renamed():
    mesh, stress, _ = solved("quad8")
    arrays = {f"stress_{a}{a}": [stress[:, 0, i, i]] for i, a in enumerate("xyz")}
    with pytest.raises(BereminError, match="write XY too") as refusal:
        read("quad8", meshio.Mesh(mesh.points, [("quad8", mesh.cells)], cell_data=arrays))
    assert "NOM_CMP" not in str(refusal.value)
