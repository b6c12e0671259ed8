"""A held m, and σu from a T0: on cubes, whose σW has a closed form."""

import numpy as np
import pytest

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    IMPR_GRAPHE,
    IMPR_TABLE,
    LIRE_TABLE,
    RECA_WEIBULL,
)
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, BereminWarning
from tests.reca_weibull.cubes import FAILURES, LOAD, TIMES, calibrate, literal, predict
from tests.support.studies import (
    RELOADED_BAR,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)

# One small cube at a higher stress than the tests had: the higher m is, the higher its risk.
PART_STRESSES = np.array([[1000.0], [2300], [2700]])
CURVE = {"T0": -80, "B": 12.7, "E": 200000, "NU": 0.25}
J = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 8, 150])


@pytest.fixture(scope="module")
def part():
    return result_of(row_of_cells(tension(PART_STRESSES), [[0.1], [0.2], [0.3]], side=0.2))


def part_risk(modulus, scale):
    return (2700 / scale) ** modulus * 0.2**3 / 1.25e-4


def likelihood_and_scale(modulus):
    stresses = literal(modulus)
    at, slopes = np.interp(FAILURES, TIMES, stresses), np.diff(stresses)[np.int_(FAILURES) - 1]
    scale = np.mean(at**modulus) ** (1 / modulus)
    return np.sum(np.log(modulus * slopes / at) + modulus * np.log(at / scale)), scale


def largest_factor(held, low, high):
    limit, own = likelihood_and_scale(held)
    moduli = np.geomspace(low, high, 3000)
    fits = [(m, *likelihood_and_scale(m)) for m in moduli]
    risks = [part_risk(m, scale) for m, likelihood, scale in fits if likelihood >= limit - 1.353]
    return max(risks) / part_risk(held, own)


def held(cubes, **keywords):
    return calibrate(cubes, {"CHAM_MATER": materials(M=12)}, LIST_PARA="SIGM_REFE", **keywords)


@pytest.mark.parametrize(("asked", "warns"), [(None, True), ([11, 13], False), ([3, 90], True)])
def test_factor_is_the_largest_over_the_moduli_that_the_tests_allow(cubes, part, asked, warns):
    field = materials(TABLE=held(cubes, PLAGE_M=asked))
    with recorded_warnings() as warned:
        table = predict(part, field, LIST_INST=3)
    assert table["ECART_M"] == pytest.approx([largest_factor(12, *asked or (6, 24))], rel=0.02)
    assert any("decides the answer" in text for text in warned) == warns


def test_warning_gives_the_load_that_the_worst_modulus_leads_to(cubes, part):
    with pytest.warns(BereminWarning, match=r"and the answer is a load of \d"):
        predict(part, materials(TABLE=held(cubes, PLAGE_M=[3, 90])), CHARGE=LOAD, LIST_PROBA=0.05)


@pytest.mark.parametrize("suffix", ["json", "csv", "txt", "resu"])
def test_only_json_carries_the_check_and_the_others_say_so(cubes, part, tmp_path, suffix):
    IMPR_TABLE(TABLE=held(cubes), FICHIER=tmp_path / f"fit.{suffix}")
    table = predict(
        part, materials(TABLE=LIRE_TABLE(FICHIER=tmp_path / f"fit.{suffix}")), LIST_INST=3
    )
    (finding,) = (one for one in table.findings if one.kind == "held m")
    if suffix == "json":
        assert finding.value == pytest.approx(largest_factor(12, 6, 24), rel=0.02)
    else:
        assert (finding.verdict, table["ECART_M"].size) == ("not made", 0)
        assert "JSON" in finding.message


def from_t0(cubes, temperatures, entry=(), **keywords):
    block = {"EVOL_NOLI": cubes, "CHAM_MATER": materials(), "TOUT": "OUI", "CHARGE": J}
    entries = [block | {"TEMPE": at, "COURBE_MAITRE": CURVE} | dict(entry) for at in temperatures]
    return RECA_WEIBULL(**{"RESU": entries, "LIST_PARA": "SIGM_REFE", **keywords})


def scale_from_t0(temperature, modulus=22):
    toughness = 20 + (10 + 70 * np.exp(0.019 * (temperature + 80))) * 2**0.25
    instant = np.interp(toughness**2 * 1000 * (1 - 0.25**2) / 200000, [10, 150], [1, 8])
    return np.interp(instant, TIMES, literal(modulus)) / np.log(2) ** (1 / modulus)


def test_cleavage_stress_from_t0_at_several_temperatures(cubes):
    table = from_t0(cubes, [-60, -100, -80])
    assert table["SIGMA_U"] == pytest.approx([scale_from_t0(at) for at in (-100, -80, -60)])
    assert IMPR_GRAPHE(TABLE=table).axes


def test_cleavage_stress_takes_the_retained_t0_of_a_table(cubes):
    curve = {"B": 12.7, "E": 200000, "NU": 0.25}
    stored = Table(["T0", "T0_RETENU"], [{"T0": -110.0, "T0_RETENU": -80.0}])
    table = from_t0(cubes, [-90], {"COURBE_MAITRE": curve | {"TABLE": stored}})
    assert table["SIGMA_U"] == pytest.approx([scale_from_t0(-90)])


def in_service(table, temperature, **sides):
    material = DEFI_MATERIAU(WEIBULL={"TABLE": table, **sides})
    variable = {"NOM_VARC": "TEMP", "VALE": temperature}
    return AFFE_MATERIAU(AFFE={"TOUT": "OUI", "MATER": material}, AFFE_VARC=variable)


