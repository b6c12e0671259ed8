"""Many temperatures: the warnings, and σu as a line. SciPy gives the expected values."""

import shutil

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import gamma

from beremin import (
    AFFE_MATERIAU,
    DEFI_MATERIAU,
    IMPR_GRAPHE,
    IMPR_TABLE,
    LIRE_TABLE,
    RECA_WEIBULL,
    BereminError,
)
from catalogs.concepts.findings import Verdict
from tests.reca_weibull.cubes import FAILURES, TIMES, literal, predict
from tests.support.studies import CASES, EXAMPLES, materials, recorded_warnings

TEMPERATURES = np.arange(-160.0, -40, 10)
VALUES = (2500 * np.exp(0.0013 * (TEMPERATURES + 160)))[:, None] * np.random.default_rng(4).weibull(
    22, (12, 2)
)
LINE = {"DEPENDANCE": "LOG_LINEAIRE"}


def samples(values=VALUES, temperatures=TEMPERATURES, stop=np.inf):
    return [
        {"VALE": own[own <= stop], "VALE_CENS": [stop] * sum(own > stop), "TEMPE": temperature}
        for own, temperature in zip(values, temperatures, strict=True)
    ]


def likeliest_line(stresses_at, temperatures, broken, modulus=None):
    """m and ln σu(T), from the likelihood of Weibull's law as it is written in a textbook."""

    def cost(x):
        m = modulus or np.exp(x[2])
        powers = m * (np.log(stresses_at(m)) - x[0] - x[1] * (temperatures + 100) / 100)
        return np.exp(powers).sum() - (np.log(m) + powers)[broken].sum()

    start = [np.log(stresses_at(20)).mean(), 0, 3]
    x = minimize(
        cost, start, method="Nelder-Mead", options={"xatol": 1e-10, "fatol": 1e-13, "maxiter": 5000}
    ).x
    return modulus or np.exp(x[2]), lambda t: np.exp(x[0] + x[1] * (t + 100) / 100)


@pytest.mark.parametrize("held", [None, 15])
@pytest.mark.parametrize("stop", [np.inf, 2850])
def test_line_maximises_the_likelihood(held, stop):
    keywords = {"LIST_PARA": "SIGM_REFE", "M": held} if held else {}
    usable = VALUES.min(axis=1) <= stop
    values, temperatures = VALUES[usable], TEMPERATURES[usable]
    fit = RECA_WEIBULL(ECHANTILLON=samples(values, temperatures, stop), **LINE, **keywords)
    ends = values.clip(max=stop).ravel()
    m, scale = likeliest_line(lambda m: ends, temperatures.repeat(2), values.ravel() <= stop, held)
    assert fit["M"] == pytest.approx(m, 1e-5)
    assert fit["SIGMA_U"] == pytest.approx(scale(temperatures), 1e-6)
    assert not fit.doubts


def entries(cubes, lists):
    return [
        {"EVOL_NOLI": cubes, "CHAM_MATER": materials(), "TOUT": "OUI", "TEMPE": t} | own
        for t, own in lists.items()
    ]


@pytest.fixture(scope="module")
def on_cubes(cubes):
    """The warmest temperature has no failure."""
    lists = {-150 + 40 * k: {"LIST_INST_RUPT": FAILURES[k::3]} for k in range(3)}
    resu = entries(cubes, lists | {0: {"LIST_INST_CENS": [7.5]}})
    return RECA_WEIBULL(RESU=resu, NIVEAU_CONF=0.9, INCO_GLOB_RELA=1e-9, **LINE)


def test_line_on_a_result_is_the_fixed_point(on_cubes):
    instants = [*FAILURES[::3], *FAILURES[1::3], *FAILURES[2::3], 7.5]
    temperatures = np.repeat([-150.0, -110, -70, 0], [4, 3, 3, 1])
    stresses = np.interp(instants, TIMES, literal(on_cubes["M"][0]))
    m, scale = likeliest_line(lambda m: stresses, temperatures, temperatures < 0)
    assert on_cubes["M"] == pytest.approx(m, 1e-5)
    assert on_cubes["SIGMA_U"] == pytest.approx(scale(np.array([-150, -110, -70, 0])), 1e-6)


