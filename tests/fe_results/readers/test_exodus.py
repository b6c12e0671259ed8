"""Exodus II: files from the NetCDF library and from VTK, and those of MOOSE and Albany."""

import numpy as np
import pytest
import vtk
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, RECU_FONCTION, BereminError, BereminWarning
from catalogs.concepts.findings import Verdict
from fe_results.equilibrium.verdict import check_equilibrium
from tests.support import cells, exodus_files, vtk_files
from tests.support.studies import (
    at_sites,
    largest_principal,
    literal_weibull_stress,
    stresses_of,
    weibull,
)

MODEL = cells.distorted("HEXA8")
STRESS, STRAIN = cells.loading(MODEL)
NODES = exodus_files.connectivity_of(MODEL)
EXPECTED = literal_weibull_stress(largest_principal(STRESS), MODEL.integrals())


def block(name, rows, nodes=None):
    values = exodus_files.moose_variables(STRESS[:, rows], STRAIN[:, rows])
    return name, "HEX8", NODES[rows] if nodes is None else nodes, values


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])
@pytest.mark.parametrize("name", cells.TYPES)
def test_every_cell(tmp_path, name, form):
    model = cells.distorted(name)
    stress, strain = cells.loading(model)
    path = exodus_files.write_model(tmp_path / "out", model, stress, strain, form=form)
    keywords = {"MODELISATION": "D_PLAN"} if model.dimension == 2 else {}
    expected = literal_weibull_stress(largest_principal(stress), model.integrals())
    assert_allclose(stresses_of(path, **keywords), expected, rtol=1e-6)


@pytest.mark.parametrize("name", ["TETRA4", "TETRA10", "PENTA6", "HEXA8", "HEXA20", "HEXA27"])
def test_file_from_vtks_own_writer(tmp_path, name):
    model = cells.distorted(name)
    stress, strain = (values[0] for values in cells.loading(model))
    writer = vtk.vtkIOSSWriter()
    writer.SetFileName(str(tmp_path / "a.exo"))
    writer.SetInputDataObject(
        vtk_files.grid_of(model, exodus_files.moose_variables(stress, strain))
    )
    writer.Write()
    expected = literal_weibull_stress(largest_principal(stress[None]), model.integrals())
    assert_allclose(stresses_of(tmp_path / "a.exo"), expected, rtol=1e-6)


def test_blocks_node_sets_and_global_variables(tmp_path):
    lift = np.outer([1, 2, 3], MODEL.points[:, 0])
    path = exodus_files.write(
        tmp_path / "a.e",
        MODEL.points,
        [
            ("skin", "SHELL4", NODES[:1, :4], {}),
            block("weld", [0]),
            block("", [1, 2]),
            ("rigid", "HEX8", NODES[3:], {}),
        ],
        [1, 2, 3],
        nodal={"disp_x": 0 * lift, "disp_y": lift, "disp_z": 0 * lift},
        globals_={"other": [0.0, 0, 0], "J": [4.0, 5, 6]},
        node_sets={"": [1], "top": [2, 3]},
    )
    result = LIRE_RESU(FICHIER=path)
    opening, volumes = largest_principal(STRESS), MODEL.integrals()
    for zone, rows in (
        ({"GROUP_MA": "weld"}, [0]),
        ({"GROUP_MA": "BLOCK_30"}, [1, 2]),
        ({"MAILLE": "M3"}, [1]),
        ({}, [0, 1, 2]),
    ):
        expected = literal_weibull_stress(opening[:, rows], volumes[rows])
        assert_allclose(weibull(result, **zone)["SIGMA_WEIBULL"], expected)
    assert RECU_FONCTION(RESULTAT=result, NOM_CHAM="J").ordinates == (4, 5, 6)
    for group, nodes in (("NODES_1", [0]), ("top", [1, 2])):
        curve = RECU_FONCTION(RESULTAT=result, NOM_CHAM="DEPL", NOM_CMP="DY", GROUP_NO=group)
        assert_allclose(curve.ordinates, lift[:, nodes].mean(axis=1))


def test_moose_says_that_it_is_axisymmetric(tmp_path):
    model = cells.distorted("QUAD8")
    stress, strain = cells.loading(model)

    def written(*records):
        return exodus_files.write_model(tmp_path / "a.e", model, stress, strain, records=records)

    expected = literal_weibull_stress(largest_principal(stress), model.integrals(lambda x: x[0]))
    assert_allclose(stresses_of(written("coord_type = XYZ", "  coord_type   = RZ")), expected, 1e-6)
    with pytest.raises(BereminError, match="Add MODELISATION"):
        stresses_of(written("coord_type = XYZ"))
    for records in (["coord_type = RZ", "rz_coord_axis = X"], ["coord_type = 'RZ XYZ'"]):
        with pytest.raises(BereminError, match="not about the y axis in all"):
            stresses_of(written(*records))


