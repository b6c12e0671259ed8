"""MED files written by MEDCoupling."""

import numpy as np
import pytest

from tests.support.cells import linear_name, straight_nodes


class _Medcoupling:
    """MEDCoupling, which skips the test that first uses it where it is not installed."""

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(pytest.importorskip("medcoupling"), name)


mc = _Medcoupling()
STRESSES = ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"]


def med_type(name):
    return getattr(mc, "NORM_" + name.replace("TRIA", "TRI").replace("PYRAM", "PYRA"))


def _mesh(name, points, connectivity):
    mesh = mc.MEDCouplingUMesh("MESH", points.shape[1])
    mesh.setCoords(mc.DataArrayDouble(np.array(points, order="C")))
    mesh.allocateCells()
    for nodes in connectivity:
        mesh.insertNextCell(med_type(name), list(map(int, nodes)))
    mesh.finishInsertingCells()
    return mesh


def med_order(name):
    """Which of VTK's nodes each of MED's is, found by letting MEDCoupling add the further ones."""
    nodes, linear = straight_nodes(name), linear_name(name)
    corners = straight_nodes(linear)
    if name == linear:
        return np.arange(len(corners))
    mesh = _mesh(
        linear, corners[:, : 2 if name[:4] in ("TRIA", "QUAD") else 3], [range(len(corners))]
    )
    mesh.convertLinearCellsToQuadratic(int(name in ("TRIA7", "QUAD9", "HEXA27")))
    theirs = mesh.getCoords().toNumPyArray()[mesh.getNodeIdsOfCell(0)]
    order = [np.abs(nodes[:, : len(point)] - point).sum(axis=1).argmin() for point in theirs]
    # MEDCoupling converts to no PENTA18, whose last three nodes are in VTK's order.
    return np.array([*order, *range(len(order), len(nodes))])


def mesh_of(model):
    connectivity = model.connectivity[:, med_order(model.name)]
    return _mesh(model.name, model.points[:, : model.dimension], connectivity)


def field_of(mesh, name, values, components, step=1, support=None, rule=None):
    """`rule` is the reference nodes, the points and the weights of Gauss values."""
    field = mc.MEDCouplingFieldDouble(
        mc.ON_GAUSS_PT if rule else support or mc.ON_CELLS, mc.ONE_TIME
    )
    field.setMesh(mesh)
    field.setName(name)
    field.setTime(float(step), step, step)
    if rule:
        flat = (np.ravel(part).astype(float).tolist() for part in rule)
        field.setGaussLocalizationOnType(mesh.getTypeOfCell(0), *flat)
    array = mc.DataArrayDouble(
        np.array(values, dtype=float, order="C").reshape(-1, len(components))
    )
    if len(components) == 1:
        array.rearrange(1)
    array.setInfoOnComponents(components)
    field.setArray(array)
    return field


def write(path, mesh, fields, groups=()):
    stored = mc.MEDFileUMesh()
    stored.setMeshAtLevel(0, mesh)
    for name, cells in dict(groups).items():
        group = mc.DataArrayInt(list(cells))
        group.setName(name)
        stored.addGroup(0, group)
    stored.write(str(path), 2)
    for field in fields:
        mc.WriteFieldUsingAlreadyWrittenMesh(str(path), field)
    return path


def write_history(path, model, stress, strain, groups=(), **where):
    """A stress and a p at each step, under Code_Aster's names."""
    mesh, fields = mesh_of(model), []
    for step, (s, p) in enumerate(zip(stress, strain, strict=True), 1):
        fields.append(field_of(mesh, "RESU____SIEF_ELGA", s, STRESSES, step, **where))
        fields.append(field_of(mesh, "RESU____VARI_ELGA", p, ["V1"], step, **where))
    return write(path, mesh, fields, groups)