@pytest.mark.parametrize("suffix", ["json", "csv", "resu", "txt"])
@pytest.mark.parametrize("temperature", [-35, 40])
def test_stored_line_is_followed_between_and_beyond_its_rows(
    on_cubes, cubes, tmp_path, suffix, temperature
):
    IMPR_TABLE(TABLE=on_cubes, FICHIER=tmp_path / f"law.{suffix}")
    law = {"TABLE": LIRE_TABLE(FICHIER=tmp_path / f"law.{suffix}"), "PROL_DROITE": "LINEAIRE"}
    field = AFFE_MATERIAU(
        AFFE={"TOUT": "OUI", "MATER": DEFI_MATERIAU(WEIBULL=law)},
        AFFE_VARC={"NOM_VARC": "TEMP", "VALE": temperature},
    )
    m, (cold, *_, warm) = on_cubes["M"][0], on_cubes["SIGMA_U"]
    scale = cold * (warm / cold) ** ((temperature + 150) / 150)
    (row,) = predict(cubes, field, LIST_INST=6).rows
    assert row["PROBA_WEIBULL"] == pytest.approx(-np.expm1(-((literal(m)[5] / scale) ** m)), 1e-8)
    assert ("PROBA_INF" in row) == (suffix == "json")
    assert row.get("PROBA_INF", 0) < row["PROBA_WEIBULL"] < row.get("PROBA_SUP", 1)


def test_draws_of_a_line_through_two_temperatures_are_those_of_two_free_scales():
    """With m held, σu^m is then Σ σW^m over a gamma draw, at each temperature."""
    values = VALUES.reshape(2, 12)[:, :4]
    fit = RECA_WEIBULL(
        ECHANTILLON=samples(values, [-150, -50]),
        LIST_PARA="SIGM_REFE",
        M=20,
        NIVEAU_CONF=0.9,
        NB_TIRAGE=20_000,
        **LINE,
    )
    expected = ((values**20).sum(axis=1) / gamma.ppf([[0.95], [0.05]], 4)) ** (1 / 20)
    drawn = fit.attachments.uncertainty.draws.cleavage_stresses
    assert np.quantile(drawn, [0.05, 0.95], axis=0) == pytest.approx(expected, 2e-3)


def test_and_so_is_their_m():
    tests = {"ECHANTILLON": samples(VALUES.reshape(2, 12)[:, :5], [-150, -50]), "NIVEAU_CONF": 0.9}
    line, free = (
        RECA_WEIBULL(**tests, **more).attachments.uncertainty.draws.moduli for more in (LINE, {})
    )
    assert line == pytest.approx(free, 2e-3)


@pytest.mark.parametrize(
    ("count", "keywords", "warns"),
    [
        (12, {}, True),
        (2, {}, True),
        (12, LINE, False),
        (12, {"CORR_BIAIS": "OUI"}, False),
        (12, {"LIST_PARA": "SIGM_REFE", "M": 22}, False),
        (12, {"LIST_PARA": "M", "SIGM_REFE": 2700}, False),
    ],
)
def test_many_temperatures_warn_unless_cured(count, keywords, warns):
    fit = RECA_WEIBULL(ECHANTILLON=samples()[:count], **keywords)
    found = [one.message for one in fit.doubts if one.kind == "many temperatures"]
    assert bool(found) == warns
    assert ("DEPENDANCE" in "".join(found)) == (warns and count > 2)


@pytest.mark.parametrize(("each", "warns"), [(3, True), (4, False)])
def test_limit_of_the_bias(each, warns):
    """(N - 1)/(N - 2) is 1.25 for six failures, and 1.17 for eight."""
    fit = RECA_WEIBULL(ECHANTILLON=samples(VALUES.reshape(2, 12)[:, :each], [-150, -50]))
    assert any(one.kind == "many temperatures" for one in fit.doubts) == warns


