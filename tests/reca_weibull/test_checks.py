"""The checks of a calibration and of a prediction, against SciPy and closed forms."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from scipy.interpolate import PchipInterpolator

from beremin import (
    AFFE_MATERIAU,
    DEFI_FONCTION,
    DEFI_MATERIAU,
    IMPR_TABLE,
    LIRE_TABLE,
    RECA_WEIBULL,
    BereminError,
    BereminWarning,
)
from reca_weibull.checks.fit import anderson_darling
from tests.reca_weibull.cubes import FAILURES, TIMES, calibrate, literal, predict
from tests.support.studies import (
    RELOADED_BAR,
    STEEL,
    example,
    materials,
    recorded_warnings,
    result_of,
    row_of_cells,
    tension,
    weibull,
)

QUANTILES = (np.arange(12) + 0.5) / 12


def ideal(scale=2000, modulus=12):
    return stats.weibull_min(modulus, scale=scale).ppf(QUANTILES)


def kinds(table, verdict):
    return {finding.kind for finding in table.findings if finding.verdict == verdict}


def at_temperature(temperature, law=STEEL):
    return AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL=law)},
        AFFE_VARC={"NOM_VARC": "TEMP", "VALE": temperature},
    )


def test_anderson_darling_of_a_complete_sample():
    risks = np.random.default_rng(0).exponential(size=15)
    expected = stats.goodness_of_fit(
        stats.expon, risks, known_params={"loc": 0, "scale": 1}, n_mc_samples=9
    )
    assert anderson_darling(risks, np.ones(15, dtype=bool)) == pytest.approx(expected.statistic)


def test_anderson_darling_with_stopped_tests():
    risks, broken = (
        np.array([0.9, 0.1, 0.4, 0.5, 1.7, 1.2]),
        np.array([1, 1, 0, 1, 0, 1], dtype=bool),
    )
    u = -np.expm1(-risks)
    estimate = stats.ecdf(stats.CensoredData(u[broken], right=u[~broken])).cdf.evaluate
    area, _ = integrate.quad(lambda x: (estimate(x) - x) ** 2 / (x * (1 - x)), 0, u.max(), points=u)
    assert anderson_darling(risks, broken) == pytest.approx(6 * area)


@pytest.mark.parametrize("size", [15, 1500])
def test_p_value_of_the_fit(size):
    """The logarithm of a Weibull variable follows Gumbel's law, which SciPy tests the same way."""
    values = np.random.default_rng(size).weibull(9, size)
    expected = stats.goodness_of_fit(
        stats.gumbel_l, np.log(values), n_mc_samples=1500, rng=1
    ).pvalue
    assert RECA_WEIBULL(ECHANTILLON={"VALE": values})["P_AJUSTEMENT"] == pytest.approx(
        [expected], abs=0.06
    )


def test_misfit_names_the_least_likely_value():
    with pytest.warns(BereminWarning, match="does not fit.*least likely specimens are: 25100"):
        RECA_WEIBULL(ECHANTILLON={"VALE": [*ideal(), 25100]})


def test_held_modulus_that_the_tests_contradict():
    with pytest.warns(
        BereminWarning, match="[5-9] of the 12 specimens broke below its 5 % risk.*Leave m free"
    ):
        RECA_WEIBULL(ECHANTILLON={"VALE": ideal()}, LIST_PARA="SIGM_REFE", M=45)


def test_p_value_of_the_transfer_with_the_modulus_held():
    """The ratio of the two mean values of σ^m then follows Fisher's law."""
    ratio = 1.05**12
    table = RECA_WEIBULL(
        ECHANTILLON=[{"VALE": ideal()}, {"VALE": ideal(2100)}], LIST_PARA="SIGM_REFE", M=12
    )
    assert table["P_TRANSFERT"] == pytest.approx([2 * stats.f(24, 24).sf(ratio)], abs=0.03)


