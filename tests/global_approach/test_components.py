"""The specimens of low constraint: a surface crack, SE(T), the T-stress, grooves and CTOD."""

import subprocess

import numpy as np
import pytest

import beremin
from beremin import CALC_G, RECU_FONCTION, SIMU_EPROUVETTE, BereminError
from global_approach.specimens.deck import deck_of
from global_approach.specimens.kinds import specimen_of
from global_approach.specimens.kinds.base import Loading
from global_approach.specimens.material import power_law
from tests.support.studies import recorded_warnings

E, MODULUS = 210000, 210000 / 0.91
STEEL = {"E": E, "SY": 600, "N": 10}
PLATE = {"EPROUVETTE": "PLAQUE", "A0": 10, "C0": 30, "B": 40, "CHARGE_MAX": 200}
BAR = {"EPROUVETTE": "SENT", "W": 25, "A0": 7.5, "B": 25, "CHARGE_MAX": 60}
DISC = {"EPROUVETTE": "SSY", "B": 25, "CHARGE_MAX": 30}
FRONT = {"FOND_FISS": {"GROUP_NO": "FRONT"}, "NORMALE": [0, 1, 0], "SYME": "OUI"}
LAW = {"M": 20, "VOLU_REFE": 1.25e-4, "SIGM_REFE": 3000}


def newman_raju(a, c, t, b, bending):
    """K at the deepest point for a unit stress on the cracked face, after NASA TM 85793."""
    r, u = a / c, a / t
    series = 1.13 - 0.09 * r + (-0.54 + 0.89 / (0.2 + r)) * u**2
    series += (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * u**4
    share = 1 - (1.22 + 0.12 * r) * u + (0.55 - 1.05 * r**0.75 + 0.47 * r**1.5) * u**2
    width = np.cos(np.pi * c * np.sqrt(u) / (2 * b)) ** -0.5
    return (share if bending else 1) * np.sqrt(np.pi * a / (1 + 1.464 * r**1.65)) * series * width


def first_step(ccx, folder, dimensions, largest, radius):
    """The elastic first step of a specimen, and its model."""
    steel = power_law(E, 0.3, 600, 10)
    model = specimen_of(dimensions).model(Loading(steel, largest, 1.0), radius)
    (folder / "one.inp").write_text(deck_of(model, steel, 1))
    subprocess.run([ccx, "one"], cwd=folder, check=True, capture_output=True)
    return beremin.LIRE_RESU(FICHIER=folder / "one.dat"), model


def ordinates(result, name):
    return np.array(RECU_FONCTION(RESULTAT=result, NOM_CHAM=name).ordinates)


def test_the_published_intensities():
    assert 100 * newman_raju(10, 30, 40, 300, 0) / 1000**0.5 == pytest.approx(18.636, 1e-4)
    assert 100 * newman_raju(10, 30, 40, 300, 1) / 1000**0.5 == pytest.approx(12.975, 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "c", "bending"), [(4, 4, 0), (4, 20, 1), (24, 24, 0), (24, 120, 0), (10, 30, 1)]
)
def test_an_elastic_plate_has_newman_and_rajus_intensity(ccx, tmp_path, a, c, bending):
    dimensions = PLATE | {"A0": a, "C0": c, "FLEXION": bending, "W": 20 * c + 400}
    result, model = first_step(ccx, tmp_path, dimensions, 450, a / 1000)
    rows = [row for row in CALC_G(RESULTAT=result, **FRONT).rows if "ABSC_CURV" in row]
    deepest = min(rows, key=lambda row: abs(row["COOR_Z"]))
    intensity = np.sqrt(deepest["G"] * MODULUS) / model.amplitudes[0]
    assert intensity == pytest.approx(newman_raju(a, c, 40, 10 * c + 200, bending), 0.03)


def test_the_forces_on_a_plate_add_up_to_its_stresses():
    plate = specimen_of(PLATE | {"W": 600, "FLEXION": 0.25, "BIAXIALITE": 0.5})
    model = plate.model(Loading(power_law(E, 0.3, 600, 10), 200, 1.0), 0.01)
    x, length = model.grid.points[:, 0], model.grid.points[:, 1].max()
    assert model.forces.sum(axis=0) == pytest.approx([0, 0.75 * 40 * 300, 0.375 * 40 * length])
    moment = model.forces[:, 1] @ (x.min() + 20 - x)
    assert moment == pytest.approx(0.25 * 300 * 40**2 / 6)


