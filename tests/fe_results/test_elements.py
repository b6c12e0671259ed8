"""Shape functions, rules and volumes of every element."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import LIRE_RESU, POST_WEIBULL, BereminError
from fe_results.driver.sweep import split
from fe_results.geometry import quadrature
from fe_results.geometry.elements import ELEMENTS
from tests.support import cells, med_files
from tests.support.med_files import mc
from tests.support.studies import materials, tension, weibull

every_element = pytest.mark.parametrize("name", cells.TYPES)


def only_chunk(path, model):
    result = LIRE_RESU(FICHIER=path, MODELISATION=model)
    (chunk,) = split(result, result.carried)
    return chunk


def rule_on_other_nodes(name):
    """The element's full rule, as a writer with a sheared reference cell would give it."""
    element = ELEMENTS[name]
    shear = np.array([[2, 0.5, 0], [0, 1, 0.25], [0.1, 0, 3]])[
        : element.dimension, : element.dimension
    ]
    rule = element.full_rule
    return element.nodes @ shear + 1, rule.points @ shear + 1, rule.weights * np.linalg.det(shear)


def test_every_element_is_tested():
    assert set(cells.TYPES) == set(ELEMENTS)


@every_element
def test_shape_functions_interpolate_and_sum_to_one(name):
    element = ELEMENTS[name]
    assert_allclose(element.shapes(element.nodes), np.eye(len(element.nodes)), atol=1e-12)
    assert_allclose(element.shapes(element.full_rule.points).sum(axis=0), 1, rtol=1e-12)


@every_element
def test_gradients_agree_with_differences(name):
    element = ELEMENTS[name]
    points = element.full_rule.points
    differences = [
        (element.shapes(points + step) - element.shapes(points - step)) / 2e-6
        for step in 1e-6 * np.eye(element.dimension)
    ]
    assert_allclose(element.gradients(points), differences, atol=1e-7)


@pytest.mark.parametrize(
    ("rule", "degree"),
    [
        ("TRIANGLE_3", 2), ("TRIANGLE_6", 4), ("TRIANGLE_7", 5), ("TRIANGLE_25", 9),
        ("TETRAHEDRON_4", 2), ("TETRAHEDRON_5", 3), ("TETRAHEDRON_14", 5),
    ],
)  # fmt: skip
def test_simplex_rules_integrate_monomials(rule, degree):
    rule = getattr(quadrature, rule)
    dimension = rule.points.shape[1]
    for powers in np.ndindex(*[degree + 1] * dimension):
        if sum(powers) <= degree:
            exact = math.prod(map(math.factorial, powers)) / math.factorial(sum(powers) + dimension)
            assert (rule.points**powers).prod(axis=1) @ rule.weights == pytest.approx(exact, 1e-12)


@pytest.mark.parametrize("at_gauss_points", [False, True])
@pytest.mark.parametrize(
    ("name", "model"),
    [
        (n, m)
        for n in cells.TYPES
        for m in (("AXIS", "D_PLAN") if n[:4] in "TRIA QUAD" else ("3D",))
    ],
)
def test_volumes_of_curved_cells_agree_with_vtk(tmp_path, name, model, at_gauss_points):
    shape = cells.distorted(name)
    rule = rule_on_other_nodes(name) if at_gauss_points else None
    ones = np.ones((1, len(shape.nodes) * (len(rule[2]) if rule else 1)))
    path = med_files.write_history(tmp_path / "a.med", shape, tension(ones), ones, rule=rule)
    expected = shape.integrals(lambda x: x[0] if model == "AXIS" else 1)
    assert_allclose(only_chunk(path, model).volumes.sum(axis=1), expected, rtol=1e-10)


@every_element
def test_volumes_of_sheared_cells_agree_with_the_closed_form(tmp_path, name):
    unit = {"TRIA": 1 / 2, "QUAD": 1, "TETR": 1 / 6, "PYRA": 1 / 3, "PENT": 1 / 2, "HEXA": 1}
    plane = name[:4] in "TRIA QUAD"
    matrix = np.array([[2, 0.3, 0], [0.4, -1.5, 0], [0.2, 0.7, 1]])
    shape = cells.Model(name, (cells.straight_nodes(name) @ matrix)[None])
    path = med_files.write_history(tmp_path / "a.med", shape, tension([[1]]), [[1]])
    volume = only_chunk(path, "D_PLAN" if plane else "3D").volumes.item()
    assert volume == pytest.approx(unit[name[:4]] * abs(np.linalg.det(matrix)), 1e-12)


@every_element
def test_gauss_points_lie_where_medcoupling_puts_them(tmp_path, name):
    shape, element = cells.distorted(name, curved=False), ELEMENTS[cells.linear_name(name)]
    nodes = mc.MEDCouplingGaussLocalization.GetDefaultReferenceCoordinatesOf(
        med_files.med_type(name)
    ).toNumPyArray()
    corners = nodes[: element.corner_count]
    matrix = np.linalg.lstsq(np.insert(element.nodes, 0, 1, axis=1), corners, rcond=None)[0][1:]
    points = element.shapes(element.full_rule.points).T @ corners
    rule = nodes, points, element.full_rule.weights * abs(np.linalg.det(matrix))
    ones = np.ones((1, len(shape.nodes) * len(points)))
    path = med_files.write_history(tmp_path / "a.med", shape, tension(ones), ones, rule=rule)

    linear = cells.Model(element.name, shape.nodes[:, : element.corner_count])
    field = med_files.field_of(
        med_files.mesh_of(linear), "f", ones, ["a"], rule=(corners, *rule[1:])
    )
    ours = only_chunk(path, "D_PLAN" if shape.dimension == 2 else "3D").positions()
    assert_allclose(
        ours.reshape(len(ours), -1).T, field.getLocalizationOfDiscr().toNumPyArray(), atol=1e-12
    )


FIVE_POINT_RULE = (
    cells.straight_nodes("TETRA4"),
    [(1 / 4,) * 3, (1 / 6,) * 3, *(np.full((3, 3), 1 / 6) + np.eye(3) / 3)],
    [-2 / 15, *[3 / 40] * 4],
)


def test_negative_weight_keeps_its_sign_and_a_negative_sum_is_refused(tmp_path):
    shape = cells.Model("TETRA4", cells.straight_nodes("TETRA4")[None])

    def result(centre):
        stress, path = tension([[centre, *[1000] * 4]]), tmp_path / f"{centre}.med"
        return LIRE_RESU(
            FICHIER=med_files.write_history(
                path, shape, stress, np.ones((1, 5)), rule=FIVE_POINT_RULE
            )
        )

    field = materials(M=2, VOLU_REFE=1)
    assert weibull(result(500), field)["SIGMA_WEIBULL**M"] == pytest.approx(3e5 - 2 / 15 * 25e4)
    with pytest.raises(BereminError, match=r"(?s)5-point rule of TETRA4.*SIGM_ELMOY"):
        weibull(result(2000), field)


def test_negative_sum_at_one_step_of_a_prediction_is_refused(tmp_path):
    shape = cells.Model("TETRA4", cells.straight_nodes("TETRA4")[None])
    stress = tension([[500] * 5, [2000, *[1000] * 4]])
    path = med_files.write_history(
        tmp_path / "a.med", shape, stress, np.outer([1, 2], np.ones(5)), rule=FIVE_POINT_RULE
    )
    with pytest.raises(BereminError, match="negative weight"):
        POST_WEIBULL(
            RESULTAT=LIRE_RESU(FICHIER=path), CHAM_MATER=materials(), TOUT="OUI", LIST_PROBA=0.5
        )