def test_entries_that_disagree_are_shown_with_their_own_cleavage_stress(cubes):
    entry = {
        "EVOL_NOLI": cubes,
        "CHAM_MATER": materials(),
        "TOUT": "OUI",
        "LIST_INST_RUPT": FAILURES,
    }
    with recorded_warnings() as said:
        table = RECA_WEIBULL(RESU=[entry, entry | {"COEF_MULT": 30}], METHODE="VRAI_CHARGE")
    modulus = table["M"][0]
    own = np.mean(np.interp(FAILURES, TIMES, literal(modulus)) ** modulus) ** (1 / modulus)
    assert table["P_TRANSFERT"] < 0.01
    assert any(
        f"{own:.5g} for" in text and f"{own * 30 ** (1 / modulus):.5g} for" in text for text in said
    )


def test_checks_that_cannot_be_made_say_so_and_do_not_pass():
    table = RECA_WEIBULL(ECHANTILLON={"VALE": [1900, 2000]})
    assert kinds(table, "not made") == {"fit", "transfer", "steps", "mesh"}
    assert not {"P_AJUSTEMENT", "P_TRANSFERT", "ECART_PAS", "ECART_MAILLAGE"} & set(table.rows[-1])


def test_transfer_shows_nothing_on_two_cracked_geometries(cli, tmp_path):
    assert cli("example", "cracked", "--report", tmp_path / "a.html").status == 0
    assert "a pass shows nothing here" in (tmp_path / "a.html").read_text("utf-8")


def test_intervals_do_not_move_the_checks(cubes):
    with_intervals = calibrate(cubes, NIVEAU_CONF=0.8, NB_TIRAGE=200, GRAINE=5)
    assert with_intervals["P_AJUSTEMENT"] == calibrate(cubes)["P_AJUSTEMENT"]


def one_cube(stresses):
    stresses = np.c_[stresses].astype(float)
    return result_of(
        row_of_cells(tension(stresses), np.cumsum(stresses > 0, axis=0) * 0.01, side=0.05)
    )


def test_step_check_on_a_power_law():
    """σW = 1000·√load is a straight line in the logarithms, so the cubic is exact."""
    loads = np.array([0, 1, 4, 16, 17])
    result, curve = (
        one_cube(1000 * np.sqrt(loads)),
        DEFI_FONCTION(NOM_PARA="INST", ABSCISSE=range(1, 6), ORDONNEE=loads),
    )
    field = materials(M=2, SIGM_REFE=3000)
    with pytest.warns(BereminWarning, match="σW for the load 10 .* too low.* instants 3 and 4"):
        given = predict(result, field, CHARGE=curve, LIST_CHARGE=[10, 16.5, 16])
    assert_allclose(
        given["ECART_PAS"],
        [np.sqrt(10) / 3 - 1, 2 * np.sqrt(16.5) / (4 + np.sqrt(17)) - 1, 0],
        atol=1e-9,
    )
    with pytest.warns(BereminWarning, match="the load for .* 10 % .* too high"):
        found = predict(result, field, CHARGE=curve, LIST_PROBA=1 - np.exp(-1))
    assert found["ECART_PAS"] == pytest.approx([0.1])


def test_step_check_of_a_calibration_is_the_largest_on_its_specimens(cubes):
    table = calibrate(cubes, LIST_PARA="SIGM_REFE")
    cubic = PchipInterpolator(np.log(TIMES[1:]), np.log(literal(22)[1:]))
    gaps = np.exp(cubic(np.log(FAILURES))) / np.interp(FAILURES, TIMES, literal(22)) - 1
    assert table["ECART_PAS"] == pytest.approx([np.abs(gaps).max()])


def test_step_check_by_instants_keeps_to_the_rise_that_holds_the_answer():
    """After a pause σW = 500·√t, so the cubic through that rise alone is exact."""
    result = one_cube([0, 100, 500 * np.sqrt(4), *(500 * np.sqrt([4, 5, 6]))])
    table = predict(result, materials(M=2), LIST_INST=4.5)
    assert table["ECART_PAS"] == pytest.approx([2 * np.sqrt(4.5) / (2 + np.sqrt(5)) - 1])


def test_risk_of_the_first_step_is_reached_there_and_a_lower_one_before():
    result, field = one_cube([1500, 3000]), materials(M=2, SIGM_REFE=3000)
    assert predict(result, field, LIST_PROBA=-np.expm1(-0.25))["INST"] == pytest.approx([1])
    with pytest.warns(BereminWarning, match="already passed"):
        assert predict(result, field, LIST_PROBA=0.2)["INST"].size == 0


