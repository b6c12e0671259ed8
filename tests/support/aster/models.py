"""Necked bars for Code_Aster to solve. This module is imported inside a job."""

import medcoupling as mc
import numpy as np
from code_aster import CA
from code_aster.Cata.Syntax import _F
from code_aster.Commands import (
    AFFE_CHAR_CINE,
    AFFE_MATERIAU,
    AFFE_MODELE,
    CREA_CHAMP,
    CREA_RESU,
    DEFI_FONCTION,
    DEFI_FOND_FISS,
    DEFI_GROUP,
    DEFI_LIST_REEL,
    DEFI_MATERIAU,
    STAT_NON_LINE,
)

CLEAVAGE = {"M": 22.0, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 2600.0}
LINEAR = {"ECRO_LINE": _F(SY=720.0, D_SIGM_EPSI=8000.0)}


def _unit_box(shape, count):
    grid, ticks = mc.MEDCouplingCMesh("BAR"), mc.DataArrayDouble(np.linspace(0, 1, count + 1))
    grid.setCoords(*[ticks] * (3 if shape in ("HEXA", "TETRA") else 2))
    cells = grid.buildUnstructured()
    if shape in ("TRIA", "PENTA"):
        cells.simplexize(0)
    if shape == "TETRA":
        cells.simplexize(mc.PLANAR_FACE_6)
    if shape == "PENTA":
        line = mc.MEDCouplingCMesh()
        line.setCoords(ticks)
        path = line.buildUnstructured()
        path.changeSpaceDimension(3)
        path.setCoords(path.getCoords()[:, [1, 2, 0]])
        cells.changeSpaceDimension(3)
        cells = cells.buildExtrudedMesh(path, 0)
        cells.orientCorrectly3DCells()
    cells.setName("BAR")
    return cells


def necked_bar(shape, count, quadratic=False, with_skin=False):
    """Pulled along y. Its groups of cells are NECK and SHANK, and ALL."""
    cells = _unit_box(shape, count)
    unit = cells.getCoords().toNumPyArray().copy()
    points = unit * [4.0, 6.0, 3.0][: unit.shape[1]]
    points[:, 0] *= 1 - 0.3 * np.exp(-((2.5 * unit[:, 1]) ** 2))
    cells.setCoords(mc.DataArrayDouble(points))
    mesh = CA.Mesh()
    levels = mc.MEDFileUMesh()
    levels.setMeshAtLevel(0, cells)
    if with_skin:
        skin = cells.computeSkin()
        skin.setName("BAR")
        levels.setMeshAtLevel(-1, skin)
    mesh.buildFromMedCouplingMesh(levels)
    mesh = mesh.convertToQuadratic() if quadratic else mesh
    nodes = mesh.getCoordinates().toNumpy()
    for name, axis, at in (("X0", 0, 0), ("Y0", 1, 0), ("Z0", 2, 0), ("TOP", 1, 6)):
        mesh.setGroupOfNodes(name, np.flatnonzero(np.abs(nodes[:, axis] - at) < 1e-9).tolist())
    is_low = np.array([nodes[own, 1].mean() < 2.9 for own in mesh.getConnectivity()])
    for name, inside in (("NECK", is_low), ("SHANK", ~is_low), ("ALL", is_low | True)):
        mesh.setGroupOfCells(name, np.flatnonzero(inside).tolist())
    return mesh


def cracked_plate(count):
    """A necked bar of QUAD8 whose plane y = 0 is cracked up to the node TIP, and its front."""
    mesh = necked_bar("QUAD", count, quadratic=True, with_skin=True)
    x, y = mesh.getCoordinates().toNumpy().T[:2]
    is_open, is_held = (y < 1e-9) & (x < 1.4 + 1e-6), (y < 1e-9) & (x > 1.4 - 1e-6)
    DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, DETR_GROUP_NO=_F(NOM="Y0"))
    mesh.setGroupOfNodes("Y0", np.flatnonzero(is_held).tolist())
    mesh.setGroupOfNodes("TIP", np.flatnonzero(is_open & is_held).tolist())
    mesh.setGroupOfCells(
        "LIP", [i for i, own in enumerate(mesh.getConnectivity()) if is_open[own].all()]
    )
    tip, lip = _F(GROUP_NO="TIP"), _F(GROUP_MA="LIP")
    return mesh, DEFI_FOND_FISS(MAILLAGE=mesh, FOND_FISS=tip, SYME="OUI", LEVRE_SUP=lip)


def model_of(mesh, modelling):
    return AFFE_MODELE(
        MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION=modelling)
    )


def steel(**blocks):
    return DEFI_MATERIAU(ELAS=_F(E=210000.0, NU=0.3, ALPHA=0.0), **(LINEAR | blocks))


def everywhere(mesh, material, **keywords):
    return AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=material), **keywords)


def uniform(mesh, temperature):
    values = _F(TOUT="OUI", NOM_CMP="TEMP", VALE=temperature)
    return CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="NOEU_TEMP_R", MAILLAGE=mesh, AFFE=values)


def heat(mesh, temperatures):
    """A thermal result, from its temperature at each instant."""
    fields = [
        _F(NOM_CHAM="TEMP", CHAM_GD=uniform(mesh, value), INST=instant)
        for instant, value in temperatures.items()
    ]
    return CREA_RESU(OPERATION="AFFE", TYPE_RESU="EVOL_THER", AFFE=fields)


def pull(model, materials, steps=6, stretch=0.12, behaviour=None, loads=(), **keywords):
    """Solves for the instants 0, 1, ... `steps`."""
    held = [_F(GROUP_NO="X0", DX=0.0), _F(GROUP_NO="Y0", DY=0.0)]
    held += [_F(GROUP_NO="Z0", DZ=0.0)] * (model.getMesh().getDimension() == 3)
    top = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=_F(GROUP_NO="TOP", DY=1.0))
    ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=(0.0, 0.0, float(steps), stretch))
    return STAT_NON_LINE(
        MODELE=model,
        CHAM_MATER=materials,
        EXCIT=(
            _F(CHARGE=AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=held)),
            _F(CHARGE=top, FONC_MULT=ramp),
            *loads,
        ),
        COMPORTEMENT=behaviour or _F(RELATION="VMIS_ISOT_LINE"),
        INCREMENT=_F(LIST_INST=DEFI_LIST_REEL(VALE=[float(n) for n in range(steps + 1)])),
        NEWTON=_F(REAC_ITER=1),
        CONVERGENCE=_F(ITER_GLOB_MAXI=50),
        **keywords,
    )
