"""VTK, XDMF and meshio's other formats: names, components, groups, series and refusals."""

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, BereminError, BereminWarning
from tests.support import cells, vtk_files
from tests.support.studies import (
    ASTER_TO_VTK,
    MATRIX,
    largest_principal,
    literal_weibull_stress,
    materials,
    stresses_of,
    tension,
    weibull,
)

MODEL = cells.distorted("TETRA4")
STRESS, STRAIN = cells.loading(MODEL)
EXPECTED = literal_weibull_stress(largest_principal(STRESS), MODEL.integrals())
USUAL = {"S": STRESS[0][:, ASTER_TO_VTK], "PEEQ": STRAIN[0]}


def written(path, cell_data=USUAL, model=MODEL, **more):
    return vtk_files.write(path, vtk_files.grid_of(model, cell_data, **more))


@pytest.mark.parametrize("suffix", [".vtu", ".vtk"])
def test_names_of_components_beat_the_formats_order(tmp_path, suffix):
    names = {"Stress": ["S11", "S22", "S33", "S12", "S13", "S23"]}
    arrays = {"Stress": STRESS[0], "equivalent plastic strain": STRAIN[0]}
    path = written(tmp_path / f"a{suffix}", arrays, components=names)
    assert_allclose(stresses_of(path), EXPECTED[:1])


def test_components_written_one_at_a_time(tmp_path):
    names = ("xx", "yy", "zz", "xy", "zx", "yz")
    arrays = {f"stress_{name}": column for name, column in zip(names, STRESS[0].T, strict=True)}
    assert_allclose(
        stresses_of(written(tmp_path / "a.vtu", arrays | {"PEEQ": STRAIN[0]})), EXPECTED[:1]
    )


def test_three_components_suit_plane_stress_alone(tmp_path):
    model = cells.distorted("QUAD4")
    stress = cells.loading(model)[0][:1] * (1, 1, 0, 1, 0, 0)
    path = written(tmp_path / "a.vtu", USUAL | {"S": stress[0][:, [0, 1, 3]]}, model)
    expected = literal_weibull_stress(largest_principal(stress), model.integrals())
    assert_allclose(stresses_of(path, MODELISATION="C_PLAN"), expected)
    with pytest.raises(BereminError, match="has no σzz"):
        stresses_of(path, MODELISATION="AXIS")


def test_nodal_stress_is_integrated_and_gets_a_warning(tmp_path):
    arrays = {"sigma": tension(MODEL.points[:, 0]), "PEEQ": np.ones(len(MODEL.points))}
    result = LIRE_RESU(FICHIER=written(tmp_path / "a.vtu", {}, point_data=arrays))
    with pytest.warns(BereminWarning, match="blunt the peaks"):
        table = weibull(result, materials(M=3, VOLU_REFE=1))
    assert_allclose(table["SIGMA_WEIBULL**M"], MODEL.integrals(lambda x: x[0] ** 3).sum())


def test_two_candidates_are_both_listed(tmp_path):
    path = written(tmp_path / "a.vtu", USUAL | {"sigma": 2 * USUAL["S"]})
    with pytest.raises(BereminError, match="S, sigma could each be the stress"):
        stresses_of(path)
    chosen = {"NOM_CHAM": "SIEF_ELGA", "SOURCE": "sigma"}
    assert_allclose(stresses_of(path, CHAMP=chosen), 2 * EXPECTED[:1])


def test_groups_come_from_cell_sets_and_integer_arrays():
    data = {name: [values] for name, values in (USUAL | {"part": np.array([7, -1, 7, 2])}).items()}
    mesh = meshio.Mesh(
        MODEL.points, [("tetra", MODEL.connectivity)], cell_data=data, cell_sets={"TIP": [[1]]}
    )
    table = weibull(LIRE_RESU(MAILLAGE=mesh), GROUP_MA=["part_7", "TIP", "part_-1"])
    volumes = MODEL.integrals()
    assert_allclose(table["VOLUME_PLAST"], [volumes[0] + volumes[2], volumes[1], volumes[1]])


