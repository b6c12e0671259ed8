"""The order and the weights of OpenGeoSys's points, against its own output."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, BereminError
from fe_results.fields.nodal_history import nodal_history
from fe_results.naming.quantities import Quantity
from tests.support.run_opengeosys import RUNS, YOUNG
from tests.support.studies import DATA, MATRIX, at_sites

UNKNOWN = ("TETRA10", 4)
known_runs = pytest.mark.parametrize(("name", "order"), [run for run in RUNS if run != UNKNOWN])


def run(name, order):
    model = "D_PLAN" if name[:4] in ("TRIA", "QUAD") else "3D"
    return LIRE_RESU(FICHIER=DATA / "opengeosys" / f"{name}_{order}.vtu", MODELISATION=model)


@known_runs
def test_stress_at_each_point_is_that_of_the_displacement_there(name, order):
    result = run(name, order)
    stress, strain = (at_sites(result, q)[1] for q in (Quantity.STRESS, Quantity.STRAIN))
    assert_allclose(stress, YOUNG * strain, atol=1e-9 * np.abs(stress).max())


@known_runs
def test_volumes_turn_the_stress_into_the_nodal_forces(name, order):
    """By virtual work, Σ f ⊗ x over a cell's nodes is the integral of its stress."""
    result = run(name, order)
    chunk, stress = at_sites(result)
    axes, nodes = result.mesh.dimension, np.arange(result.mesh.points.shape[1])
    forces = [nodal_history(result, "NodalForces", str(i + 1), nodes)[0] for i in range(axes)]
    work = np.einsum(
        "icn,jcn->cij", chunk.at_nodes(np.array(forces)), chunk.at_nodes(result.mesh.points)
    )
    full = np.pad(stress, ((0, 0), (0, 0), (0, 6 - stress.shape[2])))[..., MATRIX][
        ..., :axes, :axes
    ]
    integral = np.einsum("cpij,cp->cij", full, chunk.volumes)
    assert_allclose(integral, work, atol=1e-9 * np.abs(work).max())


def test_unknown_rule_is_refused():
    with pytest.raises(BereminError, match="rule of OpenGeoSys on a TETRA10 is not known"):
        run(*UNKNOWN)
