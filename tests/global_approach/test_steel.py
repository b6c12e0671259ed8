"""DEFI_ACIER, on simulated records of a steel whose flow curve is known."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from beremin import DEFI_ACIER, IMPR_GRAPHE, LIRE_TABLE, RECA_T0, RECU_TABLE, BereminError
from tests.support.studies import recorded_warnings

E = 205000
CERTIFIED = {"TEMPE": 20, "RP02": 500, "RM": 625}


def flow(p, plateau=0.0):
    return np.maximum(800 * (p + 0.004) ** 0.12, 800 * (plateau + 0.004) ** 0.12)


def record(seed=0, plateau=0.0, end=0.2, slack=0.001, softness=1.0, points=1500):
    """A nominal curve with noise, a preload and slack. It has an upper yield with a plateau."""
    p = np.append(np.zeros(60), np.linspace(0, end, points))
    true = np.append(np.linspace(15, flow(0, plateau), 60), flow(p[60:], plateau))
    true[58:62] *= 1 + 0.06 * (plateau > 0)
    strain, noise = p + softness * true / E, np.random.default_rng(seed).normal(size=(2, len(p)))
    return np.expm1(strain) + slack + 2e-5 * noise[0], true * np.exp(-strain) + noise[1]


def steel_of(elongations, stresses, young=E):
    curve = {"TEMPE": 20, "ALLONGEMENT": elongations, "CONTRAINTE": stresses}
    return DEFI_ACIER(E=young, COURBE=curve)


@pytest.mark.parametrize("unit", [1, 100])
@pytest.mark.parametrize(("seed", "plateau"), [(0, 0), (1, 0.015), (2, 0.03)])
def test_a_noisy_record_gives_its_flow_curve_back(seed, plateau, unit):
    elongations, stresses = record(seed, plateau)
    strains = np.array([0.01, 0.05, 0.1, 1.0])
    with recorded_warnings() as warnings:
        steel = steel_of(unit * elongations, stresses)
    table = RECU_TABLE(ACIER=steel, TEMPE=20, EPSP=strains)
    assert not warnings
    assert table["SIGM"][:3] == pytest.approx(flow(strains[:3], plateau), 0.006)
    assert table["SIGM"][3] == pytest.approx(flow(1.0), 0.03)
    assert table["RP02"] == pytest.approx(flow(0.002, plateau), 0.01)
    top = minimize_scalar(
        lambda p: -flow(p) * np.exp(-p - flow(p) / E), bounds=(0, 1), method="bounded"
    )
    assert table["RM"] == pytest.approx(-top.fun, 0.004)


def with_a_kink():
    elongations, stresses = record(points=6000)
    return elongations + 2 * (elongations - 0.03).clip(min=0), stresses


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (record(end=0.05), "had not necked"),
        (record(softness=3), "under half of E"),
        (with_a_kink(), "kink"),
    ],
)
def test_a_doubtful_record_warns(given, words):
    with recorded_warnings() as warnings:
        steel_of(*given)
    assert any(words in one for one in warnings)


def test_a_record_that_ends_early_is_prolonged_with_its_own_exponent():
    with recorded_warnings():
        steel = steel_of(*record(end=0.06))
    assert RECU_TABLE(ACIER=steel, TEMPE=20, EPSP=0.5)["SIGM"] == pytest.approx(flow(0.5), 0.02)


def test_strengths_come_back_and_follow_the_temperature():
    steel = DEFI_ACIER(
        COURBE={"TEMPE": [20, -60], "RP02": [500, 580], "RM": [625, 700], "E": [2e5, 2.1e5]}
    )
    table = RECU_TABLE(ACIER=steel, TEMPE=[20, -20, -150], EPSP=0)
    assert table["RP02"] == pytest.approx([500, 540, 580 + 1e5 / 221 - 1e5 / 383])
    assert table["RM"][0] == pytest.approx(625, 1e-3)
    assert table["E"] == pytest.approx([2e5, 2.05e5, 2.1e5])
    assert IMPR_GRAPHE(ACIER=steel).axes[0].lines
    assert IMPR_GRAPHE(TABLE=table).axes[0].lines


def test_tests_at_one_temperature_give_their_mean():
    steel = DEFI_ACIER(E=E, COURBE={"TEMPE": 20, "RP02": [490, 510], "RM": [620, 630]})
    assert RECU_TABLE(ACIER=steel, TEMPE=20, EPSP=0)["RP02"] == pytest.approx(500)


def test_the_master_curve_takes_its_limit_from_the_steel():
    steel = DEFI_ACIER(E=E, COURBE=CERTIFIED | {"TEMPE": -60})
    tests = {"TEMPE": -60, "JC": [30, 40, 50, 60, 70, 80], "B": 25, "W": 50, "A0": 25}
    limit = np.sqrt(E * 25 * 500 / (30 * 0.91) / 1000)
    assert RECA_T0(ACIER=steel, ESSAI=tests)["KJC_LIMITE"] == pytest.approx(limit)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: DEFI_ACIER(
                E=E, COURBE={"TEMPE": [0, 20], "RP02": [500, 500], "RM": [600, 450]}
            ),
            "test 2: Rm = 450 is under",
        ),
        (lambda: DEFI_ACIER(E=205, COURBE=CERTIFIED), "different units"),
        (lambda: DEFI_ACIER(COURBE=CERTIFIED), "E is not given"),
        (lambda: DEFI_ACIER(E=E, COURBE=[CERTIFIED, CERTIFIED]), "two curves"),
        (lambda: steel_of(*record(), young=205), "elastic slope"),
        (lambda: steel_of(*(one[:55] for one in record())), "never yields"),
        (
            lambda: RECU_TABLE(ACIER=DEFI_ACIER(E=E, COURBE=CERTIFIED), TEMPE=290),
            "far from the steel",
        ),
    ],
)
def test_refusals(make, words):
    with pytest.raises(BereminError, match=words):
        make()


@pytest.mark.parametrize("heading", ["Extension (mm)", "Crosshead"])
def test_a_travel_is_refused(tmp_path, heading):
    np.savetxt(
        tmp_path / "t.csv",
        np.transpose(record()),
        delimiter=",",
        header=f"{heading},Stress",
        comments="",
    )
    table = LIRE_TABLE(FICHIER=tmp_path / "t.csv")
    with pytest.raises(BereminError, match="is a travel"):
        steel_of(*({"TABLE": table, "NOM_PARA": name} for name in (heading, "Stress")))


def test_a_tensile_record_drafts_a_steel(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt(
        "t.csv", np.transpose(record()), delimiter=",", header="Strain,Stress (MPa)", comments=""
    )
    (tmp_path / "s.yaml").write_text(draft := cli("info", "t.csv", "--study").out)
    assert "RECA_WEIBULL" not in draft
    assert cli("run", "s.yaml", "--report", "r.html").status == 0
    assert "root mean square" in (tmp_path / "r.html").read_text()
