"""Fits of plain samples, against SciPy and the published tables."""

import csv
import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from beremin import RECA_WEIBULL, BereminError, BereminWarning
from reca_weibull.uncertainty import pivots
from tests.support.studies import ROOT

TABLES = {
    int(row["N"]): row
    for row in csv.DictReader(
        (ROOT / "reca_weibull/uncertainty/thoman_bain_antle.csv").read_text().splitlines()
    )
}


def sample(size, seed=0, modulus=12):
    return 2000 * np.random.default_rng(seed).weibull(modulus, size)


def law(values, stopped=None, **keywords):
    return RECA_WEIBULL(ECHANTILLON={"VALE": values, "VALE_CENS": stopped}, **keywords).rows[-1]


def by_scipy(data, **fixed):
    def tight(function, start, args=(), disp=0):
        return optimize.fmin(
            function, start, args, xtol=1e-10, ftol=1e-14, maxfun=10**4, maxiter=10**4, disp=0
        )

    modulus, _, scale = stats.weibull_min.fit(data, floc=0, optimizer=tight, **fixed)
    return modulus, scale


@pytest.mark.parametrize(("size", "modulus"), [(2, 12), (7, 0.8), (20, 12), (500, 60)])
def test_plain_fit(size, modulus):
    values = sample(size, modulus=modulus)
    found = law(values)
    assert_allclose([found["M"], found["SIGMA_U"]], by_scipy(values), rtol=1e-6)
    spread = stats.weibull_min(found["M"])
    assert found["COV"] == pytest.approx(spread.std() / spread.mean())


@pytest.mark.parametrize("seed", range(4))
def test_censored_fit(seed):
    values, limits = sample(30, seed), sample(30, seed + 10)
    broken, stopped = values[values <= limits], limits[values > limits]
    data = stats.CensoredData(broken, right=stopped)
    found = law(broken, stopped)
    assert_allclose([found["M"], found["SIGMA_U"]], by_scipy(data), rtol=1e-6)
    found = law(broken, stopped, LIST_PARA="M", SIGM_REFE=1950)
    assert_allclose([found["M"], found["SIGMA_U"]], by_scipy(data, fscale=1950), rtol=1e-6)
    found = law(broken, stopped, LIST_PARA="SIGM_REFE", M=10)
    assert_allclose([found["M"], found["SIGMA_U"]], by_scipy(data, f0=10), rtol=1e-6)


def test_regression():
    values = np.sort(sample(15))
    line = stats.linregress(np.log(values), np.log(-np.log(1 - np.arange(1, 16) / 16)))
    found = law(values, METHODE="REGR_LINE")
    assert_allclose(
        [found["M"], found["SIGMA_U"]], [line.slope, np.exp(-line.intercept / line.slope)]
    )
    with pytest.warns(BereminWarning, match="true least-squares minimum"):
        law(values, METHODE="REGR_LINE", LIST_PARA="M", SIGM_REFE=2100)


def test_johnsons_ranks():
    """Each rank adds (N + 1 - the last rank)/(1 + the specimens still there)."""
    table = RECA_WEIBULL(ECHANTILLON={"VALE": [10, 30, 50], "VALE_CENS": [20, 40]})
    assert_allclose(table["PROBA_EXP"] * 6, [1, 2.25, 4.125])


def test_published_pivots_and_unbiasing():
    values, row = sample(20), TABLES[20]
    modulus, scale = by_scipy(values)
    found = law(values, CORR_BIAIS="OUI", NIVEAU_CONF=0.9)
    b, l05, l95, t05, t95 = (float(row[name]) for name in ("b", "l05", "l95", "t05", "t95"))
    assert_allclose(
        [found[n] for n in ("M", "M_INF", "M_SUP")], modulus * np.r_[b, 1 / l95, 1 / l05], rtol=1e-6
    )
    assert_allclose(
        [found["SIGMA_U_INF"], found["SIGMA_U_SUP"]], scale * np.exp(-np.r_[t95, t05] / modulus)
    )


