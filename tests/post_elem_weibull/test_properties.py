"""What must hold for any stresses."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from beremin import POST_ELEM
from fe_results import tensors
from fe_results.driver import sweep
from tests.support.studies import MATRIX, STEEL, materials, result_of, row_of_cells, six, weibull

seeds = st.integers(0, 2**32 - 1)
options = st.sampled_from(
    [
        {},
        {"PLASTICITE": "CUMULEE"},
        {"PLASTICITE": "SANS", "OPTION": "SIGM_ELMOY"},
        {"PLASTICITE": "VON_MISES", "SY": 1500},
        {"CORR_PLAST": "OUI"},
    ]
)
some = settings(max_examples=25)


def history(seed, rotation=None, order=slice(None), stress_unit=1.0, length_unit=1.0):
    """Nine cubes that are loaded, unloaded and deformed at random over five steps."""
    generator, turn = np.random.default_rng(seed), np.eye(3) if rotation is None else rotation
    stress = generator.normal(0, 600, (5, 9, 6))[..., MATRIX] + 400 * np.eye(3)
    strain = np.cumsum(generator.random((5, 9)) < 0.6, axis=0) * 0.01
    moved = generator.normal(0, 0.03, (5, 9, 8, 3))[:, order]
    stress = stress_unit * six(turn @ stress @ turn.T)[:, order]
    meshes = row_of_cells(stress, strain[:, order], length_unit, part=(np.arange(9) % 3)[order])
    for mesh, displacement in zip(meshes, moved, strict=True):
        mesh.points = mesh.points @ turn.T
        mesh.point_data["U"] = length_unit * displacement.reshape(-1, 3) @ turn.T
    return result_of(meshes)


@some
@given(seeds, options)
def test_weibull_stress_never_falls(seed, block):
    stresses = weibull(history(seed), **block)["SIGMA_WEIBULL"]
    assert stresses[-1] > 0
    assert (np.diff(stresses) >= -1e-14 * stresses[-1]).all()


@some
@given(seeds, options)
def test_rotation_and_renumbering_change_nothing(seed, block):
    expected = weibull(history(seed), **block)["SIGMA_WEIBULL"]
    rotation = Rotation.random(random_state=seed).as_matrix()
    order = np.random.default_rng(seed).permutation(9)
    for changed in (history(seed, rotation), history(seed, order=order)):
        assert_allclose(weibull(changed, **block)["SIGMA_WEIBULL"], expected, rtol=1e-11)


@some
@given(seeds, st.floats(2, 200))
def test_probability_is_the_same_in_pascals_and_metres(seed, modulus):
    expected = weibull(history(seed), materials(M=modulus))["PROBA_WEIBULL"]
    field = materials(M=modulus, VOLU_REFE=STEEL["VOLU_REFE"] * 1e-9, SIGM_REFE=2950e6)
    table = weibull(history(seed, stress_unit=1e6, length_unit=1e-3), field)
    assert_allclose(table["PROBA_WEIBULL"], expected, rtol=1e-9)


@some
@given(seeds, options)
def test_risk_of_a_zone_is_the_sum_of_its_parts(seed, block):
    result = history(seed)
    parts = weibull(result, GROUP_MA=["part_0", "part_1", "part_2"], **block)["SIGMA_WEIBULL**M"]
    whole = weibull(result, **block)["SIGMA_WEIBULL**M"]
    assert_allclose(parts.reshape(5, 3).sum(axis=1), whole, rtol=1e-11)


def test_threads_and_chunks_change_nothing(monkeypatch):
    def tables():
        voids = POST_ELEM(RESULTAT=history(1), RICE_TRACEY={"TOUT": "OUI", "LOCAL": "NON"})
        return [*weibull(history(1))["SIGMA_WEIBULL"], *voids["TX_CROIS_CAVITES"]]

    in_one_chunk, by_threads = tables(), []
    monkeypatch.setattr(sweep, "SITES_PER_CHUNK", 4)
    for threads in "124":
        monkeypatch.setenv("BEREMIN_THREADS", threads)
        by_threads.append(tables())
    assert by_threads[0] == by_threads[1] == by_threads[2]
    assert_allclose(by_threads[0], in_one_chunk, rtol=1e-13)


gaps = st.sampled_from([0, 1e-15, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 1e-2, 1, 100])


@settings(max_examples=300)
@given(seeds, gaps, gaps, st.sampled_from([1e-6, 1, 1e9]), st.sampled_from(["z", "xyz", ""]))
def test_principal_stress_and_direction_agree_with_eigh(seed, upper, lower, unit, axes):
    generator = np.random.default_rng(seed)
    values = unit * (generator.normal(0, 1, (200, 1)) - [0, upper, upper + lower])
    matrices = generator.permuted(values, axis=1)[:, None] * np.eye(3)
    if axes:
        turn = Rotation.from_euler(axes, generator.uniform(0, 7, (200, len(axes)))).as_matrix()
        matrices = turn @ matrices @ turn.transpose(0, 2, 1)
    expected, vectors = np.linalg.eigh(matrices)
    tolerance = 1e-12 * np.abs(values).max()
    for width in (6, 4) if axes != "xyz" else (6,):
        tensor = np.ascontiguousarray(six(matrices).T[:width])
        value, direction = tensors.largest_principal_with_direction(tensor)
        assert_allclose(
            [value, tensors.largest_principal(tensor)], [expected[:, 2]] * 2, 0, tolerance
        )
        assert_allclose(np.linalg.norm(direction, axis=0), 1, rtol=1e-12)
        residual = np.einsum("nij,jn->in", matrices, direction) - value * direction
        assert np.abs(residual).max() < 1e3 * tolerance
        if upper >= 1e-3:
            assert np.abs((vectors[:, :, 2] * direction.T).sum(axis=1)) == pytest.approx(1, 1e-10)