@pytest.mark.parametrize(
    ("temperatures", "keywords", "warns"),
    [
        ([-151, -149, -100], {}, True),
        ([-151, -148, -100], {}, False),
        ([-151, -149, -100], LINE, False),
        ([-151, -150, -149], LINE, True),
    ],
)
def test_readings_of_one_temperature_are_named(temperatures, keywords, warns):
    with recorded_warnings() as texts:
        RECA_WEIBULL(ECHANTILLON=samples(VALUES.reshape(3, 8), temperatures), **keywords)
    assert any("-151, " in text and "2 degrees" in text for text in texts) == warns


def test_a_check_whose_draws_often_fail_has_not_passed(cubes):
    """Most tests of these entries are stopped, so a drawn entry often has no failure."""
    lists = {t: {"LIST_INST_RUPT": [3.5, 3.9], "LIST_INST_CENS": [4.0] * 9} for t in (0, 20, 40)}
    fit = RECA_WEIBULL(RESU=entries(cubes, lists), LIST_PARA="SIGM_REFE")
    (check,) = (one for one in fit.findings if one.kind == "fit")
    assert check.verdict is Verdict.NOT_MADE
    assert "could be fitted" in check.message


def test_entries_off_the_line_are_found():
    values = VALUES.reshape(4, 6) * np.array([[1], [1.25], [1], [1]])
    fit = RECA_WEIBULL(ECHANTILLON=samples(values, [-150, -120, -90, -60]), **LINE)
    assert fit["P_TRANSFERT"].max() < 0.01
    assert any("do not lie on one line" in one.message for one in fit.doubts)


@pytest.mark.parametrize(
    ("tests", "keywords", "words"),
    [
        (samples()[:1], {}, "two temperatures"),
        ({"VALE": [1, 2, 3]}, {}, "two temperatures"),
        (samples(VALUES[:2, :1], [0, 10]), {}, "no scatter"),
        (samples(), {"METHODE": "REGR_LINE"}, "ranks"),
        (samples(), {"LIST_PARA": "M", "SIGM_REFE": 2700}, "held is not fitted"),
    ],
)
def test_refusals(tests, keywords, words):
    with pytest.raises(BereminError, match=words):
        RECA_WEIBULL(ECHANTILLON=tests, **LINE, **keywords)


def test_plot_shows_the_line_and_all_the_tests_together(on_cubes):
    above, below = IMPR_GRAPHE(TABLE=on_cubes).axes
    assert above.lines[0].get_ydata()[[0, -1]] == pytest.approx(on_cubes["SIGMA_U"][[0, -1]])
    assert (
        np.isfinite(below.lines[1].get_ydata()).sum()
        == len(set(below.lines[1].get_ydata()[np.isfinite(below.lines[1].get_ydata())]))
        == 10
    )


def test_report_is_green_with_the_line_and_not_without(cli, tmp_path):
    text = (CASES / "temperatures/study.yaml").read_text("utf-8").partition("- TEST_TABLE")[0]
    for name in ("nt4", "nt10"):
        shutil.copy(EXAMPLES / f"{name}.rmed", tmp_path)
    for line, is_green in (("DEPENDANCE: LOG_LINEAIRE", True), ("DEPENDANCE: LIBRE", False)):
        study = text.replace("../../../beremin/examples/", "").replace(
            "DEPENDANCE: LOG_LINEAIRE", line
        )
        (tmp_path / "study.yaml").write_text(study, "utf-8")
        outcome = cli("run", tmp_path / "study.yaml", "--report", tmp_path / "report.html")
        assert ("DEPENDANCE: LOG_LINEAIRE" in outcome.err) != is_green
        assert (
            'class="conclusion passed"' in (tmp_path / "report.html").read_text("utf-8")
        ) == is_green
