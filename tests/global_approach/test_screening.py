"""The Master Curve on steels that are not homogeneous, and the slips that move T0 or J."""

import json

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from beremin import CALC_J, RECA_T0, RECU_FONCTION
from catalogs.errors import BereminError, BereminWarning
from tests.support.studies import example, recorded_warnings

LIMIT = {"B": 25.4, "B0": 100, "SY": 600, "E": 210000}
SOUND = [78.8, 57.5, 107.9, 99.9, 125.9, 75.5, 80.4, 92.7]


def likeliest(temperatures, toughness, cleaved):
    def cost(t0):
        scales = 11 + 76.7 * np.exp(0.019 * (temperatures - t0))
        return np.sum(4 * cleaved * np.log(scales) + ((toughness - 20) / scales) ** 4)

    return minimize_scalar(cost, bounds=(-200, 50), options={"xatol": 1e-9}).x


@pytest.mark.parametrize("seed", range(12))
def test_screening_against_a_direct_maximisation(seed):
    random, count = np.random.default_rng(seed), [8, 24][seed % 2]
    temperatures = np.resize([-80.0, -70], count)
    steels = np.where(np.arange(count) % 3, -95, -95 + 20 * (seed % 4))
    toughness = 20 + (11 + 76.7 * np.exp(0.019 * (temperatures - steels))) * random.weibull(
        4, count
    )
    met = [likeliest(temperatures, toughness, 1)]
    while len(met) < 2 or met[-1] >= met[-2] + 0.5:
        medians = 30 + 70 * np.exp(0.019 * (temperatures - met[-1]))
        met.append(likeliest(temperatures, np.minimum(toughness, medians), toughness <= medians))
    is_homogeneous = max(met) - met[0] <= 1.44 * 18 / count**0.5
    lowest = np.max(temperatures - np.log(((toughness - 20) * count**0.25 - 10) / 70) / 0.019)
    retained = lowest if count <= 9 and lowest > max(met) + 8 else max(met)
    retained = met[0] if is_homogeneous else retained
    with recorded_warnings() as warned:
        row = RECA_T0(ESSAI={"TEMPE": temperatures, "KJC": toughness, **LIMIT}).rows[-1]
    margin = 1.44 * np.sqrt(18**2 / count + 16)
    found = [row[name] for name in ("T0", "T0_CRIBLE", "T0_RETENU", "T0_MARGE")]
    assert found == pytest.approx([met[0], max(met), retained, retained + margin], abs=1e-4)
    assert (row["HOMOGENE"] == "OUI") == is_homogeneous
    assert any("not homogeneous" in text for text in warned) != is_homogeneous


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"KJC": [575, *SOUND * 2], "B0": 25, "NOM": list("ABCDEFGHIJKLMNOPQ")},
            r"too tough.*A \(KJc = 575",
        ),
        ({"KJC": [*SOUND, 24]}, r"too brittle.*test 9 \(KJc = 24"),
        ({"TEMPE": 183}, "kelvins"),
        ({"SY": 1500}, "outside 275 to 825"),
    ],
)
def test_warnings(changes, words):
    with pytest.warns(BereminWarning, match=words):
        RECA_T0(ESSAI={"TEMPE": -90, "KJC": SOUND, **LIMIT, **changes})


def test_width_and_crack_give_the_ligament():
    tests = {"TEMPE": -90, "KJC": SOUND, "B": 25, "SY": 600, "E": 182000, "W": 50}
    limit = np.sqrt(200 * 20 * 600 / 30)
    assert RECA_T0(ESSAI=tests | {"A0": 30})["KJC_LIMITE"] == pytest.approx([limit] * 8)
    with pytest.raises(BereminError, match="no shorter"):
        RECA_T0(ESSAI=tests | {"A0": 50})


def test_temperatures_declared_in_kelvins_are_refused_before_and_warned_of_after(run_text):
    units = "- DEFI_UNITES: {TEMPERATURE: K}\n"
    curve = f"- T = RECA_T0: {{ESSAI: {{TEMPE: 93, KJC: {SOUND}, B: 25}}}}\n"
    assert run_text(units + curve).status == 2
    assert "declared in K" in run_text(curve + units).err


