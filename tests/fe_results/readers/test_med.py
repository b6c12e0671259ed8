"""MED files as MEDCoupling, meshio and Code_Aster write them."""

import shutil

import h5py
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, RECA_WEIBULL, RECU_FONCTION, BereminError, BereminWarning
from tests.support import cells, med_files
from tests.support.med_files import STRESSES, field_of, mc
from tests.support.studies import (
    ASTER_TO_VTK,
    CASES,
    EXAMPLES,
    largest_principal,
    literal_weibull_stress,
    materials,
    stresses_of,
    tension,
    weibull,
)

MODEL = cells.distorted("HEXA8")
STRESS, STRAIN = cells.loading(MODEL)


def expected(chosen=slice(None), stress=STRESS):
    return literal_weibull_stress(largest_principal(stress[:, chosen]), MODEL.integrals()[chosen])


def test_profile_restricts_tout_and_refuses_a_wider_group(tmp_path):
    mesh, chosen = med_files.mesh_of(MODEL), [3, 1]
    path = med_files.write(tmp_path / "fort.80", mesh, [], {"LEFT": [0, 1], "ODD": [1, 3]})
    profile = mc.DataArrayInt(chosen)
    profile.setName("SOME")
    for name, values, components in (("SIEF", STRESS, STRESSES), ("VARI", STRAIN, ["V1"])):
        part = field_of(mesh[profile], f"RESU____{name}_ELGA", values[0, chosen], components)
        stored = mc.MEDFileField1TS()
        stored.setFieldProfile(part, mc.MEDFileUMesh(str(path)), 0, profile)
        stored.write(str(path), 0)
    result = LIRE_RESU(FICHIER=path)
    for zone in ({}, {"GROUP_MA": "ODD"}):
        assert_allclose(weibull(result, **zone)["SIGMA_WEIBULL"], expected(chosen)[:1])
    with pytest.raises(BereminError, match="1 of the 2 cells of LEFT carry no stress"):
        weibull(result, GROUP_MA="LEFT")
    with pytest.raises(BereminError, match="Did you mean LEFT"):
        weibull(result, GROUP_MA="LEFF")


def test_several_results_need_a_name(tmp_path):
    mesh = med_files.mesh_of(MODEL)
    fields = [
        field_of(mesh, f"{result:_<8}{name}_ELGA", values[step], components)
        for step, result in enumerate(("COLD", "WARM"))
        for name, values, components in (("SIEF", STRESS, STRESSES), ("VARI", STRAIN, ["V1"]))
    ]
    path = med_files.write(tmp_path / "a.resu", mesh, fields)
    with pytest.raises(BereminError, match=r"(?s)2 results: COLD, WARM.*NOM_RESU"):
        LIRE_RESU(FICHIER=path)
    assert_allclose(stresses_of(path, NOM_RESU="WARM"), expected(stress=STRESS[1:2]))


def test_first_variable_that_falls_is_not_taken_for_p(tmp_path):
    path = med_files.write_history(tmp_path / "a.med", MODEL, STRESS, STRAIN[::-1])
    with pytest.raises(BereminError, match=r"(?s)V1 .* falls at instant 2.*CHAMP"):
        stresses_of(path)


def test_champ_names_fields_and_components(tmp_path):
    mesh = med_files.mesh_of(MODEL)
    variables = np.column_stack([-STRAIN[0], STRAIN[0]])
    fields = [
        field_of(mesh, "contrainte", STRESS[0][:, ASTER_TO_VTK], list("abcdef")),
        field_of(mesh, "internes", variables, ["X", "P"]),
    ]
    named = [
        {
            "NOM_CHAM": "SIEF_ELGA",
            "SOURCE": "contrainte",
            "NOM_CMP": ["XX", "YY", "ZZ", "XY", "YZ", "ZX"],
        },
        {"NOM_CHAM": "EPSPEQ", "SOURCE": "internes", "NOM_CMP": "P"},
    ]
    path = med_files.write(tmp_path / "a.med", mesh, fields)
    assert_allclose(stresses_of(path, CHAMP=named), expected()[:1])


def test_file_that_meshio_wrote(tmp_path):
    data = {"stress": [STRESS[0]], "PEEQ": [STRAIN[0]]}
    meshio.Mesh(MODEL.points, [("hexahedron", MODEL.connectivity)], cell_data=data).write(
        tmp_path / "a.med"
    )
    with pytest.warns(BereminWarning, match="taken in Code_Aster's order"):
        assert_allclose(stresses_of(tmp_path / "a.med"), expected()[:1])