def test_a_clamped_bar_has_its_known_compliance_and_the_j_of_its_field(ccx):
    with recorded_warnings() as warnings:
        bar = SIMU_EPROUVETTE(**BAR, **STEEL)
        table = CALC_G(RESULTAT=bar, FOND_FISS={"POINT": [0, 0]}, NORMALE=[0, 1], SYME="OUI")
    assert not warnings
    slope = ordinates(bar, "OUVERTURE")[0] / ordinates(bar, "FORCE")[0]
    assert slope * 25 * MODULUS == pytest.approx(2.552, 0.02)
    assert ordinates(bar, "CHARGE")[[0, -1]] == pytest.approx(table["G"][[0, -1]], 0.05)


def test_grooves_in_plane_strain_leave_the_net_thickness(ccx):
    plain, grooved = (SIMU_EPROUVETTE(**BAR, **STEEL, BN=net) for net in (25, 20))
    assert ordinates(grooved, "FORCE") == pytest.approx(0.8 * ordinates(plain, "FORCE"), 1e-5)
    assert ordinates(grooved, "CHARGE") == pytest.approx(ordinates(plain, "CHARGE"), 1e-5)
    assert grooved.own_load.multiplier == 40


@pytest.mark.slow
def test_grooves_in_3d_raise_j_as_the_standard_says(ccx, tmp_path):
    def intensity(net):
        compact = {"EPROUVETTE": "CT", "W": 50, "A0": 25, "B": 25, "BN": net, "MODELISATION": "3D"}
        result, model = first_step(ccx, tmp_path, compact, 600, 0.05)
        assert model.grid.points[model.groups["FRONT"], 2].max() == pytest.approx(net / 2)
        force = float((tmp_path / "one.dat").read_text().split()[-2])
        return np.sqrt(CALC_G(RESULTAT=result, **FRONT)["G_MOY"][-1]) / force

    # G·Bn is P²/2·dC/da, and ASTM E1820 has C go as 1/(B - (B - Bn)²/B).
    assert intensity(20) / intensity(25) == pytest.approx(np.sqrt(25 / 20 * 25 / 24), 0.03)


def test_a_negative_t_stress_lowers_the_weibull_stress_and_opens_the_tip(ccx):
    discs = [SIMU_EPROUVETTE(**DISC, **STEEL, T_STRESS=t) for t in (0, -300)]
    asked = {"MATER": beremin.DEFI_MATERIAU(WEIBULL=LAW), "TOUT": "OUI", "LIST_CHARGE": 25}
    plain, low = (beremin.POST_WEIBULL(RESULTAT=d, **asked)["SIGMA_WEIBULL"][0] for d in discs)
    assert low < 0.9 * plain
    plain, low = (ordinates(disc, "CTOD")[-1] * 600 / 30 for disc in discs)
    # McMeeking (1977) has 0.41 to 0.44 for N = 10 and σy/E = 1/300, in large strain.
    assert plain == pytest.approx(0.425, 0.05)
    assert low > plain


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        (PLATE | {"A0": 45, "C0": 60}, "A0/B is 1.12"),
        (PLATE | {"W": 50}, "whole width"),
        (PLATE | {"CHARGE_MAX": 900}, "collapses at a nominal stress"),
        (PLATE | {"FLEXION": 30}, "share of the stress"),
        (DISC | {"T_STRESS": -700}, "yields the whole disc"),
        (BAR | {"BN": 15}, "a quarter of B"),
    ],
)
def test_refusals(keywords, words):
    with pytest.raises(BereminError, match=words):
        SIMU_EPROUVETTE(**keywords, **STEEL)


def test_a_shape_that_was_not_verified_is_doubted():
    assert not any(specimen_of(PLATE).doubts())
    assert "verified" in specimen_of(PLATE | {"A0": 30}).doubts()[0].message