def test_factor_under_a_varying_temperature_takes_each_rivals_own_curve(cubes, part):
    cooling = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, -60, 3, -100])
    table = predict(part, in_service(from_t0(cubes, [-100, -60]), cooling), LIST_INST=3)
    risks = [part_risk(m, scale_from_t0(-100, m)) for m in (22, 11, 44)]
    assert table["ECART_M"] == pytest.approx([max(risks) / risks[0]], rel=1e-6)


@pytest.mark.parametrize("temperatures", [[-100, -60], [-60]])
def test_law_is_prolonged_only_when_asked(cubes, part, temperatures):
    table = from_t0(cubes, temperatures)
    with pytest.raises(BereminError, match="PROL_DROITE"):
        weibull(part, in_service(table, 100))
    warm = weibull(part, in_service(table, 100, PROL_DROITE="CONSTANT"))
    assert -np.log1p(-warm["PROBA_WEIBULL"][-1]) == pytest.approx(part_risk(22, scale_from_t0(-60)))
    is_safe = any("which is safe" in finding.message for finding in warm.findings)
    assert is_safe == (len(temperatures) > 1)
    with pytest.warns(BereminWarning, match="constant on the cold side"):
        weibull(part, in_service(table, -150, PROL_GAUCHE="CONSTANT"))


def test_bad_input(cubes):
    for temperatures, keywords, words in (
        ([-80], {"LIST_PARA": ["M", "SIGM_REFE"]}, "Write LIST_PARA: SIGM_REFE"),
        ([None], {}, "needs TEMPE"),
        ([-31], {}, "median J.*is beyond the curve"),
        ([-80], {"PLAGE_M": [5, 10]}, "lies outside 5 to 10"),
        ([-80], {"PLAGE_M": [30, 10]}, "not a range"),
        ([-80], {"NIVEAU_CONF": 0.9}, "needs tests"),
        ([-80, -80], {}, "same TEMPE"),
    ):
        with pytest.raises(BereminError, match=words):
            from_t0(cubes, temperatures, **keywords)
    with pytest.raises(BereminError, match="for a held m"):
        calibrate(cubes, PLAGE_M=[10, 30])


@pytest.mark.parametrize(
    ("example", "verdict", "words"),
    [
        ("campaign", "passed", ""),
        ("toughness", "passed", "m was held at 22."),
        (None, "not-made", "typed in"),
    ],
)
def test_report_is_green_only_if_the_checks_that_matter_were_made(
    cli, tmp_path, example, verdict, words
):
    (tmp_path / "a.yaml").write_text(RELOADED_BAR)
    study = ["example", example] if example else ["run", tmp_path / "a.yaml"]
    cli(*study, "--report", tmp_path / "a.html")
    conclusion = (tmp_path / "a.html").read_text("utf-8").split('<div class="conclusion ')[1]
    assert conclusion.startswith(verdict)
    assert words in conclusion.partition("</div>")[0]


@pytest.mark.parametrize("name", ["held_m", "master_curve"])
def test_measured_data(cli, shared, name):
    outcome = cli("run", shared / f"cases/euro/{name}.yaml")
    assert outcome.status == 0, outcome.out
    assert ("decides the answer" in outcome.err) == (name == "held_m")


def test_a_constant_is_not_called_safe_where_the_law_falls(part):
    rows = [
        {"TEMP": at, "M": 22, "SIGMA_U": one, "VOLU_REFE": 1} for at, one in ((0, 3e3), (50, 2e3))
    ]
    with pytest.warns(BereminWarning, match="where it was falling"):
        weibull(part, in_service(Table(list(rows[0]), rows), 100, PROL_DROITE="CONSTANT"))


def test_the_default_range_reaches_twice_the_held_modulus(cubes, part):
    fit = calibrate(cubes, {"CHAM_MATER": materials(M=6)}, LIST_PARA="SIGM_REFE")
    table = predict(part, materials(TABLE=fit), LIST_INST=3)
    assert largest_factor(6, 3, 12) > 1.5 * largest_factor(6, 3, 6.001)
    assert table["ECART_M"] == pytest.approx([largest_factor(6, 3, 12)], rel=0.02)


def test_the_factor_is_on_the_risk_that_a_proof_leaves(cubes, part):
    table = predict(
        part, materials(TABLE=held(cubes, PLAGE_M=[11, 13])), LIST_INST=3, INST_EPREUVE=2
    )
    left = [part_risk(m, likelihood_and_scale(m)[1]) * (1 - (23 / 27) ** m) for m in (12, 13)]
    assert table["ECART_M"] == pytest.approx([left[1] / left[0]], rel=1e-3)


def test_the_share_of_the_risk_beyond_the_calibration_is_given():
    rows = [
        {"TEMP": at, "M": 4, "SIGMA_U": one, "VOLU_REFE": 1} for at, one in ((0, 2e3), (50, 3e3))
    ]
    cells = row_of_cells(tension([[1000.0, 3000]]), [[0.1, 0.1]], TEMP=[0.0, 100])
    law = materials(TABLE=Table(list(rows[0]), rows), PROL_DROITE="CONSTANT")
    (found,) = (one for one in weibull(result_of(cells), law).findings if "prolonged" in one.kind)
    assert found.value == pytest.approx(1 / (1 + 0.5**4))