def test_step_that_starts_from_nothing_always_warns(cubes):
    with pytest.warns(BereminWarning, match="starts from σW = 0.* instants 1 and 2"):
        (row,) = predict(cubes, materials(), LIST_INST=1.9).rows
    assert "ECART_PAS" not in row


def test_time_spent_unloaded_raises_no_doubt_on_the_steps():
    with recorded_warnings() as said:
        predict(example("reload"), materials(), COEF_MULT=12.5664, LIST_INST=[6.5, 8.5, 9.5])
    assert said == []


def test_mesh_check_against_the_cells_means(random_history):
    result, history = random_history
    opening = np.linalg.eigvalsh(history.stress)[..., -1].clip(min=0)
    envelope = np.maximum.accumulate(opening)
    volumes = history.volumes * (envelope > 0)
    means = (envelope * volumes).sum(axis=2) / volumes.sum(axis=2).clip(min=1e-300)
    sites = (envelope**22 * volumes).sum(axis=(1, 2)) ** (1 / 22)
    cells = (means**22 * volumes.sum(axis=2)).sum(axis=1) ** (1 / 22)
    with pytest.warns(BereminWarning, match="mesh does not resolve.*too high"):
        table = predict(result, materials(), PLASTICITE="SANS", LIST_INST=[2, 5])
    assert_allclose(table["ECART_MAILLAGE"], (sites / cells - 1)[[1, 4]])
    entry = {"LIST_INST_RUPT": [1.5, 3, 4.5]}
    table = calibrate(result, entry, PLASTICITE="SANS", LIST_PARA="SIGM_REFE")
    assert_allclose(table["ECART_MAILLAGE"], sites[2] / cells[2] - 1)
    # POST_ELEM makes it when Pf has passed a half, or else at the last step.
    for scale, step in ((1e3, 0), (1e5, 4)):
        table = weibull(result, materials(SIGM_REFE=scale), PLASTICITE="SANS")
        (value,) = (finding.value for finding in table.findings if finding.kind == "mesh")
        assert value == pytest.approx(sites[step] / cells[step] - 1)


def test_law_is_refused_far_from_the_temperature_of_its_tests(cubes):
    law = {"TABLE": calibrate(cubes, {"TEMPE": -50})}
    assert len(predict(cubes, at_temperature(-54.9, law), LIST_PROBA=0.5)) == 1
    for use in (weibull, lambda *both: predict(*both, LIST_PROBA=0.5)):
        with pytest.raises(BereminError, match=r"(?s)of -50, .* at -55\.1\..*σu\(T\)"):
            use(cubes, at_temperature(-55.1, law))


def test_law_warns_far_from_the_temperature_that_its_simulations_had(cubes):
    law = {"TABLE": calibrate(cubes, {"CHAM_MATER": at_temperature(-50)})}
    with pytest.warns(BereminWarning, match="identified at a temperature of -50"):
        weibull(cubes, at_temperature(-150, law))


def test_temperatures_of_the_entries(cubes):
    entry = {"EVOL_NOLI": cubes, "TOUT": "OUI", "LIST_INST_RUPT": FAILURES}
    with pytest.warns(BereminWarning, match="at -50, .* at -150.*TEMPE"):
        RECA_WEIBULL(RESU=[entry | {"CHAM_MATER": at_temperature(t)} for t in (-50, -150)])
    with pytest.warns(BereminWarning, match="TEMPE is -60 .* own temperature is -50"):
        calibrate(cubes, {"CHAM_MATER": at_temperature(-50), "TEMPE": -60})


def test_other_options_warn_only_where_the_parameters_are_used(cubes):
    entry = {"CHAM_MATER": materials(TABLE=calibrate(cubes, PLASTICITE="SANS"))}
    assert "other options" in kinds(calibrate(cubes, entry, LIST_PARA="SIGM_REFE"), "doubtful")
    assert "other options" not in kinds(calibrate(cubes, entry), "doubtful")