@pytest.mark.parametrize("storage", ["HDF", "XML"])
def test_xdmf_series_of_meshio_is_in_tensor6_order(tmp_path, monkeypatch, storage):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("a.xdmf", storage) as writer:
        writer.write_points_cells(MODEL.points, [("tetra", MODEL.connectivity)])
        for time, (s, p) in enumerate(zip(STRESS, STRAIN, strict=True)):
            writer.write_data(time / 4, cell_data={"S": [s[:, [0, 3, 4, 1, 5, 2]]], "PEEQ": [p]})
    with pytest.warns(BereminWarning, match="Tensor6 order"):
        table = weibull(LIRE_RESU(FICHIER="a.xdmf"))
    assert_allclose(table["SIGMA_WEIBULL"], EXPECTED)
    assert table["INST"].tolist() == [0, 0.25, 0.5]


def test_other_format_of_meshio_needs_its_component_order(tmp_path):
    data = {"S": [STRESS[0]], "PEEQ": [STRAIN[0]]}
    path = tmp_path / "a.avs"
    meshio.Mesh(MODEL.points, [("tetra", MODEL.connectivity)], cell_data=data).write(path)
    with pytest.raises(BereminError, match="does not say what S's 6 columns are"):
        stresses_of(path)
    order = {
        "NOM_CHAM": "SIEF_ELGA",
        "SOURCE": "S",
        "NOM_CMP": ["XX", "YY", "ZZ", "XY", "XZ", "YZ"],
    }
    assert_allclose(stresses_of(path, CHAMP=order), EXPECTED[:1])


def test_series_whose_mesh_changes_or_that_lacks_a_piece_is_refused(tmp_path):
    moved = cells.Model(MODEL.name, MODEL.nodes * 1.01)
    files = [written(tmp_path / f"{i}.vtu", model=m) for i, m in enumerate((MODEL, moved, MODEL))]
    series = vtk_files.write_pvd(tmp_path / "a.pvd", files)
    with pytest.raises(BereminError, match=r"the mesh changes: that of 1\.vtu"):
        stresses_of(series)
    files[1].unlink()
    with pytest.raises(BereminError, match=r"1\.vtu, which a\.pvd needs, is missing"):
        stresses_of(series)


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".xmf"])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_truncated_file_is_refused(tmp_path, suffix, share):
    path = written(tmp_path / f"a{suffix}")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(BereminError, match=f"a{suffix}"):
        stresses_of(path)


@pytest.mark.parametrize(
    "name", ["a.vtu", "a.xdmf", "a.med", "a.fil", "a.dat", "a.frd", "a.msh", "a"]
)
def test_foreign_file_is_refused_and_nothing_is_printed(tmp_path, capsys, name):
    (tmp_path / name).write_text("Dear colleague,\nthe results follow.\n")
    with pytest.raises(BereminError, match=name):
        stresses_of(tmp_path / name)
    assert tuple(capsys.readouterr()) == ("", "")


def test_cells_whose_points_cannot_be_placed_are_refused():
    points = np.array([(0, 0), (1, 0), (2, 1), (1, 2), (0, 1)])
    mesh = meshio.Mesh(points, [("polygon", [range(5)])], cell_data={"S": [np.ones((1, 4))]})
    with pytest.raises(BereminError, match="polygon, whose points cannot be placed"):
        LIRE_RESU(MAILLAGE=mesh, MODELISATION="AXIS")


def test_xdmf_of_mixed_cells_with_edges(tmp_path):
    wedges = cells.distorted("PENTA6")
    blocks = [
        ("tetra", MODEL.connectivity[:2]),
        ("line", [[0, 1]]),
        ("wedge", 16 + wedges.connectivity[2:]),
    ]
    data = {"S": STRESS[0][:, np.ravel(MATRIX)], "PEEQ": STRAIN[0]}
    data = {name: [values[:2], 9 * values[:1], values[2:]] for name, values in data.items()}
    meshio.Mesh(np.vstack([MODEL.points, wedges.points]), blocks, cell_data=data).write(
        tmp_path / "a.xdmf"
    )
    volumes = np.r_[MODEL.integrals()[:2], wedges.integrals()[2:]]
    expected = literal_weibull_stress(largest_principal(STRESS[:1]), volumes)
    assert_allclose(stresses_of(tmp_path / "a.xdmf"), expected)