@pytest.mark.parametrize("size", [6, 10, 20, 40])
@pytest.mark.parametrize(("level", "low", "high"), [(0.8, "10", "90"), (0.9, "05", "95")])
def test_simulation_agrees_with_the_published_tables(monkeypatch, size, level, low, high):
    monkeypatch.setattr(pivots, "_published", dict)
    found, row = law(sample(size), CORR_BIAIS="OUI", NIVEAU_CONF=level), TABLES[size]
    raw = found["M_BRUT"]
    assert found["M"] / raw == pytest.approx(float(row["b"]), 0.01)
    # Both sides are simulations, and the tables have three digits.
    for tail, bound in ((low, "SUP"), (high, "INF")):
        assert raw / found[f"M_{bound}"] == pytest.approx(float(row[f"l{tail}"]), 0.03)
        shift = raw * np.log(found["SIGMA_U"] / found[f"SIGMA_U_{bound}"])
        assert shift == pytest.approx(float(row[f"t{tail}"]), 0.05)


def test_draws_follow_the_seed():
    keywords = {"NIVEAU_CONF": 0.9, "INTERVALLE": "BOOTSTRAP"}
    first, again, other = (law(sample(12), GRAINE=seed, **keywords) for seed in (1, 1, 2))
    assert first == again
    assert first["M_INF"] != other["M_INF"]


@pytest.mark.parametrize(
    ("values", "stopped", "keywords", "cause"),
    [
        ([5], [6, 7], {}, "at least two failures"),
        ([5, 5, 5], None, {}, "no scatter"),
        ([5, -6, 7], None, {}, "-6 is not positive"),
        ([5, 6], [7], {"METHODE": "REGR_LINE"}, "do not go with METHODE: REGR_LINE"),
        ([5, 6], None, {"METHODE": "REGR_LINE", "CORR_BIAIS": "OUI"}, "holds for MAXI_VRAI"),
        ([5, 6], None, {"METHODE": "VRAI_CHARGE"}, "needs RESU"),
        ([5, 6], None, {"LIST_PARA": "M"}, "Give the σu to hold"),
        ([5, 6], None, {"NB_TIRAGE": 100}, "NB_TIRAGE needs NIVEAU_CONF"),
        ([5, 6], None, {"NIVEAU_CONF": 90}, "is a fraction"),
        ([5, 6], None, {"NIVEAU_CONF": 0.9, "NB_TIRAGE": 1e9}, "to 1000000"),
    ],
)
def test_refusals(values, stopped, keywords, cause):
    with pytest.raises(BereminError, match=cause):
        law(values, stopped, **keywords)


def test_fit_command(cli, tmp_path):
    values, data = sample(12), tmp_path / "data.csv"
    data.write_text("no,strength\n" + "".join(f"{i + 1.0},{v}\n" for i, v in enumerate(values)))
    outcome = cli("fit", data, "--json", "--confidence", 0.9, "--plot", tmp_path / "plot.png")
    found = json.loads(outcome.out)["FIT"][-1]
    assert_allclose([found["M"], found["SIGMA_U"]], by_scipy(values), rtol=1e-6)
    assert found["M_INF"] < found["M"] < found["M_SUP"]
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "--method" in cli("fit", data, "--method", "VRAI").err


def test_unbroken_specimen_outlives_a_failure_at_the_same_value():
    table = RECA_WEIBULL(ECHANTILLON={"VALE": [10, 20, 30], "VALE_CENS": [20]})
    assert_allclose(table["PROBA_EXP"] * 5, [1, 2, 3.5])


def test_unbiasing_factor_of_a_stopped_campaign_is_its_own():
    """Half of 20 tests are stopped, which biases m about as a sample of 10 is, or more."""
    values = 2000 * stats.weibull_min(12).ppf(np.arange(0.5, 20) / 20)
    found = law(values[:10], [values[9] * 1.005] * 10, CORR_BIAIS="OUI")
    assert found["M"] / found["M_BRUT"] < float(TABLES[20]["b"]) - 0.02


def test_likelihood_interval_of_the_modulus(caplog):
    values = sample(9)

    def profile(modulus):
        scale = np.mean(values**modulus) ** (1 / modulus)
        return stats.weibull_min(modulus, scale=scale).logpdf(values).sum()

    best = by_scipy(values)[0]
    floor = profile(best) - stats.chi2(1).ppf(0.9) / 2
    expected = [optimize.brentq(lambda m: profile(m) - floor, best, end) for end in (1, 60)]
    with caplog.at_level("INFO", "beremin"):
        law(values)
    found = re.search(r"interval of m is ([\d.]+) to ([\d.]+)", caplog.text).groups()
    assert_allclose(np.array(found, dtype=float), expected, rtol=0.025)