@pytest.mark.parametrize("pattern", ["stress_{name}_{point}", "ipt0{point}_stress_{name}"])
def test_sierras_points_have_a_presumed_order(tmp_path, pattern):
    stress = np.arange(1 * 4 * 8 * 6.0).reshape(1, 4, 8, 6)
    values = {
        pattern.format(name=name, point=point + 1): stress[:, :, point, column]
        for point in range(8)
        for column, name in enumerate(("xx", "yy", "zz", "xy", "zx", "yz"))
    }
    path = exodus_files.write(tmp_path / "a.e", MODEL.points, [("", "HEX", NODES, values)], [1])
    with pytest.warns(BereminWarning, match="order is presumed"):
        result = LIRE_RESU(FICHIER=path)
    assert_allclose(at_sites(result)[1], stress[0])


def write_pieces(folder):
    for rank, rows in enumerate(([2, 3], [0, 1])):
        nodes = NODES[rows].ravel()
        blocks = [block("steel", rows, np.arange(1, 17).reshape(2, 8)), block("void", [])]
        exodus_files.write(
            folder / f"out.e.2.{rank}",
            MODEL.points[nodes - 1],
            blocks[:: 1 if rank else -1],
            [1, 2, 3],
            numbers=(nodes, np.add(rows, 1)),
            nodal={"T": np.outer([1.0, 1, 1], nodes)},
            node_sets={"ends": [1]},
        )


@pytest.mark.parametrize("name", ["out.e.2.0", "out.e.2.1", "out.e.2.*"])
def test_pieces_of_a_parallel_run_are_joined(tmp_path, name):
    write_pieces(tmp_path)
    result = LIRE_RESU(FICHIER=tmp_path / name)
    assert_allclose(weibull(result, GROUP_MA="steel")["SIGMA_WEIBULL"], EXPECTED)
    total = RECU_FONCTION(
        RESULTAT=result, NOM_CHAM="TEMP", NOM_CMP="TEMP", GROUP_NO="ends", OPERATION="SOMME"
    )
    assert total(1) == 1 + 17


def test_missing_piece_is_refused(tmp_path):
    write_pieces(tmp_path)
    (tmp_path / "out.e.2.0").unlink()
    with pytest.raises(BereminError, match="one of the 2 pieces"):
        stresses_of(tmp_path / "out.e.2.1")


def test_run_goes_on_in_later_files_unless_its_mesh_adapts(tmp_path):
    exodus_files.write_model(tmp_path / "out.e", MODEL, STRESS[:2], STRAIN[:2])
    exodus_files.write_model(tmp_path / "out.e-s002", MODEL, STRESS[2:], STRAIN[2:], times=[3])
    assert_allclose(stresses_of(tmp_path / "out.e"), EXPECTED)
    assert_allclose(stresses_of(tmp_path / "out.e*"), EXPECTED)
    finer = cells.distorted("HEXA8", count=5)
    exodus_files.write_model(tmp_path / "out.e-s003", finer, *cells.loading(finer, 1), times=[4])
    with pytest.raises(BereminError, match=r"(?s)the mesh changes.*no adaptivity"):
        stresses_of(tmp_path / "out.e")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda b: (b[0], "HEX9", np.hstack([b[2], b[2][:, :1]]), b[3]), "HEX9 with 9 nodes"),
        (lambda b: (*b[:3], {n: v for n, v in b[3].items() if n != "stress_yz"}), "YZ is missing"),
    ],
)
def test_refusals(tmp_path, change, words):
    blocks = [change(block("", [0, 1]))]
    with pytest.raises(BereminError, match=words):
        stresses_of(exodus_files.write(tmp_path / "a.e", MODEL.points, blocks, [1, 2, 3]))


@pytest.mark.parametrize("form", ["NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_truncated_file(tmp_path, form):
    path = exodus_files.write_model(tmp_path / "a.e", MODEL, STRESS, STRAIN, form=form)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(BereminError, match="truncated"):
        stresses_of(path)


def test_equilibrium_confirms_albanys_points(shared):
    result = LIRE_RESU(FICHIER=shared / "cases/exodus/cuboid_00.gold.e")
    assert check_equilibrium(result).verdict is Verdict.PASSED
    assert not result.doubts


@pytest.mark.parametrize("name", ["HEX20", "HEX27", "TET10"])
def test_mooses_straight_cells_have_their_nodes_in_our_order(shared, name):
    mesh = LIRE_RESU(FICHIER=shared / f"cases/exodus/case00_{name}_out.e").mesh
    (only,) = mesh.blocks
    nodes = mesh.points[:, only.connectivity]
    affine = np.pad(only.element.nodes, ((0, 0), (0, 1)), constant_values=1)
    assert_allclose(nodes @ (affine @ np.linalg.pinv(affine)), nodes, atol=1e-12)
