"""DEFI_FONCTION and RECU_FONCTION."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import DEFI_FONCTION, RECU_FONCTION, BereminError, BereminWarning, Table
from beremin.presentation.kinds import plot_table
from tests.support.studies import result_of, row_of_cells, tension, weibull


@pytest.fixture
def stretched():
    """A unit cube, stretched along x by 0.1 and then by 0.3."""
    meshes = row_of_cells(tension([[2000], [2500]]), [[0.1], [0.3]])
    for mesh, strain in zip(meshes, (0.1, 0.3), strict=True):
        mesh.point_data = {"U": mesh.points * (strain, 0, 0), "RF": 10 * strain * mesh.points}
        mesh.point_sets = {"END": np.flatnonzero(mesh.points[:, 0])}
    return result_of(meshes)


def test_extensions():
    curve = DEFI_FONCTION(
        NOM_PARA="temp", VALE=[0, 1, 2, 5], PROL_GAUCHE="CONSTANT", PROL_DROITE="LINEAIRE"
    )
    assert curve([-1, 1, 3]).tolist() == [1, 3, 7]


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ({"VALE": [0, 1, 2]}, "make no pairs"),
        ({"VALE": [2, 1, 0, 5]}, "must rise"),
        ({"ABSCISSE": [0, 1], "ORDONNEE": [3]}, "2 abscissas and 1 ordinates"),
    ],
)
def test_refusals(points, cause):
    with pytest.raises(BereminError, match=cause):
        DEFI_FONCTION(NOM_PARA="INST", **points)


def test_from_a_table():
    rows = [{"t": t, "J": j, "tip": tip} for t, j, tip in ((2, 8, "A"), (1, 3, "A"), (1, 9, "B"))]
    curve = RECU_FONCTION(
        TABLE=Table(["t", "J", "tip"], rows), PARA_X="t", PARA_Y="J", NOM_PARA="INST", COEF_MULT=2,
        FILTRE={"NOM_PARA": "tip", "VALE_K": "A"},
    )  # fmt: skip
    assert (curve.parameter, curve(1.5)) == ("INST", 11)


def test_from_nodes(stretched):
    force = RECU_FONCTION(
        RESULTAT=stretched, NOM_CHAM="REAC_NODA", NOM_CMP="DX", GROUP_NO="END", OPERATION="SOMME"
    )
    assert_allclose(force([1, 2]), [4, 12])
    at = {"RESULTAT": stretched, "NOM_CHAM": "DEPL", "NOM_CMP": "DX"}
    assert_allclose(RECU_FONCTION(**at, POINT=[1, 1, 0])([1, 2]), [0.1, 0.3])
    with pytest.warns(BereminWarning, match="the nearest is at"):
        RECU_FONCTION(**at, POINT=[1.01, 1, 0])
    with pytest.raises(BereminError, match="no node lies at"):
        RECU_FONCTION(**at, POINT=[0.5, 1, 0])


def test_risk_is_plotted_against_a_load(stretched):
    load = RECU_FONCTION(RESULTAT=stretched, NOM_CHAM="DEPL", NOM_CMP="DX", GROUP_NO="END")
    above, _ = plot_table(weibull(stretched), load=load).axes
    assert_allclose(above.lines[0].get_xdata(), [0.1, 0.3])