def test_load_that_is_reached_twice_while_the_risk_grows(cubes):
    peaked = DEFI_FONCTION(NOM_PARA="INST", VALE=[1, 10, 6, 60, 8, 50])
    with pytest.warns(BereminWarning, match="twice or more .*: 55, 58\\. .*displacement"):
        calibrate(cubes, {"CHARGE": peaked, "LIST_CHAR_RUPT": [35, 45, 55, 58]})


def test_failure_where_the_risk_is_level():
    entry = {"COEF_MULT": 12.5664, "LIST_INST_RUPT": [3.2, 3.6, 3.9, 6.5, 9.2]}
    with pytest.warns(BereminWarning, match="not growing at the instants 6.5,"):
        calibrate(example("reload"), entry, LIST_PARA="SIGM_REFE")


def test_test_stopped_while_elastic_adds_nothing(cubes):
    table = calibrate(cubes, {"LIST_INST_CENS": 1}, NIVEAU_CONF=0.9)
    assert table.rows[1:] == calibrate(cubes, NIVEAU_CONF=0.9).rows
    assert (table.rows[0]["SIGMA_WEIBULL"], table.rows[0]["ROMPU"]) == (0, "NON")


@pytest.mark.parametrize("suffix", [None, "txt", "csv", "json", "resu"])
def test_doubts_follow_the_material(cubes, tmp_path, suffix):
    table = calibrate(cubes, {"CHAM_MATER": materials(M=70)}, LIST_PARA="SIGM_REFE")
    if suffix:
        IMPR_TABLE(TABLE=table, FICHIER=tmp_path / f"a.{suffix}")
        table = LIRE_TABLE(FICHIER=tmp_path / f"a.{suffix}")
    for use in (weibull, lambda *both: predict(*both, LIST_PROBA=0.5)):
        with pytest.warns(BereminWarning, match="rests on the calibration.* does not fit"):
            use(cubes, materials(TABLE=table))


def test_strict_run_fails_on_a_warning_and_many_become_one(run_text):
    assert run_text(RELOADED_BAR, "--strict").status == 0
    again = "- POST_ELEM: {RESULTAT: U, CHAM_MATER: CM, WEIBULL: {TOUT: OUI}}\n"
    assert run_text(RELOADED_BAR + again).status == 0
    outcome = run_text(RELOADED_BAR + again * 30, "--strict", "--json")
    assert outcome.status == 1
    assert len(json.loads(outcome.out)) == 31
    assert outcome.err.count("warning:") == 1
    assert "29 more of this kind" in outcome.err


def test_strict_fit(cli, tmp_path):
    for values, status in ((ideal(), 0), ([*ideal(), 25100], 1)):
        np.savetxt(tmp_path / "a.txt", values)
        assert cli("fit", tmp_path / "a.txt", "--strict").status == status


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("held_m_misfit", 1, ["does not fit", "15 of the 21"]),
        ("geometries_disagree", 1, ["for NT4, ", "for NT10"]),
        ("mistyped_value", 1, ["25100"]),
        ("other_temperature", 2, ["-50", "-150", "σu(T)"]),
        ("pooled_temperatures", 1, ["NT4 at -50, NT4 at -150", "TEMPE"]),
        ("held_with_other_options", 1, ["identified with OPTION: SIGM_ELMOY"]),
        ("force_past_its_peak", 1, ["twice", "displacement", "does not fit"]),
        ("band_past_the_peak", 0, []),
        ("band_on_one_crack", 1, ["where these tests do not determine m", "draws failed"]),
        ("first_plastic_step", 1, ["between the instants 0 and 1"]),
        ("coarse_steps", 1, ["between the instants 2 and 6"]),
        ("sharp_tip", 1, [":5: the mesh", ":11: the mesh", "does not fit"]),
        ("blunt_tip", 0, []),
        ("stopped_while_elastic", 0, []),
    ],
)
def test_known_doubts(cli, shared, name, status, words):
    outcome = cli("run", shared / f"inputs/doubts/{name}.yaml", "--strict")
    assert outcome.status == status
    assert [text for text in words if text not in outcome.err] == []