def test_report_gives_the_lower_bound_with_its_margin(run_text, tmp_path):
    tests = json.dumps({"TEMPE": -90, "KJC": SOUND, **LIMIT})
    run_text(f"- T = RECA_T0: {{ESSAI: {tests}}}", "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    t0 = likeliest(-90, np.array(SOUND), 1) + 1.44 * np.sqrt(18**2 / 8 + 16)
    bounds = 20 + (11 + 76.7 * np.exp(0.019 * (np.array([-120, -100]) - t0))) * 0.0513**0.25
    assert "<td>With the margin</td><td>{:.0f}</td><td>{:.0f}</td>".format(*bounds) in page
    assert "after ASTM E1921" in page


@pytest.mark.parametrize(
    ("force", "opening", "factor"),
    [
        ({"GROUP_NO": "PIN", "COEF_MULT": 25}, 2, None),
        ({"GROUP_NO": "PIN"}, 2, 25),
        ({"GROUP_NO": "PIN", "COEF_MULT": 25}, 1, 2),
    ],
)
def test_first_slope_is_held_against_the_compliance(force, opening, factor):
    of = {"RESULTAT": example("ct", "D_PLAN"), "NOM_CMP": "DY"}
    j = CALC_J(
        FORCE=RECU_FONCTION(**of, NOM_CHAM="REAC_NODA", **force),
        DEPLACEMENT=RECU_FONCTION(**of, NOM_CHAM="DEPL", GROUP_NO="LINE", COEF_MULT=opening),
        EPROUVETTE="CT", W=50, A0=25, B=25, E=210000,
    )  # fmt: skip
    (finding,) = j.findings
    assert finding.value == pytest.approx(factor or 1, rel=0.04)
    assert finding.is_doubt == bool(factor)


@pytest.mark.parametrize(("operation", "count"), [(None, 1), ("MOYENNE", 0), ("SOMME", 0)])
def test_reactions_are_not_averaged_in_silence(operation, count):
    of = {"NOM_CHAM": "REAC_NODA", "NOM_CMP": "DY", "GROUP_NO": "LIGAMENT", "OPERATION": operation}
    assert len(RECU_FONCTION(RESULTAT=example("ct", "D_PLAN"), **of).doubts) == count


def screened_directly(temperatures, toughness, cleaved):
    highest = t0 = likeliest(temperatures, toughness, cleaved)
    while True:
        medians = 30 + 70 * np.exp(0.019 * (temperatures - t0))
        raised = likeliest(
            temperatures, np.fmin(toughness, medians), cleaved & (toughness <= medians)
        )
        highest = max(highest, raised)
        if raised < t0 + 0.5:
            return highest
        t0 = raised


def test_the_screening_counts_censored_tests_as_unbroken():
    values = np.array([48.0, 55, 61, 66, 72, 50, 58, 64, 150, 160, 170, 180])
    cleaved = ~np.isin(values, [50, 58, 64])
    table = RECA_T0(ESSAI=LIMIT | {"TEMPE": -60, "KJC": values, "CENSURE": (~cleaved).tolist()})
    assert table["T0_CRIBLE"] == pytest.approx(screened_directly(np.full(12, -60), values, cleaved))
    (found,) = (one for one in table.findings if one.kind == "homogeneity")
    # Nine tests broke, and their Kmed is over 83.
    assert f"above {1.44 * 18 / 9**0.5:.1f}" in found.reading


@pytest.mark.parametrize("count", [9, 10])
def test_the_lowest_test_decides_among_nine_tests_or_fewer(count):
    values = [34, *[66, 70, 72, 75, 78, 80, 85, 90][: count - 2], 175]
    found = RECA_T0(ESSAI=LIMIT | {"TEMPE": -60, "KJC": values}).rows[-1]
    by_lowest = -60 - np.log((14 * count**0.25 - 10) / 70) / 0.019
    assert (found["HOMOGENE"], by_lowest > found["T0_CRIBLE"] + 8) == ("NON", True)
    assert found["T0_RETENU"] == pytest.approx(by_lowest if count == 9 else found["T0_CRIBLE"])
