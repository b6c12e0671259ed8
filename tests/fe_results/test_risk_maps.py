"""IMPR_RESU's files, opened by VTK itself."""

from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import IMPR_RESU, LIRE_RESU, POST_ELEM, BereminError
from tests.support import cells, med_files, vtk_files
from tests.support.studies import CASES, example, largest_principal, weibull


def risks(table):
    return (table["SIGMA_WEIBULL"] / 2950) ** 22


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("name", cells.TYPES)
def test_vtk_finds_each_cell_with_its_size_and_its_risk(tmp_path, name, mirror, suffix):
    shear = np.array([[1, 0.2, 0], [0.1, 2 * mirror, 0], [0.3, 0, 1]])
    model = cells.Model(
        name, np.array([cells.straight_nodes(name) + np.r_[2 * i, 0, 0] for i in range(3)]) @ shear
    )
    stress, strain = cells.loading(model)
    path = med_files.write_history(tmp_path / "a.med", model, stress, strain)
    table = weibull(
        LIRE_RESU(FICHIER=path, MODELISATION="3D" if model.dimension == 3 else "D_PLAN")
    )
    IMPR_RESU(TABLE=table, FICHIER=tmp_path / f"map{suffix}", INST=2)
    arrays, envelope = (
        vtk_files.read(tmp_path / f"map{suffix}"),
        largest_principal(stress[:2]).max(axis=0),
    )
    assert_allclose(arrays["SIGM_MAXI"], envelope)
    assert_allclose(arrays["RISQUE"], (envelope / 2950) ** 22 * model.integrals() / 1.25e-4)
    assert_allclose(arrays["Volume" if model.dimension == 3 else "Area"], model.integrals())


def test_risk_sums_to_that_of_the_zone_at_every_step_of_a_series(tmp_path):
    table = weibull(example("reload"), GROUP_MA="NOTCH", COEF_MULT=12.5664)
    for name in ("map.pvd", "map.xdmf"):
        IMPR_RESU(TABLE=table, FICHIER=tmp_path / name)
    listed = ElementTree.parse(tmp_path / "map.pvd").findall(".//DataSet")
    assert [float(step.get("timestep")) for step in listed] == table["INST"].tolist()
    from_pvd = [vtk_files.read(tmp_path / step.get("file")) for step in listed]
    from_xdmf = [vtk_files.read(tmp_path / "map.xdmf", time) for time in table["INST"]]
    for steps in (from_pvd, from_xdmf):
        assert_allclose([arrays["RISQUE"].sum() for arrays in steps], risks(table))


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
def test_void_growth_on_mixed_cells(tmp_path, suffix):
    result = LIRE_RESU(FICHIER=CASES / "vtk/mixed/mixed.pvd")
    table = POST_ELEM(RESULTAT=result, NUME_ORDRE=3, RICE_TRACEY={"TOUT": "OUI"})
    IMPR_RESU(TABLE=table, FICHIER=tmp_path / f"map{suffix}")
    arrays, (row,) = vtk_files.read(tmp_path / f"map{suffix}"), table.rows
    assert arrays["TX_CROIS_CAVITES"].max() == row["TX_CROIS_CAVITES"]
    assert f"M{arrays['MAILLE'][arrays['TX_CROIS_CAVITES'].argmax()]}" == row["LIEU"]
    assert (arrays["Volume"] > 0).all()


def test_one_vtu_file_holds_one_instant(tmp_path):
    with pytest.raises(BereminError, match="holds one instant, and 2 are asked for"):
        IMPR_RESU(TABLE=weibull(example("nt4")), FICHIER=tmp_path / "map.vtu", INST=[1, 2])
    assert not list(tmp_path.iterdir())
