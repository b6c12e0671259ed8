"""The same distorted model, in every format and on every cell type, gives the same σW."""

from functools import partial

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks import fil_files
from beremin import LIRE_RESU
from tests.support import cells, med_files, vtk_files
from tests.support.med_files import mc
from tests.support.studies import (
    ASTER_TO_VTK,
    MATRIX,
    largest_principal,
    literal_weibull_stress,
    weibull,
)

ABAQUS_TYPES = {
    "TRIA3": ("CPE3", 1), "TRIA6": ("CPE6", 3), "QUAD4": ("CPE4", 4), "QUAD8": ("CPE8", 9),
    "TETRA4": ("C3D4", 1), "TETRA10": ("C3D10", 4), "PENTA6": ("C3D6", 2),
    "PENTA15": ("C3D15", 9), "HEXA8": ("C3D8", 8), "HEXA20": ("C3D20", 27),
}  # fmt: skip


def by_medcoupling(folder, model, stress, strain):
    return {"FICHIER": med_files.write_history(folder / "a.rmed", model, stress, strain)}


def at_nodes_of_cells(folder, model, stress, strain):
    mesh, fields, count = med_files.mesh_of(model), [], model.nodes.shape[1]
    for step, (s, p) in enumerate(zip(stress, strain, strict=True), 1):
        for name, values, components in (("SIGM", s, med_files.STRESSES), ("VARI", p, ["V1"])):
            values = values.repeat(count, axis=0)
            name = f"RESU____{name}_ELNO"
            fields.append(med_files.field_of(mesh, name, values, components, step, mc.ON_GAUSS_NE))
    return {"FICHIER": med_files.write(folder / "a.rmed", mesh, fields)}


def by_vtk(suffix, *settings, nodal=False):
    def write(folder, model, stress, strain):
        for step, (s, p) in enumerate(zip(stress, strain, strict=True)):
            full = s[:, np.ravel(MATRIX)]
            arrays = {"stress": full if suffix == ".xmf" else s[:, ASTER_TO_VTK], "PEEQ": p}
            if nodal:
                arrays = {n: v.repeat(model.nodes.shape[1], axis=0) for n, v in arrays.items()}
            grid = vtk_files.grid_of(model, **{"point_data" if nodal else "cell_data": arrays})
            vtk_files.write(folder / f"step_{9 + step}{suffix}", grid, *settings)
        return {"FICHIER": folder / f"step_*{suffix}", "LIST_INST": [1, 2, 3]}

    return write


def as_pvd(folder, model, stress, strain):
    by_vtk(".vtu")(folder, model, stress, strain)
    files = [folder / f"step_{step}.vtu" for step in (9, 10, 11)]
    return {"FICHIER": vtk_files.write_pvd(folder / "a.pvd", files)}


def as_pvtu(folder, model, stress, strain):
    """Two pieces, which both hold the second cell: it is a ghost in the last."""
    for step, (s, p) in enumerate(zip(stress, strain, strict=True)):
        for piece, own in enumerate(([0, 1], [1, 2, 3])):
            ghosts = (np.array(own) * piece == 1).astype(np.uint8)
            arrays = {"sigma": s[own][:, ASTER_TO_VTK], "PEEQ": p[own], "vtkGhostType": ghosts}
            grid = vtk_files.grid_of(cells.Model(model.name, model.nodes[own]), arrays)
            vtk_files.write(folder / f"piece_{step}_{piece}.vtu", grid)
        pieces = "".join(f'<Piece Source="piece_{step}_{piece}.vtu"/>' for piece in (0, 1))
        body = f"<PUnstructuredGrid>{pieces}</PUnstructuredGrid>"
        (folder / f"{step}.pvtu").write_text(f'<VTKFile type="PUnstructuredGrid">{body}</VTKFile>')
    return {"FICHIER": vtk_files.write_pvd(folder / "a.pvd", sorted(folder.glob("*.pvtu")))}


def as_objects(folder, model, stress, strain):
    # Importing the product's readers teaches meshio the cells that it lacks.
    import fe_results.readers.meshio.faults  # noqa: F401

    blocks = [(cells.TYPES[model.name][1], model.connectivity)]
    meshes = [
        meshio.Mesh(model.points, blocks, cell_data={"S": [s[:, MATRIX]], "PEEQ": [p]})
        for s, p in zip(stress, strain, strict=True)
    ]
    return {"MAILLAGE": meshes, "LIST_INST": [1, 2, 3]}


def as_fil(write, folder, model, stress, strain):
    kind, count = ABAQUS_TYPES[model.name]
    at_points = (values.repeat(count, axis=1) for values in (stress, strain))
    write(folder / "a.fil", fil_files.records(model, kind, count, *at_points))
    return {"FICHIER": folder / "a.fil"}


WRITERS = {
    "med": by_medcoupling,
    "med at the nodes of cells": at_nodes_of_cells,
    "vtu appended": by_vtk(".vtu"),
    "vtu raw": by_vtk(".vtu", "EncodeAppendedDataOff", "SetHeaderTypeToUInt64"),
    "vtu raw plain": by_vtk(".vtu", "EncodeAppendedDataOff", "SetCompressorTypeToNone"),
    "vtu inline": by_vtk(".vtu", "SetDataModeToBinary", "SetCompressorTypeToLZMA"),
    "vtu big-endian": by_vtk(".vtu", "SetByteOrderToBigEndian"),
    "vtu ascii": by_vtk(".vtu", "SetDataModeToAscii"),
    "vtu at nodes": by_vtk(".vtu", nodal=True),
    "vtk 5.1": by_vtk(".vtk", "SetFileTypeToBinary"),
    "vtk 4.2": by_vtk(".vtk", "SetFileTypeToBinary", ("SetFileVersion", 42)),
    "vtk ascii": by_vtk(".vtk"),
    "xdmf": by_vtk(".xmf", ("SetLightDataLimit", 0)),
    "pvd": as_pvd,
    "pvtu": as_pvtu,
    "meshio objects": as_objects,
    "fil ascii": partial(as_fil, fil_files.write_ascii),
    "fil binary": partial(as_fil, fil_files.write_binary),
}


def exists(form, name):
    if form.startswith("fil"):
        return name in ABAQUS_TYPES
    # VTK's XDMF writer has no quadratic cells.
    return form != "xdmf" or name == cells.linear_name(name)


@pytest.mark.parametrize(
    ("form", "name"), [(f, n) for f in WRITERS for n in cells.TYPES if exists(f, n)]
)
def test_same_weibull_stress(tmp_path, form, name):
    # A solver's own rule does not integrate a curved simplex exactly.
    model = cells.distorted(name, curved=not form.startswith("fil") or name[:4] in "QUAD HEXA")
    stress, strain = cells.loading(model)
    keywords = WRITERS[form](tmp_path, model, stress, strain)
    result = LIRE_RESU(**keywords, MODELISATION="3D" if model.dimension == 3 else "D_PLAN")
    table = weibull(result)
    expected = literal_weibull_stress(largest_principal(stress), model.integrals())
    assert_allclose(table["SIGMA_WEIBULL"], expected, rtol=1e-9)
    assert table["INST"].tolist() == [1, 2, 3]
