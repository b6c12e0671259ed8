"""POST_ELEM WEIBULL against closed forms, on unit cubes in tension."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from beremin import AFFE_MATERIAU, DEFI_FONCTION, DEFI_MATERIAU, POST_ELEM, BereminError
from tests.support.studies import (
    STEEL,
    example,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)  # fmt: skip

UNIT_VOLUME = materials(VOLU_REFE=1)


def cube(stresses, strains, **keywords):
    return row_of_cells(tension(np.c_[stresses]), np.c_[strains], **keywords)


@pytest.mark.parametrize(
    ("block", "threshold", "expected"),
    [
        ({}, None, [0, 500, 500, 600, 600]),
        ({}, 0.015, [0, 0, 0, 600, 600]),
        ({"PLASTICITE": "CUMULEE"}, None, [0, 700, 900, 900, 900]),
        ({"PLASTICITE": "CUMULEE"}, 0.02, [0, 0, 0, 900, 900]),
        ({"PLASTICITE": "VON_MISES", "SY": 800}, None, [0, 0, 900, 900, 900]),
        ({"PLASTICITE": "SANS"}, None, [700, 700, 900, 900, 900]),
    ],
)
def test_envelope(block, threshold, expected):
    result = result_of(cube([700, 500, 900, 600, -2000], [0, 0.01, 0.01, 0.02, 0.03]))
    table = weibull(result, materials(VOLU_REFE=1, SEUIL_EPSP_CUMU=threshold), **block)
    assert_allclose(table["SIGMA_WEIBULL"], expected)
    assert_allclose(table["VOLUME_PLAST"], np.sign(expected))


def test_instants_pick_rows_of_the_whole_history():
    result = result_of(cube([900, 500], [0.01, 0.02]))
    table = POST_ELEM(RESULTAT=result, CHAM_MATER=UNIT_VOLUME, INST=2, WEIBULL={"TOUT": "OUI"})
    assert_allclose(table["SIGMA_WEIBULL"], [900])


def test_large_modulus_in_pascals_and_a_tiny_probability():
    field = materials(M=200, VOLU_REFE=1, SIGM_REFE=2e9)
    table = weibull(result_of(cube([2e9 * 10**-0.21], [1])), field)
    assert table["PROBA_WEIBULL"] == pytest.approx(1e-42, rel=1e-11, abs=0)
    assert table["SIGMA_WEIBULL**M"] == np.inf


@pytest.mark.parametrize(("model", "axis"), [("3D", 0), ("D_PLAN", 0), ("AXIS", 2)])
def test_strain_correction_from_the_displacement(model, axis):
    """A stretch of 1.2 along x, which in AXIS stretches the hoop as much: E = (1.2² - 1)/2."""
    meshes = row_of_cells(
        1000 * np.eye(6)[None, [axis]], [[1]], dimension=3 if model == "3D" else 2
    )
    meshes[0].point_data["U"] = meshes[0].points * (0.2, -0.1, 0)
    result = result_of(meshes, MODELISATION=model)
    table = weibull(result, UNIT_VOLUME, CORR_PLAST="OUI", COEF_MULT=2 if model == "AXIS" else 1)
    assert table["SIGMA_WEIBULL"] == pytest.approx(1000 * np.exp(-0.22 / 2))


def by_temperature(**variable):
    curve = DEFI_FONCTION(NOM_PARA="TEMP", VALE=[-100, 1000, 0, 2000])
    law = {"M": 10, "VOLU_REFE": 1, "SIGM_REFE": curve, "SIGM_CNV": 1500}
    return AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL_FO=law)},
        AFFE_VARC={"NOM_VARC": "TEMP", **variable} if variable else None,
    )


def test_cleavage_stress_follows_the_temperature_from_every_source():
    def with_temperatures(temperatures):
        meshes = cube([800] * len(temperatures), np.arange(len(temperatures)) + 1)
        for mesh, mean in zip(meshes, temperatures, strict=True):
            mesh.point_data["NT"] = mean + 10 * (mesh.points[:, 1] - 0.5)
        return meshes

    thermal = result_of(with_temperatures([-20, -80]))
    thermal.set_times([1, 3])
    ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, -20, 3, -80])
    cooled, warm = (result_of(with_temperatures(t)) for t in ([-20, -50, -80], [-9] * 3))
    scales = np.array([1800, 1500, 1200])
    for result, field in (
        (cooled, by_temperature()),
        (warm, by_temperature(EVOL=thermal)),
        (warm, by_temperature(EVOL=ramp)),
        (warm, by_temperature(VALE=ramp)),
    ):
        table = weibull(result, field)
        assert_allclose(table["SIGMA_WEIBULL"], 800 * 1500 / scales)
        assert_allclose(table["PROBA_WEIBULL"], 1 - np.exp(-((800 / scales) ** 10)))
    assert_allclose(weibull(cooled, by_temperature(VALE=-50))["SIGMA_WEIBULL"], 800)
    with pytest.raises(BereminError, match="needed at TEMP = 20, but it runs from -100 to 0"):
        weibull(cooled, by_temperature(VALE=20))


def test_risks_of_several_materials_add():
    result = result_of(row_of_cells(tension([[1000, 1200, 5000]]), [[1, 1, 1]]))
    laws = [{"M": m, "VOLU_REFE": 1, "SIGM_REFE": s} for m, s in ((10, 1500), (20, 1400))]
    field = AFFE_MATERIAU(
        AFFE=[
            {"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL=laws[0])},
            {"MAILLE": "M2", "MATER": DEFI_MATERIAU(WEIBULL=laws[1])},
            {"MAILLE": "M3", "MATER": DEFI_MATERIAU()},
        ]
    )
    (row,) = weibull(result, field).rows
    assert row["PROBA_WEIBULL"] == pytest.approx(1 - np.exp(-((2 / 3) ** 10) - (6 / 7) ** 20))
    assert "SIGMA_WEIBULL" not in row
    with pytest.raises(BereminError, match="no cell of M3 has a material with Weibull data"):
        weibull(result, field, MAILLE="M3")


def test_missing_field_lists_those_that_are_there():
    with pytest.raises(BereminError, match=r"no displacement field.*Its fields are: S, PEEQ"):
        weibull(result_of(cube([900], [1])), CORR_PLAST="OUI")


@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (1e308, "beyond the limit")])
def test_nan_names_the_field_the_instant_and_the_cell(value, word):
    result = result_of(row_of_cells(tension([[1, 1], [1, value]]), np.ones((2, 2))))
    with pytest.raises(BereminError, match=rf"S of .* {word}.* instant 2 in the cell M2"):
        weibull(result)


def three_cubes(stresses=(2000, 2000, 2000), strain=1, nodes=None, **keywords):
    meshes = row_of_cells(tension([stresses]), [[strain] * 3], **keywords)
    if nodes:
        meshes[0].cells[0].data[0] = nodes
    return meshes


def left_of_the_axis():
    meshes = three_cubes(dimension=2)
    meshes[0].points[:, 0] -= 2
    return result_of(meshes, MODELISATION="AXIS")


@pytest.mark.parametrize(
    ("result", "warning"),
    [
        (lambda: result_of(three_cubes([2e9] * 3)), "same unit (Pa, MPa)"),
        (lambda: result_of(three_cubes([2] * 3)), "same unit (Pa, MPa)"),
        (lambda: result_of(three_cubes(side=1e-3)), "same unit (m, mm)"),
        (lambda: result_of(three_cubes(strain=0)), "never yields"),
        (lambda: result_of(three_cubes([2000, 2400, 2000])), "one cell, M2, carries 97%"),
        (
            lambda: result_of(three_cubes(nodes=[0, 1, 2, 3] * 2)),
            "flat cells, which add no volume: M1",
        ),
        (lambda: result_of(three_cubes(nodes=[4, 5, 6, 7, 0, 1, 2, 3])), "inverted with respect"),
        (lambda: result_of(three_cubes(nodes=[0, 1, 3, 2, 4, 5, 7, 6])), "inverted in part"),
        (left_of_the_axis, "negative radius (x < 0), counted with |x|: M1"),
        (lambda: example("nt4"), "with no COEF_MULT its volumes are per radian"),
    ],
)
def test_plausible_slip_gets_a_warning(result, warning):
    with recorded_warnings() as said:
        weibull(result())
    assert any(warning in text for text in said), said


def test_sound_model_gets_no_warning():
    with recorded_warnings() as said:
        weibull(result_of(three_cubes()))
        weibull(example("nt4"), materials(**STEEL), COEF_MULT=12.5664)
    assert said == []