def test_ssna103a_through_meshio_gives_the_published_values(caplog):
    caplog.set_level("INFO", "beremin")
    entry = {"CHAM_MATER": materials(), "TOUT": "OUI", "COEF_MULT": 12.5664}
    entry["LIST_INST_RUPT"] = range(10, 151, 10)
    entries = []
    for cold in (50, 100, 150):
        mesh = meshio.read(CASES / f"ssna103a/bar_{cold}.rmed", "med")
        bar = LIRE_RESU(MAILLAGE=mesh, MODELISATION="AXIS")
        entries.append({"EVOL_NOLI": bar, "TEMPE": -cold, **entry})
    table = RECA_WEIBULL(RESU=entries)
    assert_allclose(table["M"], 26.727693606851, rtol=1e-6)
    assert_allclose(
        table["SIGMA_U"], [2372.3882989708, 2428.4296392403, 2535.8686073951], rtol=1e-6
    )
    assert "Code_Aster's standard" in caplog.text


def test_two_dimensions_need_modelisation():
    with pytest.raises(BereminError, match="Add MODELISATION"):
        LIRE_RESU(FICHIER=EXAMPLES / "nt4.rmed")


def test_old_version_and_truncated_file_are_refused(tmp_path):
    path = shutil.copy(EXAMPLES / "nt4.rmed", tmp_path / "a.med")
    with h5py.File(path, "r+") as file:
        file["INFOS_GENERALES"].attrs["MAJ"] = 2
    with pytest.raises(BereminError, match=r"(?s)version 2.*medimport"):
        LIRE_RESU(FICHIER=path)
    path.write_bytes(path.read_bytes()[:50_000])
    with pytest.raises(BereminError, match=r"a\.med is damaged"):
        LIRE_RESU(FICHIER=path)


@pytest.mark.parametrize("where", ["same points", "points in another order", "cells", "nodes"])
def test_plastic_strain_reaches_the_points_of_the_stress(tmp_path, where):
    """Two unit cubes, of which the part at x < 0.5 yields, or with cell values the first."""
    corners = cells.straight_nodes("HEXA8")
    mesh = med_files.mesh_of(cells.Model("HEXA8", np.array([corners, corners + np.r_[2, 0, 0]])))
    points, weights = 0.5 + (corners - 0.5) / 3**0.5, np.full(8, 1 / 8)
    near, stress = points[:, 0] < 0.5, 1000 + np.arange(16.0)
    strain, keywords = {
        "same points": (np.r_[near, [0] * 8], {"rule": (corners, points, weights)}),
        "points in another order": (
            np.r_[np.roll(near, 1), [0] * 8],
            {"rule": (corners, np.roll(points, 1, axis=0), weights)},
        ),
        "cells": ([1, 0], {}),
        "nodes": (np.r_[1 - corners[:, 0], [0] * 8], {"support": mc.ON_NODES}),
    }[where]
    fields = [
        field_of(mesh, "S", tension(stress), STRESSES, rule=(corners, points, weights)),
        field_of(mesh, "PEEQ", strain, ["P"], **keywords),
    ]
    result = LIRE_RESU(FICHIER=med_files.write(tmp_path / "a.med", mesh, fields))
    table = weibull(result, materials(M=1, VOLU_REFE=1, SEUIL_EPSP_CUMU=0.5))
    assert_allclose(table["SIGMA_WEIBULL"], stress[:8][near | (where == "cells")].sum() / 8)


def test_files_that_follow_each_other_are_one_history(tmp_path):
    mesh = med_files.mesh_of(MODEL)
    for part, steps in enumerate(([0, 1], [2])):
        fields = [
            field_of(mesh, name, values[step], components, step + 1)
            for step in steps
            for name, values, components in (("S", STRESS, STRESSES), ("PEEQ", STRAIN, ["P"]))
        ]
        med_files.write(tmp_path / f"part_{part}.med", mesh, fields)
    table = weibull(LIRE_RESU(FICHIER=tmp_path / "part_*.med"))
    assert_allclose(table["SIGMA_WEIBULL"], expected())
    assert table["NUME_ORDRE"].tolist() == [1, 2, 3]


def test_displacement_on_a_profile_of_nodes(tmp_path):
    mesh, nodes = med_files.mesh_of(MODEL), mc.DataArrayInt([5, 2])
    path = med_files.write_history(tmp_path / "a.med", MODEL, STRESS[:1], STRAIN[:1])
    nodes.setName("TWO")
    field = field_of(
        mesh, "RESU____DEPL", [[1, 2, 3], [4, 5, 6]], ["DX", "DY", "DZ"], 1, mc.ON_NODES
    )
    stored = mc.MEDFileField1TS()
    stored.setFieldProfile(field, mc.MEDFileUMesh(str(path)), 1, nodes)
    stored.write(str(path), 0)
    result = LIRE_RESU(FICHIER=path)
    curve = RECU_FONCTION(RESULTAT=result, NOM_CHAM="DEPL", NOM_CMP="DY", POINT=MODEL.points[2])
    assert curve(1) == 5
    with pytest.raises(BereminError, match=r"DEPL .* missing at instant 1 in the cell M1"):
        weibull(result, CORR_PLAST="OUI")