def test_xdmf_with_a_time_collection_for_each_field(tmp_path):
    def item(values):
        shape, text = (" ".join(map(str, part)) for part in (values.shape, values.ravel()))
        kind = "Int" if values.dtype.kind == "i" else "Float"
        return f'<DataItem Dimensions="{shape}" NumberType="{kind}" Format="XML">{text}</DataItem>'

    def collection(name, history):
        pointer = "xpointer(/Xdmf/Domain/Grid[@GridType='Uniform'][1]/*)"
        steps = (
            f'<Grid><xi:include xpointer="{pointer}"/><Time Value="{time}"/>'
            f'<Attribute Name="{name}" Center="Cell">{item(values)}</Attribute></Grid>'
            for time, values in enumerate(history)
        )
        return f'<Grid GridType="Collection" CollectionType="Temporal">{"".join(steps)}</Grid>'

    (tmp_path / "a.xdmf").write_text(
        '<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain><Grid GridType="Uniform">'
        f'<Topology TopologyType="Tetrahedron">{item(MODEL.connectivity)}</Topology>'
        f"<Geometry>{item(MODEL.points)}</Geometry></Grid>"
        f"{collection('sigma', STRESS[..., np.ravel(MATRIX)])}{collection('PEEQ', STRAIN)}"
        "</Domain></Xdmf>"
    )
    assert_allclose(stresses_of(tmp_path / "a.xdmf"), EXPECTED)


@pytest.mark.parametrize("compressor", ["LZ4", "ZLib", "LZMA", "None"])
@pytest.mark.parametrize("mode", ["Binary", "Appended"])
def test_every_compressor_of_vtk(tmp_path, compressor, mode):
    settings = f"SetCompressorTypeTo{compressor}", f"SetDataModeTo{mode}", ("SetBlockSize", 64)
    path = vtk_files.write(tmp_path / "a.vtu", vtk_files.grid_of(MODEL, USUAL), *settings)
    assert_allclose(stresses_of(path), EXPECTED[:1])


def test_vtkhdf_with_and_without_time_steps(tmp_path):
    assert_allclose(stresses_of(written(tmp_path / "one.vtkhdf")), EXPECTED[:1])
    grids = [
        vtk_files.grid_of(MODEL, {"S": stress[:, ASTER_TO_VTK], "PEEQ": strain})
        for stress, strain in zip(STRESS, STRAIN, strict=True)
    ]
    path = vtk_files.write_hdf_series(tmp_path / "series.vtkhdf", grids)
    assert LIRE_RESU(FICHIER=path).times.tolist() == [1, 2, 3]
    assert_allclose(stresses_of(path), EXPECTED)


def test_order_of_unnamed_components_is_in_the_log(tmp_path, caplog):
    with caplog.at_level("INFO", "beremin"):
        stresses_of(written(tmp_path / "a.vtu"))
    assert "XX YY ZZ XY YZ XZ" in caplog.text


@pytest.mark.parametrize("columns", [[0, 3, 3, 1], [0, 3, 3, 1, 2, 2, 2, 2, 2]])
def test_plane_tensor_as_a_full_matrix(tmp_path, columns):
    model = cells.distorted("QUAD4")
    stress = cells.loading(model)[0][:1] * (1, 1, 0, 1, 0, 0)
    path = written(tmp_path / "a.vtu", USUAL | {"S": stress[0][:, columns]}, model)
    expected = literal_weibull_stress(largest_principal(stress), model.integrals())
    assert_allclose(stresses_of(path, MODELISATION="C_PLAN"), expected)


def test_stress_across_the_thickness_in_plane_stress_warns(tmp_path):
    model = cells.distorted("QUAD4")
    path = written(tmp_path / "a.vtu", USUAL | {"S": cells.loading(model)[0][0][:, :4]}, model)
    with pytest.warns(BereminWarning, match="σzz reaches"):
        stresses_of(path, MODELISATION="C_PLAN")


def test_huge_value_is_not_called_a_nan(tmp_path):
    with pytest.raises(BereminError, match=r"has the value 1e\+31"):
        stresses_of(written(tmp_path / "a.vtu", USUAL | {"S": np.full((4, 6), 1e31)}))


@pytest.mark.parametrize(
    ("name", "words"), [("job.odb", "export_odb"), ("d3plot", "LS-DYNA"), ("a.op2", "Nastran")]
)
def test_known_file_that_is_not_read_is_named(tmp_path, name, words):
    (tmp_path / name).write_bytes(bytes(range(256)))
    with pytest.raises(BereminError, match=words):
        LIRE_RESU(FICHIER=tmp_path / name)
